//! The life of a program: its start, its arguments, the commands it runs, and every way it ends.

use std::cell::RefCell;
use std::ffi::OsString;
use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};

use crate::fault::{self, Fault, Outcome, Report};
use crate::{snippet, stack, stream};

/// `enigma run` sets this variable to the source file's directory, since the executable itself lies in the cache.
pub const SOURCE_DIRECTORY_VARIABLE: &str = "ENIGMA_SOURCE_DIRECTORY";

/// How a program was started.
#[derive(Clone, Debug, Default)]
pub struct Invocation {
    /// The arguments after the program's own name.
    pub arguments: Vec<OsString>,
    /// Where the source file is, unless the program runs as a built executable.
    pub source_directory: Option<PathBuf>,
}

thread_local! {
    static INVOCATION: ManuallyDrop<RefCell<Invocation>> = ManuallyDrop::default();
}

/// The `main` of a compiled program. `files` names its source files, the main one first.
pub fn start(files: &'static [&'static str], program: fn() -> Outcome) -> ! {
    fault::name_files(files);
    let source_directory = std::env::var_os(SOURCE_DIRECTORY_VARIABLE).map(PathBuf::from);
    #[allow(unsafe_code)]
    // SAFETY: no other thread exists yet. The variable must not reach the programs that this one starts.
    unsafe {
        std::env::remove_var(SOURCE_DIRECTORY_VARIABLE);
    }
    run(Invocation { arguments: std::env::args_os().skip(1).collect(), source_directory }, program)
}

/// Runs `program` on a guarded stack, and ends the process as its outcome demands.
pub fn run(invocation: Invocation, program: impl FnOnce() -> Outcome) -> ! {
    INVOCATION.with(|own| own.replace(invocation));
    #[cfg(unix)]
    survive_file_size_limit();
    // Exiting from inside spares the unmapping of the stack.
    match stack::run(|| -> std::convert::Infallible {
        match program() {
            Ok(()) => exit(0),
            Err(fault) => exit_with(fault),
        }
    }) {}
}

/// Makes a write past `ulimit -f` fail like any other, where it would end the process with a signal.
#[cfg(unix)]
#[allow(unsafe_code)]
fn survive_file_size_limit() {
    // Unlike ignoring the signal, a handler is not handed down to the programs that this one starts.
    extern "C" fn carry_on(_: libc::c_int) {}
    // SAFETY: a handler that does nothing is safe at any moment.
    unsafe { libc::signal(libc::SIGXFSZ, carry_on as *const () as libc::sighandler_t) };
}

/// Flushes all output and ends the process. Output that cannot be written makes the status 1.
pub fn exit(status: u8) -> ! {
    match stream::flush_at_exit() {
        Ok(()) => std::process::exit(status.into()),
        Err(fault) => exit_with(fault),
    }
}

/// Flushes all output, reports `fault`, and ends the process with status 1.
pub fn exit_with(fault: Fault) -> ! {
    report(fault);
    std::process::exit(1)
}

/// Flushes all output, and shows `fault` on standard error.
pub fn report(fault: Fault) {
    let mut text = render(&fault.into_report());
    if let Err(unwritten) = stream::flush_at_exit() {
        text.extend(unwritten.into_report().render(""));
    }
    // There is nowhere left to report a failure of standard error.
    let _ = io::stderr().write_all(&text);
}

/// The report as the user sees it, with its line of the source where that is at hand.
pub fn render(report: &Report) -> Vec<u8> {
    let snippet = report.place.as_ref().and_then(|place| snippet::of(place, &source_directory()?));
    report.render(&snippet.unwrap_or_default())
}

/// Ends the process with a message and status 1, without allocating.
#[cold]
pub fn out_of_memory() -> ! {
    stream::flush_in_emergency();
    let _ = io::stderr().write_all(b"error: out of memory\n");
    std::process::exit(1)
}

/// The program's arguments, byte for byte.
pub fn arguments() -> Vec<Vec<u8>> {
    INVOCATION
        .with(|invocation| invocation.borrow().arguments.iter().cloned().map(OsString::into_encoded_bytes).collect())
}

/// The source file's directory under `enigma run`, and nothing in a built executable.
pub fn source_directory() -> Option<PathBuf> {
    INVOCATION.with(|invocation| invocation.borrow().source_directory.clone())
}

/// The source file's directory under `enigma run`, and the executable's directory once built.
pub fn program_directory() -> PathBuf {
    source_directory()
        .or_else(|| std::env::current_exe().ok()?.parent().map(Path::to_owned))
        .unwrap_or_else(|| ".".into())
}

/// A path, argument or variable name with exactly these bytes, where the platform allows it.
pub fn os_string(bytes: &[u8]) -> OsString {
    #[cfg(unix)]
    return std::os::unix::ffi::OsStringExt::from_vec(bytes.to_vec());
    #[cfg(not(unix))]
    return String::from_utf8_lossy(bytes).into_owned().into();
}

/// A command that has the system shell run `script`.
pub fn shell(script: &[u8]) -> Command {
    let (shell, flag) = if cfg!(windows) { ("cmd", "/C") } else { ("/bin/sh", "-c") };
    let mut command = Command::new(shell);
    command.arg(flag).arg(os_string(script));
    command
}

/// The status as a shell gives it: 128 plus the number of the signal, for a process that was killed.
pub fn status_number(status: ExitStatus) -> i32 {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return 128 + signal;
    }
    status.code().unwrap_or(1)
}

/// The cause of an I/O error in words, without its number.
pub fn describe(error: &io::Error) -> String {
    let mut text = error.to_string();
    if let Some(number) = text.rfind('(').filter(|_| error.raw_os_error().is_some()) {
        text.truncate(number.saturating_sub(1));
    }
    text
}
