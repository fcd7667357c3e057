//! Conversions between types.

use enigma_core::{Outcome, fail};

use super::operand::expected;
use crate::number;
use crate::value::{Chars, Repr, Text, Value};

pub fn str(operand: &Value) -> Outcome<Value> {
    Ok(match operand.as_int() {
        Some(whole) => Text::digits(whole).into(),
        None if operand.as_text().is_some() => operand.clone(),
        None => Value::decode(&operand.to_bytes()),
    })
}

pub fn num(operand: &Value) -> Outcome<Value> {
    if let Some(Chars::Ascii(bytes)) = operand.chars()
        && let Some(number) = number::parse_short(bytes)
    {
        return Ok(number);
    }
    let value = operand.unwrapped();
    match (value.repr(), value.chars()) {
        (Repr::Bool(truth), _) => Ok(Value::int(*truth as i64)),
        (_, Some(chars)) => {
            match number::parse(String::from_utf8_lossy(&chars.bytes()).trim_start_matches('\u{feff}').trim())? {
                Some(number) => Ok(number),
                None => fail!("{} is not a number", value.excerpt()),
            }
        }
        _ if value.number().is_some() => Ok(value),
        _ => Err(expected("a string, a boolean or a number", operand)),
    }
}

pub fn bool(operand: &Value) -> Outcome<Value> {
    Ok(Value::bool(operand.is_true()))
}

pub fn repr(operand: &Value) -> Outcome<Value> {
    Ok(Value::decode(&operand.to_repr()))
}

pub fn type_name(operand: &Value) -> Outcome<Value> {
    Ok(Value::text(operand.type_name()))
}

pub fn clone(operand: &Value) -> Outcome<Value> {
    Ok(operand.copy())
}
