//! The operations as loops and small functions use them: the common case of each is copied into the caller.
//!
//! The model is always the last argument, so that the arguments before it can use it too.

use enigma_core::Outcome;

pub use super::operations::*;
use super::{Change, Global, Model, Value};
pub use crate::value::operators::{
    add, and, bit_and, bit_or, divide, equal, greater, greater_or_equal, holds, is_equal, is_greater,
    is_greater_or_equal, is_less, is_less_or_equal, lazy_not, length, less, less_or_equal, multiply, negate, not, or,
    remainder, subtract, truth, unequal,
};
pub use crate::value::position;

#[inline(always)]
pub fn get(global: Global, model: &mut Model) -> Outcome<Value> {
    model.get(global)
}

/// Mentions `global` as the target of a change, which evaluates it if it is a stale formula.
#[inline(always)]
pub fn target(global: Global, model: &mut Model) -> Outcome<Global> {
    model.refresh(global)
}

#[inline(always)]
pub fn set(global: Global, value: Value, model: &mut Model) -> Outcome {
    model.edit(global, &[], Change::Set(value)).map(drop)
}

#[inline(always)]
pub fn edit_global(global: Global, path: &[i32], change: Change, model: &mut Model) -> Outcome<Value> {
    model.edit(global, path, change)
}

#[inline(always)]
pub fn edit(path: &[i32], change: Change, local: &mut Value) -> Outcome<Value> {
    local.edit(path, change)
}

/// `whole[index]`, where `whole` is a local.
#[inline(always)]
pub fn item(whole: &Value, index: Value, model: &Model) -> Outcome<Value> {
    model.item(whole, index)
}

/// `whole[index]`. Taking `whole` lets go of it at once, so that a write later in the statement need not copy it.
#[inline(always)]
pub fn index(whole: Value, index: Value, model: &Model) -> Outcome<Value> {
    model.item(&whole, index)
}

/// `whole#`, letting go of `whole` at once.
#[inline(always)]
pub fn count(whole: Value) -> Value {
    length(&whole)
}

/// Reads the parameter that has this number.
#[inline(always)]
pub fn given(parameter: &Value, number: i32, model: &Model) -> Outcome<Value> {
    if parameter.is_missing() { model.absent_argument(number) } else { Ok(parameter.clone()) }
}
