//! Steps on whole numbers that `i64` has no method for.

use crate::number::EXACT_IN_FLOAT;

pub struct Whole;

impl Whole {
    #[inline(always)]
    pub fn divide(dividend: i64, divisor: i64) -> Option<i64> {
        crate::number::whole::divide(dividend, divisor)
    }

    #[inline(always)]
    pub fn floor_divide(dividend: i64, divisor: i64) -> Option<i64> {
        crate::number::whole::floor_divide(dividend, divisor)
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
