//! Finds libraries and their symbols while the program runs. A library, once loaded, stays.
#![allow(unsafe_code)]

#[cfg_attr(not(windows), path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

use std::env::consts::DLL_SUFFIX;
use std::error::Error;
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use enigma_core::{location, process};
use libloading::Library;

use crate::boundary::errno_location;
use crate::convert::Address;

/// The address of `symbol`. The error is a sentence for the user.
pub fn find(library: &[u8], symbol: &str) -> Result<Address, String> {
    let name = String::from_utf8_lossy(library);
    let loaded = load(library).map_err(|cause| format!("cannot load the library \"{name}\": {cause}"))?;
    match system::symbol(&name, &ManuallyDrop::new(loaded), symbol) {
        Some(address) => Ok(address),
        // Each system has its own name for this, and a program needs one that works on all.
        None if symbol == "__errno_location" => Ok(errno_location as Address),
        None => Err(format!("the library \"{name}\" has no symbol `{symbol}`")),
    }
}

fn load(library: &[u8]) -> Result<Library, String> {
    let (name, exact) = (String::from_utf8_lossy(library), PathBuf::from(process::os_string(library)));
    if name.is_empty() || name.contains('\0') {
        return Err("no file can have that name".into());
    }
    if name.contains(std::path::is_separator) {
        return open(&if exact.exists() { exact } else { beside_program(&exact).unwrap_or(exact) });
    }
    if name.contains(DLL_SUFFIX) || (cfg!(windows) && name.to_lowercase().ends_with(DLL_SUFFIX)) {
        return open(&exact).or_else(|cause| beside_program(&exact).map_or(Err(cause), |path| open(&path)));
    }
    system::load(&name)
}

fn beside_program(path: &Path) -> Option<PathBuf> {
    location::find(&location::program(), path)
}

fn open(file: &Path) -> Result<Library, String> {
    system::open_file(file).map_err(|error| cause(&error))
}

fn cause(error: &libloading::Error) -> String {
    error.source().map_or_else(|| error.to_string(), ToString::to_string)
}

fn exported(library: &Library, symbol: &str) -> Option<Address> {
    // SAFETY: any symbol can be taken as an address.
    unsafe { library.get::<Address>(symbol) }.ok().map(|address| *address).filter(|address| !address.is_null())
}
