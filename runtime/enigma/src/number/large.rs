//! Whole numbers beyond 64 bits. They change in place, and a small operand never becomes a large number first.

use std::rc::Rc;

use enigma_core::Outcome;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use super::arithmetic::Operation;
use super::{Number, check_size};
use crate::value::{Repr, Value};

/// Applies any operation but division to two whole numbers. A divisor is not zero.
pub fn apply(operation: Operation, left: &mut Value, right: Number) -> Outcome {
    if operation == Operation::Multiply {
        check_size(left.number().map_or(0, Number::bits) + right.bits() - 64)?;
    }
    if let (Operation::Remainder, Repr::Big(own), Number::Int(divisor)) = (operation, left.repr(), right) {
        *left = Value::int(short_remainder(own, divisor));
        return Ok(());
    }
    let mut result = match left.take().into_repr() {
        Repr::Big(own) => own,
        Repr::Int(own) => match (operation, right) {
            (Operation::Multiply, Number::Big(other)) => {
                *left = Value::whole(other * own);
                return Ok(());
            }
            _ => Rc::new(own.into()),
        },
        _ => Rc::default(),
    };
    match (operation, right) {
        (Operation::Add, Number::Int(other)) => *Rc::make_mut(&mut result) += other,
        (Operation::Add, Number::Big(other)) => *Rc::make_mut(&mut result) += other,
        (Operation::Subtract, Number::Int(other)) => *Rc::make_mut(&mut result) -= other,
        (Operation::Subtract, Number::Big(other)) => *Rc::make_mut(&mut result) -= other,
        (Operation::Multiply, Number::Int(other)) => *Rc::make_mut(&mut result) *= other,
        (Operation::Multiply, Number::Big(other)) => result = Rc::new(&*result * other),
        (_, Number::Int(other)) => result = Rc::new(&*result % other),
        (_, Number::Big(other)) => result = Rc::new(&*result % other),
        _ => {}
    }
    *left = result.to_i64().map_or_else(|| Repr::Big(result).into(), Value::int);
    Ok(())
}

fn short_remainder(dividend: &BigInt, divisor: i64) -> i64 {
    let divisor = u128::from(divisor.unsigned_abs());
    let step = |rest: u128, digit: u64| ((rest << 64) | u128::from(digit)) % divisor;
    let remainder = dividend.iter_u64_digits().rev().fold(0, step) as i64;
    if dividend.is_negative() { -remainder } else { remainder }
}

/// The quotient, rounded down. `divisor` is not zero.
pub fn floor_quotient(dividend: &BigInt, divisor: &BigInt) -> Value {
    short_quotient(dividend, divisor).map_or_else(|| Value::whole(dividend.div_floor(divisor)), Value::wide_int)
}

/// A small quotient of two large positive numbers, from their leading bits alone, if those decide it.
fn short_quotient(dividend: &BigInt, divisor: &BigInt) -> Option<i128> {
    let dropped_bits = dividend.bits().max(divisor.bits()).checked_sub(126)?;
    if dividend.is_negative() || divisor.is_negative() {
        return None;
    }
    let leading = |number: &BigInt| (number >> dropped_bits).to_i128();
    let (dividend, divisor) = (leading(dividend)?, leading(divisor)?);
    // The true quotient lies between these two.
    let (least, most) = (dividend / (divisor + 1), (dividend + 1).checked_div(divisor)?);
    (least == most).then_some(least)
}
