//! File operations that leave nothing half done, whenever the command is killed.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use enigma_core::location::directory_of;
use enigma_core::replace::{Content, replace};
use serde_json::Value;

use crate::failure::{Cannot, Failure};

/// Gives a file of our own these contents at one stroke, making its directory if need be.
pub fn write(path: &Path, contents: &[u8]) -> Result<(), Failure> {
    write_with_mode(path, contents, 0o666)
}

pub fn write_with_mode(path: &Path, contents: &[u8], _mode: u32) -> Result<(), Failure> {
    let directory = directory_of(path);
    fs::create_dir_all(directory).cannot("create", directory)?;
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(_mode));
    let mut draft = builder.prefix(".enigma-").tempfile_in(directory).cannot("write", path)?;
    draft.as_file_mut().write_all(contents).cannot("write", path)?;
    // The file is closed first, since one that is open for writing cannot be run.
    draft.into_temp_path().persist(path).map_err(|failure| failure.error).cannot("write", path)
}

/// Gives a file of the user's these contents, so that they outlast a crash.
pub fn save(path: &Path, content: Content, bytes: &[u8]) -> Result<(), Failure> {
    let fill = |file: &mut File| {
        file.write_all(bytes)?;
        if file.metadata()?.is_file() { file.sync_all() } else { Ok(()) }
    };
    replace(path, content, &fill).cannot("write", path)
}

/// The JSON in a file. One that is missing or damaged is only a miss in the cache.
pub fn read_json(path: &Path) -> Option<Value> {
    serde_json::from_slice(&fs::read(path).ok()?).ok()
}

/// Whether both paths lead to one file, which exists.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    #[cfg(unix)]
    let identity = |path: &Path| {
        use std::os::unix::fs::MetadataExt;
        path.metadata().ok().map(|file| (file.dev(), file.ino()))
    };
    #[cfg(not(unix))]
    let identity = |path: &Path| path.canonicalize().ok();
    identity(one).is_some_and(|one| Some(one) == identity(other))
}

/// The bytes in a file, or in all the files below a directory.
pub fn size(path: &Path) -> u64 {
    match path.symlink_metadata() {
        Ok(entry) if entry.is_dir() => {
            fs::read_dir(path).into_iter().flatten().flatten().map(|e| size(&e.path())).sum()
        }
        Ok(entry) => entry.len(),
        Err(_) => 0,
    }
}
