//! The stack guard. Programs run on a large stack of their own, and running out of it is a fault, never a signal.

use std::cell::Cell;

use corosensei::stack::{DefaultStack, Stack};

use crate::fault::{Fault, Outcome};
use crate::limits::STACK_BYTES;
use crate::memory;
use crate::process::out_of_memory;

/// Room kept below the limit, for the frames between two checks and for the C library.
const RESERVE: usize = 1 << 20;
const SMALLEST_STACK: usize = 4 * RESERVE;

thread_local! {
    /// Stacks grow downwards. Outside [`run`] the limit is zero, and nothing is guarded.
    static LIMIT: Cell<usize> = const { Cell::new(0) };
}

/// Runs `program` on the largest stack that this machine can afford. Only the pages it touches take memory.
///
/// Inside another `run` it stays on that stack, since the machine may not afford a second.
pub fn run<T>(program: impl FnOnce() -> T) -> T {
    if LIMIT.get() == 0 { on_new_stack(affordable_bytes(), program) } else { program() }
}

/// Fails if the stack is nearly used up. Every function that can recurse calls this first.
#[inline(always)]
pub fn check() -> Outcome {
    if is_low() { Err(too_deep()) } else { Ok(()) }
}

/// Runs `work`, on a further stack if this one is nearly used up. It serves recursion over data, which must not fail.
#[inline(always)]
pub fn with_room<T>(work: impl FnOnce() -> T) -> T {
    if is_low() { on_new_stack(4 * SMALLEST_STACK, work) } else { work() }
}

/// The fault of a program that has recursed too deeply.
#[cold]
#[inline(never)]
pub fn too_deep() -> Fault {
    Fault::new("calls are nested too deeply; is the recursion endless?")
}

#[inline(always)]
fn is_low() -> bool {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    (marker.as_ptr() as usize) < LIMIT.get()
}

#[cold]
#[inline(never)]
fn on_new_stack<T>(wanted_bytes: usize, work: impl FnOnce() -> T) -> T {
    /// Not generic, so that no program has to compile it.
    fn switch(wanted_bytes: usize, work: &mut dyn FnMut()) {
        let stack = map_stack(wanted_bytes);
        let outer_limit = LIMIT.replace(stack.limit().get() + RESERVE);
        corosensei::on_stack(stack, work);
        LIMIT.set(outer_limit);
    }
    let (mut work, mut result) = (Some(work), None);
    switch(wanted_bytes, &mut || result = work.take().map(|work| work()));
    result.expect("the work has run")
}

fn map_stack(mut bytes: usize) -> DefaultStack {
    loop {
        match DefaultStack::new(bytes.max(SMALLEST_STACK)) {
            Ok(stack) => return stack,
            Err(_) if bytes > SMALLEST_STACK => bytes /= 2,
            Err(_) => out_of_memory(),
        }
    }
}

/// Endless recursion touches the whole stack, so it must leave most of the memory, and of any cap on it, to the heap.
fn affordable_bytes() -> usize {
    STACK_BYTES.min(memory::most_bytes() / 3) as usize
}

#[cfg(test)]
mod tests {
    use std::hint::black_box;

    use super::*;

    #[test]
    fn endless_recursion_is_a_fault() {
        fn descend(depth: u64) -> Outcome<u64> {
            check()?;
            if depth == u64::MAX { Ok(0) } else { Ok(black_box(descend(depth + 1)?)) }
        }
        let report = on_new_stack(SMALLEST_STACK, || descend(0)).unwrap_err().into_report();
        assert!(report.message.starts_with(b"calls are nested too deeply"));
    }

    #[test]
    fn recursion_over_data_moves_to_further_stacks() {
        fn count(depth: u64) -> u64 {
            if depth == 0 { 0 } else { black_box(with_room(|| count(depth - 1))) + 1 }
        }
        assert_eq!(on_new_stack(SMALLEST_STACK, || count(1_000_000)), 1_000_000);
    }
}
