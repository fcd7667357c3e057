//! Counts how often a program takes the slow ways, so that a test can see a fast one get lost without timing it.

use std::cell::Cell;

use enigma_core::{Outcome, stream};

#[derive(Clone, Copy)]
pub enum Count {
    /// A guard of a fast version failed.
    Deoptimisation,
    /// Arithmetic needed the heap.
    Boxing,
    /// A write had to copy a list, a table or a record first.
    Copy,
}

thread_local!(static COUNTS: [Cell<u64>; 3] = const { [const { Cell::new(0) }; 3] });

impl Count {
    #[cold]
    #[inline(always)]
    pub(super) fn note(self) {
        COUNTS.with(|counts| counts[self as usize].update(|count| count + 1));
    }

    /// Writes the counts to standard error, if `ENIGMA_COUNTS` is set.
    pub fn report() -> Outcome {
        let [deoptimisations, boxings, copies] = COUNTS.with(|counts| counts.each_ref().map(Cell::get));
        let report = format!("deoptimisations {deoptimisations} boxings {boxings} copies {copies}\n");
        std::env::var_os("ENIGMA_COUNTS").map_or(Ok(()), |_| stream::stderr().write(report.as_bytes()))
    }
}
