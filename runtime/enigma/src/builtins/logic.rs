//! Comparisons and boolean operations.

use std::cmp::Ordering;

use enigma_core::Outcome;

use super::operand::{expected, with_chars, with_number};
use crate::value::{Value, order};

pub fn greater(operands: &[&Value]) -> Outcome<Value> {
    first_against_rest(operands, Ordering::Greater)
}

pub fn lesser(operands: &[&Value]) -> Outcome<Value> {
    first_against_rest(operands, Ordering::Less)
}

/// Every operand is looked at, so that one of the wrong type is an error wherever it stands.
fn first_against_rest(operands: &[&Value], wanted: Ordering) -> Outcome<Value> {
    let first = operands[0].unwrapped();
    let mut holds = true;
    for other in &operands[1..] {
        let order = match (first.number(), first.chars()) {
            (Some(first), _) => with_number(other, |other| Ok(first.order(other)))?,
            (_, Some(first)) => with_chars(other, |other| Ok(first.order(other)))?,
            _ => return Err(expected("a number or a string", operands[0])),
        };
        holds &= order == wanted;
    }
    Ok(Value::bool(holds))
}

pub fn equal(operands: &[&Value]) -> Outcome<Value> {
    Ok(Value::bool(operands[1..].iter().all(|other| operands[0].equals(other))))
}

pub fn opposite(outcome: Outcome<Value>) -> Outcome<Value> {
    not(&outcome?)
}

pub fn min(operands: &[&Value]) -> Outcome<Value> {
    best(operands, precedes)
}

pub fn max(operands: &[&Value]) -> Outcome<Value> {
    best(operands, |next, best| precedes(best, next))
}

fn best(operands: &[&Value], beats: fn(&Value, &Value) -> Outcome<bool>) -> Outcome<Value> {
    let keep = |best, &next| Ok(if beats(next, best)? { next } else { best });
    operands[1..].iter().try_fold(operands[0], keep).map(Value::copy)
}

fn precedes(left: &Value, right: &Value) -> Outcome<bool> {
    match left.as_list().and(right.as_list()) {
        Some(_) => order(left, right).map(Ordering::is_lt),
        None => lesser(&[left, right]).map(|truth| truth.is_true()),
    }
}

pub fn and(operands: &[&Value]) -> Outcome<Value> {
    Ok(Value::bool(operands.iter().all(|operand| operand.is_true())))
}

pub fn or(operands: &[&Value]) -> Outcome<Value> {
    Ok(Value::bool(operands.iter().any(|operand| operand.is_true())))
}

pub fn not(operand: &Value) -> Outcome<Value> {
    Ok(Value::bool(!operand.is_true()))
}
