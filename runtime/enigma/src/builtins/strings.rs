//! The built-ins of strings.

use enigma_core::buffer::Buffer;
use enigma_core::{Outcome, fail, utf8};

use super::operand::{self, expected, whole, with_chars, with_number};
use crate::fast::Character;
use crate::number;
use crate::value::{Chars, Value};

/// The widest field that `format` pads to.
const LIMIT_WIDTH: u64 = 100_000_000;

#[inline]
fn is_space(code: u32) -> bool {
    char::from_u32(code).is_some_and(char::is_whitespace)
}

pub fn format(operands: &[&Value]) -> Outcome<Value> {
    let width = whole(operands[1])?;
    if width.unsigned_abs() > LIMIT_WIDTH {
        fail!("the width {} is too large; the limit is {LIMIT_WIDTH}", operands[1].excerpt());
    }
    let text = match operands.get(2).map(|decimals| whole(decimals)).transpose()? {
        None => operands[0].to_bytes(),
        Some(..0) => return Err(expected("0 or more decimals", operands[2])),
        Some(decimals) => with_number(operands[0], |number| number::fixed(number, decimals))?.into_bytes(),
    };
    let padding = vec![b' '; (width.unsigned_abs() as usize).saturating_sub(utf8::decode(&text).count())];
    Ok(Value::decode(&if width < 0 { [text, padding] } else { [padding, text] }.concat()))
}

pub fn split(operands: &[&Value]) -> Outcome<Value> {
    with_chars(operands[0], |chars| match operands.get(1) {
        None => Ok(split_at_spaces(chars)),
        Some(separator) => with_chars(separator, |separator| Ok(split_at(chars, separator))),
    })
}

fn split_at_spaces(chars: Chars) -> Value {
    match chars {
        Chars::Ascii(bytes) => {
            let words = bytes.split(|byte| matches!(byte, b' ' | b'\t'..=b'\r')).filter(|word| !word.is_empty());
            // Room for an ordinary line's words spares the list three rounds of growing.
            let mut list = Buffer::with_capacity((bytes.len() / 4).min(16));
            words.for_each(|word| list.push(Chars::Ascii(word).into()));
            Value::of_items(list)
        }
        Chars::Wide(codes) => codes
            .split(|&code| is_space(code))
            .filter(|word| !word.is_empty())
            .map(|word| Chars::Wide(word).into())
            .collect(),
        Chars::One(code) => (!is_space(code)).then(|| chars.into()).into_iter().collect(),
    }
}

fn split_at(mut rest: Chars, separator: Chars) -> Value {
    if separator.is_empty() {
        return rest.iter().map(|code| Value::character(Character::from_code(code))).collect();
    }
    let mut parts = Value::list([]);
    while let Some(end) = rest.find(separator) {
        parts.push(rest.part(0..end).into());
        rest = rest.part(end + separator.len()..rest.len());
    }
    parts.push(rest.into());
    parts
}

pub fn join(operands: &[&Value]) -> Outcome<Value> {
    let list = operands[0].as_list().ok_or_else(|| expected("a list", operands[0]))?;
    let separator = operands.get(1).map_or(Ok(Vec::new()), |separator| operand::bytes(separator))?;
    let mut text = Vec::new();
    for (index, item) in list.iter().enumerate() {
        if index > 0 {
            text.extend_from_slice(&separator);
        }
        item.write_text(&mut text);
    }
    Ok(Value::decode(&text))
}

pub fn upper(operand: &Value) -> Outcome<Value> {
    recase(operand, str::to_uppercase)
}

pub fn lower(operand: &Value) -> Outcome<Value> {
    recase(operand, str::to_lowercase)
}

fn recase(operand: &Value, convert: fn(&str) -> String) -> Outcome<Value> {
    with_chars(operand, |chars| {
        let mut text = Vec::with_capacity(chars.len());
        for chunk in chars.bytes().utf8_chunks() {
            text.extend_from_slice(convert(chunk.valid()).as_bytes());
            text.extend_from_slice(chunk.invalid());
        }
        Ok(Value::decode(&text))
    })
}

pub fn trim(operand: &Value) -> Outcome<Value> {
    let text = operand::string(operand)?;
    with_chars(&text, |chars| {
        let end = chars.iter().rposition(|code| !is_space(code)).map_or(0, |last| last + 1);
        Ok(text.substring(chars.iter().position(|code| !is_space(code)).unwrap_or(0)..end))
    })
}

pub fn ord(operand: &Value) -> Outcome<Value> {
    with_chars(operand, |chars| match chars.len() {
        1 => Ok(Value::int(chars.at(0).into())),
        _ => Err(expected("one character", operand)),
    })
}

pub fn chr(operand: &Value) -> Outcome<Value> {
    Character::checked(whole(operand)?).map(Value::character).ok_or_else(|| expected("a Unicode code point", operand))
}
