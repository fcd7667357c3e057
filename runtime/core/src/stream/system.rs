//! The reads and writes that reach the system, made to wait where it says to try again.

use std::io::{self, ErrorKind, Read, Write};
use std::mem::ManuallyDrop;
use std::time::Duration;

use crate::interrupt;

/// A standard output stream as a plain file. Rust's own handles buffer by line, and hide some failures.
#[cfg(unix)]
#[allow(unsafe_code)]
pub fn unbuffered(handle: impl std::os::fd::AsRawFd) -> ManuallyDrop<std::fs::File> {
    // SAFETY: the standard descriptors stay open for the life of the process, and this file never closes its own.
    ManuallyDrop::new(unsafe { std::os::fd::FromRawFd::from_raw_fd(handle.as_raw_fd()) })
}

/// Elsewhere Rust's own handles are needed, to convert text for the console.
#[cfg(not(unix))]
pub fn unbuffered<Handle>(handle: Handle) -> ManuallyDrop<Handle> {
    ManuallyDrop::new(handle)
}

/// Once Ctrl-C has raised the [`interrupt`] flag, this stops waiting and reads nothing.
pub fn read(source: &mut dyn Read, buffer: &mut [u8]) -> io::Result<usize> {
    patiently(|| if interrupt::check().is_ok() { source.read(buffer) } else { Ok(0) })
}

pub fn write_all(sink: &mut dyn Write, mut bytes: &[u8]) -> io::Result<()> {
    while !bytes.is_empty() {
        match patiently(|| sink.write(bytes))? {
            0 => return Err(ErrorKind::WriteZero.into()),
            written => bytes = &bytes[written..],
        }
    }
    sink.flush()
}

/// Another process may have made a shared pipe or terminal non-blocking, which a script should never notice.
fn patiently(mut attempt: impl FnMut() -> io::Result<usize>) -> io::Result<usize> {
    loop {
        match attempt() {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) if error.kind() == ErrorKind::WouldBlock => std::thread::sleep(Duration::from_millis(1)),
            result => return result,
        }
    }
}
