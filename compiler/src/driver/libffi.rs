//! Builds libffi for a workspace whose path its configure script and makefile would misread, such as one with a space.
//!
//! The library is built in a temporary directory and copied in. Cargo is then told where it is, in place of running the build script.

use std::fs;
use std::path::{Path, PathBuf};

use super::cargo::Cargo;
use super::checksums::Checksums;
use super::files;
use crate::failure::{Cannot, Failure};

const PACKAGE: &str = "libffi-sys";
const LIBRARY: &str = "libffi.a";

/// The arguments with which cargo builds the project that is in the workspace. `built` is the workspace's target directory.
pub fn arguments(cargo: &Cargo, built: &Path) -> Result<Vec<String>, Failure> {
    let is_locked = || fs::read_to_string(cargo.workspace.join("Cargo.lock")).is_ok_and(|lock| lock.contains(PACKAGE));
    if is_plain(built) || cargo.recipe.target.environment() == "msvc" || !is_locked() {
        return Ok(Vec::new());
    }
    let directory = built.join(format!("libffi-{}", super::Key::of(super::lock_file::OWN_LOCK_FILE)));
    let library = directory.join(LIBRARY);
    if !library.exists() {
        let temporary =
            Some(std::env::temp_dir()).filter(|path| is_plain(path) || cfg!(windows)).unwrap_or("/tmp".into());
        let apart = tempfile::tempdir_in(&temporary).cannot("write to", &temporary)?;
        let mut command = cargo.command("build", apart.path())?;
        command.args(["--package", PACKAGE]);
        let ending = cargo.run(command)?;
        let mut made = ending.transcript.linked_paths.iter().map(|path| PathBuf::from(path).join(LIBRARY));
        // Either this program does without libffi, or the build in the workspace will fail too and say why.
        let Some(made) = made.find_map(|path| fs::read(path).ok()) else { return Ok(Vec::new()) };
        files::write(&library, &made)?;
        Checksums::of(built).record(library.to_str())?;
    }
    let key = format!("--config=target.{}.ffi", toml::Value::from(&*cargo.recipe.target.triple));
    let directory = toml::Value::from(format!("native={}", directory.display()));
    Ok(vec![format!("{key}.rustc-link-lib=['static=ffi']"), format!("{key}.rustc-link-search=[{directory}]")])
}

fn is_plain(path: &Path) -> bool {
    let is_safe =
        |byte: &u8| byte.is_ascii_alphanumeric() || b"/._-".contains(byte) || (cfg!(windows) && b":\\".contains(byte));
    path.as_os_str().as_encoded_bytes().iter().all(is_safe)
}
