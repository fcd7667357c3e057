//! What happens each time control passes between Enigma and C: the order of output, `errno`, and faults in callbacks.
//!
//! The usual case costs a few comparisons and no store, since this is inlined around every direct call.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::ffi::c_int;
use std::io;
use std::mem::ManuallyDrop;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use enigma_core::fault::Report;
use enigma_core::{Fault, Outcome, process, stream};

use crate::convert::Address;
use crate::library;

unsafe extern "C" {
    #[cfg_attr(any(target_os = "linux", target_os = "dragonfly"), link_name = "__errno_location")]
    #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__error")]
    #[cfg_attr(any(target_os = "android", target_os = "netbsd", target_os = "openbsd"), link_name = "__errno")]
    #[cfg_attr(windows, link_name = "_errno")]
    pub safe fn errno_location() -> *mut c_int;
}

struct Errno {
    /// C's own variable, which the runtime's system calls change too. Null until [`prepare`].
    real: Cell<*mut c_int>,
    /// What the last C call left, and the next one finds.
    kept: Cell<c_int>,
}

thread_local! {
    static ERRNO: Errno = const { Errno { real: Cell::new(null_mut()), kept: Cell::new(0) } };
    static C_STDOUT: Cell<*mut libc::FILE> = const { Cell::new(null_mut()) };
    static DEFERRED: ManuallyDrop<Cell<Option<Report>>> = const { ManuallyDrop::new(Cell::new(None)) };
}

/// Whether a callback has failed, and the C function has yet to return. Any thread may set it.
static HAS_FAILED: AtomicBool = AtomicBool::new(false);

#[cfg(windows)]
unsafe extern "C" {
    fn _setmode(descriptor: c_int, mode: c_int) -> c_int;
}

/// Must come before the first C call.
pub fn prepare() {
    if ERRNO.with(|errno| errno.real.replace(errno_location())).is_null() {
        if let Ok(variable) = library::find(b"c", "stdout") {
            // SAFETY: the C library's variable of that name is a `FILE *`.
            C_STDOUT.set(unsafe { variable.cast::<*mut libc::FILE>().read() });
        }
        #[cfg(windows)]
        for descriptor in [1, 2] {
            // SAFETY: any number may be given. C's lines are to end as the program's own do.
            unsafe { _setmode(descriptor, libc::O_BINARY) };
        }
        stream::share_with(flush_stdio);
        // SAFETY: the handler may run at any exit.
        unsafe { libc::atexit(finish) };
    }
}

/// C may end the program itself, and a callback that it ran on the way out has no C function to return from. This runs
/// after all of those.
extern "C" fn finish() {
    let has_failed = raise_deferred().map_err(process::report).is_err();
    if !stream::finish() || has_failed {
        // SAFETY: all output is flushed, and `exit` must not be entered again.
        unsafe { libc::_exit(1) }
    }
}

/// Runs `call`, which calls C and does nothing else.
///
/// # Safety
/// [`prepare`] must have run on this thread.
#[inline(always)]
pub unsafe fn cross<T>(call: impl FnOnce() -> T) -> Outcome<T> {
    // SAFETY: `prepare` has set the pointer to this thread's `errno`.
    let errno_differs = || ERRNO.with(|errno| unsafe { *errno.real.get() } != errno.kept.get());
    if stream::may_have_pending() || errno_differs() {
        leave_enigma();
    }
    let result = with_last_error(call);
    if errno_differs() || HAS_FAILED.load(Relaxed) {
        return_to_enigma()?;
    }
    Ok(result)
}

#[cfg(not(windows))]
#[inline(always)]
fn with_last_error<T>(call: impl FnOnce() -> T) -> T {
    call()
}

/// Windows has a second `errno`, which even reading a thread-local resets. `GetLastError` must find what C left there.
#[cfg(windows)]
#[inline(always)]
fn with_last_error<T>(call: impl FnOnce() -> T) -> T {
    static KEPT: std::sync::atomic::AtomicU32 = std::sync::atomic::AtomicU32::new(0);
    #[link(name = "kernel32")]
    unsafe extern "system" {
        safe fn GetLastError() -> u32;
        safe fn SetLastError(code: u32);
    }
    SetLastError(KEPT.load(Relaxed));
    let result = call();
    KEPT.store(GetLastError(), Relaxed);
    result
}

#[cold]
#[inline(never)]
fn leave_enigma() {
    if stream::may_have_pending() {
        stream::send_all();
    }
    // SAFETY: both callers have made sure that `prepare` has run on this thread.
    unsafe { ERRNO.with(|errno| errno.real.get().write(errno.kept.get())) };
}

#[cold]
#[inline(never)]
fn return_to_enigma() -> Outcome {
    keep_errno();
    // SAFETY: the pointer is C's `stdout`.
    if errno() == libc::EPIPE && !C_STDOUT.get().is_null() && unsafe { libc::ferror(C_STDOUT.get()) } != 0 {
        process::exit(0);
    }
    raise_deferred()
}

fn raise_deferred() -> Outcome {
    if !HAS_FAILED.swap(false, Relaxed) {
        return Ok(());
    }
    Err(match DEFERRED.with(|deferred| deferred.take()) {
        Some(report) => report.raise(),
        None => Fault::new("C called an Enigma function on another thread, where it cannot run"),
    })
}

fn keep_errno() {
    // SAFETY: this thread's `errno` is always there to be read.
    ERRNO.with(|errno| errno.kept.set(unsafe { errno_location().read() }));
}

/// Runs Enigma code for C. A fault waits until the C function returns, and until then no callback runs.
pub fn call_back(callback: impl FnOnce() -> Outcome) {
    if ERRNO.with(|errno| errno.real.get().is_null()) {
        // Values belong to the thread that made them, and that is not this one.
        HAS_FAILED.store(true, Relaxed);
    } else if !HAS_FAILED.load(Relaxed) {
        keep_errno();
        if let Err(fault) = callback().map(|()| leave_enigma()) {
            DEFERRED.with(|deferred| deferred.set(Some(fault.into_report())));
            HAS_FAILED.store(true, Relaxed);
        }
    }
}

/// What the last C call left in `errno`.
pub fn errno() -> c_int {
    ERRNO.with(|errno| errno.kept.get())
}

/// Where `peek` and `poke` should go for `address`: a program that has the address of `errno` means the kept one.
#[inline(always)]
pub fn redirected(address: Address) -> Address {
    ERRNO.with(|errno| if address == errno.real.get().cast() { errno.kept.as_ptr().cast() } else { address })
}

fn flush_stdio() -> io::Result<()> {
    // SAFETY: `fflush` takes C's `stdout`, or null for every stream.
    unsafe {
        let has_failed = !C_STDOUT.get().is_null() && libc::fflush(C_STDOUT.get()) != 0;
        let result = if has_failed { Err(io::Error::last_os_error()) } else { Ok(()) };
        libc::fflush(null_mut());
        result
    }
}
