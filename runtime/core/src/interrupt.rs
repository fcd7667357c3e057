//! Ctrl-C as a flag that evaluators and event loops poll, for programs that must outlive it.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::fault::{Fault, Outcome};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);
static IS_INSTALLED: AtomicBool = AtomicBool::new(false);

/// From now on Ctrl-C raises the flag, and on Unix cuts short a system call that is waiting.
pub fn install() {
    IS_INSTALLED.store(true, Ordering::Relaxed);
    crate::signal::catch_ctrl_c();
}

/// Raises the flag, if the program has asked for that in place of its end.
pub(crate) fn raise() -> bool {
    let is_installed = IS_INSTALLED.load(Ordering::Relaxed);
    INTERRUPTED.store(is_installed, Ordering::Relaxed);
    is_installed
}

/// Whether Ctrl-C was pressed since the last call.
pub fn take() -> bool {
    INTERRUPTED.swap(false, Ordering::Relaxed)
}

/// Fails while the flag is raised. It stays raised until [`take`], so a program cannot catch the fault and carry on.
#[inline(always)]
pub fn check() -> Outcome {
    if INTERRUPTED.load(Ordering::Relaxed) { Err(Fault::new("interrupted")) } else { Ok(()) }
}
