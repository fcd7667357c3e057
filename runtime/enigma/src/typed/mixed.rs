//! A quotient or a decimal in a fast version, on its way to meeting a float.

use super::Real;
use super::operand::Operand;
use super::whole::Whole;
use crate::number::Ratio;
use crate::number::arithmetic::Operation;
use crate::number::rounding::Rounding;

/// A float, or an exact fraction whose parts are floats too. It is never put in lowest terms. Its denominator stays below
/// the brake, so no step on it has to.
#[derive(Clone, Copy)]
pub struct Mixed {
    /// The nearest float.
    pub number: f64,
    numerator: i64,
    /// 0 for a float.
    denominator: i64,
}

impl Mixed {
    #[inline(always)]
    pub fn quotient(numerator: i64, denominator: i64) -> Option<Self> {
        let parts = match denominator {
            1.. => Ratio { numerator, denominator },
            _ => {
                super::seldom();
                Ratio { numerator: numerator.checked_neg()?, denominator: denominator.checked_neg()? }
            }
        };
        let Ratio { numerator, denominator } = parts;
        parts.is_short().then(|| Self { number: numerator as f64 / denominator as f64, numerator, denominator })
    }

    #[inline(always)]
    pub fn of(number: impl Operand) -> Option<Self> {
        Self::float(number.float()).or_else(|| match number.whole() {
            Some(whole) => Self::quotient(whole, 1),
            None => number.loose().decimal().and_then(|decimal| Self::quotient(decimal.digits, decimal.denominator())),
        })
    }

    /// A strict one takes only a float.
    #[inline(always)]
    pub fn of_real(number: &Real, is_strict: bool) -> Option<Self> {
        if is_strict { Self::float(number.float()) } else { Self::of(number) }
    }

    #[inline(always)]
    fn float(number: f64) -> Option<Self> {
        number.is_finite().then_some(Self { number, numerator: 0, denominator: 0 })
    }

    #[inline(always)]
    pub fn as_whole(self) -> Option<i64> {
        Whole::divide(self.numerator, self.denominator)
    }

    #[inline(always)]
    pub fn as_float(self) -> Option<f64> {
        (self.denominator == 0).then_some(self.number)
    }

    #[inline(always)]
    pub fn rounded(self, rounding: Rounding) -> Option<i64> {
        match self.denominator {
            0 => rounding.of_float(self.number),
            _ => Some(rounding.quotient(&self.numerator, &self.denominator)),
        }
    }

    #[inline(always)]
    pub fn apply(self, operation: Operation, other: Self) -> Option<Self> {
        let (a, b, c, d) = (self.numerator, self.denominator, other.numerator, other.denominator);
        match operation {
            _ if b == 0 || d == 0 => Self::float(operation.on_floats(self.number, other.number)),
            Operation::Multiply => Self::quotient(a.checked_mul(c)?, b.checked_mul(d)?),
            Operation::Divide => Self::quotient(a.checked_mul(d)?, b.checked_mul(c)?),
            _ => Self::quotient(operation.on_ints(a.checked_mul(d)?, c.checked_mul(b)?)?, b.checked_mul(d)?),
        }
    }
}
