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
use super::{EXACT_IN_FLOAT, Number, check_size, decimal};
use crate::value::{Repr, Value};

/// A result stays exact while its denominator is at most this, or at most an operand's.
pub const BRAKE: i64 = 10i64.pow(18);

/// A fraction in lowest terms with a positive denominator, in machine numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ratio {
    pub numerator: i64,
    pub denominator: i64,
}

impl Ratio {
    #[inline]
    pub fn nearest_float(self) -> f64 {
        if self.numerator.unsigned_abs() <= EXACT_IN_FLOAT as u64 && self.denominator <= EXACT_IN_FLOAT {
            return self.numerator as f64 / self.denominator as f64;
        }
        self.nearest_float_of_long_parts()
    }

    fn nearest_float_of_long_parts(self) -> f64 {
        // The quotient gets at least 64 bits, and its last one records a remainder, so it is rounded once.
        let magnitude = u128::from(self.numerator.unsigned_abs());
        let shift = magnitude.leading_zeros() - 1;
        let (quotient, remainder) = (magnitude << shift).div_rem(&(self.denominator as u128));
        let scale = f64::from_bits(u64::from(1023 - shift) << 52);
        ((quotient | u128::from(remainder != 0)) as f64 * scale).copysign(self.numerator as f64)
    }
}

/// The numerator and the positive denominator of an exact number.
pub type Parts<'a> = (Cow<'a, BigInt>, Cow<'a, BigInt>);

impl<'a> Number<'a> {
    pub(super) fn small_parts(self) -> Option<(i128, i128)> {
        match self {
            Self::Int(whole) => Some((whole.into(), 1)),
            Self::Ratio(ratio) => Some((ratio.numerator.into(), ratio.denominator.into())),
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
    if let (Some((a, b)), Some((c, d))) = (left.small_parts(), right.small_parts()) {
        return (a * d).cmp(&(c * b));
    }
    let ((a, b), (c, d)) = (left.parts(), right.parts());
    (&*a * &*d).cmp(&(&*c * &*b))
}

/// Applies an operation to two exact numbers. A divisor is not zero.
pub fn apply(operation: Operation, left: Number, right: Number) -> Outcome<Value> {
    if let (Some(left), Some(right)) = (left.small_parts(), right.small_parts())
        && let Some(result) = apply_to_small(operation, left, right)
    {
        return Ok(result);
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

/// The result, if it is exact and fits machine numbers.
fn apply_to_small(operation: Operation, (a, b): (i128, i128), (c, d): (i128, i128)) -> Option<Value> {
    let (numerator, denominator) = match operation {
        Operation::Add => ((a * d).checked_add(c * b)?, b * d),
        Operation::Subtract => ((a * d).checked_sub(c * b)?, b * d),
        Operation::Multiply => (a * c, b * d),
        Operation::Divide => (a * d * c.signum(), b * c.abs()),
        Operation::Remainder => ((a * d) % (c * b), b * d),
    };
    reduce_small(numerator, denominator, BRAKE.into())
}

/// The fraction, if in lowest terms it fits machine numbers and its denominator is at most `largest_denominator`.
pub fn reduce_small(numerator: i128, denominator: i128, largest_denominator: i128) -> Option<Value> {
    let (numerator, denominator) = match (i64::try_from(numerator), i64::try_from(denominator)) {
        (Ok(numerator), Ok(denominator)) => {
            let divisor = (numerator % denominator).gcd(&denominator);
            (numerator / divisor, denominator / divisor)
        }
        _ => {
            let divisor = (numerator % denominator).gcd(&denominator);
            (i64::try_from(numerator / divisor).ok()?, i64::try_from(denominator / divisor).ok()?)
        }
    };
    match denominator {
        1 => Some(Value::int(numerator)),
        _ => (i128::from(denominator) <= largest_denominator).then(|| Value::ratio(numerator, denominator)),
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
