//! Buffered files and standard streams.
//!
//! Pending output is flushed before a file is opened, before a write to standard error, before a read that may wait,
//! and at every exit. Output to a terminal is flushed at each newline. A closed pipe ends the program quietly.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::fs::{File, OpenOptions};
use std::io::{self, IsTerminal, Read, Write};
use std::mem::ManuallyDrop;
use std::rc::{Rc, Weak};

use crate::fault::{Fault, Outcome};
use crate::process::{self, describe, os_string};
use crate::{fail, utf8};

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
    Writer(File),
    Closed,
}

/// When written bytes leave the buffer.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Flushing {
    /// Nothing has been written yet, or nothing may be.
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
    output: RefCell<Vec<u8>>,
    flushing: Cell<Flushing>,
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
    static WRITERS: ManuallyDrop<RefCell<Vec<Weak<Stream>>>> = const { ManuallyDrop::new(RefCell::new(Vec::new())) };
    /// The failure of a file that was dropped with output pending. The next [`flush_all`] raises it.
    static LOST_OUTPUT: Cell<Option<String>> = const { Cell::new(None) };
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

/// Flushes standard output and every open file, and raises the first failure.
pub fn flush_all() -> Outcome {
    let mut failure = LOST_OUTPUT.take();
    each_writer(|stream| {
        let result = stream.send_pending();
        failure = failure.take().or_else(|| result.err().map(|error| stream.write_failure(&error)));
    });
    failure.map_or(Ok(()), |message| Err(Fault::new(message)))
}

/// Flushes what can be flushed from inside the allocator, where a stream may be in the middle of a write.
pub(crate) fn flush_in_emergency() {
    thread_local!(static TRIED: Cell<bool> = const { Cell::new(false) });
    if !TRIED.replace(true) {
        each_writer(|stream| drop(stream.send_pending()));
    }
}

fn each_writer(mut visit: impl FnMut(&Stream)) {
    visit(stdout());
    WRITERS.with(|writers| {
        if let Ok(mut writers) = writers.try_borrow_mut() {
            writers.retain(|writer| {
                writer.upgrade().inspect(|stream| visit(stream)).is_some_and(|stream| stream.is_open())
            });
        }
    });
}

impl Stream {
    const fn new(name: Cow<'static, [u8]>, device: Device) -> Self {
        Self {
            name,
            device: RefCell::new(device),
            input: RefCell::new(Vec::new()),
            consumed: Cell::new(0),
            output: RefCell::new(Vec::new()),
            flushing: Cell::new(Flushing::Undecided),
        }
    }

    pub fn open(path: &[u8], mode: Mode) -> Outcome<Rc<Self>> {
        flush_all()?;
        let mut options = OpenOptions::new();
        match mode {
            Mode::Read => options.read(true),
            Mode::Write => options.write(true).create(true).truncate(true),
            Mode::Append => options.append(true).create(true),
        };
        match options.open(os_string(path)).and_then(|file| Self::from_file(path, file, mode)) {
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
            Mode::Write | Mode::Append => Device::Writer(file),
        };
        let stream = Rc::new(Self::new(name.to_vec().into(), device));
        if mode != Mode::Read {
            WRITERS.with(|writers| writers.borrow_mut().push(Rc::downgrade(&stream)));
        }
        Ok(stream)
    }

    pub fn name(&self) -> &[u8] {
        &self.name
    }

    pub fn is_open(&self) -> bool {
        !matches!(*self.device.borrow(), Device::Closed)
    }

    /// Closing twice is allowed. The null stream stays open.
    pub fn close(&self) -> Outcome {
        let flushed = self.flush();
        if !matches!(*self.device.borrow(), Device::Null) {
            self.device.replace(Device::Closed);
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

/// Writing.
impl Stream {
    #[inline]
    pub fn write(&self, bytes: &[u8]) -> Outcome {
        self.write_with(|output| output.extend_from_slice(bytes))
    }

    /// Lets `produce` append straight to the buffer. It must not use any stream.
    #[inline]
    pub fn write_with(&self, produce: impl FnOnce(&mut Vec<u8>)) -> Outcome {
        if self.flushing.get() != Flushing::WhenFull {
            self.prepare_to_write()?;
        }
        let mut output = self.output.borrow_mut();
        let start = output.len();
        produce(&mut output);
        let is_due = output.len() >= BUFFER_BYTES
            || match self.flushing.get() {
                Flushing::WhenFull => false,
                Flushing::AtNewline => output[start..].contains(&b'\n'),
                Flushing::Always | Flushing::Undecided => true,
            };
        drop(output);
        if is_due { self.flush() } else { Ok(()) }
    }

    pub fn flush(&self) -> Outcome {
        self.send_pending().map_err(|error| Fault::new(self.write_failure(&error)))
    }

    #[cold]
    fn prepare_to_write(&self) -> Outcome {
        if self.flushing.get() == Flushing::Undecided {
            self.flushing.set(match &*self.device.borrow() {
                Device::Stdout if io::stdout().is_terminal() => Flushing::AtNewline,
                Device::Writer(file) if file.is_terminal() => Flushing::AtNewline,
                Device::Stdout | Device::Writer(_) | Device::Null => Flushing::WhenFull,
                Device::Stderr => Flushing::Always,
                Device::Stdin | Device::Reader { .. } | Device::Closed => return Err(self.refusal("writing")),
            });
        }
        if self.flushing.get() == Flushing::Always { flush_all() } else { Ok(()) }
    }

    /// The buffer is emptied even on failure, so that one failure is reported once.
    fn send_pending(&self) -> io::Result<()> {
        let Some(mut output) = self.output.try_borrow_mut().ok().filter(|output| !output.is_empty()) else {
            return Ok(());
        };
        let result = match &*self.device.borrow() {
            Device::Stdout => io::stdout().write_all(&output).and_then(|()| io::stdout().flush()),
            Device::Stderr => io::stderr().write_all(&output),
            Device::Writer(file) => (&*file).write_all(&output),
            _ => Ok(()),
        };
        output.clear();
        drop(output);
        let is_standard = matches!(*self.device.borrow(), Device::Stdout | Device::Stderr);
        if is_standard && result.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
            process::exit(0);
        }
        result
    }

    fn write_failure(&self, error: &io::Error) -> String {
        format!("cannot write to \"{}\": {}", String::from_utf8_lossy(&self.name), describe(error))
    }
}

/// Reading.
impl Stream {
    /// The next character as [`utf8`] decodes it, or `None` at the end.
    #[inline(always)]
    pub fn read_char(&self) -> Outcome<Option<u32>> {
        let consumed = self.consumed.get();
        let next = self.input.try_borrow().ok().and_then(|input| input.get(consumed).copied());
        match next {
            Some(byte) if byte.is_ascii() => {
                self.consumed.set(consumed + 1);
                Ok(Some(byte.into()))
            }
            _ => self.read_any_char(),
        }
    }

    /// The next byte, or `None` at the end.
    pub fn read_byte(&self) -> Outcome<Option<u8>> {
        if self.unread(<[u8]>::is_empty) && !self.refill()? {
            return Ok(None);
        }
        Ok(Some(self.consume(1, |bytes| bytes[0])))
    }

    /// Lends `take` the next line with its ending; the line is empty at the end. It must not use this stream.
    pub fn read_line<T>(&self, take: impl FnOnce(&[u8]) -> T) -> Outcome<T> {
        let mut searched = 0;
        loop {
            let (newline, available) =
                self.unread(|bytes| (bytes[searched..].iter().position(|&byte| byte == b'\n'), bytes.len()));
            match newline {
                Some(offset) => return Ok(self.consume(searched + offset + 1, take)),
                None if self.refill()? => searched = available,
                None => return Ok(self.consume(available, take)),
            }
        }
    }

    /// All that is left.
    pub fn read_all(&self) -> Outcome<Vec<u8>> {
        while self.refill()? {}
        Ok(self.input.take())
    }

    #[cold]
    fn read_any_char(&self) -> Outcome<Option<u32>> {
        let is_cut = |bytes: &[u8]| match bytes {
            [] => true,
            [first, rest @ ..] => {
                bytes.len() < utf8::sequence_length(*first) && rest.iter().all(|byte| byte & 0xC0 == 0x80)
            }
        };
        while self.unread(is_cut) && self.refill()? {}
        let decoded = self.unread(|bytes| (!bytes.is_empty()).then(|| utf8::decode_first(bytes)));
        Ok(decoded.map(|(character, length)| self.consume(length, |_| character)))
    }

    fn unread<T>(&self, look: impl FnOnce(&[u8]) -> T) -> T {
        look(&self.input.borrow()[self.consumed.get()..])
    }

    fn consume<T>(&self, length: usize, take: impl FnOnce(&[u8]) -> T) -> T {
        let start = self.consumed.replace(self.consumed.get() + length);
        take(&self.input.borrow()[start..start + length])
    }

    /// Drops the consumed input and reads more. Gives false at the end.
    fn refill(&self) -> Outcome<bool> {
        let device = self.device.borrow();
        let source: &mut dyn Read = match &*device {
            Device::Stdin => &mut io::stdin(),
            Device::Reader { file, .. } => &mut &*file,
            Device::Null => return Ok(false),
            _ => return Err(self.refusal("reading")),
        };
        if !matches!(*device, Device::Reader { may_wait: false, .. }) {
            flush_all()?;
        }
        let mut input = self.input.borrow_mut();
        input.drain(..self.consumed.take());
        let kept = input.len();
        input.resize(kept + BUFFER_BYTES, 0);
        let result = loop {
            match source.read(&mut input[kept..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => break result,
            }
        };
        input.truncate(kept + result.as_ref().map_or(0, |count| *count));
        match result {
            Ok(count) => Ok(count > 0),
            Err(error) => fail!("cannot read \"{}\": {}", String::from_utf8_lossy(&self.name), describe(&error)),
        }
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        if let Err(error) = self.send_pending() {
            LOST_OUTPUT.set(Some(self.write_failure(&error)));
        }
    }
}
