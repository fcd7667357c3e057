//! The life of a program: its start, its arguments, and every way it ends but a [signal](crate::signal).

use std::cell::RefCell;
use std::ffi::OsString;
use std::io;
use std::mem::ManuallyDrop;
use std::path::PathBuf;

use crate::fault::{self, Fault, Outcome, Report};
use crate::{signal, snippet, stack, stream};

/// `enigma run` sets this variable to the full path of the main file, since the executable itself lies in the cache.
pub const SOURCE_VARIABLE: &str = "ENIGMA_SOURCE";

/// How a program was started.
#[derive(Clone, Debug, Default)]
pub struct Invocation {
    /// The arguments after the program's own name.
    pub arguments: Vec<OsString>,
    /// The full path of the main file, unless the program runs as a built executable.
    pub source: Option<PathBuf>,
}

thread_local! {
    static INVOCATION: ManuallyDrop<RefCell<Invocation>> = ManuallyDrop::default();
}

/// The `main` of a compiled program. `files` names its source files, the main one first.
pub fn start(files: &'static [&'static str], program: fn() -> Outcome) -> ! {
    fault::name_files(files);
    let source = std::env::var_os(SOURCE_VARIABLE).map(PathBuf::from);
    #[allow(unsafe_code)]
    // SAFETY: no other thread exists yet. The variable must not reach the programs that this one starts.
    unsafe {
        std::env::remove_var(SOURCE_VARIABLE);
    }
    signal::reset_inherited();
    run(Invocation { arguments: std::env::args_os().skip(1).collect(), source }, program)
}

/// Runs `program` on a guarded stack, and ends the process as its outcome demands.
pub fn run(invocation: Invocation, program: impl FnOnce() -> Outcome) -> ! {
    begin(invocation);
    // Exiting from inside spares the unmapping of the stack.
    stack::run(|| match program() {
        Ok(()) => exit(0),
        Err(fault) => exit_with(fault),
    })
}

fn begin(invocation: Invocation) {
    #[cfg(target_os = "linux")]
    if let Some(name) = invocation.source.as_ref().and_then(|source| source.file_name()) {
        let name = [name.as_encoded_bytes(), b"\0"].concat();
        #[allow(unsafe_code)]
        // SAFETY: the name ends in a zero. The system keeps its first 15 bytes, for `top` and `pgrep` to show.
        unsafe {
            libc::prctl(libc::PR_SET_NAME, name.as_ptr());
        }
    }
    INVOCATION.with(|own| own.replace(invocation));
    stream::rescue::adopt_this_thread();
    signal::catch_endings();
}

/// Flushes all output and ends the process. Output that could not be written makes the status 1.
#[allow(unsafe_code)]
pub fn exit(status: u8) -> ! {
    unsafe extern "C" {
        /// On Windows, Rust's own would skip what C code has left to run at the exit.
        safe fn exit(status: std::ffi::c_int) -> !;
    }
    let status = if stream::finish() { status.into() } else { 1 };
    if cfg!(windows) { exit(status) } else { std::process::exit(status) }
}

/// Flushes all output, reports `fault`, and ends the process with status 1.
pub fn exit_with(fault: Fault) -> ! {
    report(fault);
    exit(1)
}

/// Flushes all output, and shows `fault` on standard error.
pub fn report(fault: Fault) {
    stream::complain(&render(&fault.into_report()));
}

/// The report as the user sees it, with its line of the source where that is at hand.
pub fn render(report: &Report) -> Vec<u8> {
    let snippet = report.place.as_ref().and_then(|place| snippet::of(place, &source()?));
    report.render(&snippet.unwrap_or_default())
}

/// Ends the process with a message and status 1, without allocating.
#[cold]
pub fn out_of_memory() -> ! {
    stream::rescue::with_last_words(b"error: out of memory\n");
    std::process::exit(1)
}

/// The program's arguments, byte for byte.
pub fn arguments() -> Vec<Vec<u8>> {
    INVOCATION
        .with(|invocation| invocation.borrow().arguments.iter().cloned().map(OsString::into_encoded_bytes).collect())
}

/// The full path of the main file under `enigma run`, and nothing in a built executable.
pub fn source() -> Option<PathBuf> {
    INVOCATION.with(|invocation| invocation.borrow().source.clone())
}

/// A path, argument or variable name with exactly these bytes, where the platform allows it.
pub fn os_string(bytes: &[u8]) -> OsString {
    #[cfg(unix)]
    return std::os::unix::ffi::OsStringExt::from_vec(bytes.to_vec());
    #[cfg(not(unix))]
    return String::from_utf8_lossy(bytes).into_owned().into();
}

/// The cause of an I/O error in words, without its number. The common causes read the same on every system.
pub fn describe(error: &io::Error) -> String {
    let usual = match error.kind() {
        _ if cfg!(unix) || error.raw_os_error().is_none() => None,
        io::ErrorKind::NotFound => Some("No such file or directory"),
        io::ErrorKind::PermissionDenied => Some("Permission denied"),
        io::ErrorKind::AlreadyExists => Some("File exists"),
        io::ErrorKind::NotADirectory => Some("Not a directory"),
        io::ErrorKind::DirectoryNotEmpty => Some("Directory not empty"),
        io::ErrorKind::StorageFull => Some("No space left on device"),
        _ => None,
    };
    usual.map(str::to_owned).unwrap_or_else(|| {
        let mut text = error.to_string();
        if let Some(number) = text.rfind('(').filter(|_| error.raw_os_error().is_some()) {
            text.truncate(number.saturating_sub(1));
        }
        text
    })
}
