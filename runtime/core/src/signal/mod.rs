//! The signals that end a program, and their like on Windows. It still dies of them, but only once its output is flushed.
//!
//! The handler does that itself, so that no loop has to poll. While a buffer is being changed, the signal is deferred instead.
#![allow(unsafe_code)]

#[cfg(unix)]
#[path = "unix.rs"]
mod system;
#[cfg(windows)]
#[path = "windows.rs"]
mod system;

use std::process::ExitStatus;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicI32, compiler_fence};

pub use system::reset_inherited;
pub(crate) use system::{catch_ctrl_c, catch_endings};

use crate::interrupt;

/// How long a dying program waits for a reader that takes nothing, or for a deferred signal's turn.
const GRACE_SECONDS: u32 = 2;

const NONE: i32 = 0;

static IS_DEFERRING: AtomicBool = AtomicBool::new(false);
/// The signal that the program is to die of.
static FATAL: AtomicI32 = AtomicI32::new(NONE);
static HAS_FOREGROUND_CHILD: AtomicBool = AtomicBool::new(false);
/// What came from the keyboard while there was such a child.
static LEFT_TO_CHILD: AtomicI32 = AtomicI32::new(NONE);

/// Runs `work`, which must be short, and only then dies of a signal that came meanwhile.
#[inline(always)]
pub fn deferring<T>(work: impl FnOnce() -> T) -> T {
    let was_deferring = IS_DEFERRING.load(Relaxed);
    IS_DEFERRING.store(true, Relaxed);
    compiler_fence(SeqCst);
    let result = work();
    compiler_fence(SeqCst);
    IS_DEFERRING.store(was_deferring, Relaxed);
    compiler_fence(SeqCst);
    if is_pending() && !was_deferring {
        system::die();
    }
    result
}

#[inline(always)]
pub(crate) fn is_pending() -> bool {
    FATAL.load(Relaxed) != NONE
}

/// Runs `wait`, which gives the status of a child. As in a shell, the keyboard's signals count only if the child dies of them.
pub(crate) fn leaving_to_child<T>(wait: impl FnOnce() -> T, status: impl FnOnce(&T) -> Option<ExitStatus>) -> T {
    HAS_FOREGROUND_CHILD.store(true, Relaxed);
    let result = wait();
    HAS_FOREGROUND_CHILD.store(false, Relaxed);
    let signal = LEFT_TO_CHILD.swap(NONE, Relaxed);
    if signal != NONE && status(&result).is_none_or(|status| system::died_of(status, signal)) && is_fatal(signal) {
        system::die();
    }
    result
}

/// Takes note of `signal`, and says whether it is the one that the program must now die of.
fn is_fatal(signal: i32) -> bool {
    if system::FROM_KEYBOARD.contains(&signal) && HAS_FOREGROUND_CHILD.load(Relaxed) {
        LEFT_TO_CHILD.store(signal, Relaxed);
        return false;
    }
    let is_handled = signal == system::CTRL_C && interrupt::raise();
    !is_handled && FATAL.compare_exchange(NONE, signal, Relaxed, Relaxed).is_ok()
}
