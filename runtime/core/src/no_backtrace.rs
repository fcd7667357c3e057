//! Keeps Rust's reader of debug information, and with musl its unwinder, out of an executable that is built with `--small`.
//!
//! The standard library carries the reader for the backtrace of a panic, and reaches it only through the unwinder's walk of the stack.
//! A walk that finds no frame makes it dead code, which link-time optimisation removes. A stripped executable has no names to show anyway.
#![cfg(all(small, unix))]
#![allow(unsafe_code)]

// SAFETY: this has the signature of the function that it stands in for, and gives that one's answer for the end of the stack.
#[unsafe(no_mangle)]
extern "C" fn _Unwind_Backtrace(_visit: *const (), _state: *mut ()) -> std::ffi::c_int {
    5
}

macro_rules! never_called {
    ($($name:ident)*) => {$(
        // SAFETY: only unwinding calls this, and a program aborts instead.
        #[cfg(target_env = "musl")]
        #[unsafe(no_mangle)]
        extern "C" fn $name() -> ! {
            std::process::abort()
        }
    )*};
}

never_called! {
    _Unwind_Resume _Unwind_GetIP _Unwind_GetIPInfo _Unwind_SetIP _Unwind_SetGR _Unwind_GetCFA _Unwind_GetRegionStart
    _Unwind_GetLanguageSpecificData _Unwind_GetDataRelBase _Unwind_GetTextRelBase _Unwind_FindEnclosingFunction
}
