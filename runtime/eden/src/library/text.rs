//! Strings and paths.

use enigma_core::Outcome;
use enigma_core::buffer::Buffer;

use super::Arguments;
use super::values::section;
use crate::model::Model;
use crate::value::Value;

pub fn substr(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    Ok(Value::from_bytes(section(arguments.text(0)?, arguments, b' ')?.collect()))
}

pub fn strcat(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    let mut joined = Buffer::with_capacity(0);
    for index in 0..arguments.len() {
        joined.extend_from_slice(arguments.text(index)?);
    }
    Ok(Value::from_bytes(joined))
}

pub fn trimstr(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    Ok(Value::string(arguments.text(0)?.trim_ascii()))
}

pub fn expand_macro(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    let (mut template, mut expanded) = (arguments.text(0)?.iter().copied(), Vec::new());
    while let Some(byte) = template.next() {
        match (byte == b'?').then(|| template.next()).flatten() {
            Some(digit @ b'1'..=b'9') if usize::from(digit - b'0') < arguments.len() => {
                expanded.extend_from_slice(arguments.text(usize::from(digit - b'0'))?);
            }
            escaped => expanded.push(escaped.unwrap_or(byte)),
        }
    }
    Ok(Value::string(&expanded))
}

/// `path` with no slash at its end, unless it is the root.
fn without_last_slashes(path: &[u8]) -> &[u8] {
    &path[..path.iter().rposition(|byte| *byte != b'/').map_or(path.len().min(1), |last| last + 1)]
}

/// The directory of `path` and its last part, as POSIX has them.
fn split_path(path: &[u8]) -> (&[u8], &[u8]) {
    let path = without_last_slashes(path);
    match path.iter().rposition(|byte| *byte == b'/') {
        None if path.is_empty() => (b".", b"."),
        None => (b".", path),
        Some(_) if path == b"/" => (path, path),
        Some(slash) => (without_last_slashes(&path[..=slash]), &path[slash + 1..]),
    }
}

pub fn dirname(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    Ok(Value::string(split_path(arguments.string(0)?).0))
}

pub fn basename(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    Ok(Value::string(split_path(arguments.string(0)?).1))
}

pub fn colour(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    let component = |index| match arguments.number(index)? {
        level @ 0.0..=255.0 => Ok(level as u8),
        _ => Err(arguments.wrong(index, "from 0 to 255")),
    };
    Ok(Value::string(format!("#{:02x}{:02x}{:02x}", component(0)?, component(1)?, component(2)?).as_bytes()))
}
