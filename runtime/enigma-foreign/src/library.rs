//! Finds libraries and their symbols while the program runs. A library, once loaded, stays.
//!
//! The linker's name for a library, `libz.so`, comes only with its development package. So a short name also stands for
//! the newest `libz.so.N` that the system has.
#![allow(unsafe_code)]

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::error::Error;
use std::ffi::OsString;
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use enigma_core::{location, process};
use libloading::Library;

use crate::convert::Address;

/// The address of `symbol`. The error is a sentence for the user.
pub fn find(library: &[u8], symbol: &str) -> Result<Address, String> {
    let name = String::from_utf8_lossy(library);
    let loaded = load(library).map_err(|cause| format!("cannot load the library \"{name}\": {cause}"))?;
    let loaded = ManuallyDrop::new(loaded);
    // SAFETY: any symbol can be taken as an address.
    match unsafe { loaded.get::<Address>(symbol) }.map(|address| *address) {
        Ok(address) if !address.is_null() => Ok(address),
        // The GNU C library links this one into each program, and does not export it.
        _ if symbol == "atexit" => Ok(libc::atexit as Address),
        _ => Err(format!("the library \"{name}\" has no symbol `{symbol}`")),
    }
}

fn load(library: &[u8]) -> Result<Library, String> {
    let (name, exact) = (String::from_utf8_lossy(library), PathBuf::from(process::os_string(library)));
    if name.is_empty() || name.contains('\0') {
        return Err("no file can have that name".into());
    }
    if name.contains(std::path::is_separator) {
        return open(if exact.exists() { exact } else { beside_program(&exact).unwrap_or(exact) }.into());
    }
    if name.contains(DLL_SUFFIX) {
        return open(exact.clone().into())
            .or_else(|cause| beside_program(&exact).map_or(Err(cause), |path| open(path.into())));
    }
    if cfg!(all(target_os = "linux", target_env = "gnu")) && matches!(&*name, "c" | "m") {
        return open(format!("lib{name}.so.6").into());
    }
    let file = format!("{DLL_PREFIX}{}{DLL_SUFFIX}", name.strip_prefix(DLL_PREFIX).unwrap_or(&name));
    let mut outcome = open(file.clone().into());
    if outcome.as_ref().is_err_and(|cause| cause.starts_with(&format!("{file}: cannot open"))) {
        outcome = Err(format!("no {file} of any version is installed"));
    }
    if outcome.is_err() {
        for version in versions_of(&file) {
            outcome = outcome.or_else(|_| open(version.into()));
        }
    }
    outcome
}

fn beside_program(path: &Path) -> Option<PathBuf> {
    location::find(&location::program(), path)
}

fn open(file: OsString) -> Result<Library, String> {
    // SAFETY: loading runs the library's initialisers, for which the program that names it answers. Binding every
    // symbol now makes a missing one an error here, where it would later end the process.
    let opened = unsafe {
        #[cfg(unix)]
        let opened = libloading::os::unix::Library::open(Some(&file), libc::RTLD_NOW).map(Library::from);
        #[cfg(not(unix))]
        let opened = Library::new(&file);
        opened
    };
    opened.map_err(|error| error.source().map_or_else(|| error.to_string(), ToString::to_string))
}

/// The names that are `file` and a version, among those that the system's loader can find. The best comes first.
fn versions_of(file: &str) -> Vec<String> {
    let in_directories = |directories: &mut dyn Iterator<Item = PathBuf>| -> Vec<String> {
        let entries = directories.flat_map(std::fs::read_dir).flatten().flatten();
        entries.flat_map(|entry| entry.file_name().into_string()).collect()
    };
    let chosen = in_directories(&mut std::env::split_paths(&std::env::var_os("LD_LIBRARY_PATH").unwrap_or_default()));
    let mut found = newest_first(file, chosen.iter().map(String::as_str));
    // Whatever the format of the loader's cache, it holds each path as a C string.
    let cache = std::fs::read("/etc/ld.so.cache").unwrap_or_default();
    found.extend(newest_first(file, cache.split(|byte| matches!(byte, 0 | b'/')).flat_map(str::from_utf8)));
    if found.is_empty() {
        let own = format!("/usr/lib/{}-linux-gnu", std::env::consts::ARCH);
        let usual = ["/lib", "/usr/lib", "/usr/lib64", "/usr/local/lib", &own].map(PathBuf::from);
        found = newest_first(file, in_directories(&mut usual.into_iter()).iter().map(String::as_str));
    }
    found
}

fn newest_first<'a>(file: &str, names: impl Iterator<Item = &'a str>) -> Vec<String> {
    let version = |name: &str| -> Option<Vec<u32>> {
        name.strip_prefix(file)?.strip_prefix('.')?.split('.').map(|number| number.parse().ok()).collect()
    };
    let versions: std::collections::BTreeMap<_, _> = names.filter_map(|name| Some((version(name)?, name))).collect();
    versions.into_values().rev().map(String::from).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn versions_are_compared_as_numbers_and_other_libraries_are_left_out() {
        let names = ["libz.so.9", "libzstd.so.1", "libz.so.10", "libz.so", "libz.so.9.1", "libz.so.1.bak", "libz.so.9"];
        assert_eq!(super::newest_first("libz.so", names.into_iter()), ["libz.so.10", "libz.so.9.1", "libz.so.9"]);
    }
}
