//! Numbers: exact whole numbers and fractions of any size, and approximate ones.
//!
//! Each exact number has one representation, the smallest that fits it.

pub mod arithmetic;
mod decimal;
mod fixed;
mod fraction;
mod large;
pub mod power;
mod ratio;
pub mod rounding;
pub mod whole;

use std::cmp::Ordering;
use std::rc::Rc;

pub use decimal::{parse, parse_short, parse_short_decimal};
use enigma_core::{Fault, Outcome, fail};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};
pub use ratio::Ratio;

use crate::value::{Alias, Repr, Value};

/// The most bits that a whole number, a numerator or a denominator may have: about ten million digits.
pub const LIMIT_BITS: u64 = 1 << 25;

/// The most decimals to round to, and the largest exponent in the text of a number.
pub const LIMIT_DECIMALS: u32 = 1_000_000;

/// A result stays exact while its denominator is at most this, or at most an operand's.
pub const BRAKE: i64 = 10i64.pow(18);

/// Every whole number up to this size is an `f64`.
pub const EXACT_IN_FLOAT: i64 = 1 << 53;

/// A number, for reading.
#[derive(Clone, Copy)]
pub enum Number<'a> {
    Int(i64),
    Float(f64),
    Big(&'a BigInt),
    Ratio(Ratio),
    Fraction(&'a BigRational),
}

impl Value {
    #[inline]
    pub fn number(&self) -> Option<Number<'_>> {
        match self.repr() {
            Repr::Int(whole) => Some(Number::Int(*whole)),
            Repr::Float(bits) => Some(Number::Float(f64::from_bits(*bits))),
            Repr::Big(whole) => Some(Number::Big(whole)),
            Repr::Ratio(ratio) => Some(Number::Ratio(ratio.0)),
            Repr::Fraction(fraction) => Some(Number::Fraction(fraction)),
            _ => None,
        }
    }

    /// Any number, as the operand of an approximate one.
    #[inline(always)]
    pub fn as_nearest_float(&self) -> Option<f64> {
        #[cold]
        #[inline(never)]
        fn of_large(number: Alias) -> Option<f64> {
            Some(number.number()?.nearest_float()).filter(|nearest| nearest.is_finite())
        }
        match *self.repr() {
            Repr::Float(bits) => Some(f64::from_bits(bits)),
            Repr::Int(whole) => Some(whole as f64),
            Repr::Ratio(ref ratio) => Some(ratio.1),
            _ => of_large(self.into()),
        }
    }

    /// The number that a literal of the language stands for.
    pub fn decimal(digits: &str) -> Outcome<Self> {
        parse(digits)?.ok_or_else(|| Fault::new(format!("\"{digits}\" is not a number")))
    }

    /// A fraction that is in lowest terms, with a positive denominator. It may be whole.
    pub fn ratio(numerator: i64, denominator: i64) -> Self {
        if denominator == 1 {
            return Self::int(numerator);
        }
        let ratio = Ratio { numerator, denominator };
        Repr::Ratio(Rc::new((ratio, ratio.nearest_float()))).into()
    }

    pub fn whole(whole: BigInt) -> Self {
        whole.to_i64().map_or_else(|| Repr::Big(Rc::new(whole)).into(), Self::int)
    }

    pub fn wide_int(whole: i128) -> Self {
        i64::try_from(whole).map_or_else(|_| Self::whole(whole.into()), Self::int)
    }

    /// Fails for the results that the language has no number for.
    #[inline]
    pub fn finite(number: f64) -> Outcome<Self> {
        match number {
            _ if number.is_finite() => Ok(Self::float(number)),
            _ if number.is_nan() => fail!("the result is not a real number"),
            _ => fail!("the result is too large for an approximate number"),
        }
    }
}

impl Number<'_> {
    /// The nearest `f64`, which is infinite for a very large number.
    pub fn nearest_float(self) -> f64 {
        match self {
            Self::Int(whole) => whole as f64,
            Self::Float(number) => number,
            Self::Big(whole) => whole.to_f64().unwrap_or(f64::INFINITY),
            Self::Ratio(ratio) => ratio.nearest_float(),
            Self::Fraction(fraction) => fraction.to_f64().unwrap_or(f64::INFINITY),
        }
    }

    /// The nearest `f64`, or a fault if none is near.
    pub fn approximate(self) -> Outcome<f64> {
        match self.nearest_float() {
            number if number.is_finite() => Ok(number),
            _ => fail!("a number of about {} digits is too large to be approximate", self.bits() * 30103 / 100_000),
        }
    }

    pub fn sign(self) -> Ordering {
        let of_nonzero = |is_negative| if is_negative { Ordering::Less } else { Ordering::Greater };
        match self {
            Self::Int(whole) | Self::Ratio(Ratio { numerator: whole, .. }) => whole.cmp(&0),
            Self::Float(number) => number.partial_cmp(&0.0).unwrap_or(Ordering::Equal),
            Self::Big(whole) => of_nonzero(whole.is_negative()),
            Self::Fraction(fraction) => of_nonzero(fraction.numer().is_negative()),
        }
    }

    pub fn order(self, other: Self) -> Ordering {
        match (self, other) {
            (Self::Int(left), Self::Int(right)) => left.cmp(&right),
            (Self::Float(_), _) | (_, Self::Float(_)) => {
                self.nearest_float().partial_cmp(&other.nearest_float()).unwrap_or(Ordering::Equal)
            }
            (Self::Big(left), Self::Big(right)) => left.cmp(right),
            (Self::Big(_), Self::Int(_)) => self.sign(),
            (Self::Int(_), Self::Big(_)) => other.sign().reverse(),
            _ => fraction::order(self, other),
        }
    }

    /// The size of the whole number, or of the larger part of the fraction.
    pub fn bits(self) -> u64 {
        match self {
            Self::Int(_) | Self::Float(_) | Self::Ratio(_) => 64,
            Self::Big(whole) => whole.bits(),
            Self::Fraction(fraction) => fraction.numer().bits().max(fraction.denom().bits()),
        }
    }

    /// The number as an `i64` if it is whole, with those beyond that range taken to its ends.
    pub fn clamped_whole(self) -> Option<i64> {
        match self {
            Self::Int(whole) => Some(whole),
            Self::Float(number) => (number.fract() == 0.0).then_some(number as i64),
            Self::Big(whole) => Some(if whole.is_negative() { i64::MIN } else { i64::MAX }),
            Self::Ratio(_) | Self::Fraction(_) => None,
        }
    }
}

/// Refuses, before it is computed, a number that would have this many bits.
fn check_size(bits: u64) -> Outcome {
    if bits > LIMIT_BITS {
        fail!("the result is too large: an exact number is limited to {LIMIT_BITS} bits, about ten million digits");
    }
    Ok(())
}

fn division_by_zero(dividend: &Value) -> Fault {
    Fault::new(format!("division by zero (the dividend is {})", dividend.described()))
}
