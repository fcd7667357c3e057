//! Powers and logarithms.

use std::cmp::Ordering;

use enigma_core::{Outcome, fail};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive};

use super::{Number, check_size, fraction};
use crate::value::Value;

/// The bits kept while raising a fraction whose power will be approximate.
const WORKING_BITS: u64 = 256;

/// No `f64` is further from 1 than this power of two.
const FLOAT_EXPONENTS: f64 = 1074.0;

pub fn pow(base: Number, exponent: Number) -> Outcome<Value> {
    if base.sign().is_eq() && exponent.sign().is_lt() {
        fail!("division by zero: 0 has no negative power");
    }
    if let (Number::Int(base), Number::Int(exponent)) = (base, exponent)
        && let Some(power) = u32::try_from(exponent).ok().and_then(|exponent| base.checked_pow(exponent))
    {
        return Ok(Value::int(power));
    }
    match (base, exponent) {
        (Number::Float(_), _) | (_, Number::Float(_) | Number::Ratio(_) | Number::Fraction(_)) => {
            Value::finite(of_floats(base.approximate()?, exponent.approximate()?))
        }
        _ => exact_pow(base, &exponent.parts().0),
    }
}

fn exact_pow(base: Number, exponent: &BigInt) -> Outcome<Value> {
    let (numerator, denominator) = base.parts();
    let sign = if numerator.is_negative() && exponent.is_odd() { -1 } else { 1 };
    if let Number::Int(base @ -1..=1) = base {
        return Ok(Value::int(base.abs() * sign));
    }
    let (mut above, mut below) = (numerator.abs(), (*denominator).clone());
    if exponent.is_negative() {
        std::mem::swap(&mut above, &mut below);
    }
    let times = exponent.magnitude().to_u64().unwrap_or(u64::MAX);
    let bits_of_power = |number: &BigInt| (ln_of_whole(number) * std::f64::consts::LOG2_E * times as f64) as u64;
    if bits_of_power(&below) > 4 * WORKING_BITS.max(denominator.bits())
        && let Some(power) = approximate_pow(&above, &below, times)
    {
        return Value::finite(power * sign as f64);
    }
    check_size(bits_of_power(&above).max(bits_of_power(&below)))?;
    fraction::braked(above.pow(times as u32) * sign, below.pow(times as u32), &denominator)
}

/// The power of a positive fraction, if it is below 2^52 and so certain to be made approximate.
fn approximate_pow(numerator: &BigInt, denominator: &BigInt, times: u64) -> Option<f64> {
    // A number here is a mantissa times two to an exponent.
    let trim = |mantissa: BigInt, exponent: i128| {
        let excess = mantissa.bits().saturating_sub(WORKING_BITS);
        (mantissa >> excess, exponent + i128::from(excess))
    };
    let shift = WORKING_BITS + denominator.bits();
    let (base, base_exponent) = trim((numerator << shift) / denominator, -i128::from(shift));
    let (mantissa, exponent) = (0..u64::BITS).rev().fold((BigInt::one(), 0), |(mantissa, exponent), bit| {
        let (square, exponent) = trim(&mantissa * &mantissa, 2 * exponent);
        if (times >> bit) & 1 == 1 { trim(square * &base, exponent + base_exponent) } else { (square, exponent) }
    });
    match i128::from(mantissa.bits()) + exponent {
        ..-1100 => Some(0.0),
        -1100..=52 => BigRational::new_raw(mantissa, BigInt::one() << exponent.unsigned_abs()).to_f64(),
        _ => None,
    }
}

/// The natural logarithm, or the one to `base`, which is exact where a whole power of `base` is `number`.
pub fn log(number: Number, base: Option<Number>) -> Outcome<Value> {
    let Some(base) = base else { return Value::finite(ln(number)?) };
    if base.order(Number::Int(1)).is_eq() {
        fail!("there is no logarithm to the base 1");
    }
    let estimate = ln(number)? / ln(base)?;
    let whole = estimate.round();
    if !matches!(base, Number::Float(_)) && is_power(number, base, whole) {
        return Ok(Value::int(whole as i64));
    }
    Value::finite(estimate)
}

fn is_power(number: Number, base: Number, exponent: f64) -> bool {
    if let Number::Float(_) = number {
        let power = (exponent.abs() <= FLOAT_EXPONENTS).then(|| pow(base, Number::Int(exponent as i64)).ok()).flatten();
        return power.is_some_and(|power| power.number().is_some_and(|power| power.order(number).is_eq()));
    }
    let ((numerator, denominator), (mut above, mut below)) = (number.parts(), base.parts());
    if exponent < 0.0 {
        std::mem::swap(&mut above, &mut below);
    }
    let is_plausible = (above.bits().max(below.bits()) - 1) as f64 * exponent.abs() <= number.bits() as f64;
    is_plausible && above.pow(exponent.abs() as u32) == *numerator && below.pow(exponent.abs() as u32) == *denominator
}

fn ln(number: Number) -> Outcome<f64> {
    if number.sign() != Ordering::Greater {
        let mut text = Vec::new();
        number.write(&mut text);
        fail!("{:.200} has no logarithm, because it is not positive", String::from_utf8_lossy(&text));
    }
    let nearest = number.nearest_float();
    if nearest.is_normal() || matches!(number, Number::Float(_)) {
        return Ok(nearest.ln());
    }
    let (numerator, denominator) = number.parts();
    Ok(ln_of_whole(&numerator) - ln_of_whole(&denominator))
}

fn ln_of_whole(number: &BigInt) -> f64 {
    let excess = number.bits().saturating_sub(64);
    (number >> excess).to_f64().unwrap_or(1.0).ln() + excess as f64 * std::f64::consts::LN_2
}

/// `pow` on floats. The library's is kept out of line, so that no optimisation can round it differently.
#[inline(always)]
pub fn of_floats(base: f64, exponent: f64) -> f64 {
    #[inline(never)]
    fn in_library(base: f64, exponent: f64) -> f64 {
        base.powf(std::hint::black_box(exponent))
    }
    if exponent == 2.0 { base * base } else { in_library(base, exponent) }
}
