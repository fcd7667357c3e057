//! The built-ins of this process, and of those that it starts.

use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, Output, Stdio};
use std::time::{Duration, Instant};

use enigma_core::child::{self, status_number};
use enigma_core::process::{describe, os_string};
use enigma_core::stream::{self, Stream};
use enigma_core::{Outcome, fail, fault, interrupt};
use enigma_runtime::Value;
use enigma_runtime::builtins::operand::{bytes, expected, with_number, with_stream};

use crate::paths::{path_of, string_of};

pub fn flush(operands: &[&Value]) -> Outcome<Value> {
    match operands {
        [] => stream::flush_all()?,
        _ => operands.iter().try_for_each(|file| with_stream(file, Stream::flush))?,
    }
    Ok(Value::NONE)
}

pub fn is_terminal(operands: &[&Value]) -> Outcome<Value> {
    with_stream(operands[0], |stream| Ok(Value::bool(stream.is_terminal())))
}

pub fn sleep(operands: &[&Value]) -> Outcome<Value> {
    /// How long Ctrl-C at the prompt may go unnoticed.
    const NAP: Duration = Duration::from_millis(100);
    let seconds = with_number(operands[0], |number| Ok(number.nearest_float()))?;
    if seconds < 0.0 {
        return Err(expected("0 or more seconds", operands[0]));
    }
    stream::send_all();
    let (start, length) = (Instant::now(), Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
    while let Some(left) = length.checked_sub(start.elapsed()) {
        std::thread::sleep(left.min(NAP));
        interrupt::check()?;
    }
    Ok(Value::NONE)
}

pub fn program_name(_: &[&Value]) -> Outcome<Value> {
    Ok(string_of(Path::new(fault::locate(fault::file(0)).0).file_stem().unwrap_or_default()))
}

pub fn execute(operands: &[&Value]) -> Outcome<Value> {
    let words = operands[0].as_list().filter(|words| !words.is_empty());
    let words = words.ok_or_else(|| expected("a list of a program and its arguments", operands[0]))?;
    let mut command = Command::new(os_string(&words.item(0).to_bytes()));
    command.args(words.iter().skip(1).map(|word| os_string(&word.to_bytes())));
    let input = operands.get(1).map_or(Ok(None), |options| configure(&mut command, options))?;
    let output = match child::in_foreground(|| run(command, input)) {
        Ok(output) => output,
        Err(error) => fail!("cannot run {}: {}", words.item(0).excerpt(), describe(&error)),
    };
    let status = Value::int(status_number(output.status).into());
    let entries =
        [("status", status), ("output", Value::decode(&output.stdout)), ("errors", Value::decode(&output.stderr))];
    Ok(Value::table(entries.map(|(key, value)| (Value::text(key), value))))
}

/// Gives the input, if there is any.
fn configure(command: &mut Command, options: &Value) -> Outcome<Option<Vec<u8>>> {
    let mut input = None;
    for (name, value) in options.as_table().ok_or_else(|| expected("a table of options", options))?.iter() {
        match &*name.to_bytes() {
            b"input" | b"directory" | b"env" if value.is_none() => {}
            b"input" => input = Some(bytes(value)?),
            b"directory" if !path_of(value)?.is_dir() => fail!("there is no directory {}", value.excerpt()),
            b"directory" => _ = command.current_dir(path_of(value)?),
            b"env" => {
                let variables = value.as_table().ok_or_else(|| expected("a table as \"env\"", value))?.iter();
                command
                    .envs(variables.map(|(name, value)| (os_string(&name.to_bytes()), os_string(&value.to_bytes()))));
            }
            _ => return Err(expected(r#"the option "input", "directory" or "env""#, name)),
        }
    }
    Ok(input)
}

/// The input is written from another thread, since the child may not read it all before its own output is read.
fn run(mut command: Command, input: Option<Vec<u8>>) -> io::Result<Output> {
    command.stdin(if input.is_some() { Stdio::piped() } else { Stdio::inherit() });
    let mut child = child::start(command.stdout(Stdio::piped()).stderr(Stdio::piped()))?;
    std::thread::scope(|scope| {
        if let (Some(mut pipe), Some(input)) = (child.stdin.take(), &input) {
            // A child is free to leave its input unread.
            std::thread::Builder::new().spawn_scoped(scope, move || pipe.write_all(input).is_ok())?;
        }
        child.wait_with_output()
    })
}
