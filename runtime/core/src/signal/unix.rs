//! Signals as Unix has them. A handler runs on the program's own thread, which is thereby stopped.

use std::ffi::c_int;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::ptr;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::{FATAL, GRACE_SECONDS, IS_DEFERRING, is_fatal};
use crate::stream::rescue;

pub const CTRL_C: c_int = libc::SIGINT;
pub const FROM_KEYBOARD: [c_int; 2] = [libc::SIGINT, libc::SIGQUIT];
const ENDINGS: [c_int; 4] = [libc::SIGINT, libc::SIGQUIT, libc::SIGTERM, libc::SIGHUP];

static PROGRAM_THREAD: AtomicUsize = AtomicUsize::new(0);

/// Undoes what a parent may have left that no program expects. An ending that it ignores stays ignored, as `nohup` intends.
pub fn reset_inherited() {
    extern "C" fn carry_on(_: c_int) {}
    // The status of a child is thrown away while this is ignored.
    set(libc::SIGCHLD, libc::SIG_DFL);
    // A write past `ulimit -f` is to fail like any other. Unlike ignoring the signal, a handler is not handed down to children.
    handle(libc::SIGXFSZ, carry_on);
    unblock_all();
}

pub fn catch_endings() {
    for signal in ENDINGS {
        // SAFETY: an all-zero `sigaction` is valid, and this call only fills it in.
        let inherited = unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, ptr::null(), &mut action);
            action.sa_sigaction
        };
        if inherited != libc::SIG_IGN {
            catch(signal);
        }
    }
}

pub fn catch_ctrl_c() {
    catch(CTRL_C);
}

pub fn died_of(status: ExitStatus, signal: c_int) -> bool {
    status.signal() == Some(signal)
}

fn catch(signal: c_int) {
    extern "C" fn on_signal(signal: c_int) {
        let program = PROGRAM_THREAD.load(Relaxed);
        if this_thread() != program {
            // SAFETY: the program's thread lasts as long as the process.
            unsafe { libc::pthread_kill(program as libc::pthread_t, signal) };
        } else if is_fatal(signal) {
            if IS_DEFERRING.load(Relaxed) { allow_grace() } else { die() }
        }
    }
    PROGRAM_THREAD.store(this_thread(), Relaxed);
    handle(signal, on_signal);
}

/// Has the program die after the grace, wherever it then is.
fn allow_grace() {
    extern "C" fn on_alarm(_: c_int) {
        die()
    }
    handle(libc::SIGALRM, on_alarm);
    // SAFETY: `alarm` has no preconditions.
    unsafe { libc::alarm(GRACE_SECONDS) };
}

#[cold]
pub fn die() -> ! {
    let signal = FATAL.load(Relaxed);
    // SAFETY: this does not return, and every call here may be made in a handler. `_exit` serves the first process of a container,
    // which no signal kills.
    unsafe {
        libc::alarm(0);
        unblock_all();
        rescue::flush(allow_grace);
        set(signal, libc::SIG_DFL);
        libc::raise(signal);
        libc::_exit(128 + signal)
    }
}

fn this_thread() -> usize {
    // SAFETY: `pthread_self` has no preconditions.
    unsafe { libc::pthread_self() as usize }
}

fn handle(signal: c_int, handler: extern "C" fn(c_int)) {
    set(signal, handler as libc::sighandler_t);
}

/// With no `SA_RESTART`, a call that is waiting returns, and can see what the handler has noted.
fn set(signal: c_int, handler: libc::sighandler_t) {
    // SAFETY: an all-zero `sigaction` is valid, and the handlers of this module are written to run at any moment.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = handler;
        libc::sigaction(signal, &action, ptr::null_mut());
    }
}

fn unblock_all() {
    // SAFETY: `sigemptyset` makes the set valid before it is read.
    unsafe {
        let mut none = std::mem::zeroed();
        libc::sigemptyset(&mut none);
        libc::pthread_sigmask(libc::SIG_SETMASK, &none, ptr::null_mut());
    }
}
