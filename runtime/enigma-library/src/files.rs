//! The built-ins that take the path of a file or directory.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::time::UNIX_EPOCH;

use enigma_core::cycles::descriptors;
use enigma_core::process::describe;
use enigma_core::replace::{Content, replace};
use enigma_core::{Fault, Outcome, location, stream};
use enigma_runtime::Value;
use enigma_runtime::builtins::operand::joined_text;

use crate::paths::{path_of, string_of};

/// Lets `work` do what `verb` says to the path, once the files hold all that was written to them.
fn on_path<T>(verb: &str, operand: &Value, work: impl Fn(&Path) -> io::Result<T>) -> Outcome<T> {
    let path = path_of(operand)?;
    stream::send_all();
    descriptors::retrying(|| work(&path))
        .map_err(|error| Fault::new(format!("cannot {verb} \"{}\": {}", path.display(), describe(&error))))
}

/// [`on_path`], for work that changes nothing.
pub fn look_at<T>(verb: &str, operand: &Value, work: impl Fn(&Path) -> io::Result<T>) -> Outcome<T> {
    on_path(verb, operand, |path| work(&location::or_beside_link(path.into())))
}

pub fn read(operands: &[&Value]) -> Outcome<Value> {
    look_at("read", operands[0], |path| {
        stream::before_reading(path);
        fs::read(path).map(|bytes| Value::decode(&bytes))
    })
}

pub fn write(operands: &[&Value]) -> Outcome<Value> {
    let text = joined_text(&operands[1..]);
    on_path("write", operands[0], |path| replace(path, Content::Data, &|file| file.write_all(&text)))
        .map(|()| Value::NONE)
}

pub fn exists(operands: &[&Value]) -> Outcome<Value> {
    look_at("find", operands[0], |path| Ok(Value::bool(path.exists())))
}

pub fn stat(operands: &[&Value]) -> Outcome<Value> {
    look_at("examine", operands[0], |path| {
        let metadata = match path.metadata() {
            Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
                return Ok(Value::NONE);
            }
            metadata => metadata?,
        };
        let kind = match (metadata.is_file(), metadata.is_dir()) {
            (true, _) => "file",
            (_, true) => "directory",
            _ => "other",
        };
        let since_1970 = metadata.modified()?.duration_since(UNIX_EPOCH);
        let modified = since_1970.map_or_else(|earlier| -earlier.duration().as_secs_f64(), |later| later.as_secs_f64());
        let entries = [
            ("kind", Value::text(kind)),
            ("size", Value::wide_int(metadata.len().into())),
            ("modified", Value::float(modified)),
        ];
        Ok(Value::table(entries.map(|(key, value)| (Value::text(key), value))))
    })
}

pub fn entries(operands: &[&Value]) -> Outcome<Value> {
    look_at("list", operands[0], |path| {
        let mut names = fs::read_dir(path)?.map(|entry| Ok(entry?.file_name())).collect::<io::Result<Vec<_>>>()?;
        names.sort_unstable();
        Ok(names.into_iter().map(string_of).collect())
    })
}

pub fn make_directory(operands: &[&Value]) -> Outcome<Value> {
    on_path("make the directory", operands[0], |path| fs::create_dir_all(path)).map(|()| Value::NONE)
}

pub fn rename(operands: &[&Value]) -> Outcome<Value> {
    let from = path_of(operands[0])?;
    on_path(&format!("move \"{}\" to", from.display()), operands[1], |to| fs::rename(&from, to)).map(|()| Value::NONE)
}

pub fn delete(operands: &[&Value]) -> Outcome<Value> {
    let delete =
        |path: &Path| if path.symlink_metadata()?.is_dir() { fs::remove_dir(path) } else { fs::remove_file(path) };
    on_path("delete", operands[0], delete).map(|()| Value::NONE)
}
