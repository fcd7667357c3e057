//! The console's events as signals. A handler runs on a new thread, and so has to stop the program's.

use std::process::ExitStatus;
use std::sync::Once;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use windows_sys::Win32::Foundation::{BOOL, FALSE, STATUS_CONTROL_C_EXIT, TRUE};
use windows_sys::Win32::System::Console::{CTRL_BREAK_EVENT, CTRL_C_EVENT, SetConsoleCtrlHandler};
use windows_sys::Win32::System::Diagnostics::Debug::{CONTEXT, GetThreadContext};
use windows_sys::Win32::System::Threading::{
    GetCurrentProcess, GetCurrentThreadId, OpenThread, ResumeThread, SuspendThread, THREAD_GET_CONTEXT,
    THREAD_SUSPEND_RESUME, TerminateProcess,
};

use super::{GRACE_SECONDS, IS_DEFERRING, is_fatal, is_pending};
use crate::stream::rescue;

pub const CTRL_C: i32 = signal_of(CTRL_C_EVENT);
pub const FROM_KEYBOARD: [i32; 2] = [CTRL_C, signal_of(CTRL_BREAK_EVENT)];

static PROGRAM_THREAD: AtomicU32 = AtomicU32::new(0);

/// Events count from zero, which stands for no signal.
const fn signal_of(event: u32) -> i32 {
    event as i32 + 1
}

/// Windows hands down only the ignoring of Ctrl-C, which is to be respected.
pub fn reset_inherited() {}

pub fn catch_endings() {
    static ONCE: Once = Once::new();
    // SAFETY: neither call has preconditions, and the handler may run at any moment.
    ONCE.call_once(|| unsafe {
        PROGRAM_THREAD.store(GetCurrentThreadId(), Relaxed);
        SetConsoleCtrlHandler(Some(on_event), TRUE);
    });
}

pub fn catch_ctrl_c() {
    catch_endings();
}

pub fn died_of(status: ExitStatus, _: i32) -> bool {
    status.code() == Some(STATUS_CONTROL_C_EXIT)
}

/// Returning `FALSE` ends the process. So a second event does, where the first is kept waiting by a reader.
extern "system" fn on_event(event: u32) -> BOOL {
    /// The system wants more alignment than the binding declares.
    #[repr(align(16))]
    struct Registers(CONTEXT);

    if is_pending() {
        return FALSE;
    }
    if !is_fatal(signal_of(event)) {
        return TRUE;
    }
    // SAFETY: an all-zero `CONTEXT` is valid. Asking for it waits until the thread has really stopped.
    unsafe {
        let program = OpenThread(THREAD_SUSPEND_RESUME | THREAD_GET_CONTEXT, FALSE, PROGRAM_THREAD.load(Relaxed));
        SuspendThread(program);
        GetThreadContext(program, &mut Registers(std::mem::zeroed()).0);
        if !IS_DEFERRING.load(Relaxed) {
            die();
        }
        ResumeThread(program);
    }
    std::thread::sleep(Duration::from_secs(GRACE_SECONDS.into()));
    FALSE
}

#[cold]
pub fn die() -> ! {
    // SAFETY: the program's thread is this one or is stopped. It may hold a lock, so no code of an orderly exit may run.
    unsafe {
        rescue::flush(|| ());
        TerminateProcess(GetCurrentProcess(), STATUS_CONTROL_C_EXIT as u32);
    }
    std::process::abort()
}
