//! The built-ins that make a list or string, or move the items of a list.

use enigma_core::{Outcome, fail};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use super::collections::position;
use super::control::Walk;
use super::operand::{big, expected, whole};
use crate::value::{Repr, Text, Value};

/// The most items or characters that `range` and `repeat` make.
pub const LIMIT_LENGTH: u64 = 250_000_000;

fn within_limit(length: u64) -> Outcome<usize> {
    if length > LIMIT_LENGTH {
        fail!("the result would be too long; the limit is a length of {LIMIT_LENGTH}");
    }
    Ok(length as usize)
}

fn step(operands: &[&Value]) -> Outcome<BigInt> {
    operands.get(2).map_or(Ok(1.into()), |step| big(step))
}

pub fn range_length(operands: &[&Value]) -> Outcome<i64> {
    let small = |index: usize| operands.get(index).map_or(Some(1), |operand| operand.as_int().map(i128::from));
    if let (Some(start), Some(end), Some(step @ (..=-1 | 1..))) = (small(0), small(1), small(2)) {
        return Ok(Integer::div_ceil(&(end - start), &step).clamp(0, Walk::MOST_PASSES.into()) as i64);
    }
    let (start, end, step) = (big(operands[0])?, big(operands[1])?, step(operands)?);
    if step.is_zero() {
        fail!("the step is 0, so the end would never come");
    }
    Ok((end - start).div_ceil(&step).clamp(0.into(), Walk::MOST_PASSES.into()).to_i64().unwrap_or(0))
}

pub fn range(operands: &[&Value]) -> Outcome<Value> {
    let length = within_limit(range_length(operands)? as u64)? as i64;
    let (start, step) = (big(operands[0])?, step(operands)?);
    Ok(match start.to_i64().zip(step.to_i64()) {
        Some((start, step)) => {
            (0..length).map(|index| Value::wide_int(i128::from(start) + i128::from(step) * i128::from(index))).collect()
        }
        None => (0..length).map(|index| Value::whole(&start + &step * index)).collect(),
    })
}

pub fn reverse(operands: &[&Value]) -> Outcome<Value> {
    match (operands[0].as_list(), operands[0].as_text()) {
        (Some(list), _) => Ok((0..list.len()).rev().map(|index| list.item(index)).collect()),
        (_, Some(text)) => Ok(text.reversed().into()),
        _ => Err(expected("a list or a string", operands[0])),
    }
}

/// The length of a list or string of this length, repeated `count` times.
pub fn repeated_length(length: usize, count: &Value) -> Outcome<usize> {
    within_limit((length as u64).saturating_mul(whole(count)?.max(0) as u64))
}

pub fn repeat(operands: &[&Value]) -> Outcome<Value> {
    match (operands[0].as_list(), operands[0].chars()) {
        (Some(list), _) => {
            Ok((0..repeated_length(list.len(), operands[1])?).map(|index| list.item(index % list.len())).collect())
        }
        (_, Some(chars)) => {
            let count = repeated_length(chars.len(), operands[1])? / chars.len().max(1);
            Ok(Text::decode(&chars.bytes().repeat(count)).into())
        }
        _ => Err(expected("a list or a string", operands[0])),
    }
}

/// The position that an item which is inserted before `index` gets.
pub fn gap(length: usize, index: &Value) -> Outcome<usize> {
    if whole(index)? == length as i64 { Ok(length) } else { position("list", length, index) }
}

pub fn insert(target: &mut Value, operands: &[&Value]) -> Outcome<Value> {
    let length = target.as_list().ok_or_else(|| expected("a list", target))?.len();
    let position = gap(length, operands[0])?;
    target.push(operands[1].clone());
    target.rotate_tail(position, length - position);
    Ok(Value::NONE)
}

/// `remove`, on a list of this length.
pub fn remove(target: &mut Value, length: usize, index: &Value) -> Outcome<Value> {
    let position = position("list", length, index)?;
    if position == 0 && !matches!(target.repr(), Repr::Linked(_)) {
        let first = target.parameter(0);
        *target = target.slice(1, i64::MAX).unwrap_or_default();
        return Ok(first);
    }
    target.rotate_tail(position, 1);
    Ok(target.pop().unwrap_or_default())
}
