//! The processes that a program starts. They find its output written and its unread input waiting, as under a shell.

use std::io;
use std::process::{Child, Command, ExitStatus, Output};

use crate::cycles::descriptors;
use crate::process::os_string;
use crate::{signal, stream};

/// A command that has the system's shell run `script`.
pub fn shell(script: &[u8]) -> Command {
    #[cfg(unix)]
    {
        let mut command = Command::new("/bin/sh");
        command.arg("-c").arg(os_string(script));
        command
    }
    #[cfg(windows)]
    {
        use std::os::windows::process::CommandExt;
        // `cmd` has rules of its own for quotes. With `/S` it strips the outer pair, and leaves the script as it is.
        let mut command = Command::new(std::env::var_os("ComSpec").unwrap_or_else(|| "cmd.exe".into()));
        command.args(["/D", "/S", "/C"]).raw_arg(os_string(&[b"\"", script, b"\""].concat()));
        command
    }
}

/// Starts a child that runs beside the program.
pub fn start(command: &mut Command) -> io::Result<Child> {
    stream::send_all();
    stream::give_back_input();
    descriptors::retrying(|| command.spawn())
}

/// Runs a child to its end, and gives what it wrote to any pipes.
pub fn run(command: &mut Command) -> io::Result<Output> {
    in_foreground(|| start(command)?.wait_with_output())
}

/// Runs `wait`, which waits for a child. Ctrl-C is that child's to handle, and reaches the program only if the child dies of it.
pub fn in_foreground(wait: impl FnOnce() -> io::Result<Output>) -> io::Result<Output> {
    // This may itself have to wait, and then Ctrl-C is still the program's.
    stream::send_all();
    signal::leaving_to_child(wait, |output| output.as_ref().ok().map(|output| output.status))
}

/// The status as a shell gives it: 128 plus the number of the signal, for a process that was killed.
pub fn status_number(status: ExitStatus) -> i32 {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return 128 + signal;
    }
    status.code().unwrap_or(1)
}
