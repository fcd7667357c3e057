//! `//`, which extends its left operand in place when nothing else holds it.

use enigma_core::{Outcome, fail};

use super::Value;
use super::operators::clash;

/// Whether the two can be joined, as opposed to giving `@`.
#[inline]
fn check(left: &Value, right: &Value) -> Outcome<bool> {
    if left.is_undefined() || right.is_undefined() {
        return Ok(false);
    }
    if left.as_list().and(right.as_list()).is_some() || left.as_text().and(right.as_text()).is_some() {
        return Ok(true);
    }
    let lacks_str = |text: &Value, number: &Value| text.as_text().is_some() && number.as_number().is_some();
    if lacks_str(left, right) || lacks_str(right, left) {
        fail!("`//` cannot take {} and {}; `str` makes a string of a number", left.description(), right.description());
    }
    Err(clash("//", left, right))
}

pub fn join(mut left: Value, right: Value) -> Outcome<Value> {
    if !check(&left, &right)? {
        return Ok(Value::UNDEFINED);
    }
    if let Some(more) = right.as_list() {
        left.change_list(|items| items.extend_from_slice(more));
    } else if let Some(more) = right.as_text() {
        if left.as_string().is_none() {
            left = Value::string(left.as_text().unwrap_or_default());
        }
        left.change_string(|bytes| bytes.extend_from_slice(more));
    }
    Ok(left)
}

/// `head // a // b`, with the join to `head` put off until the variable that is assigned has let go of its old value.
/// So `s = s // x` takes time for `x` alone.
pub struct Extension {
    head: Value,
    tail: Option<Value>,
}

impl Extension {
    pub fn of(head: Value) -> Self {
        Self { head, tail: None }
    }

    pub fn with(self, more: Value) -> Outcome<Self> {
        let tail = match self.tail {
            Some(tail) => join(tail, more)?,
            None if check(&self.head, &more)? => more,
            None => Value::UNDEFINED,
        };
        Ok(Self { head: self.head, tail: Some(tail) })
    }

    pub(super) fn finish(self) -> Outcome<Value> {
        match self.tail {
            Some(tail) => join(self.head, tail),
            None => Ok(self.head),
        }
    }
}
