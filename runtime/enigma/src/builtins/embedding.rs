//! `embed`. Its path is read before the run, so the step that is written with a literal one is offered the result.

use std::cell::Cell;
use std::mem::ManuallyDrop;

use enigma_core::{Outcome, fail};

use crate::call::Caller;
use crate::value::Value;

thread_local!(static OFFERED: ManuallyDrop<Cell<Value>> = const { ManuallyDrop::new(Cell::new(Value::NONE)) });

const NOT_EMBEDDED: &str =
    "embed: the path must be a literal, and name something at build time; `read-file` takes any path";

pub fn offer(result: Value) {
    OFFERED.with(|offered| offered.set(result));
}

pub fn embed(_: &mut [Value], _: Caller) -> Outcome<Value> {
    match OFFERED.with(|offered| offered.take()) {
        result if result.is_none() => fail!("{NOT_EMBEDDED}"),
        result => Ok(result),
    }
}

impl Value {
    /// What `embed` gives for a directory with these paths and contents.
    pub fn embedded<'a>(files: impl IntoIterator<Item = (&'a [u8], &'a [u8])>) -> Self {
        Self::table(files.into_iter().map(|(path, content)| (Self::decode(path), Self::decode(content))))
    }
}
