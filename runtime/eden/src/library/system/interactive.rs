//! Processes that are started by path, and run beside the program.

use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

use enigma_core::process::os_string;
use enigma_core::{Outcome, child};

use super::processes::pipe_end;
use crate::library::Arguments;
use crate::model::Model;
use crate::value::Value;

/// The command for a path, the name that the process sees as its own, and its arguments.
fn command(arguments: Arguments) -> Outcome<Command> {
    let mut command = Command::new(os_string(arguments.text(0)?));
    command.arg0(os_string(arguments.text(1)?));
    for index in 2..arguments.len() {
        command.arg(os_string(arguments.text(index)?));
    }
    Ok(command)
}

/// Gives the id of the process, or -1.
pub fn backgnd(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let system = &mut model.library.system;
    system.raw.background.retain_mut(|child| matches!(child.try_wait(), Ok(None)));
    let child = system.note(child::start(&mut command(arguments)?));
    let id = child.as_ref().map_or(-1, |child| child.id() as i32);
    system.raw.background.extend(child);
    Ok(Value::int(id))
}

/// Gives the id of the process, or -1.
#[allow(unsafe_code)]
pub fn pipe(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let system = &mut model.library.system;
    let Some(mut child) = system.note(child::start(command(arguments)?.stdin(Stdio::piped()))) else {
        return Ok(Value::int(-1));
    };
    if let Some(input) = child.stdin.take() {
        // SAFETY: both descriptors are open, and standard output stays so.
        unsafe { libc::dup2(input.as_raw_fd(), libc::STDOUT_FILENO) };
    }
    let id = child.id() as i32;
    system.filters.push(child);
    Ok(Value::int(id))
}

/// Ends the input of the processes behind standard output, and waits for them, so their output is not cut short.
#[allow(unsafe_code)]
pub fn finish_filters(filters: &mut Vec<Child>) {
    if !filters.is_empty() {
        // SAFETY: standard output stays open, as a copy of standard error.
        unsafe { libc::dup2(libc::STDERR_FILENO, libc::STDOUT_FILENO) };
    }
    while let Some(mut filter) = filters.pop() {
        // There is nothing to do about a process that cannot be waited for.
        let _ = filter.wait();
    }
}

/// Gives the pipes that read the process's output, write to its input, and read its errors.
pub fn start_with_pipes(command: &mut Command) -> io::Result<([File; 3], Child)> {
    let mut child = child::start(command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()))?;
    Ok(([pipe_end(child.stdout.take())?, pipe_end(child.stdin.take())?, pipe_end(child.stderr.take())?], child))
}

/// Gives the descriptors of [`start_with_pipes`].
pub fn ipopen(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let started = start_with_pipes(&mut command(arguments)?);
    let system = &mut model.library.system;
    let (ends, child) = system.require(started, "start", arguments.text(0)?)?;
    let numbers = ends.map(|end| system.raw.add(end));
    system.raw.interactive.push((numbers, child));
    Ok(Value::list(numbers.map(Value::int)))
}

pub fn ipclose(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let (given, raw) = (arguments.list(0)?, &mut model.library.system.raw);
    let is_meant = |(numbers, _): &([i32; 3], Child)| given.iter().map(Value::as_int).eq(numbers.map(Some));
    let index = raw.interactive.iter().position(is_meant).ok_or_else(|| arguments.wrong(0, "what `ipopen` gave"))?;
    let (numbers, mut child) = raw.interactive.remove(index);
    numbers.into_iter().for_each(|number| drop(raw.remove(number)));
    // These fail only for a process that has already gone.
    let _ = child.kill().and_then(|()| child.wait());
    Ok(Value::UNDEFINED)
}
