//! Steps on whole numbers that `i64` has no method for.

use crate::number::EXACT_IN_FLOAT;

pub struct Whole;

impl Whole {
    /// The quotient, if it is whole.
    #[inline(always)]
    pub fn divide(dividend: i64, divisor: i64) -> Option<i64> {
        if divisor > 0 && (divisor as u64).is_power_of_two() {
            return (dividend & (divisor - 1) == 0).then_some(dividend >> divisor.trailing_zeros());
        }
        (dividend.checked_rem(divisor)? == 0).then(|| dividend / divisor)
    }

    /// `divide` and then `floor`.
    #[inline(always)]
    pub fn floor_divide(dividend: i64, divisor: i64) -> Option<i64> {
        let (quotient, remainder) = (dividend.checked_div(divisor)?, dividend % divisor);
        Some(quotient - i64::from(if divisor > 0 { remainder < 0 } else { remainder > 0 }))
    }

    /// `divide` and then `float`, where one division of floats is sure to give the nearest.
    #[inline(always)]
    pub fn float_divide(dividend: i64, divisor: i64) -> Option<f64> {
        let fits = |whole: i64| (-EXACT_IN_FLOAT..=EXACT_IN_FLOAT).contains(&whole);
        (fits(dividend) && fits(divisor) && divisor != 0).then(|| dividend as f64 / divisor as f64)
    }

    /// `(left * right + addend) mod modulus`, though the product may not fit.
    #[inline(always)]
    pub fn multiply_mod(left: i64, right: i64, addend: i64, modulus: i64) -> Option<i64> {
        match left.checked_mul(right).and_then(|product| product.checked_add(addend)) {
            Some(sum) => sum.checked_rem(modulus),
            None => (i128::from(left) * i128::from(right) + i128::from(addend))
                .checked_rem(modulus.into())
                .map(|rest| rest as i64),
        }
    }

    #[inline(always)]
    pub fn pow(base: i64, exponent: i64) -> Option<i64> {
        base.checked_pow(u32::try_from(exponent).ok()?)
    }
}
