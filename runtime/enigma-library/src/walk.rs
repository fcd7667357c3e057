//! `walk`, and the reading of what `embed` names.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use enigma_core::Outcome;
use enigma_core::cycles::descriptors;
use enigma_core::process::describe;
use enigma_runtime::Value;
use walkdir::WalkDir;

use crate::files::look_at;
use crate::paths::string_of;

/// The most that one `embed` takes.
const LIMIT_EMBEDDED_BYTES: u64 = 256 << 20;

pub fn walk(operands: &[&Value]) -> Outcome<Value> {
    look_at("walk", operands[0], files_below).map(|paths| paths.into_iter().map(string_of).collect())
}

/// Sorted as strings are. A link to a file counts as a file.
fn files_below(directory: &Path) -> io::Result<Vec<PathBuf>> {
    if !directory.metadata()?.is_dir() {
        return Err(ErrorKind::NotADirectory.into());
    }
    let mut paths = Vec::new();
    for entry in WalkDir::new(directory).min_depth(1) {
        let entry = entry.map_err(|error| {
            inside(
                error.path().unwrap_or(directory).to_owned(),
                error.into_io_error().unwrap_or(ErrorKind::Other.into()),
            )
        })?;
        if entry.file_type().is_file() || (entry.path_is_symlink() && entry.path().is_file()) {
            paths.push(entry.into_path());
        }
    }
    paths.sort_unstable_by(|one, other| one.as_os_str().cmp(other.as_os_str()));
    Ok(paths)
}

fn inside(path: PathBuf, error: io::Error) -> io::Error {
    if descriptors::are_used_up(&error) {
        return error;
    }
    io::Error::other(format!("\"{}\": {}", path.display(), describe(&error)))
}

/// What a path that is given to `embed` holds.
#[derive(Clone, Hash)]
pub enum Embedded {
    File(Vec<u8>),
    /// The path of each file from there, with `/`, and its content.
    Directory(Vec<(Vec<u8>, Vec<u8>)>),
}

impl Embedded {
    /// The error is the cause, in words.
    pub fn read(path: &Path) -> Result<Self, String> {
        Self::read_within_limit(path).map_err(|error| describe(&error))
    }

    fn read_within_limit(root: &Path) -> io::Result<Self> {
        let is_file = root.metadata()?.is_file();
        let paths = if is_file { vec![root.to_owned()] } else { files_below(root)? };
        if paths.iter().filter_map(|path| path.metadata().ok()).map(|file| file.len()).sum::<u64>()
            > LIMIT_EMBEDDED_BYTES
        {
            return Err(io::Error::other(format!("it is larger than the limit of {} MiB", LIMIT_EMBEDDED_BYTES >> 20)));
        }
        if is_file {
            return fs::read(root).map(Self::File);
        }
        let entry = |path: PathBuf| {
            let names: Vec<&[u8]> =
                path.strip_prefix(root).unwrap_or(&path).iter().map(|name| name.as_encoded_bytes()).collect();
            Ok((names.join(&b'/'), fs::read(&path).map_err(|error| inside(path.clone(), error))?))
        };
        paths.into_iter().map(entry).collect::<io::Result<_>>().map(Self::Directory)
    }

    pub fn contents(&self) -> Vec<&[u8]> {
        match self {
            Self::File(content) => vec![content],
            Self::Directory(files) => files.iter().map(|(_, content)| &**content).collect(),
        }
    }

    pub fn to_value(&self) -> Value {
        match self {
            Self::File(content) => Value::decode(content),
            Self::Directory(files) => Value::embedded(files.iter().map(|(path, content)| (&**path, &**content))),
        }
    }
}
