//! Under `enigma run --profile`, a timer interrupts the program, and each time its innermost calls are appended to a file.

/// Names the file.
pub const FILE_VARIABLE: &str = "ENIGMA_SAMPLES";

/// Whether programs can sample themselves on this platform.
pub const IS_SUPPORTED: bool = cfg!(all(target_os = "linux", target_pointer_width = "64"));

/// The processor time so far in milliseconds, and then the address of each call, from the innermost outwards and from the
/// start of the executable. Calls outside the executable are left out, and zeros fill the rest.
pub type Sample = [u32; 32];

#[cfg(all(target_os = "linux", target_pointer_width = "64"))]
pub use self::linux::start;

#[cfg(all(target_os = "linux", target_pointer_width = "64"))]
#[allow(unsafe_code)]
mod linux {
    use std::ffi::{c_int, c_void};
    use std::os::fd::IntoRawFd;
    use std::sync::OnceLock;

    use super::{FILE_VARIABLE, Sample};

    /// The kernel rounds this up to its own tick.
    const INTERVAL: libc::timeval = libc::timeval { tv_sec: 0, tv_usec: 1000 };

    /// The unwinder's answers: go on, and stop.
    const NO_REASON: c_int = 0;
    const END_OF_STACK: c_int = 5;

    /// The file's descriptor, and where the executable is mapped.
    static SETTING: OnceLock<(c_int, usize)> = OnceLock::new();

    unsafe extern "C" {
        fn _Unwind_Backtrace(visit: extern "C" fn(*mut c_void, &mut Walk) -> c_int, walk: &mut Walk) -> c_int;
        fn _Unwind_GetIPInfo(frame: *mut c_void, is_interrupted: &mut c_int) -> usize;
    }

    #[repr(C)]
    struct Walk {
        sample: Sample,
        filled: usize,
        base: usize,
    }

    /// Starts sampling, if the command has asked for it.
    pub fn start() {
        let file =
            std::env::var_os(FILE_VARIABLE).and_then(|path| std::fs::File::options().append(true).open(path).ok());
        let Some(file) = file else { return };
        // SAFETY: no other thread exists yet. All-zero `Dl_info` and `sigaction` are valid. The handler allocates nothing, and
        // the unwinder has set itself up in the call before the timer starts.
        unsafe {
            std::env::remove_var(FILE_VARIABLE);
            let mut executable: libc::Dl_info = std::mem::zeroed();
            libc::dladdr(start as *const c_void, &mut executable);
            let (_, base) = *SETTING.get_or_init(|| (file.into_raw_fd(), executable.dli_fbase as usize));
            calls(base);
            let mut action: libc::sigaction = std::mem::zeroed();
            (action.sa_sigaction, action.sa_flags) = (take_sample as *const () as usize, libc::SA_RESTART);
            libc::sigaction(libc::SIGPROF, &action, std::ptr::null_mut());
            let timer = libc::itimerval { it_interval: INTERVAL, it_value: INTERVAL };
            libc::syscall(libc::SYS_setitimer, libc::ITIMER_PROF, &timer, 0usize);
        }
    }

    extern "C" fn take_sample(_signal: c_int) {
        let Some(&(file, base)) = SETTING.get() else { return };
        let mut now = libc::timespec { tv_sec: 0, tv_nsec: 0 };
        // SAFETY: these calls may be made in a handler, and their pointers are valid. `errno` is left as it was found.
        unsafe {
            let error = *libc::__errno_location();
            let mut sample = calls(base);
            libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut now);
            sample[0] = (now.tv_sec * 1000 + now.tv_nsec / 1_000_000) as u32;
            libc::write(file, sample.as_ptr().cast(), size_of_val(&sample));
            *libc::__errno_location() = error;
        }
    }

    fn calls(base: usize) -> Sample {
        extern "C" fn visit(frame: *mut c_void, walk: &mut Walk) -> c_int {
            let mut is_interrupted = 0;
            // SAFETY: the unwinder has passed `frame` for this.
            let address = unsafe { _Unwind_GetIPInfo(frame, &mut is_interrupted) };
            // A caller's address is that of the instruction after its call.
            if let Ok(offset) = u32::try_from(address.wrapping_sub(walk.base + usize::from(is_interrupted == 0))) {
                walk.sample[walk.filled] = offset;
                walk.filled += 1;
            }
            if walk.filled < walk.sample.len() { NO_REASON } else { END_OF_STACK }
        }
        let mut walk = Walk { sample: Sample::default(), filled: 1, base };
        // SAFETY: `walk` outlives the call, and `visit` cannot unwind.
        unsafe { _Unwind_Backtrace(visit, &mut walk) };
        walk.sample
    }
}
