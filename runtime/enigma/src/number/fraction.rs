//! Exact fractions, and the brake that makes a runaway one approximate.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::rc::Rc;

use enigma_core::Outcome;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::arithmetic::Operation;
use super::rounding::Rounding;
use super::{BRAKE, EXACT_IN_FLOAT, Number, Ratio, check_size, decimal};
use crate::value::{Repr, Value};

/// The numerator and the positive denominator of an exact number.
pub type Parts<'a> = (Cow<'a, BigInt>, Cow<'a, BigInt>);

impl<'a> Number<'a> {
    #[inline]
    pub(crate) fn small_parts(self) -> Option<Ratio> {
        match self {
            Self::Int(whole) => Some(Ratio { numerator: whole, denominator: 1 }),
            Self::Ratio(ratio) => Some(ratio),
            _ => None,
        }
    }

    /// An approximate number counts as the digits that it prints.
    pub(super) fn parts(self) -> Parts<'a> {
        let owned = |whole: i64| Cow::Owned(whole.into());
        match self {
            Self::Int(whole) => (owned(whole), owned(1)),
            Self::Float(number) => decimal::printed_parts(number),
            Self::Big(whole) => (Cow::Borrowed(whole), owned(1)),
            Self::Ratio(ratio) => (owned(ratio.numerator), owned(ratio.denominator)),
            Self::Fraction(fraction) => (Cow::Borrowed(fraction.numer()), Cow::Borrowed(fraction.denom())),
        }
    }
}

/// The order of two exact numbers.
pub fn order(left: Number, right: Number) -> Ordering {
    if let (Some(left), Some(right)) = (left.small_parts(), right.small_parts()) {
        return left.order(right);
    }
    let ((a, b), (c, d)) = (left.parts(), right.parts());
    (&*a * &*d).cmp(&(&*c * &*b))
}

/// Applies an operation to two exact numbers. A divisor is not zero.
pub fn apply(operation: Operation, left: Number, right: Number) -> Outcome<Value> {
    match left.small_parts().zip(right.small_parts()).and_then(|(left, right)| left.apply(operation, right)) {
        Some(Number::Ratio(result)) => return Ok(result.into()),
        Some(Number::Float(result)) => return Ok(Value::float(result)),
        _ => {}
    }
    let ((a, b), (c, d)) = (left.parts(), right.parts());
    let (a, b, c, d) = (&*a, &*b, &*c, &*d);
    if operation != Operation::Divide || !b.is_one() || !d.is_one() {
        check_size(left.bits() + right.bits() - 64)?;
    }
    let (numerator, denominator) = match operation {
        Operation::Add => (a * d + c * b, b * d),
        Operation::Subtract => (a * d - c * b, b * d),
        Operation::Multiply => (a * c, b * d),
        Operation::Divide => (a * d, b * c),
        Operation::Remainder => ((a * d) % (c * b), b * d),
    };
    let (numerator, denominator) = lowest_terms(numerator, denominator);
    match b.is_one() && d.is_one() {
        true => Ok(from_lowest_terms(numerator, denominator)),
        false => braked(numerator, denominator, b.max(d)),
    }
}

/// A fraction in lowest terms, made approximate if its denominator has run away.
pub fn braked(numerator: BigInt, denominator: BigInt, operands_denominator: &BigInt) -> Outcome<Value> {
    if denominator <= BRAKE.into() || denominator <= *operands_denominator {
        Ok(from_lowest_terms(numerator, denominator))
    } else if numerator.abs() >= &denominator * EXACT_IN_FLOAT {
        Ok(Value::whole(Rounding::Nearest.quotient(&numerator, &denominator)))
    } else {
        Value::finite(Number::Fraction(&BigRational::new_raw(numerator, denominator)).nearest_float())
    }
}

pub fn from_lowest_terms(numerator: BigInt, denominator: BigInt) -> Value {
    match (numerator.to_i64(), denominator.to_i64()) {
        (_, Some(1)) => Value::whole(numerator),
        (Some(numerator), Some(denominator)) => Value::ratio(numerator, denominator),
        _ => Repr::Fraction(Rc::new(BigRational::new_raw(numerator, denominator))).into(),
    }
}

/// Also makes the denominator positive.
pub fn lowest_terms(numerator: BigInt, denominator: BigInt) -> (BigInt, BigInt) {
    let (quotient, remainder) = numerator.div_rem(&denominator);
    if remainder.is_zero() {
        return (quotient, BigInt::one());
    }
    // The library's binary method is slow on numbers of unlike size, which these steps of Euclid's method even out.
    let (mut larger, mut smaller) = (denominator.abs(), remainder.abs());
    while !smaller.is_zero() && larger.bits() > smaller.bits() + 32 {
        larger %= &smaller;
        std::mem::swap(&mut larger, &mut smaller);
    }
    let divisor = larger.gcd(&smaller) * denominator.signum();
    (numerator / &divisor, denominator / divisor)
}
