//! Numbers that may be exact fractions: a decimal literal, a quotient, or a sum of those that the brake has made
//! approximate.

use std::cmp::Ordering;

use super::Real;
use crate::number::arithmetic::Operation;
use crate::number::rounding::Rounding;
use crate::number::{BRAKE, Number, Ratio};
use crate::value::{Repr, Value};

/// An approximate number, or an exact one whose parts are machine numbers. A fraction is not put in lowest terms until its
/// parts grow too long, or it becomes a [`Value`].
#[derive(Clone, Copy, Debug)]
pub struct Mixed {
    /// The nearest float.
    pub number: f64,
    numerator: i64,
    /// At most [`BRAKE`], and 0 for an approximate number.
    denominator: i64,
}

impl Mixed {
    #[inline(always)]
    pub fn whole(whole: i64) -> Self {
        Self { number: whole as f64, numerator: whole, denominator: 1 }
    }

    #[inline(always)]
    pub fn float(number: f64) -> Self {
        Self { number, numerator: 0, denominator: 0 }
    }

    /// `denominator` is from 1 to [`BRAKE`].
    #[inline(always)]
    pub fn fraction(numerator: i64, denominator: i64) -> Self {
        Self { number: Ratio { numerator, denominator }.nearest_float(), numerator, denominator }
    }

    #[inline(always)]
    pub fn real(real: Real) -> Self {
        if real.is_exact { Self::whole(real.number as i64) } else { Self::float(real.number) }
    }

    #[inline(always)]
    fn is_exact(self) -> bool {
        self.denominator != 0
    }

    #[inline(always)]
    pub fn as_int(self) -> Option<i64> {
        match self.denominator {
            1 => Some(self.numerator),
            denominator => Operation::Divide.on_ints(self.numerator, denominator),
        }
    }

    #[inline(always)]
    pub fn as_float(self) -> Option<f64> {
        (!self.is_exact()).then_some(self.number)
    }

    #[inline(always)]
    pub fn as_real(self) -> Option<Real> {
        if self.is_exact() { Real::whole(self.as_int()?) } else { Some(Real::float(self.number)) }
    }

    /// Passes on a result that the language has a number for.
    #[inline(always)]
    pub fn checked(self) -> Option<Self> {
        self.number.is_finite().then_some(self)
    }

    /// The result may not be finite, as that of floats may not.
    #[inline(always)]
    pub fn apply(self, operation: Operation, other: Self) -> Option<Self> {
        if !self.is_exact() || !other.is_exact() {
            return Some(Self::float(operation.on_floats(self.number, other.number)));
        }
        let (left, right) = (self.parts(), other.parts());
        match unreduced(operation, left, right) {
            Some((numerator, denominator)) if (Ratio { numerator, denominator }).is_short() => {
                Some(Self::fraction(numerator, denominator))
            }
            Some((whole, 1)) => Some(Self::whole(whole)),
            _ => reduced(operation, left, right),
        }
    }

    #[inline(always)]
    pub fn squared(self) -> Option<Self> {
        self.apply(Operation::Multiply, self)
    }

    #[inline(always)]
    pub fn checked_abs(self) -> Option<Self> {
        Some(Self { number: self.number.abs(), numerator: self.numerator.checked_abs()?, ..self })
    }

    #[inline(always)]
    pub fn rounded(self, rounding: Rounding) -> Option<i64> {
        match self.is_exact() {
            true => Some(rounding.quotient(&self.numerator, &self.denominator)),
            false => rounding.of_float(self.number),
        }
    }

    #[inline(always)]
    fn parts(self) -> Ratio {
        Ratio { numerator: self.numerator, denominator: self.denominator }
    }
}

/// The parts of the result, unless they overflow.
#[inline(always)]
fn unreduced(operation: Operation, left: Ratio, right: Ratio) -> Option<(i64, i64)> {
    let (Ratio { numerator: a, denominator: b }, Ratio { numerator: c, denominator: d }) = (left, right);
    Some(match operation {
        Operation::Multiply => (a.checked_mul(c)?, b.checked_mul(d)?),
        Operation::Divide if c > 0 => (a.checked_mul(d)?, b.checked_mul(c)?),
        Operation::Divide => (a.checked_mul(-d)?, c.checked_mul(-b)?),
        _ if b == d => (operation.on_ints(a, c)?, b),
        _ => (operation.on_ints(a.checked_mul(d)?, c.checked_mul(b)?)?, b.checked_mul(d)?),
    })
}

#[cold]
#[inline(never)]
fn reduced(operation: Operation, left: Ratio, right: Ratio) -> Option<Mixed> {
    match left.apply(operation, right)? {
        Number::Ratio(Ratio { numerator, denominator: denominator @ ..=BRAKE }) => {
            Some(Mixed::fraction(numerator, denominator))
        }
        Number::Float(number) => Some(Mixed::float(number)),
        _ => None,
    }
}

#[inline(never)]
fn exact_value(parts: Ratio) -> Value {
    parts.in_lowest_terms().into()
}

impl PartialEq for Mixed {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Mixed {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match self.is_exact() && other.is_exact() {
            true => Some(self.parts().order(other.parts())),
            false => self.number.partial_cmp(&other.number),
        }
    }
}

impl Value {
    #[inline(always)]
    pub fn mixed(mixed: Mixed) -> Self {
        match mixed.denominator {
            0 => Self::float(mixed.number),
            1 => Self::int(mixed.numerator),
            _ => exact_value(mixed.parts()),
        }
    }

    #[inline(always)]
    pub fn as_mixed(&self) -> Option<Mixed> {
        match *self.repr() {
            Repr::Float(bits) => Some(Mixed::float(f64::from_bits(bits))),
            Repr::Int(whole) => Some(Mixed::whole(whole)),
            Repr::Ratio(ref ratio) => {
                let (Ratio { numerator, denominator }, number) = **ratio;
                (denominator <= BRAKE).then_some(Mixed { number, numerator, denominator })
            }
            _ => None,
        }
    }
}
