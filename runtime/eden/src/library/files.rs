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

fn file<'a>(arguments: Arguments, index: usize, model: &'a mut Model) -> Outcome<&'a mut File> {
    model.library.system.file(arguments.int(index)?)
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
    read_code(file(arguments, 0, model)?)
}

pub fn getchar(_: Arguments, model: &mut Model) -> Outcome<Value> {
    read_code(model.library.system.file(STANDARD_FILES[0])?)
}

pub fn fgets(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let Some(most) = arguments.count(0)?.checked_sub(1) else { return Err(arguments.wrong(0, "at least 1")) };
    let line = file(arguments, 1, model)?.read_line(most)?;
    Ok(if line.is_empty() && most > 0 { Value::UNDEFINED } else { Value::string(&line) })
}

pub fn gets(_: Arguments, model: &mut Model) -> Outcome<Value> {
    let line = model.library.system.file(STANDARD_FILES[0])?.read_line(usize::MAX)?;
    Ok(if line.is_empty() { Value::UNDEFINED } else { Value::string(line.strip_suffix(b"\n").unwrap_or(&line)) })
}

pub fn ungetc(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let (code, file) = (arguments.int(0)?, file(arguments, 1, model)?);
    if code != END_OF_FILE {
        file.push_back(code as u8);
    }
    Ok(Value::int(code))
}

pub fn feof(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    Ok(Value::flag(file(arguments, 0, model)?.has_ended))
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
    let result = file(arguments, 0, model)?.seek(position);
    Ok(Value::int(model.library.system.note(result).map_or(-1, |()| 0)))
}

pub fn fputc(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let byte = arguments.int(0)? as u8;
    file(arguments, 1, model)?.write(&[byte]).map(|()| Value::int(byte.into()))
}

pub fn putw(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    file(arguments, 1, model)?.write(&arguments.int(0)?.to_ne_bytes()).map(|()| Value::int(0))
}

pub fn setbuf(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    file(arguments, 0, model)?.set_unbuffered(arguments[1].as_int() == Some(0)).map(|()| Value::int(0))
}
