//! The built-ins of strings.

use enigma_core::buffer::Buffer;
use enigma_core::{Outcome, fail, utf8};

use super::operand::{self, expected, joined_text, whole, with_bytes, with_number, with_text};
use crate::value::{List, Text, Value};

/// The widest field that `format` pads to.
const LIMIT_WIDTH: u64 = 100_000_000;

/// From this length on, `concat` lets its first string grow in place, so that building one up takes linear time.
const LONG_TEXT: usize = 64;

pub fn format(operands: &[&Value]) -> Outcome<Value> {
    let width = whole(operands[1])?;
    if width.unsigned_abs() > LIMIT_WIDTH {
        fail!("the width {} is too large; the limit is {LIMIT_WIDTH}", operands[1].excerpt());
    }
    let mut text = Vec::with_capacity(32);
    match operands.get(2).map(|decimals| whole(decimals)).transpose()? {
        None => operands[0].write_text(&mut text),
        Some(..0) => return Err(expected("0 or more decimals", operands[2])),
        Some(decimals) => with_number(operands[0], |number| number.write_fixed(decimals, &mut text))?,
    }
    let length = if text.is_ascii() { text.len() } else { utf8::decode(&text).count() };
    let padding = (width.unsigned_abs() as usize).saturating_sub(length);
    text.resize(text.len() + padding, b' ');
    if width > 0 {
        text.rotate_right(padding);
    }
    Ok(Value::decode(&text))
}

pub fn split(operands: &[&Value]) -> Outcome<Value> {
    let fields = |text: &Text, separator: Option<&Text>| {
        // Room for an ordinary line's fields spares the list three rounds of growing.
        let mut list = Buffer::with_capacity((text.len() / 4).min(16));
        text.split(separator, |field| list.push(field.into()));
        Ok(Value::of_items(list))
    };
    with_text(operands[0], |text| match operands.get(1) {
        None => fields(text, None),
        Some(separator) => with_text(separator, |separator| fields(text, Some(separator))),
    })
}

pub fn join(operands: &[&Value]) -> Outcome<Value> {
    let list = operands[0].as_list().ok_or_else(|| expected("a list", operands[0]))?;
    let separator = operands.get(1).map(|separator| operand::string(separator)).transpose()?;
    let separator = separator.map_or(Text::EMPTY, Value::into_text);
    let mut text = Vec::with_capacity(8 * list.len());
    for index in 0..list.len() {
        if index > 0 {
            separator.write_to(&mut text);
        }
        match list {
            List::Values(items) if items[index].as_text().is_some() => items[index].write_text(&mut text),
            _ => list.item(index).write_text(&mut text),
        }
    }
    Ok(Value::decode(&text))
}

pub fn concat(operands: &[&Value]) -> Outcome<Value> {
    Ok(match operands.first().and_then(|first| first.as_text()).filter(|text| text.len() >= LONG_TEXT) {
        Some(start) => start.clone().followed_by(&Text::decode(&joined_text(&operands[1..]))).into(),
        None => Value::decode(&joined_text(operands)),
    })
}

pub fn replace(operands: &[&Value]) -> Outcome<Value> {
    let [text, old, new] =
        [operand::string(operands[0])?, operand::string(operands[1])?, operand::string(operands[2])?]
            .map(Value::into_text);
    if old.is_empty() {
        fail!("the string to replace is empty");
    }
    let (mut rest, mut replaced) = (text.chars(), Vec::new());
    while let Some(found) = rest.find(old.chars()) {
        replaced.reserve(rest.len());
        rest.part(0..found).encode(&mut replaced);
        new.write_to(&mut replaced);
        rest = rest.part(found + old.len()..rest.len());
    }
    if rest.len() == text.len() {
        return Ok(text.into());
    }
    rest.encode(&mut replaced);
    Ok(Value::decode(&replaced))
}

pub fn starts_with(operands: &[&Value]) -> Outcome<Value> {
    with_text(operands[0], |text| with_text(operands[1], |start| Ok(Value::bool(text.starts_with(start)))))
}

pub fn ends_with(operands: &[&Value]) -> Outcome<Value> {
    with_text(operands[0], |text| with_text(operands[1], |end| Ok(Value::bool(text.ends_with(end)))))
}

pub fn lines(operands: &[&Value]) -> Outcome<Value> {
    with_bytes(operands[0], |bytes| {
        let (mut rest, mut lines) = (bytes.strip_prefix(utf8::BYTE_ORDER_MARK).unwrap_or(bytes), Value::list([]));
        while let Some(end) = memchr::memchr(b'\n', rest) {
            lines.push(Value::decode(rest[..end].strip_suffix(b"\r").unwrap_or(&rest[..end])));
            rest = &rest[end + 1..];
        }
        if !rest.is_empty() {
            lines.push(Value::decode(rest));
        }
        Ok(lines)
    })
}

pub fn bytes(operands: &[&Value]) -> Outcome<Value> {
    with_bytes(operands[0], |bytes| Ok(bytes.iter().map(|&byte| Value::int(byte.into())).collect()))
}

pub fn from_bytes(operands: &[&Value]) -> Outcome<Value> {
    let list = operands[0].as_list().ok_or_else(|| expected("a list", operands[0]))?;
    let byte = |item: Value| {
        whole(&item)
            .ok()
            .and_then(|whole| u8::try_from(whole).ok())
            .ok_or_else(|| expected("a byte, from 0 to 255", &item))
    };
    Ok(Value::decode(&list.iter().map(byte).collect::<Outcome<Vec<u8>>>()?))
}

pub fn upper(operand: &Value) -> Outcome<Value> {
    with_text(operand, |text| Ok(text.upper().into()))
}

pub fn lower(operand: &Value) -> Outcome<Value> {
    with_text(operand, |text| Ok(text.lower().into()))
}

pub fn trim(operand: &Value) -> Outcome<Value> {
    with_text(operand, |text| Ok(text.trim().into()))
}

pub fn ord(operand: &Value) -> Outcome<Value> {
    with_text(operand, |text| match text.code_at(0) {
        Some(code) if text.len() == 1 => Ok(Value::int(code.into())),
        _ => Err(expected("one character", operand)),
    })
}

pub fn chr(operand: &Value) -> Outcome<Value> {
    Text::checked_character(whole(operand)?).map(Value::from).ok_or_else(|| expected("a Unicode code point", operand))
}
