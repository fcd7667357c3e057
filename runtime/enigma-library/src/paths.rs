//! The built-ins that work on the text of a path, and the conversions between paths and strings.

use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf};

use enigma_core::Outcome;
use enigma_core::process::os_string;
use enigma_runtime::Value;
use enigma_runtime::builtins::operand::with_bytes;

pub fn path_of(operand: &Value) -> Outcome<PathBuf> {
    with_bytes(operand, |bytes| Ok(os_string(bytes).into()))
}

pub fn string_of(path: impl AsRef<OsStr>) -> Value {
    Value::decode(path.as_ref().as_encoded_bytes())
}

pub fn join(operands: &[&Value]) -> Outcome<Value> {
    operands.iter().map(|part| path_of(part)).collect::<Outcome<PathBuf>>().map(string_of)
}

pub fn directory(operands: &[&Value]) -> Outcome<Value> {
    let path = path_of(operands[0])?;
    let directory = path.parent().unwrap_or(&path);
    Ok(string_of(if directory.as_os_str().is_empty() { Path::new(".") } else { directory }))
}

pub fn last_name(operands: &[&Value]) -> Outcome<Value> {
    let path = path_of(operands[0])?;
    let last = path.components().next_back().filter(|last| !matches!(last, Component::RootDir | Component::Prefix(_)));
    Ok(string_of(last.map_or(OsStr::new(""), Component::as_os_str)))
}
