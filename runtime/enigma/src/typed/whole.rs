//! Steps on machine integers that Rust has no operator for.

use enigma_core::Outcome;

use super::number::{Number, Packed};
use super::operand::{Loose, Operand};
use crate::catalog::{Builtin, Id};
use crate::number::arithmetic::Operation;
use crate::number::whole;
use crate::value::Value;

pub struct Whole;

impl Whole {
    /// The result, if it is whole and fits.
    #[inline(always)]
    pub fn apply(operation: Operation, left: i64, right: i64) -> Option<i64> {
        match operation {
            Operation::Divide => whole::divide(left, right),
            _ => operation.on_ints(left, right),
        }
    }

    /// The quotient, if it is whole.
    #[inline(always)]
    pub fn divide(dividend: i64, divisor: i64) -> Option<i64> {
        whole::divide(dividend, divisor)
    }

    /// `divide` and then `floor`.
    #[inline(always)]
    pub fn floor_divide(dividend: i64, divisor: i64) -> Option<i64> {
        whole::floor_divide(dividend, divisor)
    }

    /// The remainder of a dividend that mostly fits one word, by a divisor other than 0 and -1.
    #[inline(always)]
    pub fn wide_remainder(dividend: i128, divisor: i64) -> i64 {
        match i64::try_from(dividend) {
            Ok(dividend) => dividend % divisor,
            Err(_) => (dividend % i128::from(divisor)) as i64,
        }
    }
}

impl<const IS_REAL: bool> Packed<IS_REAL> {
    #[inline(always)]
    pub fn of_wide(whole: i128) -> Self {
        match i64::try_from(whole) {
            Ok(whole) => whole.into(),
            Err(_) => Value::wide_int(whole).into(),
        }
    }
}

impl Number {
    /// `bit-and`, `bit-or` or `bit-xor`.
    #[inline(always)]
    pub fn bitwise(builtin: &Builtin, left: impl Operand, right: impl Operand) -> Outcome<Self> {
        #[inline(never)]
        fn in_general(builtin: &Builtin, left: Loose, right: Loose) -> Outcome<Number> {
            builtin.of(&[&left.value(), &right.value()]).map(Number::from)
        }
        match (builtin.id, left.whole(), right.whole()) {
            (Id::BitAnd, Some(left), Some(right)) => Ok((left & right).into()),
            (Id::BitOr, Some(left), Some(right)) => Ok((left | right).into()),
            (Id::BitXor, Some(left), Some(right)) => Ok((left ^ right).into()),
            _ => in_general(builtin, left.loose(), right.loose()),
        }
    }
}
