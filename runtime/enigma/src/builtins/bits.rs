//! The built-ins on the bits of whole numbers.

use std::ops::{BitAnd, BitOr, BitXor};

use enigma_core::Outcome;
use num_bigint::BigInt;

use super::numbers;
use super::operand::{big, whole};
use crate::number::arithmetic::Operation;
use crate::number::rounding::Rounding;
use crate::number::{Number, power};
use crate::value::Value;

pub fn and(operands: &[&Value]) -> Outcome<Value> {
    combine(operands, i64::bitand, BigInt::bitand)
}

pub fn or(operands: &[&Value]) -> Outcome<Value> {
    combine(operands, i64::bitor, BigInt::bitor)
}

pub fn xor(operands: &[&Value]) -> Outcome<Value> {
    combine(operands, i64::bitxor, BigInt::bitxor)
}

fn combine(operands: &[&Value], small: fn(i64, i64) -> i64, large: fn(BigInt, BigInt) -> BigInt) -> Outcome<Value> {
    if let [left, right] = operands
        && let Some((left, right)) = left.as_int().zip(right.as_int())
    {
        return Ok(Value::int(small(left, right)));
    }
    operands[1..].iter().try_fold(big(operands[0])?, |all, next| Ok(large(all, big(next)?))).map(Value::whole)
}

pub fn shift(operands: &[&Value]) -> Outcome<Value> {
    /// A float is below two to the power of this.
    const FLOAT_BITS: u64 = 1024;
    let (mut number, bits) = (numbers::sum(&operands[..1])?, whole(operands[1])?);
    match (number.as_int(), bits) {
        (Some(whole), ..0) => return Ok(Value::int(whole >> bits.unsigned_abs().min(63))),
        (Some(whole), 0..64) => return Ok(Value::wide_int(i128::from(whole) << bits)),
        _ => {}
    }
    let own_bits =
        number.number().map_or(0, |number| if let Number::Float(_) = number { FLOAT_BITS - 1 } else { number.bits() });
    let (operation, bits) = match bits {
        0.. => (Operation::Multiply, bits),
        // Any further gives the same 0 or -1.
        _ => (Operation::Divide, bits.unsigned_abs().min(own_bits) as i64),
    };
    numbers::fold(operation, &mut number, &[&power::pow(Number::Int(2), Number::Int(bits))?])?;
    numbers::round(Rounding::Down, &mut number, &[])?;
    Ok(number)
}
