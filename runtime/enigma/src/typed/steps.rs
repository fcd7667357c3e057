//! Ties a fault to the source. The code names a step by its number, and the places stand in one table apart from it.

use std::cell::Cell;

use enigma_core::fault::{Line, Position, locate};
use enigma_core::{Fault, Outcome};

/// Steps are numbered from 1.
pub struct Step {
    /// 0 in the text of `code`.
    pub line: Line,
    pub column: u32,
    /// The function that it calls, or else the built-in that it is a part of, or else nothing.
    pub name: &'static str,
    pub is_call: bool,
    /// The number of the call that it was inlined for, or 0.
    pub outer: u32,
}

thread_local!(static STEPS: Cell<&'static [&'static [Step]]> = const { Cell::new(&[]) });

/// A page of the table for [`Step::declare`].
#[macro_export]
macro_rules! steps {
    ($(($line:expr, $column:literal $(, $callee:literal)? $(=> $builtin:literal)? $(; $outer:literal)?)),*) => {
        &[$($crate::typed::Step {
            line: $line,
            column: $column,
            name: concat!($($callee)? $($builtin)?),
            is_call: false $(|| !$callee.is_empty())?,
            outer: 0 $(+ $outer)?,
        }),*]
    };
}

/// Says which file and offset the next statements come from. `enigma run --profile` reads it from the text of the Rust.
#[macro_export]
macro_rules! mark {
    ($file:literal, $offset:literal) => {};
}

impl Step {
    /// Each page has room for this many steps, and its numbers start after that room on the page before.
    pub const PAGE: usize = 1000;

    pub fn declare(pages: &'static [&'static [Self]]) {
        STEPS.set(pages);
    }

    fn numbered(number: u32) -> Option<&'static Self> {
        let index = (number as usize).checked_sub(1)?;
        STEPS.get().get(index / Self::PAGE)?.get(index % Self::PAGE)
    }
}

#[cold]
#[inline(never)]
fn trace(mut fault: Fault, mut number: u32) -> Fault {
    while let Some(&Step { line, column, name, is_call, outer }) = Step::numbered(number) {
        if !is_call && !name.is_empty() {
            fault = fault.instead_about(name);
        }
        fault = match locate(line) {
            (_, 0) => fault,
            (file, line) if is_call => fault.called(name, file, Position { line, column }),
            (file, line) => fault.at(file, Position { line, column }),
        };
        number = outer;
    }
    fault
}

pub trait Stepped {
    /// Records that a fault came from the step with this number.
    #[must_use]
    fn step(self, number: u32) -> Self;
}

impl<T> Stepped for Outcome<T> {
    #[inline(always)]
    fn step(self, number: u32) -> Self {
        match self {
            Ok(value) => Ok(value),
            Err(fault) => Err(trace(fault, number)),
        }
    }
}
