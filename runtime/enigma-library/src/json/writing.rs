//! From values to JSON text.

use std::io;

use enigma_core::{Fault, Outcome, stack};
use enigma_runtime::Value;
use enigma_runtime::builtins::operand::{expected, whole};
use enigma_runtime::value::Chars;
use serde_json::ser::{CompactFormatter, Formatter, PrettyFormatter};

use super::{LIMIT_DEPTH, too_deep};

const LIMIT_INDENT: usize = 100;

pub fn write(operands: &[&Value]) -> Outcome<Value> {
    let mut text = Vec::with_capacity(128);
    let written = match operands.get(1).map_or(Ok(0), |indent| whole(indent))?.try_into() {
        Ok(0) => write_value(operands[0], &mut CompactFormatter, &mut text, 0),
        Ok(indent @ 1..=LIMIT_INDENT) => {
            write_value(operands[0], &mut PrettyFormatter::with_indent(&[b' '; LIMIT_INDENT][..indent]), &mut text, 0)
        }
        _ => return Err(expected(&format!("an indent from 0 to {LIMIT_INDENT}"), operands[1])),
    };
    written.map(|()| Value::decode(&text)).map_err(|error| Fault::new(error.to_string()))
}

fn write_value(value: &Value, format: &mut impl Formatter, text: &mut Vec<u8>, depth: usize) -> io::Result<()> {
    if let Some(chars) = value.chars() {
        return write_string(value, chars, text);
    }
    match (value.as_list(), value.as_table()) {
        (Some(_), _) | (_, Some(_)) if depth == LIMIT_DEPTH => Err(io::Error::other(too_deep())),
        (Some(list), _) => stack::with_room(|| {
            format.begin_array(text)?;
            for (index, item) in list.iter().enumerate() {
                format.begin_array_value(text, index == 0)?;
                write_value(&item, format, text, depth + 1)?;
                format.end_array_value(text)?;
            }
            format.end_array(text)
        }),
        (_, Some(table)) => stack::with_room(|| {
            format.begin_object(text)?;
            for (index, (key, item)) in table.iter().enumerate() {
                format.begin_object_key(text, index == 0)?;
                write_string(
                    key,
                    key.chars().unwrap_or(Chars::Ascii(&key.number().map_or(Vec::new(), |_| key.to_bytes()))),
                    text,
                )?;
                format.begin_object_value(text)?;
                write_value(item, format, text, depth + 1)?;
                format.end_object_value(text)?;
            }
            format.end_object(text)
        }),
        _ if value.is_none() => format.write_null(text),
        _ if value.number().is_some() || value.as_bool().is_some() => {
            value.write_text(text);
            Ok(())
        }
        _ => Err(io::Error::other(format!("JSON cannot hold {}", value.described()))),
    }
}

fn write_string(value: &Value, chars: Chars, text: &mut Vec<u8>) -> io::Result<()> {
    match std::str::from_utf8(&chars.bytes()) {
        Ok(string) => Ok(serde_json::to_writer(text, string)?),
        Err(_) => {
            Err(io::Error::other(format!("JSON cannot hold {}, which has bytes that are not UTF-8", value.described())))
        }
    }
}
