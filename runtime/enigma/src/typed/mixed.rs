//! A quotient or a decimal in a fast version, on its way to meeting a float.

use super::operand::{Loose, Operand};
use super::whole::Whole;
use super::{Fast, Real};
use crate::number::Ratio;
use crate::number::arithmetic::Operation;
use crate::number::rounding::Rounding;
use crate::seldom;

/// A float, or an exact fraction that is never put in lowest terms. Its denominator stays below the brake, so no step on it
/// has to be.
#[derive(Clone, Copy)]
pub struct Mixed {
    /// 0 for a fraction. It may not be finite.
    pub float: f64,
    numerator: i64,
    /// 0 for a float.
    denominator: i64,
}

impl Mixed {
    #[inline(always)]
    pub fn quotient(numerator: i64, denominator: i64) -> Option<Self> {
        Ratio::quotient(numerator, denominator).map(Self::exact)
    }

    #[inline(always)]
    pub fn of(number: impl Operand) -> Option<Self> {
        #[inline(never)]
        fn of_fraction(number: Loose) -> Option<Ratio> {
            number.ratio().and_then(|ratio| Ratio::quotient(ratio.numerator, ratio.denominator))
        }
        if number.float().is_finite() {
            return Some(Self::approximate(number.float()));
        }
        Some(Self::exact(match number.loose().decimal() {
            Some(decimal) => decimal.ratio(),
            None => of_fraction(number.loose())?,
        }))
    }

    /// A strict one takes any number for a float, which gives a NaN if it is none.
    #[inline(always)]
    pub fn of_real(number: &Real, is_strict: bool) -> Option<Self> {
        if is_strict { Some(Self::approximate(number.float())) } else { Self::of(number) }
    }

    #[inline(always)]
    fn exact(Ratio { numerator, denominator }: Ratio) -> Self {
        Self { float: 0.0, numerator, denominator }
    }

    #[inline(always)]
    fn approximate(float: f64) -> Self {
        Self { float, numerator: 0, denominator: 0 }
    }

    #[inline(always)]
    fn ratio(self) -> Ratio {
        Ratio { numerator: self.numerator, denominator: self.denominator }
    }

    /// The nearest float, or a NaN if one division does not give that.
    #[inline(always)]
    pub fn nearest(self) -> f64 {
        if self.ratio().is_short() {
            return self.numerator as f64 / self.denominator as f64;
        }
        if self.denominator != 0 {
            seldom();
            return f64::NAN;
        }
        self.float
    }

    #[inline(always)]
    pub fn as_whole(self) -> Option<i64> {
        Whole::divide(self.numerator, self.denominator)
    }

    #[inline(always)]
    pub fn as_float(self) -> Option<f64> {
        (self.denominator == 0).then_some(self.float)
    }

    #[inline(always)]
    pub fn rounded(self, rounding: Rounding) -> Option<i64> {
        match self.denominator {
            0 => rounding.of_float(self.float),
            _ => Fast::within(rounding.quotient(&self.numerator, &self.denominator), 54),
        }
    }

    #[inline(always)]
    pub fn apply(self, operation: Operation, other: Self) -> Option<Self> {
        if self.denominator != 0 && other.denominator != 0 {
            return self.ratio().apply_lazily(operation, other.ratio()).map(Self::exact);
        }
        // A divisor that is not finite would not show in the result.
        let divides = matches!(operation, Operation::Divide | Operation::Remainder);
        Fast::guard(!divides || other.float.is_finite())?;
        Some(Self::approximate(operation.on_floats(self.nearest(), other.nearest())))
    }
}
