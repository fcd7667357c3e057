//! Functions of one or two numbers, and random numbers.

use std::f64::consts::PI;
use std::hash::{BuildHasher, RandomState};

use enigma_core::Outcome;

use super::Arguments;
use crate::model::Model;
use crate::value::Value;
use crate::value::operators::negate;

/// Applies `function` to the first `N` arguments. Like arithmetic, it gives `@` if one of them is `@`.
fn strictly<const N: usize>(arguments: Arguments, function: impl Fn([f64; N]) -> Outcome<Value>) -> Outcome<Value> {
    if arguments[..N].iter().any(Value::is_undefined) {
        return Ok(Value::UNDEFINED);
    }
    let mut numbers = [0.0; N];
    for (index, number) in numbers.iter_mut().enumerate() {
        *number = arguments.number(index)?;
    }
    function(numbers)
}

/// `number` as an int if `example` is one, and otherwise as a float.
fn like(example: &Value, number: f64) -> Value {
    // Adding zero turns -0 into 0.
    if example.as_int().is_some() { Value::int(number.round() as i64 as i32) } else { Value::float(number + 0.0) }
}

pub fn round(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    strictly(arguments, |[number]| Ok(Value::int(number.round() as i32)))
}

pub fn abs(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    let value = || arguments[0].clone();
    strictly(arguments, |[number]| if number.is_sign_negative() { negate(value()) } else { Ok(value()) })
}

pub fn sign(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    let number = if arguments[0].is_undefined() { 0.0 } else { arguments.number(0)? };
    Ok(Value::int(i32::from(number > 0.0) - i32::from(number < 0.0)))
}

fn with_parity(arguments: Arguments, parity: i32) -> Outcome<Value> {
    strictly(arguments, |[number]| {
        let whole = number as i32;
        Ok(Value::int(if whole & 1 == parity { whole } else { whole.wrapping_add(if whole < 0 { -1 } else { 1 }) }))
    })
}

pub fn even(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    with_parity(arguments, 0)
}

pub fn odd(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    with_parity(arguments, 1)
}

fn to_multiple(arguments: Arguments, choose: fn(f64) -> f64) -> Outcome<Value> {
    strictly(arguments, |[number, multiple]| {
        if multiple == 0.0 {
            return Err(arguments.wrong(1, "a number other than zero"));
        }
        // 0.3 counts as an exact multiple of 0.1, although their quotient is not quite 3.
        let quotient = number / multiple.abs();
        let is_exact = (quotient - quotient.round()).abs() <= 4.0 * f64::EPSILON * quotient.abs();
        Ok(like(&arguments[1], if is_exact { number } else { choose(quotient) * multiple.abs() }))
    })
}

pub fn mround(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    to_multiple(arguments, f64::round)
}

pub fn ceiling(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    to_multiple(arguments, f64::ceil)
}

pub fn floor(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    to_multiple(arguments, f64::floor)
}

pub fn rounddigits(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    strictly(arguments, |[number, digits]| {
        if digits < 1.0 {
            return Err(arguments.wrong(1, "at least 1"));
        }
        // Scaling by a power of ten that is whole, and so exact, keeps 0.1 from creeping in.
        let decimals = digits.floor() - 1.0 - number.abs().log10().floor();
        let scale = 10f64.powf(decimals.abs());
        let rounded = if decimals < 0.0 { (number / scale).round() * scale } else { (number * scale).round() / scale };
        Ok(like(&arguments[0], if rounded.is_finite() { rounded } else { number }))
    })
}

pub fn nthroot(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    strictly(arguments, |[number, degree]| Ok(Value::float(number.powf(1.0 / degree))))
}

pub fn factorial(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    // From here on the product has 2^32 as a factor.
    const FIRST_ZERO: i32 = 34;
    Ok(match arguments[0].as_int() {
        Some(count @ 0..) => Value::int((1..=count.min(FIRST_ZERO)).fold(1, i32::wrapping_mul)),
        _ => Value::UNDEFINED,
    })
}

/// A result too large for an int is a float.
pub fn combin(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    let (Some(total), Some(chosen)) = (arguments[0].as_int(), arguments[1].as_int()) else {
        return strictly(arguments, |[_, _]| Ok(Value::UNDEFINED));
    };
    if !(0..=total).contains(&chosen) {
        return Ok(Value::UNDEFINED);
    }
    // Each step gives a binomial coefficient, so a result that fits an int is reached without rounding.
    let mut ways = 1.0f64;
    for step in 0..chosen.min(total - chosen) {
        ways = (ways * f64::from(total - step) / f64::from(step + 1)).round();
        if ways.is_infinite() {
            break;
        }
    }
    Ok(if ways <= i32::MAX.into() { Value::int(ways as i32) } else { Value::float(ways) })
}

/// `degrees`, brought to at least 0 and less than 360.
fn within_turn(degrees: f64) -> f64 {
    degrees.rem_euclid(360.0) % 360.0 + 0.0
}

pub fn degrees(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    strictly(arguments, |[angle]| Ok(Value::float(within_turn(angle / PI * 180.0))))
}

pub fn radians(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    strictly(arguments, |[angle]| Ok(Value::float(within_turn(angle) / 180.0 * PI)))
}

/// The next number from Steele, Lea and Flood's SplitMix64.
fn random_bits(model: &mut Model) -> u64 {
    model.library.random = model.library.random.wrapping_add(0x9E37_79B9_7F4A_7C15);
    let mix = |bits: u64, shift: u32, factor: u64| (bits ^ bits >> shift).wrapping_mul(factor);
    mix(mix(mix(model.library.random, 30, 0xBF58_476D_1CE4_E5B9), 27, 0x94D0_49BB_1331_11EB), 31, 1)
}

pub fn srand(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    model.library.random = arguments.int(0)? as u64;
    Ok(Value::int(0))
}

pub fn randomise(_: Arguments, model: &mut Model) -> Outcome<Value> {
    model.library.random = RandomState::new().hash_one(());
    Ok(Value::UNDEFINED)
}

pub fn rand(_: Arguments, model: &mut Model) -> Outcome<Value> {
    Ok(Value::int((random_bits(model) >> 33) as i32))
}

pub fn realrand(_: Arguments, model: &mut Model) -> Outcome<Value> {
    Ok(Value::float((random_bits(model) >> 11) as f64 / (1u64 << 53) as f64))
}

pub fn rnd(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let bits = random_bits(model);
    strictly(arguments, |[bound]| {
        let size = bits % (u64::from((bound as i32).unsigned_abs()) + 1);
        Ok(Value::int((size as i32).wrapping_mul(if bound < 0.0 { -1 } else { 1 })))
    })
}
