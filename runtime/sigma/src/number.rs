//! Nums: the operations that are not one instruction, and their text.
//!
//! Most nums in a script are whole, so each operation has a short path for those.

use std::cell::Cell;
use std::hash::{BuildHasher, RandomState};

use enigma_core::digits::with_digits;

use crate::IS_COMMAS;

/// From here on, every num is whole.
const ALL_WHOLE: f64 = (1u64 << 52) as f64;

/// `num` rounded towards zero, if its magnitude is less than [`ALL_WHOLE`].
#[inline(always)]
#[allow(unsafe_code, reason = "`as` saturates, which costs more than the rest of an array access")]
fn truncated(num: f64) -> Option<i64> {
    // SAFETY: the test refuses NaN, and everything too large for an `i64`.
    (num.abs() < ALL_WHOLE).then(|| unsafe { num.to_int_unchecked() })
}

#[inline(always)]
fn whole(num: f64) -> Option<i64> {
    truncated(num).filter(|&whole| whole as f64 == num)
}

/// `num` rounded down, or a position beyond every array if it is negative, huge or NaN.
#[inline(always)]
#[allow(unsafe_code, reason = "as for `truncated`")]
pub fn position(num: f64) -> usize {
    // The bits of the nums from zero upwards are in order, and those of negative nums and NaN come after them all.
    if num.to_bits() < ALL_WHOLE.to_bits() {
        // SAFETY: `num` lies between zero and `ALL_WHOLE`.
        usize::try_from(unsafe { num.to_int_unchecked::<i64>() }).unwrap_or(usize::MAX)
    } else {
        unusual_position(num)
    }
}

#[cold]
#[inline]
fn unusual_position(num: f64) -> usize {
    if num == 0.0 { 0 } else { usize::MAX }
}

/// Goes through a signed integer, which converts in one instruction.
#[inline(always)]
pub fn from_length(length: usize) -> f64 {
    length as isize as f64
}

/// The values of `count` in `loop {times}`.
#[inline(always)]
pub fn passes(times: f64) -> impl Iterator<Item = f64> {
    (0..times as i64).map(|pass| pass as f64)
}

/// Inline, because `f64::floor` is a call on processors that are not known to have the instruction.
#[inline]
pub fn floor(num: f64) -> f64 {
    match truncated(num).map(|whole| whole as f64) {
        Some(near) if num > 0.0 => near,
        Some(near) if near > num => near - 1.0,
        _ => num,
    }
}

#[inline]
pub fn ceil(num: f64) -> f64 {
    -floor(-num)
}

/// Halves go upwards.
#[inline]
pub fn round(num: f64) -> f64 {
    let below = floor(num);
    if num - below >= 0.5 { below + 1.0 } else { below }
}

/// The operator `//`.
#[inline]
pub fn quotient(left: f64, right: f64) -> f64 {
    match (truncated(left), truncated(right)) {
        _ if IS_COMMAS => floor(left / right),
        (Some(dividend @ 1..), Some(divisor @ 1..)) => (dividend as u64 / divisor as u64) as i64 as f64,
        _ => any_quotient(left, right),
    }
}

#[inline(never)]
fn any_quotient(left: f64, right: f64) -> f64 {
    floor(floor(left) / floor(right))
}

/// The operator `%`. The result has the sign of `left`.
#[inline]
pub fn remainder(left: f64, right: f64) -> f64 {
    match (whole(left), whole(right)) {
        (Some(dividend @ 1..), Some(divisor @ 1..)) => (dividend as u64 % divisor as u64) as i64 as f64,
        _ => any_remainder(left, right),
    }
}

/// Out of line, or the optimiser would compute it on the short path too.
#[inline(never)]
fn any_remainder(left: f64, right: f64) -> f64 {
    left % right
}

/// The operator `^`. Squares and square roots are rounded correctly, whether or not the exponent is a constant.
#[inline]
pub fn power(base: f64, exponent: f64) -> f64 {
    if exponent == 2.0 {
        base * base
    } else if exponent == 0.5 && base > 0.0 {
        base.sqrt()
    } else {
        base.powf(exponent)
    }
}

#[inline]
pub fn min(left: f64, right: f64) -> f64 {
    if left < right || left.is_nan() { left } else { right }
}

#[inline]
pub fn max(left: f64, right: f64) -> f64 {
    if left > right || left.is_nan() { left } else { right }
}

/// Uses the SplitMix64 generator, seeded by the system.
pub fn random(from: f64, to: f64) -> f64 {
    thread_local!(static STATE: Cell<u64> = Cell::new(RandomState::new().hash_one(0)));
    let mut bits = STATE.get().wrapping_add(0x9E37_79B9_7F4A_7C15);
    STATE.set(bits);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    let unit = ((bits ^ (bits >> 31)) >> 11) as f64 / (1u64 << 53) as f64;
    from + unit * (to - from)
}

/// Lends `take` the text of `num`, which is ASCII.
pub fn with_text<T>(num: f64, take: impl FnOnce(&[u8]) -> T) -> T {
    match whole(num) {
        Some(whole) => with_digits(whole, take),
        None => take(text(num).as_bytes()),
    }
}

/// Lends `take` the str that `num` becomes. In the later dialect that is not the text that `log` writes.
pub fn with_str<T>(num: f64, take: impl FnOnce(&[u8]) -> T) -> T {
    if IS_COMMAS { take(as_in_java(num).as_bytes()) } else { with_text(num, take) }
}

/// There is always a point, and an exponent outside 10^-3 to 10^7.
fn as_in_java(num: f64) -> String {
    let with_point = |digits: &str| if digits.contains('.') { digits.into() } else { format!("{digits}.0") };
    match format!("{num:e}").split_once('e') {
        None => text(num),
        Some(_) if num == 0.0 || (1e-3..1e7).contains(&num.abs()) => with_point(&num.to_string()),
        Some((digits, exponent)) => format!("{}E{exponent}", with_point(digits)),
    }
}

pub fn text(num: f64) -> String {
    match num {
        f64::INFINITY => "Infinity".into(),
        f64::NEG_INFINITY => "-Infinity".into(),
        0.0 => "0".into(),
        _ => num.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn samples() -> impl Iterator<Item = f64> + Clone {
        let small = [0.0, 5e-324, 0.3, 0.5, 1.0, 2.0, 2.5, 7.0, 10.0, 4e9];
        let large = [ALL_WHOLE - 0.5, ALL_WHOLE - 1.0, ALL_WHOLE, 1e19, f64::INFINITY, f64::NAN];
        small.into_iter().chain(large).flat_map(|num| [num, -num])
    }

    fn same(left: f64, right: f64) -> bool {
        left.to_bits() == right.to_bits() || left.is_nan() && right.is_nan()
    }

    #[test]
    fn the_later_dialect_writes_nums_as_java_does() {
        let nums = [171.0, -0.0, 0.001, 0.0005, 9_999_999.5, 1e7, -10_000_002_476.0, f64::NEG_INFINITY, f64::NAN];
        let texts = ["171.0", "-0.0", "0.001", "5.0E-4", "9999999.5", "1.0E7", "-1.0000002476E10", "-Infinity", "NaN"];
        assert_eq!(nums.map(as_in_java), texts);
    }

    #[test]
    fn short_paths_agree_with_the_library() {
        for num in samples() {
            assert!(same(floor(num), num.floor()) && same(ceil(num), num.ceil()), "{num}");
            assert_eq!(with_text(num, <[u8]>::to_vec), text(num).as_bytes());
            assert_eq!(position(num), if (0.0..ALL_WHOLE).contains(&num) { num as usize } else { usize::MAX });
            for other in samples() {
                assert!(same(remainder(num, other), num % other), "{num} % {other}");
                assert!(same(quotient(num, other), (num.floor() / other.floor()).floor()), "{num} // {other}");
                assert!(same(power(num, other), num.powf(other)), "{num} ^ {other}");
            }
        }
    }
}
