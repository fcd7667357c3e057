//! Fractions whose parts are machine numbers.

use std::cmp::Ordering;

use num_integer::Integer;

use super::arithmetic::Operation;
use super::{BRAKE, EXACT_IN_FLOAT, Number};
use crate::value::Value;

/// Its denominator is positive. That of a [`Value`] is in lowest terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ratio {
    pub numerator: i64,
    pub denominator: i64,
}

impl Ratio {
    /// Whether one division of floats gives the nearest.
    #[inline(always)]
    pub fn is_short(self) -> bool {
        (-EXACT_IN_FLOAT..=EXACT_IN_FLOAT).contains(&self.numerator) && (1..=EXACT_IN_FLOAT).contains(&self.denominator)
    }

    #[inline(always)]
    pub fn nearest_float(self) -> f64 {
        match self.is_short() {
            true => self.numerator as f64 / self.denominator as f64,
            false => nearest_float(self.numerator.into(), self.denominator.into()),
        }
    }

    #[inline]
    pub fn order(self, other: Self) -> Ordering {
        let scaled = |own: Self, by: Self| i128::from(own.numerator) * i128::from(by.denominator);
        scaled(self, other).cmp(&scaled(other, self))
    }

    #[must_use]
    pub fn in_lowest_terms(self) -> Self {
        let divisor = (self.numerator % self.denominator).gcd(&self.denominator);
        Self { numerator: self.numerator / divisor, denominator: self.denominator / divisor }
    }

    /// `digits` over ten to the power of `scale`, which is at most 18, in lowest terms.
    #[inline]
    pub(crate) fn of_decimal(digits: i64, scale: u32) -> Self {
        let twos = digits.trailing_zeros().min(scale);
        let (mut numerator, mut denominator) = (digits >> twos, 10i64.pow(scale) >> twos);
        while numerator % 5 == 0 && denominator % 5 == 0 {
            (numerator, denominator) = (numerator / 5, denominator / 5);
        }
        Self { numerator, denominator }
    }

    /// The fraction in lowest terms, if those fit machine numbers. `denominator` is positive.
    pub(super) fn reduced(numerator: i128, denominator: i64) -> Option<Self> {
        let (numerator, denominator) = cancel(numerator, denominator.unsigned_abs());
        Some(Self { numerator: numerator.try_into().ok()?, denominator: denominator as i64 })
    }

    /// The result with no search for common divisors, if its parts fit and the brake cannot apply.
    #[inline(always)]
    pub fn apply_lazily(self, operation: Operation, other: Self) -> Option<Self> {
        let (a, b, c, d) = (self.numerator, self.denominator, other.numerator, other.denominator);
        let (numerator, denominator) = match operation {
            Operation::Multiply => (a.checked_mul(c)?, b.checked_mul(d)?),
            Operation::Divide => return Self::quotient(a.checked_mul(d)?, b.checked_mul(c)?),
            _ if b == d => (operation.on_ints(a, c)?, b),
            _ => (operation.on_ints(a.checked_mul(d)?, c.checked_mul(b)?)?, b.checked_mul(d)?),
        };
        (denominator <= BRAKE).then_some(Self { numerator, denominator })
    }

    /// The fraction, if its denominator is not 0 and is too short for the brake.
    #[inline(always)]
    pub fn quotient(numerator: i64, denominator: i64) -> Option<Self> {
        if (1..=BRAKE).contains(&denominator) {
            return Some(Self { numerator, denominator });
        }
        crate::seldom();
        if (-BRAKE..0).contains(&denominator) {
            Some(Self { numerator: numerator.checked_neg()?, denominator: -denominator })
        } else {
            None
        }
    }

    /// The result, if it is a float or a `Ratio`. The latter is in lowest terms, and may be whole.
    pub fn apply(self, operation: Operation, other: Self) -> Option<Number<'static>> {
        let [a, b, c, d] = [self.numerator, self.denominator, other.numerator, other.denominator].map(i128::from);
        let (numerator, factor) = match operation {
            Operation::Add => ((a * d).checked_add(c * b)?, d),
            Operation::Subtract => ((a * d).checked_sub(c * b)?, d),
            Operation::Multiply => (a * c, d),
            _ if c == 0 => return None,
            Operation::Divide => (a * d * c.signum(), c.abs()),
            Operation::Remainder => ((a * d) % (c * b), d),
        };
        // Cancelling the two factors of the denominator in turn keeps the search for divisors within one word.
        let (numerator, first) = cancel(numerator, b as u64);
        let (numerator, second) = cancel(numerator, factor as u64);
        let denominator = i128::from(first) * i128::from(second);
        if denominator <= b.max(d).max(BRAKE.into()) || (a % b == 0 && c % d == 0) {
            let (numerator, denominator) = (numerator.try_into().ok()?, denominator.try_into().ok()?);
            return Some(Number::Ratio(Self { numerator, denominator }));
        }
        let nearest = nearest_float(numerator, denominator);
        (nearest.abs() < EXACT_IN_FLOAT as f64).then_some(Number::Float(nearest))
    }
}

/// Of a fraction in lowest terms.
impl From<Ratio> for Value {
    fn from(Ratio { numerator, denominator }: Ratio) -> Self {
        Self::ratio(numerator, denominator)
    }
}

/// Divides both by their greatest common divisor.
#[inline]
fn cancel(numerator: i128, denominator: u64) -> (i128, u64) {
    if denominator == 1 {
        return (numerator, 1);
    }
    match ((numerator.unsigned_abs() % u128::from(denominator)) as u64).gcd(&denominator) {
        1 => (numerator, denominator),
        divisor => (numerator / i128::from(divisor), denominator / divisor),
    }
}

/// Long division. The quotient gets more bits than a float, and its last one records a remainder, so it is rounded once.
#[inline(never)]
fn nearest_float(numerator: i128, denominator: i128) -> f64 {
    let denominator = denominator.unsigned_abs();
    let ((mut quotient, mut remainder), mut scale) = (numerator.unsigned_abs().div_rem(&denominator), 0);
    while quotient < 1 << 55 && remainder != 0 {
        let shift = remainder.leading_zeros().min(quotient.leading_zeros());
        let (more, rest) = (remainder << shift).div_rem(&denominator);
        (quotient, remainder, scale) = (quotient << shift | more, rest, scale + shift);
    }
    let magnitude = (quotient | u128::from(remainder != 0)) as f64 * f64::from_bits(u64::from(1023 - scale) << 52);
    if numerator < 0 { -magnitude } else { magnitude }
}
