//! C's formatted input, from strings and files.

use enigma_core::{Outcome, fail};

use super::numerals::{Field, Source, is_space, read_float, read_whole, skip_spaces, take_if, take_one_of, take_while};
use super::printf::take_position;
use super::{Arguments, STANDARD_FILES};
use crate::model::Model;
use crate::value::{Value, View};

enum Directive {
    Spaces,
    Byte(u8),
    /// `pointer` counts from the first after the format.
    Convert {
        kind: Conversion,
        width: Option<usize>,
        pointer: Option<usize>,
    },
}

enum Conversion {
    /// `halvings` is how many `h` it has.
    Int {
        base: Option<u32>,
        is_signed: bool,
        halvings: usize,
    },
    Float,
    Word,
    Characters,
    /// Which bytes a `%[...]` takes.
    Set(Box<[bool; 256]>),
    /// `%n`
    BytesRead,
}

/// What was read for each pointer, and the result of the call.
type Scanned = (Vec<(usize, Value)>, i32);

fn parse_format(mut format: &[u8]) -> Outcome<Vec<Directive>> {
    let (mut directives, mut pointers) = (Vec::new(), 0..);
    while let Some(&byte) = format.split_off_first() {
        if byte != b'%' {
            directives.push(if is_space(byte) { Directive::Spaces } else { Directive::Byte(byte) });
            continue;
        }
        let position = take_position(&mut format);
        let is_stored = !take_while(&mut format, |byte| b"*'I".contains(&byte))?.contains(&b'*');
        let width = String::from_utf8_lossy(&take_while(&mut format, |byte| byte.is_ascii_digit())?).parse().ok();
        let halvings =
            take_while(&mut format, |byte| b"hlLqjztm".contains(&byte))?.iter().filter(|it| **it == b'h').count();
        let int = |base, is_signed| Conversion::Int { base, is_signed, halvings };
        let kind = match format.split_off_first() {
            Some(b'%') => {
                directives.extend([Directive::Spaces, Directive::Byte(b'%')]);
                continue;
            }
            Some(b'd') => int(Some(10), true),
            Some(b'i') => int(None, true),
            Some(b'u') => int(Some(10), false),
            Some(b'o') => int(Some(8), false),
            Some(b'x' | b'X') => int(Some(16), false),
            Some(b'f' | b'F' | b'e' | b'E' | b'g' | b'G' | b'a' | b'A') => Conversion::Float,
            Some(b's') => Conversion::Word,
            Some(b'c') => Conversion::Characters,
            Some(b'[') => parse_set(&mut format)?,
            Some(b'n') => Conversion::BytesRead,
            Some(letter) => fail!("`%{}` is not a conversion", letter.escape_ascii()),
            None => fail!("the format ends inside a conversion"),
        };
        let skips_spaces = matches!(kind, Conversion::Int { .. } | Conversion::Float | Conversion::Word);
        directives.extend(skips_spaces.then_some(Directive::Spaces));
        let pointer = if is_stored { position.or_else(|| pointers.next()) } else { None };
        directives.push(Directive::Convert { kind, width: width.filter(|width| *width > 0), pointer });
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

/// `input` starts with all the room there is, and so knows how much has been read.
fn convert(kind: &Conversion, width: Option<usize>, input: &mut Field) -> Outcome<Option<Value>> {
    let bytes_read = usize::MAX - input.room;
    let field = &mut Field { source: input, room: width.unwrap_or(usize::MAX) };
    let text = match *kind {
        Conversion::Int { base, is_signed, halvings } => {
            let spare = [0, 16, 24][halvings.min(2)];
            let narrow = |int: i32| {
                if is_signed { int << spare >> spare } else { (int.cast_unsigned() << spare >> spare) as i32 }
            };
            return Ok(read_whole(field, base)?.map(|whole| Value::int(narrow(whole.saturated(is_signed)))));
        }
        Conversion::Float => return Ok(read_float(field, true)?.map(Value::float)),
        Conversion::BytesRead => return Ok(Some(Value::int(bytes_read as i32))),
        Conversion::Characters if matches!(width, None | Some(1)) => {
            return Ok(take_if(field, |_| true)?.map(Value::char));
        }
        Conversion::Characters => take_while(field, |_| true)?,
        Conversion::Word => take_while(field, |byte| !is_space(byte))?,
        Conversion::Set(ref set) => take_while(field, |byte| set[usize::from(byte)])?,
    };
    Ok((!text.is_empty()).then(|| Value::string(&text)))
}

/// `format` is the index of that argument.
fn scan(arguments: Arguments, format: usize, source: &mut dyn Source) -> Outcome<Scanned> {
    let directives = parse_format(arguments.string(format)?)?;
    for directive in &directives {
        let &Directive::Convert { pointer: Some(pointer), .. } = directive else { continue };
        if pointer >= arguments.len() - format - 1 {
            fail!("the format has more conversions than there are pointers to store them in");
        }
        arguments.pointer(format + 1 + pointer)?;
    }
    let (input, mut values, mut count) = (&mut Field { source, room: usize::MAX }, Vec::new(), 0);
    for directive in &directives {
        let reads = !matches!(directive, Directive::Convert { kind: Conversion::BytesRead, .. });
        let is_matched = match directive {
            Directive::Spaces => skip_spaces(input).map(|()| true)?,
            _ if reads && input.peek()?.is_none() => return Ok((values, if count == 0 { -1 } else { count })),
            Directive::Byte(byte) => take_one_of(input, &[*byte])?.is_some(),
            Directive::Convert { kind, width, pointer } => {
                let Some(value) = convert(kind, *width, input)? else { break };
                values.extend(pointer.zip(Some(value)));
                count += i32::from(reads && pointer.is_some());
                true
            }
        };
        if !is_matched {
            break;
        }
    }
    Ok((values, count))
}

fn store((values, count): Scanned, pointers: &[Value], model: &mut Model) -> Outcome<Value> {
    values.into_iter().try_for_each(|(pointer, value)| model.store(&pointers[pointer], value))?;
    Ok(Value::int(count))
}

pub fn sscanf(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let is_pointer = matches!(arguments[0].view(), View::Pointer(_));
    let subject = if is_pointer { model.dereference(&arguments[0])? } else { arguments[0].clone() };
    let mut text = subject.as_text().ok_or_else(|| arguments.wrong(0, "a string or a pointer to one"))?;
    store(scan(arguments, 1, &mut text)?, &arguments[2..], model)
}

pub fn fscanf(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    store(model.library.system.with_file(arguments.int(0)?, |file| scan(arguments, 1, file))?, &arguments[2..], model)
}

pub fn scanf(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    store(model.library.system.with_file(STANDARD_FILES[0], |file| scan(arguments, 0, file))?, &arguments[1..], model)
}
