//! Libraries on Linux, macOS and their kin.
//!
//! The linker's name for a library, `libz.so`, comes only with its development package. So a short name also stands for
//! the newest `libz.so.N` that the system has.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::{Path, PathBuf};

use libloading::Library;
use libloading::os::unix;

use super::{exported, open};
use crate::convert::Address;
use crate::platform::{Platform, System};

/// Loads a library by its short name.
pub fn load(name: &str) -> Result<Library, String> {
    if Platform::HOST.system == System::Gnu && matches!(name, "c" | "m") {
        return open(Path::new(&format!("lib{name}.so.6")));
    }
    let file = format!("{DLL_PREFIX}{}{DLL_SUFFIX}", name.strip_prefix(DLL_PREFIX).unwrap_or(name));
    let mut outcome = open(Path::new(&file));
    let is_absent = |cause: &String| {
        cause.starts_with(&format!("{file}: cannot open")) || cause.contains(&format!("library {file}: No such file"))
    };
    if outcome.as_ref().is_err_and(is_absent) {
        outcome = Err(format!("no {file} of any version is installed"));
    }
    if outcome.is_err() {
        for version in versions_of(&file) {
            outcome = outcome.or_else(|_| open(Path::new(&version)));
        }
    }
    outcome
}

pub fn open_file(file: &Path) -> Result<Library, libloading::Error> {
    // SAFETY: loading runs the library's initialisers, for which the program that names it answers. Binding every
    // symbol now makes a missing one an error here, where it would later end the process.
    unsafe { unix::Library::open(Some(file), libc::RTLD_NOW) }.map(Library::from)
}

pub fn symbol(_: &str, library: &Library, symbol: &str) -> Option<Address> {
    match (exported(library, symbol), symbol) {
        (Some(own), _) => Some(interposer(symbol, own).unwrap_or(own)),
        // The GNU C library links this one into each program, and does not export it.
        (None, "atexit") => Some(libc::atexit as Address),
        (None, "stdin" | "stdout" | "stderr") => exported(library, &format!("__{symbol}p")),
        (None, _) => None,
    }
}

/// What a preloaded library puts in place of the symbol at `own`. C code gets that one, so the program must too.
///
/// The process's own scope has the preloaded libraries first, and then those that the executable needs. A name in one
/// of the latter hides nothing: a library's own `index` is not the C library's.
fn interposer(symbol: &str, own: Address) -> Option<Address> {
    // Apple's loader has already applied what was inserted.
    if Platform::HOST.system == System::Apple {
        return None;
    }
    let first = exported(&unix::Library::this().into(), symbol).filter(|&first| first != own)?;
    let needed = [load("c"), load("m"), open(Path::new("libgcc_s.so.1"))];
    needed.iter().flatten().all(|library| exported(library, symbol) != Some(first)).then_some(first)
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
