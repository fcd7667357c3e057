//! `round`, `floor` and `ceil`. Their results are always exact.

use enigma_core::{Outcome, fail};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;

use super::{EXACT_IN_FLOAT, LIMIT_DECIMALS, Number, Ratio, decimal, large, whole};
use crate::value::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    /// Halves go away from zero.
    Nearest,
    Down,
    Up,
}

impl Rounding {
    pub fn apply(self, number: Number, decimals: i64) -> Outcome<Value> {
        if let Some(rounded) = self.apply_to_small(number, decimals) {
            return Ok(rounded);
        }
        let digits = digit_count(decimals)?;
        let (numerator, denominator) = number.parts();
        let scale = BigInt::from(10).pow(digits);
        Ok(match decimals {
            0.. => decimal::scaled_down(self.quotient(&(&*numerator * scale), &denominator), digits),
            _ => Value::whole(self.quotient(&*numerator, &(&*denominator * &scale)) * scale),
        })
    }

    fn apply_to_small(self, number: Number, decimals: i64) -> Option<Value> {
        if let (Number::Float(number), 0) = (number, decimals) {
            return self.of_float(number).map(Value::int);
        }
        let scale = 10i64.pow(u32::try_from(decimals).ok().filter(|&decimals| decimals <= 18)?);
        let Ratio { numerator, denominator } = number.small_parts()?;
        Ratio::reduced(self.quotient(&(i128::from(numerator) * i128::from(scale)), &denominator.into()), scale)
            .map(Value::from)
    }

    /// The whole number, if `number` is small enough for its printed digits to round as its bits do.
    #[inline(always)]
    pub fn of_float(self, number: f64) -> Option<i64> {
        (number.abs() < EXACT_IN_FLOAT as f64).then(|| {
            let truncated = number as i64;
            let rest = number - truncated as f64;
            match self {
                Self::Nearest => truncated + i64::from(rest >= 0.5) - i64::from(rest <= -0.5),
                Self::Down => truncated - i64::from(rest < 0.0),
                Self::Up => truncated + i64::from(rest > 0.0),
            }
        })
    }

    /// The rounded quotient. `denominator` is positive.
    #[inline]
    pub(crate) fn quotient<T: Integer + Signed + Clone>(self, numerator: &T, denominator: &T) -> T {
        match self {
            Self::Down => numerator.div_floor(denominator),
            Self::Up => Integer::div_ceil(numerator, denominator),
            Self::Nearest => {
                let (quotient, remainder) = numerator.div_rem(denominator);
                if remainder.abs() + remainder.abs() >= *denominator { quotient + numerator.signum() } else { quotient }
            }
        }
    }
}

pub(super) fn digit_count(decimals: i64) -> Outcome<u32> {
    match u32::try_from(decimals.unsigned_abs()) {
        Ok(digits @ ..=LIMIT_DECIMALS) => Ok(digits),
        _ => fail!("{decimals} decimals are too many; the limit is {LIMIT_DECIMALS}"),
    }
}

/// `divide` and then `floor` in one step, which spares the fraction. It serves two whole numbers, if the second is not 0.
#[inline]
pub fn floor_quotient(dividend: &Value, divisor: &Value) -> Option<Value> {
    match (dividend.number()?, divisor.number()?) {
        (_, Number::Int(0)) => None,
        (Number::Int(dividend), Number::Int(divisor)) if divisor != -1 => {
            whole::floor_divide(dividend, divisor).map(Value::int)
        }
        (dividend @ (Number::Int(_) | Number::Big(_)), divisor @ (Number::Int(_) | Number::Big(_))) => {
            Some(large::floor_quotient(&dividend.parts().0, &divisor.parts().0))
        }
        _ => None,
    }
}
