//! An open file as C has it: a buffered stream that can also seek, change direction and take bytes back.
//!
//! What fails is told by a result, and the cause is kept for `error_no`. Only the standard streams raise a failure to write.

use std::fs;
use std::io::{self, SeekFrom};
use std::process::Child;
use std::rc::Rc;

use enigma_core::stream::{self, Mode, Stream};
use enigma_core::{Outcome, child};

use super::processes::wait_status;
use crate::library::numerals::Source;

enum Backing {
    Standard(&'static Stream),
    Opened(Rc<Stream>),
}

pub struct File {
    backing: Backing,
    can_read: bool,
    can_write: bool,
    /// Bytes to be read before the stream's, the next one last.
    pushed_back: Vec<u8>,
    /// Whether a read has met the end. No other is tried until a seek or `ungetc`.
    pub has_ended: bool,
    is_unbuffered: bool,
    /// Why the last operation failed, until that is noted.
    pub error: Option<io::Error>,
    /// The process at the other end of a pipe.
    child: Option<Child>,
}

impl File {
    fn on(backing: Backing, can_read: bool, can_write: bool) -> Self {
        let (pushed_back, has_ended, is_unbuffered, error, child) = Default::default();
        Self { backing, can_read, can_write, pushed_back, has_ended, is_unbuffered, error, child }
    }

    pub fn standard(stream: &'static Stream) -> Self {
        let is_input = std::ptr::eq(stream, stream::stdin());
        Self::on(Backing::Standard(stream), is_input, !is_input)
    }

    pub fn new(name: &[u8], handle: fs::File, can_read: bool, can_write: bool) -> io::Result<Self> {
        let stream = Stream::from_file(name, handle, if can_read { Mode::Read } else { Mode::Write })?;
        Ok(Self::on(Backing::Opened(stream), can_read, can_write))
    }

    pub fn piped_to(self, child: Child) -> Self {
        Self { child: Some(child), ..self }
    }

    pub fn is_feeding_a_process(&self) -> bool {
        self.child.is_some() && self.can_write
    }

    pub fn stream(&self) -> &Stream {
        match &self.backing {
            Backing::Standard(stream) => stream,
            Backing::Opened(stream) => stream,
        }
    }

    fn succeeds(&mut self, result: io::Result<()>) -> bool {
        result.map_err(|error| self.error = Some(error)).is_ok()
    }

    /// Whether the file can now be used in `mode`.
    fn turn(&mut self, mode: Mode) -> bool {
        let result = match (self.can_read, self.can_write, mode) {
            (true, true, Mode::Write) if !self.pushed_back.is_empty() => {
                self.seek(SeekFrom::Current(0));
                self.stream().turn(mode)
            }
            (true, true, _) => self.stream().turn(mode),
            (true, _, Mode::Read) | (_, true, Mode::Write) => Ok(()),
            _ => Err(io::Error::from_raw_os_error(libc::EBADF)),
        };
        self.succeeds(result)
    }

    pub fn seek(&mut self, target: SeekFrom) -> bool {
        let result = self.stream().seek(match target {
            SeekFrom::Current(offset) => SeekFrom::Current(offset - self.pushed_back.len() as i64),
            target => target,
        });
        if result.is_ok() {
            self.pushed_back.clear();
            self.has_ended = false;
        }
        self.succeeds(result)
    }

    pub fn read_byte(&mut self) -> Outcome<Option<u8>> {
        Ok(self.peek()?.inspect(|_| self.skip()))
    }

    /// The next line with its ending, or the first `most` bytes of it.
    pub fn read_line(&mut self, most: usize) -> Outcome<Vec<u8>> {
        let mut line = Vec::new();
        while line.len() < most && line.last() != Some(&b'\n') {
            let Some(byte) = self.read_byte()? else { break };
            line.push(byte);
        }
        Ok(line)
    }

    pub fn push_back(&mut self, byte: u8) {
        self.pushed_back.push(byte);
        self.has_ended = false;
    }

    /// Says whether it succeeded.
    pub fn write(&mut self, bytes: &[u8]) -> Outcome<bool> {
        if !self.turn(Mode::Write) {
            return Ok(false);
        }
        let Backing::Opened(stream) = &self.backing else {
            return self.stream().write(bytes).and_then(|()| self.flush_if_unbuffered()).map(|()| true);
        };
        let mut result = stream.try_write(bytes)?;
        if self.is_unbuffered {
            stream::send_all();
            result = result.and_then(|()| stream.try_flush());
        }
        Ok(self.succeeds(result))
    }

    pub fn set_unbuffered(&mut self, is_unbuffered: bool) {
        self.is_unbuffered = is_unbuffered;
        stream::send_all();
    }

    pub fn flush_if_unbuffered(&self) -> Outcome {
        if !self.is_unbuffered {
            return Ok(());
        }
        stream::send_all();
        self.stream().flush()
    }

    /// Gives the status of the process at the other end, or else 0.
    pub fn close(self) -> io::Result<i32> {
        if self.child.is_some() {
            stream::send_all();
        }
        let flushed = self.stream().try_flush();
        drop(self.backing);
        match self.child {
            Some(child) => match child::in_foreground(|| child.wait_with_output()).map(|it| wait_status(it.status))? {
                0 => flushed.map(|()| 0),
                status => Ok(status),
            },
            None => flushed.map(|()| 0),
        }
    }
}

impl Source for File {
    fn peek(&mut self) -> Outcome<Option<u8>> {
        if let Some(&byte) = self.pushed_back.last() {
            return Ok(Some(byte));
        }
        if self.has_ended || !self.turn(Mode::Read) {
            return Ok(None);
        }
        let byte = self.stream().peek(1, |bytes| bytes.first().copied())?;
        self.has_ended = byte.is_none();
        Ok(byte)
    }

    fn skip(&mut self) {
        if self.pushed_back.pop().is_none() {
            self.stream().skip(1);
        }
    }
}
