//! The built-ins of files.

use enigma_core::Outcome;
use enigma_core::cycles::descriptors;
use enigma_core::stream::{Mode, Stream};

use super::operand::{bytes, expected, with_stream};
use crate::value::{Repr, Text, Value};

pub fn open(operands: &[&Value]) -> Outcome<Value> {
    let path = bytes(operands[0])?;
    let mode = match bytes(operands[1])?.as_slice() {
        b"r" => Mode::Read,
        b"w" => Mode::Write,
        b"a" => Mode::Append,
        _ => return Err(expected("the mode \"r\", \"w\" or \"a\"", operands[1])),
    };
    let file = Stream::open(&path, mode)?;
    descriptors::watch(&file);
    Ok(Repr::File(file).into())
}

pub fn close(operands: &[&Value]) -> Outcome<Value> {
    operands.iter().try_for_each(|file| with_stream(file, Stream::close))?;
    Ok(Value::NONE)
}

pub fn read(operands: &[&Value]) -> Outcome<Value> {
    let code = with_stream(operands[0], Stream::read_char)?;
    Ok(code.map_or(Text::EMPTY, Text::character).into())
}

pub fn read_line(operands: &[&Value]) -> Outcome<Value> {
    with_stream(operands[0], |stream| stream.read_line(Value::decode))
}

pub fn read_all(operands: &[&Value]) -> Outcome<Value> {
    Ok(Value::decode(&with_stream(operands[0], Stream::read_all)?))
}

pub fn write(operands: &[&Value]) -> Outcome<Value> {
    let produce = |output: &mut Vec<u8>| operands[1..].iter().for_each(|operand| operand.write_text(output));
    with_stream(operands[0], |stream| stream.write_with(produce))?;
    Ok(Value::NONE)
}
