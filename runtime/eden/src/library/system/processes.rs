//! Commands that the shell runs.

use std::fs;
use std::io;
use std::process::{ExitStatus, Stdio};

use enigma_core::{Outcome, child};

use super::File;
use crate::library::Arguments;
use crate::model::Model;
use crate::value::Value;

#[cfg(unix)]
type Handle = std::os::fd::OwnedFd;
#[cfg(windows)]
type Handle = std::os::windows::io::OwnedHandle;

/// One end of a pipe, as a file.
pub fn pipe_end(end: Option<impl Into<Handle>>) -> io::Result<fs::File> {
    end.map(|end| end.into().into()).ok_or_else(|| io::ErrorKind::BrokenPipe.into())
}

/// A status as C's `system` gives it, which on Unix is the exit code times 256.
pub fn wait_status(status: ExitStatus) -> i32 {
    #[cfg(unix)]
    return std::os::unix::process::ExitStatusExt::into_raw(status);
    #[cfg(not(unix))]
    return child::status_number(status);
}

pub fn system(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let output = child::run(&mut child::shell(arguments.text(0)?));
    Ok(Value::int(model.library.system.note(output).map_or(-1, |output| wait_status(output.status))))
}

pub fn popen(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let (script, mode) = (arguments.text(0)?, arguments.text(1)?);
    let mut command = child::shell(script);
    let child = match mode {
        b"r" => child::start(command.stdout(Stdio::piped())),
        b"w" => child::start(command.stdin(Stdio::piped())),
        _ => Err(io::ErrorKind::InvalidInput.into()),
    };
    Ok(model.library.system.add_file(child.and_then(|mut child| {
        let end = pipe_end(child.stdout.take()).or_else(|_| pipe_end(child.stdin.take()))?;
        Ok(File::new(script, end, mode == b"r", mode == b"w")?.piped_to(child))
    })))
}
