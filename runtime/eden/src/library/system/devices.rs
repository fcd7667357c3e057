//! Serial lines, and Linux's input devices.
#![allow(unsafe_code)]

use std::fs::{File, OpenOptions};
use std::io::{self, IsTerminal, Read};
use std::mem;
use std::os::fd::AsRawFd;
use std::os::unix::fs::OpenOptionsExt;

use enigma_core::Outcome;
use enigma_core::process::os_string;

use super::descriptors::checked;
use crate::library::Arguments;
use crate::model::Model;
use crate::value::Value;

/// The kernel's `input_event`.
#[repr(C)]
struct Event {
    seconds: libc::c_long,
    microseconds: libc::c_long,
    kind: u16,
    code: u16,
    value: i32,
}

fn open(arguments: Arguments, model: &mut Model, open: fn(&std::ffi::OsStr) -> io::Result<File>) -> Outcome<Value> {
    let (system, path) = (&mut model.library.system, arguments.string(0)?);
    let file = system.require(open(&os_string(path)), "open", path)?;
    Ok(Value::int(system.raw.add(file)))
}

pub fn close(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    model.library.system.raw.remove(arguments.int(0)?).map(|()| Value::UNDEFINED)
}

pub fn rawserialopen(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    open(arguments, model, |path| {
        let line = OpenOptions::new().read(true).write(true).custom_flags(libc::O_NOCTTY).open(path)?;
        if line.is_terminal() {
            // SAFETY: an all-zero `termios` is valid, and the descriptor is open.
            unsafe {
                let mut settings = mem::zeroed();
                checked(libc::tcgetattr(line.as_raw_fd(), &mut settings))?;
                libc::cfmakeraw(&mut settings);
                checked(libc::tcsetattr(line.as_raw_fd(), libc::TCSANOW, &settings))?;
            }
        }
        Ok(line)
    })
}

pub fn usbhidopen(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    open(arguments, model, |path| OpenOptions::new().read(true).custom_flags(libc::O_NONBLOCK).open(path))
}

pub fn usbhidread(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let (system, number) = (&mut model.library.system, arguments.int(0)?);
    // A program may poll in a loop, which is as good as waiting.
    enigma_core::stream::send_all();
    let device = system.raw.get(number)?;
    let wanted = size_of::<Event>() - device.partial.len();
    let result = (&device.file).take(wanted as u64).read_to_end(&mut device.partial);
    let Ok(bytes) = <[u8; size_of::<Event>()]>::try_from(&*device.partial) else {
        let result = result.or_else(|error| if error.kind() == io::ErrorKind::WouldBlock { Ok(0) } else { Err(error) });
        return system.require(result, "read the device", number.to_string().as_bytes()).map(|_| Value::list([]));
    };
    device.partial.clear();
    // SAFETY: an `Event` is only integers, so any bytes of its size are one.
    let event = unsafe { mem::transmute::<[u8; size_of::<Event>()], Event>(bytes) };
    let time = Value::list([event.seconds, event.microseconds / 1000].map(|part| Value::int(part as i32)));
    Ok(Value::list([time, Value::int(event.kind.into()), Value::int(event.code.into()), Value::int(event.value)]))
}
