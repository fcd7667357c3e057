//! C's formatted input, from strings and files.

use enigma_core::{Outcome, fail};

use super::{Arguments, STANDARD_FILES};
use crate::model::Model;
use crate::value::{Value, View};

/// Bytes that can be looked at before they are taken.
pub trait Source {
    fn peek(&mut self) -> Outcome<Option<u8>>;

    /// Takes the byte that [`Self::peek`] just gave.
    fn skip(&mut self);
}

impl Source for &[u8] {
    fn peek(&mut self) -> Outcome<Option<u8>> {
        Ok(self.first().copied())
    }

    fn skip(&mut self) {
        self.split_off_first();
    }
}

/// A source that ends after `room` more bytes.
struct Field<'a> {
    source: &'a mut dyn Source,
    room: usize,
}

impl Source for Field<'_> {
    fn peek(&mut self) -> Outcome<Option<u8>> {
        if self.room == 0 { Ok(None) } else { self.source.peek() }
    }

    fn skip(&mut self) {
        self.room -= 1;
        self.source.skip();
    }
}

fn take_if(source: &mut dyn Source, test: impl Fn(u8) -> bool) -> Outcome<Option<u8>> {
    Ok(source.peek()?.filter(|byte| test(*byte)).inspect(|_| source.skip()))
}

fn take_one_of(source: &mut dyn Source, bytes: &[u8]) -> Outcome<Option<u8>> {
    take_if(source, |byte| bytes.contains(&byte))
}

fn take_while(source: &mut dyn Source, test: impl Fn(u8) -> bool) -> Outcome<Vec<u8>> {
    std::iter::from_fn(|| take_if(source, &test).transpose()).collect()
}

fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

pub fn skip_spaces(source: &mut dyn Source) -> Outcome {
    take_while(source, is_space).map(drop)
}

/// Reads an int, which wraps if it is too large. With no `base`, a prefix picks one as in C source.
pub fn read_int(source: &mut dyn Source, base: Option<u32>) -> Outcome<Option<i32>> {
    let sign = if take_one_of(source, b"+-")? == Some(b'-') { -1 } else { 1 };
    let has_zero = take_one_of(source, b"0")?.is_some();
    let is_hexadecimal = has_zero && matches!(base, None | Some(16)) && take_one_of(source, b"xX")?.is_some();
    let base = if is_hexadecimal { 16 } else { base.unwrap_or(if has_zero { 8 } else { 10 }) };
    let digits = take_while(source, |byte| char::from(byte).is_digit(base))?;
    let values = digits.iter().filter_map(|&byte| char::from(byte).to_digit(base));
    let number = values.fold(0u32, |total, digit| total.wrapping_mul(base).wrapping_add(digit)) as i32;
    Ok((has_zero || !digits.is_empty()).then_some(number.wrapping_mul(sign)))
}

pub fn read_float(source: &mut dyn Source) -> Outcome<Option<f64>> {
    let is_digit = |byte: u8| byte.is_ascii_digit();
    let parse = |text: &[u8]| std::str::from_utf8(text).ok()?.parse().ok();
    let mut text = Vec::from_iter(take_one_of(source, b"+-")?);
    if let Some(first) = take_one_of(source, b"iInN")? {
        text.push(first);
        text.extend(take_while(&mut Field { source, room: 2 }, |byte| byte.is_ascii_alphabetic())?);
        return Ok(parse(&text));
    }
    text.extend(take_while(source, is_digit)?);
    text.extend(take_one_of(source, b".")?);
    text.extend(take_while(source, is_digit)?);
    let Some(plain) = parse(&text) else { return Ok(None) };
    if let Some(letter) = take_one_of(source, b"eE")? {
        text.push(letter);
        text.extend(take_one_of(source, b"+-")?);
        text.extend(take_while(source, is_digit)?);
    }
    Ok(parse(&text).or(Some(plain)))
}

enum Directive {
    Spaces,
    Byte(u8),
    Convert { kind: Conversion, width: Option<usize>, is_stored: bool },
}

enum Conversion {
    Int(Option<u32>),
    Float,
    Word,
    Characters,
    /// Which bytes a `%[...]` takes.
    Set(Box<[bool; 256]>),
}

fn parse_format(mut format: &[u8]) -> Outcome<Vec<Directive>> {
    let mut directives = Vec::new();
    while let Some(&byte) = format.split_off_first() {
        if byte != b'%' {
            directives.push(if is_space(byte) { Directive::Spaces } else { Directive::Byte(byte) });
            continue;
        }
        let is_stored = take_one_of(&mut format, b"*")?.is_none();
        let width = String::from_utf8_lossy(&take_while(&mut format, |byte| byte.is_ascii_digit())?).parse().ok();
        take_while(&mut format, |byte| b"hlLqjzt".contains(&byte))?;
        let kind = match format.split_off_first() {
            Some(b'%') => {
                directives.extend([Directive::Spaces, Directive::Byte(b'%')]);
                continue;
            }
            Some(b'd' | b'u') => Conversion::Int(Some(10)),
            Some(b'o') => Conversion::Int(Some(8)),
            Some(b'x' | b'X') => Conversion::Int(Some(16)),
            Some(b'i') => Conversion::Int(None),
            Some(b'f' | b'F' | b'e' | b'E' | b'g' | b'G') => Conversion::Float,
            Some(b's') => Conversion::Word,
            Some(b'c') => Conversion::Characters,
            Some(b'[') => parse_set(&mut format)?,
            Some(letter) => fail!("`%{}` is not a conversion", letter.escape_ascii()),
            None => fail!("the format ends inside a conversion"),
        };
        directives.extend((!matches!(kind, Conversion::Characters | Conversion::Set(_))).then_some(Directive::Spaces));
        directives.push(Directive::Convert { kind, width: width.filter(|width| *width > 0), is_stored });
    }
    Ok(directives)
}

fn parse_set(format: &mut &[u8]) -> Outcome<Conversion> {
    let is_negated = take_one_of(format, b"^")?.is_some();
    // A `]` that comes first is a member.
    let Some(end) = format.iter().skip(1).position(|byte| *byte == b']') else { fail!("`%[` has no `]`") };
    let (mut members, mut set) = (&format[..=end], Box::new([is_negated; 256]));
    *format = &format[end + 2..];
    while let [low, b'-', high, rest @ ..] | [low @ high, rest @ ..] = members {
        (*low..=*high).for_each(|byte| set[usize::from(byte)] = !is_negated);
        members = rest;
    }
    Ok(Conversion::Set(set))
}

fn convert(kind: &Conversion, width: Option<usize>, source: &mut dyn Source) -> Outcome<Option<Value>> {
    let field = &mut Field { source, room: width.unwrap_or(usize::MAX) };
    let text = match kind {
        Conversion::Int(base) => return Ok(read_int(field, *base)?.map(Value::int)),
        Conversion::Float => return Ok(read_float(field)?.map(Value::float)),
        Conversion::Characters if matches!(width, None | Some(1)) => {
            return Ok(take_if(field, |_| true)?.map(Value::char));
        }
        Conversion::Characters => take_while(field, |_| true)?,
        Conversion::Word => take_while(field, |byte| !is_space(byte))?,
        Conversion::Set(set) => take_while(field, |byte| set[usize::from(byte)])?,
    };
    Ok((!text.is_empty()).then(|| Value::string(&text)))
}

/// The values read, or `None` if the input ended before the first.
fn scan(arguments: Arguments, format: usize, source: &mut dyn Source) -> Outcome<Option<Vec<Value>>> {
    let directives = parse_format(arguments.string(format)?)?;
    let stored = directives.iter().filter(|it| matches!(it, Directive::Convert { is_stored: true, .. })).count();
    if format + stored >= arguments.len() {
        fail!("the format has more conversions than there are pointers to store them in");
    }
    (1..=stored).try_for_each(|index| arguments.pointer(format + index).map(drop))?;
    let mut values = Vec::new();
    for directive in &directives {
        let is_matched = match directive {
            Directive::Spaces => skip_spaces(source).map(|()| true)?,
            _ if source.peek()?.is_none() => return Ok((!values.is_empty()).then_some(values)),
            Directive::Byte(byte) => take_one_of(source, &[*byte])?.is_some(),
            Directive::Convert { kind, width, is_stored } => {
                convert(kind, *width, source)?.map(|value| values.extend(is_stored.then_some(value))).is_some()
            }
        };
        if !is_matched {
            break;
        }
    }
    Ok(Some(values))
}

fn store(values: Option<Vec<Value>>, pointers: &[Value], model: &mut Model) -> Outcome<Value> {
    let count = values.as_ref().map_or(-1, |values| values.len() as i32);
    values.into_iter().flatten().zip(pointers).try_for_each(|(value, pointer)| model.store(pointer, value))?;
    Ok(Value::int(count))
}

pub fn sscanf(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let is_pointer = matches!(arguments[0].view(), View::Pointer(_));
    let subject = if is_pointer { model.dereference(&arguments[0])? } else { arguments[0].clone() };
    let mut text = subject.as_text().ok_or_else(|| arguments.wrong(0, "a string or a pointer to one"))?;
    store(scan(arguments, 1, &mut text)?, &arguments[2..], model)
}

pub fn fscanf(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    store(scan(arguments, 1, model.library.system.file(arguments.int(0)?)?)?, &arguments[2..], model)
}

pub fn scanf(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    store(scan(arguments, 0, model.library.system.file(STANDARD_FILES[0])?)?, &arguments[1..], model)
}
