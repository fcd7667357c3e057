//! The program's surroundings: its arguments, variables and directory, files' details, and the time.

use std::env;
use std::time::{Duration, SystemTime};

use enigma_core::Outcome;
use enigma_core::process::{self, os_string};

use crate::library::Arguments;
use crate::model::Model;
use crate::value::Value;

pub fn arguments(_: Arguments, _: &mut Model) -> Outcome<Value> {
    Ok(Value::list(process::arguments().iter().map(|argument| Value::string(argument))))
}

pub fn getenv(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    let value = env::var_os(os_string(arguments.text(0)?));
    Ok(value.map_or(Value::UNDEFINED, |value| Value::string(value.as_encoded_bytes())))
}

/// A name with no `=` is removed, as in C.
#[allow(unsafe_code)]
pub fn putenv(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    let mut parts = arguments.string(0)?.splitn(2, |byte| *byte == b'=').map(os_string);
    let name = parts.next().filter(|name| !name.is_empty()).ok_or_else(|| arguments.wrong(0, "\"name=value\""))?;
    // SAFETY: a program has one thread.
    unsafe {
        match parts.next() {
            Some(value) => env::set_var(name, value),
            None => env::remove_var(name),
        }
    }
    Ok(Value::int(0))
}

pub fn cd(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let path = arguments.text(0)?;
    model.library.system.require(env::set_current_dir(os_string(path)), "change to", path).map(|()| Value::UNDEFINED)
}

pub fn cwd(_: Arguments, model: &mut Model) -> Outcome<Value> {
    let directory = model.library.system.require(env::current_dir(), "find", b".")?;
    Ok(Value::string(directory.as_os_str().as_encoded_bytes()))
}

pub fn error_no(_: Arguments, model: &mut Model) -> Outcome<Value> {
    Ok(Value::int(model.library.system.error_number))
}

fn since_1970() -> Duration {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
}

pub fn time(_: Arguments, _: &mut Model) -> Outcome<Value> {
    Ok(Value::int(since_1970().as_secs() as i32))
}

pub fn ftime(_: Arguments, _: &mut Model) -> Outcome<Value> {
    let now = since_1970();
    Ok(Value::list([now.as_secs() as i32, now.subsec_millis() as i32].map(Value::int)))
}

#[allow(unsafe_code)]
pub fn gettime(_: Arguments, _: &mut Model) -> Outcome<Value> {
    unsafe extern "C" {
        #[cfg_attr(windows, link_name = "_tzset")]
        fn tzset();
    }
    // SAFETY: an all-zero `tm` is valid, and both pointers are to live values of the right types.
    let now = unsafe {
        // `putenv` may have changed the zone.
        tzset();
        let mut now: libc::tm = std::mem::zeroed();
        #[cfg(unix)]
        libc::localtime_r(&(since_1970().as_secs() as _), &mut now);
        #[cfg(windows)]
        libc::localtime_s(&mut now, &(since_1970().as_secs() as _));
        now
    };
    let fields = [now.tm_sec, now.tm_min, now.tm_hour, now.tm_mday, now.tm_mon + 1, now.tm_year, now.tm_wday];
    Ok(Value::list(fields.map(Value::int)))
}

pub fn stat(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let path = arguments.text(0)?;
    enigma_core::stream::send_all();
    let file = model.library.system.require(std::fs::metadata(os_string(path)), "examine", path)?;
    #[cfg(unix)]
    let fields = {
        use std::os::unix::fs::MetadataExt;
        [file.uid().into(), file.gid().into(), file.size() as i64, file.atime(), file.mtime(), file.ctime()]
    };
    // As in the C library of Windows, a file has no owner, and its last time is that of its creation.
    #[cfg(windows)]
    let fields = {
        let seconds = |time: SystemTime| time.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_secs();
        let [read, written, made] = [file.accessed(), file.modified(), file.created()].map(|it| it.map_or(0, seconds));
        [0, 0, file.len(), read, written, made]
    };
    Ok(Value::list(fields.map(|field| Value::int(field as i32))))
}
