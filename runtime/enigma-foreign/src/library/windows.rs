//! Libraries on Windows, where each C runtime has its own heap, streams and `errno`.

use std::error::Error;
use std::ffi::c_int;
use std::path::Path;

use libloading::Library;

use super::{beside_program, exported, open};
use crate::boundary::errno_location;
use crate::convert::Address;

const ERROR_MOD_NOT_FOUND: i32 = 126;

unsafe extern "C" {
    safe fn __acrt_iob_func(index: u32) -> *mut libc::FILE;
}

/// Loads a library by its short name.
pub fn load(name: &str) -> Result<Library, String> {
    if is_of_runtime(name) {
        return runtime();
    }
    let bare = name.strip_prefix("lib").unwrap_or(name);
    for file in [format!("{name}.dll"), format!("lib{bare}.dll"), format!("{bare}.dll")] {
        // SAFETY: loading runs the library's initialisers, for which the program that names it answers.
        match (unsafe { Library::new(&file) }, beside_program(Path::new(&file))) {
            (Ok(loaded), _) => return Ok(loaded),
            (Err(_), Some(path)) => return open(&path),
            (Err(error), None) if code(&error) == Some(ERROR_MOD_NOT_FOUND) => {}
            (Err(error), None) => return Err(super::cause(&error)),
        }
    }
    Err(format!("no {name}.dll is installed, or a library that it needs is missing"))
}

fn code(error: &libloading::Error) -> Option<i32> {
    let text = error.source()?.to_string();
    text.strip_suffix(')')?.rsplit(' ').next()?.parse().ok()
}

pub fn open_file(file: &Path) -> Result<Library, libloading::Error> {
    use libloading::os::windows::{LOAD_WITH_ALTERED_SEARCH_PATH, Library};
    // With a whole path, the libraries that it needs are also sought beside it.
    let whole = std::path::absolute(file).ok().filter(|_| file.components().count() > 1);
    let flags = if whole.is_some() { LOAD_WITH_ALTERED_SEARCH_PATH } else { 0 };
    // SAFETY: as in `load`.
    unsafe { Library::load_with_flags(whole.as_deref().unwrap_or(file), flags) }.map(Into::into)
}

pub fn symbol(name: &str, library: &Library, symbol: &str) -> Option<Address> {
    if !is_of_runtime(name) {
        return exported(library, symbol);
    }
    // The runtime puts `_` before the names that are POSIX's. The older of the two has its own names for some of C99, and lacks
    // its mathematics, which keeps no state and so can come from the newer.
    let other_name = match symbol {
        "llabs" => "_abs64".into(),
        "atoll" => "_atoi64".into(),
        "strtoll" => "_strtoi64".into(),
        "strtoull" => "_strtoui64".into(),
        _ => format!("_{symbol}"),
    };
    linked(symbol).or_else(|| exported(library, symbol)).or_else(|| exported(library, &other_name)).or_else(|| {
        let newer = open(Path::new("ucrtbase.dll")).ok().filter(|_| name.ends_with('m'))?;
        exported(&std::mem::ManuallyDrop::new(newer), symbol)
    })
}

fn is_of_runtime(name: &str) -> bool {
    matches!(name, "c" | "m" | "libc" | "libm")
}

/// The one that this executable was linked with.
fn runtime() -> Result<Library, String> {
    let is_ours = |library: &Library| {
        // SAFETY: every runtime has this function, with this type.
        unsafe { library.get::<extern "C" fn() -> *mut c_int>("_errno") }.is_ok_and(|find| find() == errno_location())
    };
    let loaded = |file| libloading::os::windows::Library::open_already_loaded(file).ok().map(Library::from);
    let found = ["msvcrt.dll", "ucrtbase.dll"].into_iter().filter_map(loaded).find(is_ours);
    found.map_or_else(|| open(Path::new("ucrtbase.dll")), Ok)
}

/// What a C compiler would take from its own libraries and headers, and not from the runtime.
fn linked(symbol: &str) -> Option<Address> {
    let variable = |index| Some(Box::into_raw(Box::new(__acrt_iob_func(index))).cast());
    match symbol {
        "atexit" => Some(libc::atexit as Address),
        "stdin" => variable(0),
        "stdout" => variable(1),
        "stderr" => variable(2),
        _ => of_mingw(symbol),
    }
}

/// The runtime's own `printf` and `scanf` are older than C99: they lack `%zu`, and there is no `snprintf`.
#[cfg(target_env = "gnu")]
fn of_mingw(symbol: &str) -> Option<Address> {
    macro_rules! functions {
        ($($name:ident)*) => {{
            unsafe extern "C" {
                $(#[link_name = concat!("__mingw_", stringify!($name))] fn $name();)*
            }
            match symbol {
                $(stringify!($name) => Some($name as Address),)*
                _ => None,
            }
        }};
    }
    functions!(printf fprintf sprintf snprintf asprintf scanf fscanf sscanf)
}

#[cfg(not(target_env = "gnu"))]
fn of_mingw(_: &str) -> Option<Address> {
    None
}
