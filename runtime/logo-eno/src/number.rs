//! Numbers: their written form, and arithmetic that refuses an infinite result.

use enigma_core::digits::with_digits;
use enigma_core::{Fault, Outcome, fail};

/// Below this, every whole number is exact in an `f64`.
const EXACT_LIMIT: u64 = 1 << 53;

/// The number that `text` spells as `-?digits(.digits)?`. It is infinite if there are too many digits.
pub fn parse(text: &str) -> Option<f64> {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    text.strip_prefix('-').unwrap_or(text).splitn(2, '.').all(is_digits).then(|| text.parse().ok())?
}

pub(crate) fn print(number: f64, output: &mut Vec<u8>) {
    match whole(number) {
        Some(whole) => with_digits(whole, |digits| output.extend_from_slice(digits)),
        None => output.extend_from_slice(number.to_string().as_bytes()),
    }
}

#[inline(always)]
fn whole(number: f64) -> Option<i64> {
    let whole = number as i64;
    (whole as f64 == number && whole.unsigned_abs() < EXACT_LIMIT).then_some(whole)
}

#[inline(always)]
pub fn add(left: f64, right: f64) -> Outcome<f64> {
    finite(left + right, "+")
}

#[inline(always)]
pub fn subtract(left: f64, right: f64) -> Outcome<f64> {
    finite(left - right, "-")
}

#[inline(always)]
pub fn multiply(left: f64, right: f64) -> Outcome<f64> {
    finite(left * right, "*")
}

#[inline(always)]
pub fn divide(left: f64, right: f64) -> Outcome<f64> {
    if right == 0.0 { by_zero(left, "/") } else { finite(left / right, "/") }
}

/// Whole numbers take the processor's division, which is several times as quick as the C library's `fmod`.
#[inline(always)]
pub fn remainder(left: f64, right: f64) -> Outcome<f64> {
    match (whole(left), whole(right)) {
        (_, Some(0)) => by_zero(left, "%"),
        (Some(left), Some(right)) => Ok((left % right) as f64),
        _ => Ok(left % right),
    }
}

#[inline(always)]
fn finite(result: f64, operator: &str) -> Outcome<f64> {
    if result.is_finite() { Ok(result) } else { Err(too_large(operator)) }
}

#[cold]
#[inline(never)]
fn too_large(operator: &str) -> Fault {
    Fault::new(format!("the result of `{operator}` is too large for a number"))
}

#[cold]
#[inline(never)]
fn by_zero(left: f64, operator: &str) -> Outcome<f64> {
    fail!("`{operator}` cannot divide {} by zero", left + 0.0)
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn only_plain_decimals_are_numbers() {
        assert_eq!(["7", "-0.50", "007"].map(parse), [Some(7.0), Some(-0.5), Some(7.0)]);
        for text in ["", "-", "+1", "1.", ".5", "1.2.3", "1e3", "--1", "inf", "٣"] {
            assert_eq!(parse(text), None, "{text}");
        }
    }
}
