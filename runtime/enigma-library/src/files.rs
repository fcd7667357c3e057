//! The built-ins that take the path of a file or directory.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

use enigma_core::process::describe;
use enigma_core::{Fault, Outcome, stream};
use enigma_runtime::Value;
use enigma_runtime::builtins::operand::joined_text;

use crate::paths::{path_of, string_of};

/// The most links in a row that Linux follows.
const MOST_LINKS: usize = 40;

/// Lets `work` do what `verb` says to the path, once the files hold all that was written to them.
pub fn on_path<T>(verb: &str, operand: &Value, work: impl FnOnce(&Path) -> io::Result<T>) -> Outcome<T> {
    let path = path_of(operand)?;
    stream::flush_all()?;
    work(&path).map_err(|error| Fault::new(format!("cannot {verb} \"{}\": {}", path.display(), describe(&error))))
}

pub fn read(operands: &[&Value]) -> Outcome<Value> {
    on_path("read", operands[0], |path| fs::read(path)).map(|bytes| Value::decode(&bytes))
}

pub fn write(operands: &[&Value]) -> Outcome<Value> {
    on_path("write", operands[0], |path| replace(path, &joined_text(&operands[1..]))).map(|()| Value::NONE)
}

/// Writes a file beside the old one, and renames that. A device or a pipe is written to as it is.
fn replace(path: &Path, content: &[u8]) -> io::Result<()> {
    // Opening the old file shows whether it may be written, which renaming would not ask.
    let old = match OpenOptions::new().write(true).open(path) {
        Ok(mut file) => match file.metadata()? {
            metadata if metadata.is_file() => Some(metadata),
            _ => return file.write_all(content),
        },
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let path = without_links(path);
    let (mut file, temporary) = create_beside(&path)?;
    let written = old.map_or(Ok(()), |old| take_over(&file, &old)).and_then(|()| file.write_all(content));
    drop(file);
    written.and_then(|()| fs::rename(&temporary, path)).inspect_err(|_| drop(fs::remove_file(&temporary)))
}

/// Where the path leads, whether or not anything is there yet.
fn without_links(path: &Path) -> PathBuf {
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(MOST_LINKS + 1).last().unwrap_or_default()
}

fn create_beside(path: &Path) -> io::Result<(File, PathBuf)> {
    let mut attempt = 0u64;
    loop {
        let temporary = path.with_file_name(format!(".enigma-{}-{attempt}.tmp", std::process::id()));
        match File::create_new(&temporary) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => attempt += 1,
            created => return created.map(|file| (file, temporary)),
        }
    }
}

fn take_over(file: &File, old: &fs::Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away, and only a member may give it to a group.
        let _ = fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid())));
    }
    file.set_permissions(old.permissions())
}

pub fn exists(operands: &[&Value]) -> Outcome<Value> {
    on_path("find", operands[0], |path| Ok(Value::bool(path.exists())))
}

pub fn stat(operands: &[&Value]) -> Outcome<Value> {
    on_path("examine", operands[0], |path| {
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
    on_path("list", operands[0], |path| {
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
