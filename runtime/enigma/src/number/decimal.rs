//! Numbers to and from decimal text.

use std::borrow::Cow;
use std::io::Write;

use enigma_core::{Outcome, fail};
use num_bigint::{BigInt, BigUint};
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::fraction::{self, Parts};
use super::rounding::Rounding;
use super::{BRAKE, LIMIT_DECIMALS, Number, Ratio, check_size};
use crate::value::Value;

/// How many decimals, or significant digits, a fraction shows if its decimals never end.
const SHOWN_DIGITS: u32 = 16;

/// The exact number that `text` spells, with an optional sign and exponent; `None` if it spells none.
pub fn parse(text: &str) -> Outcome<Option<Value>> {
    if let Ok(whole) = text.parse() {
        return Ok(Some(Value::int(whole)));
    }
    let unsigned = |text: &'_ str| text.strip_prefix(['+', '-']).unwrap_or(text).to_owned();
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let magnitude = unsigned(mantissa);
    let (whole, decimals) = match magnitude.split_once('.') {
        Some((_, "")) => return Ok(None),
        parts => parts.unwrap_or((&magnitude, "")),
    };
    let digits = [whole, decimals].concat();
    if !is_digits(&digits) || !is_digits(&unsigned(exponent)) {
        return Ok(None);
    }
    let Some(exponent) = exponent.parse::<i32>().ok().filter(|exponent| exponent.unsigned_abs() <= LIMIT_DECIMALS)
    else {
        fail!("the exponent of \"{text}\" is too large; the limit is {LIMIT_DECIMALS}");
    };
    check_size(digits.len() as u64 * 10 / 3)?;
    let number = BigInt::from(parse_digits(digits.as_bytes())) * if mantissa.starts_with('-') { -1 } else { 1 };
    let shift = i64::from(exponent) - decimals.len() as i64;
    Ok(Some(match shift {
        0.. => Value::whole(number * BigInt::from(10).pow(shift as u32)),
        _ => scaled_down(number, shift.unsigned_abs() as u32),
    }))
}

/// What [`parse`] gives for the usual text of a number: a few digits, with perhaps a minus sign and a point.
pub fn parse_short(text: &[u8]) -> Option<Value> {
    Some(match parse_short_decimal(text)? {
        (digits, 0) => Value::int(digits),
        (digits, scale) => Ratio::of_decimal(digits, scale).into(),
    })
}

/// The digits of such a text, and how many of them follow the point.
#[inline]
pub fn parse_short_decimal(text: &[u8]) -> Option<(i64, u32)> {
    let (sign, magnitude) = text.strip_prefix(b"-").map_or((1, text), |magnitude| (-1, magnitude));
    if magnitude.len() > 18 || !magnitude.last()?.is_ascii_digit() {
        return None;
    }
    let (mut digits, mut scale) = (0, 0);
    for (index, &byte) in magnitude.iter().enumerate() {
        match byte {
            b'0'..=b'9' => digits = digits * 10 + i64::from(byte - b'0'),
            b'.' if scale == 0 => scale = (magnitude.len() - index - 1) as u32,
            _ => return None,
        }
    }
    Some((sign * digits, scale))
}

/// Splits long text in halves, since the library's parser takes quadratic time.
fn parse_digits(digits: &[u8]) -> BigUint {
    if digits.len() <= 4096 {
        return BigUint::parse_bytes(digits, 10).unwrap_or_default();
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    parse_digits(high) * BigUint::from(10u8).pow(low.len() as u32) + parse_digits(low)
}

/// `number` divided by ten to the power of `digits`, exactly.
pub fn scaled_down(mut number: BigInt, digits: u32) -> Value {
    if let (Some(small), ..=18) = (number.to_i64(), digits)
        && let Some(fraction) = Ratio::reduced(small.into(), 10i64.pow(digits))
    {
        return fraction.into();
    }
    let twos = number.trailing_zeros().map_or(digits, |zeros| zeros.min(digits.into()) as u32);
    number >>= twos;
    let fives = remove_fives(&mut number, digits);
    fraction::from_lowest_terms(number, BigInt::from(5).pow(digits - fives) << (digits - twos))
}

/// Divides `number` by five as often as it can, up to `most` times, and says how often.
fn remove_fives(number: &mut BigInt, most: u32) -> u32 {
    let (mut removed, mut step) = (0, 1);
    while step > 0 {
        let divisor = (step <= most - removed).then(|| BigInt::from(5).pow(step));
        match divisor.filter(|divisor| (&*number % divisor).is_zero()) {
            Some(divisor) => (*number, removed, step) = (&*number / divisor, removed + step, step * 2),
            None => step /= 2,
        }
    }
    removed
}

/// The exact number that `number` prints as.
pub fn printed_parts(number: f64) -> Parts<'static> {
    let text = number.to_string();
    let (whole, decimals) = text.split_once('.').unwrap_or((&text, ""));
    let digits = [whole, decimals].concat().parse().unwrap_or_default();
    (Cow::Owned(digits), Cow::Owned(BigInt::from(10).pow(decimals.len() as u32)))
}

pub(super) fn with_decimals((numerator, denominator): &Parts, decimals: u32) -> String {
    let scaled = Rounding::Nearest.quotient(&(&**numerator * BigInt::from(10).pow(decimals)), &**denominator);
    let digits = scaled.magnitude().to_string();
    let zeros = "0".repeat((decimals as usize + 1).saturating_sub(digits.len()));
    let mut text = [if scaled.is_negative() { "-" } else { "" }, &zeros, &digits].concat();
    if decimals > 0 {
        text.insert(text.len() - decimals as usize, '.');
    }
    text
}

fn shown_decimals((numerator, denominator): &Parts) -> u32 {
    let twos = denominator.trailing_zeros().unwrap_or(0);
    let mut rest = &**denominator >> twos;
    let fives = remove_fives(&mut rest, u32::MAX);
    if rest.is_one() {
        return fives.max(twos as u32);
    }
    // The zeros after the point: start from an estimate that is never too high.
    let mut zeros = (denominator.bits().saturating_sub(numerator.bits() + 1) * 30102 / 100_000) as u32;
    let mut shifted = numerator.abs() * BigInt::from(10).pow(zeros + 1);
    while shifted < **denominator {
        shifted *= 10;
        zeros += 1;
    }
    zeros + SHOWN_DIGITS
}

impl Number<'_> {
    /// Appends the number as the language prints it.
    pub fn write(self, output: &mut Vec<u8>) {
        // Writing to a `Vec` cannot fail.
        let _ = match self {
            Self::Int(whole) => output.write_all(itoa::Buffer::new().format(whole).as_bytes()),
            Self::Float(number) => write!(output, "{}", number + 0.0),
            Self::Big(whole) => write!(output, "{whole}"),
            Self::Ratio(ratio) if BRAKE % ratio.denominator == 0 => return ratio.write_terminating(output),
            Self::Ratio(_) | Self::Fraction(_) => {
                let parts = self.parts();
                let text = with_decimals(&parts, shown_decimals(&parts));
                output.write_all(text.trim_end_matches('0').trim_end_matches('.').as_bytes())
            }
        };
    }
}
