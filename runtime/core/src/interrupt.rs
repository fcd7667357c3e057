//! Ctrl-C as a flag that evaluators and event loops poll, for programs that must outlive it.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::fault::{Fault, Outcome};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// From now on Ctrl-C raises the flag, and cuts short a system call that is waiting.
#[cfg(unix)]
#[allow(unsafe_code)]
pub fn install() {
    extern "C" fn raise_flag(_signal: libc::c_int) {
        INTERRUPTED.store(true, Ordering::Relaxed);
    }
    // SAFETY: an all-zero `sigaction` is valid, and the handler only stores to an atomic.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = raise_flag as extern "C" fn(libc::c_int) as libc::sighandler_t;
        libc::sigaction(libc::SIGINT, &action, std::ptr::null_mut());
    }
}

/// Elsewhere Ctrl-C still ends the process.
#[cfg(not(unix))]
pub fn install() {}

/// Whether Ctrl-C was pressed since the last call.
pub fn take() -> bool {
    INTERRUPTED.swap(false, Ordering::Relaxed)
}

/// Fails while the flag is raised. It stays raised until [`take`], so a program cannot catch the fault and carry on.
#[inline(always)]
pub fn check() -> Outcome {
    if INTERRUPTED.load(Ordering::Relaxed) { Err(Fault::new("interrupted")) } else { Ok(()) }
}
