//! Ties a fault to the source. The code names a step by its number, and the lines stand in one table apart from it.

use std::cell::Cell;

use enigma_core::fault::{Line, locate};
use enigma_core::{Fault, Outcome};

/// A step's line, or 0 if it is in the text of `code`; the name of the function that it calls, if any; and the number of the
/// call that it was inlined for, or 0. Steps are numbered from 1.
pub struct Step(pub Line, pub &'static str, pub u32);

thread_local!(static STEPS: Cell<&'static [Step]> = const { Cell::new(&[]) });

/// The table for [`Step::declare`].
#[macro_export]
macro_rules! steps {
    ($(($line:expr $(, $callee:literal)? $(; $outer:literal)?)),*) => {
        &[$($crate::typed::Step($line, concat!($($callee)?), 0 $(+ $outer)?)),*]
    };
}

impl Step {
    pub fn declare(steps: &'static [Self]) {
        STEPS.set(steps);
    }
}

#[cold]
#[inline(never)]
fn trace(mut fault: Fault, mut number: u32) -> Fault {
    while let Some(&Step(line, callee, outer)) = STEPS.get().get((number as usize).wrapping_sub(1)) {
        fault = match (locate(line), callee) {
            ((_, 0), _) => fault,
            ((file, line), "") => fault.at(file, line),
            ((file, line), _) => fault.called(callee, file, line),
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
