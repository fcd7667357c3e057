//! Buffered files and standard streams.
//!
//! Pending output is flushed before a file is opened, before a write to standard error, before a read that may wait,
//! and at every exit. Output to a terminal is flushed at each newline. A closed pipe ends the program quietly.

mod lookahead;
mod reading;
pub(crate) mod rescue;
mod seeking;
mod system;
mod writers;
mod writing;

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::fs::{File, OpenOptions};
use std::io::{self, IsTerminal};
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::rc::Rc;

pub use reading::give_back_input;
pub(crate) use system::descriptor_named;
pub(crate) use writers::complain;
pub use writers::{finish, flush_all, may_have_pending, send_all, share_with};

use crate::cycles::descriptors;
use crate::fault::{Fault, Outcome};
use crate::process::{describe, os_string};
use crate::{fail, location};

const BUFFER_BYTES: usize = 64 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Read,
    Write,
    Append,
}

enum Device {
    Stdin,
    Stdout,
    Stderr,
    /// Swallows what is written, and reads as empty.
    Null,
    Reader {
        file: File,
        may_wait: bool,
    },
    Writer {
        file: File,
        may_wait: bool,
    },
    Closed,
}

/// When written bytes leave the buffer.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Flushing {
    /// Nothing has been written yet, nothing may be, or a failure is waiting to be raised.
    Undecided,
    WhenFull,
    AtNewline,
    Always,
}

pub struct Stream {
    name: Cow<'static, [u8]>,
    device: RefCell<Device>,
    /// Bytes read from the device, of which the program has had the first `consumed`.
    input: RefCell<Vec<u8>>,
    consumed: Cell<usize>,
    /// How many lines ended in the input that has left the buffer, once any has.
    dropped_lines: Cell<Option<u64>>,
    /// What separates the fields of its rows, once a reader of rows has found that out.
    pub separator: Cell<Option<u8>>,
    output: RefCell<Vec<u8>>,
    /// While `output` is borrowed, how much of it is from earlier writes and has not been sent.
    settled: Cell<usize>,
    flushing: Cell<Flushing>,
    /// Why output was lost, in a flush that the program did not ask of this stream.
    failure: Cell<Option<io::Error>>,
}

thread_local! {
    static STANDARD: ManuallyDrop<[Stream; 4]> = const {
        ManuallyDrop::new([
            Stream::new(Cow::Borrowed(b"stdin"), Device::Stdin),
            Stream::new(Cow::Borrowed(b"stdout"), Device::Stdout),
            Stream::new(Cow::Borrowed(b"stderr"), Device::Stderr),
            Stream::new(Cow::Borrowed(b"zero"), Device::Null),
        ])
    };
}

#[inline(always)]
#[allow(unsafe_code)]
fn standard(index: usize) -> &'static Stream {
    // SAFETY: the streams are never dropped, and a `Stream` is not `Sync`, so the reference stays on their thread.
    STANDARD.with(|streams| unsafe { &*std::ptr::from_ref(&streams[index]) })
}

#[inline(always)]
pub fn stdin() -> &'static Stream {
    standard(0)
}

#[inline(always)]
pub fn stdout() -> &'static Stream {
    standard(1)
}

#[inline(always)]
pub fn stderr() -> &'static Stream {
    standard(2)
}

/// The stream that swallows what is written, and reads as empty.
#[inline(always)]
pub fn null() -> &'static Stream {
    standard(3)
}

/// Opens a file as `options` say, once all files hold what was written to them.
///
/// A name such as `/dev/stdout` stands for the descriptor itself, so what that has written is not truncated or written over.
pub fn open_file(path: &[u8], options: &OpenOptions, mode: Mode) -> io::Result<File> {
    send_all();
    let path = PathBuf::from(os_string(path));
    if mode == Mode::Read {
        before_reading(&path);
    }
    descriptors::retrying(|| match mode {
        Mode::Read => options.open(location::or_beside_link(path.clone())),
        Mode::Append => descriptor_named(&path).unwrap_or_else(|| options.open(location::or_beside_link(path.clone()))),
        Mode::Write => descriptor_named(&path).unwrap_or_else(|| options.open(&path)),
    })
}

/// If `path` is a name of standard input, its reader is to go on where the program has got to.
pub fn before_reading(path: &Path) {
    if matches!(path.to_str(), Some("/dev/stdin" | "/dev/fd/0" | "/proc/self/fd/0")) {
        give_back_input();
    }
}

impl Stream {
    const fn new(name: Cow<'static, [u8]>, device: Device) -> Self {
        Self {
            name,
            device: RefCell::new(device),
            input: RefCell::new(Vec::new()),
            consumed: Cell::new(0),
            dropped_lines: Cell::new(None),
            separator: Cell::new(None),
            output: RefCell::new(Vec::new()),
            settled: Cell::new(0),
            flushing: Cell::new(Flushing::Undecided),
            failure: Cell::new(None),
        }
    }

    pub fn open(path: &[u8], mode: Mode) -> Outcome<Rc<Self>> {
        let mut options = OpenOptions::new();
        match mode {
            Mode::Read => options.read(true),
            Mode::Write => options.write(true).create(true).truncate(true),
            Mode::Append => options.append(true).create(true),
        };
        match open_file(path, &options, mode).and_then(|file| Self::from_file(path, file, mode)) {
            Ok(stream) => Ok(stream),
            Err(error) => fail!("cannot open \"{}\": {}", String::from_utf8_lossy(path), describe(&error)),
        }
    }

    /// Takes over a file, pipe or device that is already open.
    pub fn from_file(name: &[u8], file: File, mode: Mode) -> io::Result<Rc<Self>> {
        let kind = file.metadata()?.file_type();
        if kind.is_dir() {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        let device = match mode {
            Mode::Read => Device::Reader { file, may_wait: !kind.is_file() },
            Mode::Write | Mode::Append => Device::Writer { file, may_wait: !kind.is_file() },
        };
        Ok(Rc::new(Self::new(name.to_vec().into(), device)))
    }

    pub fn name(&self) -> &[u8] {
        &self.name
    }

    pub fn is_open(&self) -> bool {
        !matches!(*self.device.borrow(), Device::Closed)
    }

    pub fn is_terminal(&self) -> bool {
        match &*self.device.borrow() {
            Device::Stdin => io::stdin().is_terminal(),
            Device::Stdout => io::stdout().is_terminal(),
            Device::Stderr => io::stderr().is_terminal(),
            Device::Reader { file, .. } | Device::Writer { file, .. } => file.is_terminal(),
            Device::Null | Device::Closed => false,
        }
    }

    /// Closing twice is allowed. The null stream stays open.
    pub fn close(&self) -> Outcome {
        let mut flushed = self.flush();
        writers::remove(self);
        if matches!(*self.device.borrow(), Device::Stdin) {
            give_back_input();
        }
        if !matches!(*self.device.borrow(), Device::Null)
            && let Device::Writer { file, .. } = self.device.replace(Device::Closed)
        {
            flushed =
                flushed.and_then(|()| system::close(file).map_err(|error| Fault::new(self.write_failure(&error))));
        }
        self.input.take();
        self.consumed.set(0);
        self.flushing.set(Flushing::Undecided);
        flushed
    }

    fn refusal(&self, purpose: &str) -> Fault {
        let name = String::from_utf8_lossy(&self.name);
        Fault::new(match self.is_open() {
            true => format!("the file \"{name}\" is not open for {purpose}"),
            false => format!("the file \"{name}\" is closed"),
        })
    }
}
