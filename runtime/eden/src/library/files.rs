//! C's functions on file streams.

use std::fs::OpenOptions;
use std::io::SeekFrom;

use enigma_core::Outcome;
use enigma_core::stream::{self, Mode};

use super::system::File;
use super::{Arguments, STANDARD_FILES};
use crate::model::Model;
use crate::value::Value;

const END_OF_FILE: i32 = -1;

/// Lets `work` use the file that the argument at `index` names.
fn on_file(
    arguments: Arguments,
    index: usize,
    model: &mut Model,
    work: impl FnOnce(&mut File) -> Outcome<Value>,
) -> Outcome<Value> {
    model.library.system.with_file(arguments.int(index)?, work)
}

pub fn fopen(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let (path, mode) = (arguments.text(0)?, arguments.text(1)?);
    let (first, is_update) = (mode.first().copied().unwrap_or(0), mode.contains(&b'+'));
    let (can_read, can_write) = (first == b'r' || is_update, first != b'r' || is_update);
    let mut options = OpenOptions::new();
    options.read(can_read).write(can_write).create(first != b'r').truncate(first == b'w').append(first == b'a');
    options.create_new(first != b'r' && mode.contains(&b'x'));
    let opened = match first {
        b'r' if !is_update => stream::open_file(path, &options, Mode::Read),
        b'r' | b'w' => stream::open_file(path, &options, Mode::Write),
        b'a' => stream::open_file(path, &options, Mode::Append),
        _ => Err(std::io::Error::from_raw_os_error(libc::EINVAL)),
    };
    Ok(model.library.system.add_file(opened.and_then(|handle| File::new(path, handle, can_read, can_write))))
}

/// Also `pclose`.
pub fn fclose(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    model.library.system.close_file(arguments.int(0)?).map(Value::int)
}

fn read_code(file: &mut File) -> Outcome<Value> {
    Ok(Value::int(file.read_byte()?.map_or(END_OF_FILE, i32::from)))
}

pub fn fgetc(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    on_file(arguments, 0, model, read_code)
}

pub fn getchar(_: Arguments, model: &mut Model) -> Outcome<Value> {
    model.library.system.with_file(STANDARD_FILES[0], read_code)
}

pub fn fgets(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let Some(most) = arguments.count(0)?.checked_sub(1) else { return Err(arguments.wrong(0, "at least 1")) };
    on_file(arguments, 1, model, |file| {
        let line = file.read_line(most)?;
        Ok(if line.is_empty() && most > 0 { Value::UNDEFINED } else { Value::string(&line) })
    })
}

pub fn gets(_: Arguments, model: &mut Model) -> Outcome<Value> {
    let line = model.library.system.with_file(STANDARD_FILES[0], |file| file.read_line(usize::MAX))?;
    Ok(if line.is_empty() { Value::UNDEFINED } else { Value::string(line.strip_suffix(b"\n").unwrap_or(&line)) })
}

pub fn ungetc(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let byte = Some(arguments.int(0)?).filter(|code| *code != END_OF_FILE).map(|code| code as u8);
    on_file(arguments, 1, model, |file| {
        Ok(Value::int(byte.inspect(|byte| file.push_back(*byte)).map_or(END_OF_FILE, i32::from)))
    })
}

pub fn feof(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    on_file(arguments, 0, model, |file| Ok(Value::flag(file.has_ended)))
}

/// What a function gives that gives `success` unless it fails.
pub fn result(has_succeeded: bool, success: i32) -> Value {
    Value::int(if has_succeeded { success } else { END_OF_FILE })
}

pub fn fseek(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let offset = i64::from(arguments.int(1)?);
    let position = match arguments.int(2)? {
        0 => SeekFrom::Start(offset as u64),
        1 => SeekFrom::Current(offset),
        2 => SeekFrom::End(offset),
        _ => return Err(arguments.wrong(2, "0, 1 or 2")),
    };
    stream::send_all();
    on_file(arguments, 0, model, |file| Ok(result(file.seek(position), 0)))
}

pub fn fputc(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let byte = arguments.int(0)? as u8;
    on_file(arguments, 1, model, |file| Ok(result(file.write(&[byte])?, byte.into())))
}

pub fn putw(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    on_file(arguments, 1, model, |file| Ok(result(file.write(&arguments.int(0)?.to_ne_bytes())?, 0)))
}

pub fn setbuf(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    on_file(arguments, 0, model, |file| {
        file.set_unbuffered(arguments[1].as_int() == Some(0));
        Ok(Value::int(0))
    })
}
