//! The built-ins that reach the operating system.

use std::cell::Cell;
use std::hash::{BuildHasher, RandomState};
use std::process::{Command, Stdio};
use std::time::{SystemTime, UNIX_EPOCH};

use enigma_core::child::{self, status_number};
use enigma_core::process::{self, describe, os_string};
use enigma_core::{Outcome, fail};

use super::operand::{bytes, expected, joined_text, whole, with_number};
use crate::value::Value;

pub fn system(operands: &[&Value]) -> Outcome<Value> {
    match child::run(&mut child::shell(&joined_text(operands))) {
        Ok(output) => Ok(Value::int(status_number(output.status).into())),
        Err(error) => fail!("cannot run {}: {}", operands[0].excerpt(), describe(&error)),
    }
}

pub fn capture(operands: &[&Value]) -> Outcome<Value> {
    let mut command = Command::new(os_string(&operands[0].to_bytes()));
    command.args(operands[1..].iter().map(|argument| os_string(&argument.to_bytes())));
    match child::run(command.stdout(Stdio::piped())) {
        Ok(output) => Ok(Value::list([Value::int(status_number(output.status).into()), Value::decode(&output.stdout)])),
        Err(error) => fail!("cannot run {}: {}", operands[0].excerpt(), describe(&error)),
    }
}

pub fn env(operands: &[&Value]) -> Outcome<Value> {
    let value = std::env::var_os(os_string(&bytes(operands[0])?));
    Ok(value.map_or(Value::NONE, |value| Value::decode(value.as_encoded_bytes())))
}

pub fn clock(_: &[&Value]) -> Outcome<Value> {
    Ok(Value::float(SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs_f64()))
}

pub fn exit(operands: &[&Value]) -> Outcome<Value> {
    let status = operands.first().map_or(Ok(0), |status| whole(status))?;
    process::exit(u8::try_from(status).map_err(|_| expected("a status from 0 to 255", operands[0]))?)
}

thread_local!(static RANDOM_STATE: Cell<Option<u64>> = const { Cell::new(None) });

/// Steele, Lea and Flood's SplitMix64. Programs rely on the series of each seed, so it is not left to a crate's next version.
pub fn random(_: &[&Value]) -> Outcome<Value> {
    let state =
        RANDOM_STATE.get().unwrap_or_else(|| RandomState::new().hash_one(())).wrapping_add(0x9E37_79B9_7F4A_7C15);
    RANDOM_STATE.set(Some(state));
    let bits = (state ^ state >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    Ok(Value::float(((bits ^ bits >> 31) >> 11) as f64 / (1u64 << 53) as f64))
}

pub fn seed(operands: &[&Value]) -> Outcome<Value> {
    let state = with_number(operands[0], |number| {
        Ok(match number.clamped_whole() {
            Some(whole) if whole > i64::MIN && whole < i64::MAX => whole as u64,
            _ => number.nearest_float().to_bits(),
        })
    })?;
    RANDOM_STATE.set(Some(state));
    Ok(Value::NONE)
}
