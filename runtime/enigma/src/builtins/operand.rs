//! Reads an operand as the type that a built-in needs. A list of one item stands for that item.

use enigma_core::stream::Stream;
use enigma_core::{Fault, Outcome};
use num_bigint::BigInt;

use crate::number::Number;
use crate::number::rounding::Rounding;
use crate::value::{Chars, Text, Value};

/// The fault of an operand of the wrong type. `wanted` has its article: "a number".
#[cold]
pub fn expected(wanted: &str, given: &Value) -> Fault {
    Fault::new(format!("expected {wanted}, but got {}", given.described()))
}

impl Value {
    /// A copy of the only item, if this is a list of one.
    pub fn sole_item(&self) -> Option<Self> {
        self.as_list().filter(|list| list.len() == 1).map(|list| list.item(0))
    }

    /// The value itself, or what lists of one item around it stand for.
    #[must_use]
    pub fn unwrapped(&self) -> Self {
        let mut value = self.clone();
        while let Some(item) = value.sole_item() {
            value = item;
        }
        value
    }
}

#[inline]
pub fn with_number<T>(operand: &Value, work: impl FnOnce(Number) -> Outcome<T>) -> Outcome<T> {
    let unwrapped;
    let number = operand.number();
    work(match number {
        Some(number) => number,
        None => {
            unwrapped = operand.unwrapped();
            unwrapped.number().ok_or_else(|| expected("a number", operand))?
        }
    })
}

#[inline]
pub fn with_text<T>(operand: &Value, work: impl FnOnce(&Text) -> Outcome<T>) -> Outcome<T> {
    let unwrapped;
    work(match operand.as_text() {
        Some(text) => text,
        None => {
            unwrapped = operand.unwrapped();
            unwrapped.as_text().ok_or_else(|| expected("a string", operand))?
        }
    })
}

#[inline]
pub fn with_chars<T>(operand: &Value, work: impl FnOnce(Chars) -> Outcome<T>) -> Outcome<T> {
    with_text(operand, |text| work(text.chars()))
}

#[inline]
pub fn with_stream<T>(operand: &Value, work: impl FnOnce(&Stream) -> Outcome<T>) -> Outcome<T> {
    work(operand.unwrapped().stream().ok_or_else(|| expected("a file", operand))?)
}

/// The string that `operand` stands for.
pub fn string(operand: &Value) -> Outcome<Value> {
    Some(operand.unwrapped()).filter(|value| value.chars().is_some()).ok_or_else(|| expected("a string", operand))
}

/// The bytes of the string that `operand` stands for.
pub fn bytes(operand: &Value) -> Outcome<Vec<u8>> {
    with_chars(operand, |chars| Ok(chars.bytes().into_owned()))
}

/// A whole number, with those beyond `i64` taken to its ends.
#[inline]
pub fn whole(operand: &Value) -> Outcome<i64> {
    match operand.as_int() {
        Some(whole) => Ok(whole),
        None => operand
            .unwrapped()
            .number()
            .and_then(Number::clamped_whole)
            .ok_or_else(|| expected("a whole number", operand)),
    }
}

/// A whole number of any size.
pub fn big(operand: &Value) -> Outcome<BigInt> {
    match operand.unwrapped().number() {
        Some(Number::Int(whole)) => Ok(whole.into()),
        Some(Number::Big(whole)) => Ok(whole.clone()),
        Some(number @ Number::Float(float)) if float.fract() == 0.0 => big(&Rounding::Down.apply(number, 0)?),
        _ => Err(expected("a whole number", operand)),
    }
}

/// Lends `work` the bytes of the string that `operand` stands for.
#[inline]
pub fn with_bytes<T>(operand: &Value, work: impl FnOnce(&[u8]) -> Outcome<T>) -> Outcome<T> {
    with_chars(operand, |chars| work(&chars.bytes()))
}

/// The text of all the operands, with nothing between.
pub fn joined_text(operands: &[&Value]) -> Vec<u8> {
    // Most results fit this, and growing from nothing would move them three times.
    let mut text = Vec::with_capacity(64);
    operands.iter().for_each(|operand| operand.write_text(&mut text));
    text
}
