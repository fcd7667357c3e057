//! The calls that reach the system, made to wait where it says to try again.
#![allow(unsafe_code)]

use std::io::{self, ErrorKind, Read, Write};
use std::time::Duration;

#[cfg(unix)]
pub use self::unix::*;
#[cfg(windows)]
pub use self::windows::*;
use crate::interrupt;

#[derive(Clone, Copy)]
pub enum Standard {
    #[cfg(unix)]
    Input = 0,
    Output = 1,
    Error = 2,
}

impl Write for Standard {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        write_standard(*self, bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Once Ctrl-C has raised the [`interrupt`] flag, this stops waiting and reads nothing.
pub fn read(source: &mut dyn Read, buffer: &mut [u8]) -> io::Result<usize> {
    patiently(|| if interrupt::check().is_ok() { source.read(buffer) } else { Ok(0) })
}

/// Writes all of `bytes`, unless `must_stop` says so first, and leaves in them what was not written.
pub fn write(sink: &mut dyn Write, bytes: &mut &[u8], must_stop: fn() -> bool) -> io::Result<()> {
    while !bytes.is_empty() {
        match patiently(|| if must_stop() { Ok(None) } else { sink.write(bytes).map(Some) })? {
            None => break,
            Some(0) => return Err(ErrorKind::WriteZero.into()),
            Some(written) => *bytes = &bytes[written..],
        }
    }
    Ok(())
}

/// There is nowhere left to report a failure of this.
pub fn write_to_stderr(mut message: &[u8]) {
    let _ = write(&mut Standard::Error, &mut message, || false);
}

/// Another process may have made a shared pipe or terminal non-blocking, which a script should never notice.
fn patiently<T>(mut attempt: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match attempt() {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) if error.kind() == ErrorKind::WouldBlock => std::thread::sleep(Duration::from_millis(1)),
            result => return result,
        }
    }
}

#[cfg(unix)]
mod unix {
    use std::fs::File;
    use std::io::{self, ErrorKind, IsTerminal, Read, Write};
    use std::mem::ManuallyDrop;
    use std::os::fd::{FromRawFd, IntoRawFd};
    use std::path::Path;

    use super::Standard;

    /// Rust's own handles have buffers, and hide some failures.
    fn file(standard: Standard) -> ManuallyDrop<File> {
        // SAFETY: the standard descriptors stay open for the life of the process, and this file never closes its own.
        ManuallyDrop::new(unsafe { File::from_raw_fd(standard as i32) })
    }

    pub fn read_standard(buffer: &mut [u8]) -> io::Result<usize> {
        file(Standard::Input).read(buffer)
    }

    pub fn write_standard(standard: Standard, bytes: &[u8]) -> io::Result<usize> {
        file(standard).write(bytes)
    }

    /// Standard input, unless seeking in it could seem to work and do nothing.
    pub fn input_file() -> Option<ManuallyDrop<File>> {
        Some(file(Standard::Input)).filter(|file| !file.is_terminal())
    }

    /// A network file system may tell only now that a write has failed.
    pub fn close(file: File) -> io::Result<()> {
        // SAFETY: the descriptor is this function's own.
        let error = (unsafe { libc::close(file.into_raw_fd()) } != 0).then(io::Error::last_os_error);
        error.filter(|error| error.kind() != ErrorKind::Interrupted).map_or(Ok(()), Err)
    }

    /// A copy of the descriptor that `path` is a name of, if that is open for writing.
    pub fn descriptor_named(path: &Path) -> Option<io::Result<File>> {
        let number = match path.to_str()? {
            "/dev/stdout" => libc::STDOUT_FILENO,
            "/dev/stderr" => libc::STDERR_FILENO,
            path => path.strip_prefix("/dev/fd/").or_else(|| path.strip_prefix("/proc/self/fd/"))?.parse().ok()?,
        };
        // SAFETY: both requests take any number, and the copy is a new descriptor that nothing else owns.
        unsafe {
            let flags = libc::fcntl(number, libc::F_GETFL);
            (flags >= 0 && flags & libc::O_ACCMODE != libc::O_RDONLY).then(|| {
                match libc::fcntl(number, libc::F_DUPFD_CLOEXEC, 3) {
                    ..0 => Err(io::Error::last_os_error()),
                    copy => Ok(File::from_raw_fd(copy)),
                }
            })
        }
    }
}

#[cfg(windows)]
mod windows {
    use std::fs::File;
    use std::io::{self, IsTerminal, Read, Write};
    use std::mem::ManuallyDrop;
    use std::os::windows::io::{AsRawHandle, FromRawHandle};
    use std::path::Path;

    use windows_sys::Win32::Storage::FileSystem::{FILE_TYPE_DISK, GetFileType};

    use super::Standard;

    /// A console holds UTF-16, which Rust's own handles convert. The buffers that come here are large enough to go round theirs.
    pub fn read_standard(buffer: &mut [u8]) -> io::Result<usize> {
        io::stdin().read(buffer)
    }

    /// A console shows each byte that is not UTF-8 as a replacement character.
    pub fn write_standard(standard: Standard, bytes: &[u8]) -> io::Result<usize> {
        fn write_to(mut handle: impl Write + IsTerminal, bytes: &[u8]) -> io::Result<usize> {
            match handle.is_terminal() {
                true => bytes.utf8_chunks().try_for_each(|chunk| {
                    handle.write_all(chunk.valid().as_bytes())?;
                    handle.write_all(if chunk.invalid().is_empty() { "" } else { "\u{fffd}" }.as_bytes())
                })?,
                false => handle.write_all(bytes)?,
            }
            handle.flush().map(|()| bytes.len())
        }
        match standard {
            Standard::Error => write_to(io::stderr(), bytes),
            Standard::Output => write_to(io::stdout(), bytes),
        }
    }

    /// Standard input, unless seeking in it could seem to work and do nothing.
    pub fn input_file() -> Option<ManuallyDrop<File>> {
        let handle = io::stdin().as_raw_handle();
        // SAFETY: any handle may be asked for its type. That of a file stays open, since this copy never closes it.
        unsafe { (GetFileType(handle) == FILE_TYPE_DISK).then(|| ManuallyDrop::new(File::from_raw_handle(handle))) }
    }

    pub fn close(file: File) -> io::Result<()> {
        drop(file);
        Ok(())
    }

    /// No path names a handle here.
    pub fn descriptor_named(_: &Path) -> Option<io::Result<File>> {
        None
    }
}
