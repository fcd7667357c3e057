//! File operations that leave nothing half done, whenever the command is killed.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use serde_json::Value;

use crate::failure::{Cannot, Failure};

/// Gives `path` these contents at one stroke, making its directory if need be.
pub fn write(path: &Path, contents: &[u8]) -> Result<(), Failure> {
    let directory = directory_of(path);
    fs::create_dir_all(directory).cannot("create", directory)?;
    replace(path, 0o666, |file| file.write_all(contents))
}

/// Gives the file that `path` leads to new contents at one stroke. It keeps its permissions, and if possible its owner.
pub fn rewrite(path: &Path, contents: &[u8]) -> Result<(), Failure> {
    let (real, old) = (path.canonicalize().cannot("write", path)?, path.metadata().cannot("write", path)?);
    if !old.is_file() {
        return Err(Failure::new(format!("cannot write `{}`: it is not a regular file", path.display())));
    }
    replace(&real, 0o600, |file| {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            let _ = fchown(&*file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(&*file, None, Some(old.gid())));
        }
        file.write_all(contents)?;
        file.set_permissions(old.permissions())?;
        file.sync_all()
    })
}

/// Puts a copy of `executable` at `path` at one stroke. A process that runs the old file is not disturbed.
pub fn copy_executable(executable: &Path, path: &Path) -> Result<(), Failure> {
    let mut original = File::open(executable).cannot("read", executable)?;
    replace(path, 0o777, |file| io::copy(&mut original, file).and_then(|_| file.sync_all()))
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

fn replace(path: &Path, mode: u32, fill: impl FnOnce(&mut File) -> io::Result<()>) -> Result<(), Failure> {
    let create = |draft: &Path| {
        let mut options = File::options();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, mode);
        #[cfg(not(unix))]
        let _ = mode;
        options.write(true).create_new(true).open(draft)
    };
    let mut draft =
        tempfile::Builder::new().prefix(".enigma-").make_in(directory_of(path), create).cannot("write", path)?;
    fill(draft.as_file_mut()).cannot("write", path)?;
    // The file is closed first, since one that is open for writing cannot be run.
    draft.into_temp_path().persist(path).map_err(|failure| failure.error).cannot("write", path)
}

fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
