//! Divisions of small whole numbers that `i64` has no method for.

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
