//! An open file as C has it: a buffered stream that can also seek, change direction and take bytes back.

use std::fs;
use std::io::{self, Seek, SeekFrom};
use std::process::Child;
use std::rc::Rc;

use enigma_core::stream::{self, Mode, Stream};
use enigma_core::{Fault, Outcome, child, process};

use super::processes::wait_status;
use crate::library::scanf::Source;

enum Backing {
    Standard(&'static Stream),
    /// A stream goes one way, so `stream` is made anew from `handle` at each seek and change of direction.
    Opened {
        stream: Rc<Stream>,
        handle: fs::File,
        direction: Mode,
        is_two_way: bool,
    },
}

pub struct File {
    backing: Backing,
    /// Bytes to be read before the stream's, the next one last.
    pushed_back: Vec<u8>,
    /// Where in the file the stream's next byte is, while it is being read.
    position: u64,
    /// Whether a read has met the end.
    pub has_ended: bool,
    is_unbuffered: bool,
    /// The process at the other end of a pipe.
    child: Option<Child>,
}

impl File {
    fn on(backing: Backing) -> Self {
        Self { backing, pushed_back: Vec::new(), position: 0, has_ended: false, is_unbuffered: false, child: None }
    }

    pub fn standard(stream: &'static Stream) -> Self {
        Self::on(Backing::Standard(stream))
    }

    pub fn new(name: &[u8], handle: fs::File, can_read: bool, can_write: bool) -> io::Result<Self> {
        let direction = if can_read { Mode::Read } else { Mode::Write };
        let stream = Stream::from_file(name, handle.try_clone()?, direction)?;
        Ok(Self::on(Backing::Opened { stream, handle, direction, is_two_way: can_read && can_write }))
    }

    pub fn piped_to(self, child: Child) -> Self {
        Self { child: Some(child), ..self }
    }

    pub fn is_feeding_a_process(&self) -> bool {
        self.child.is_some() && matches!(self.backing, Backing::Opened { direction: Mode::Write, .. })
    }

    /// The descriptor under this file, unless it is a standard one.
    #[cfg(unix)]
    pub fn handle(&self) -> Option<&fs::File> {
        if let Backing::Opened { handle, .. } = &self.backing { Some(handle) } else { None }
    }

    fn stream(&self) -> &Stream {
        match &self.backing {
            Backing::Standard(stream) => stream,
            Backing::Opened { stream, .. } => stream,
        }
    }

    /// The stream, turned to go the `wanted` way if the file allows both.
    fn stream_for(&mut self, wanted: Mode) -> Outcome<&Stream> {
        if matches!(self.backing, Backing::Opened { direction, is_two_way: true, .. } if direction != wanted) {
            self.stream().flush()?;
            let sought = self.move_handle(SeekFrom::Current(0));
            let sought = sought.or_else(|it| if it.kind() == io::ErrorKind::NotSeekable { Ok(()) } else { Err(it) });
            sought.and_then(|()| self.restart(Some(wanted))).map_err(|it| Fault::new(process::describe(&it)))?;
        }
        Ok(self.stream())
    }

    /// Pending output must have been flushed.
    pub fn seek(&mut self, target: SeekFrom) -> io::Result<()> {
        self.move_handle(target).and_then(|()| self.restart(None))
    }

    fn move_handle(&mut self, target: SeekFrom) -> io::Result<()> {
        let Backing::Opened { handle, direction, .. } = &mut self.backing else {
            return Err(io::Error::from_raw_os_error(libc::ESPIPE));
        };
        // The handle of a stream that is being read has run ahead.
        let reached = self.position.saturating_sub(self.pushed_back.len() as u64);
        self.position = handle.seek(match target {
            SeekFrom::Current(offset) if *direction == Mode::Read => {
                SeekFrom::Start(reached.wrapping_add_signed(offset))
            }
            target => target,
        })?;
        Ok(())
    }

    fn restart(&mut self, new_direction: Option<Mode>) -> io::Result<()> {
        if let Backing::Opened { stream, handle, direction, .. } = &mut self.backing {
            *direction = new_direction.unwrap_or(*direction);
            *stream = Stream::from_file(stream.name(), handle.try_clone()?, *direction)?;
        }
        self.pushed_back.clear();
        self.has_ended = false;
        Ok(())
    }

    pub fn read_byte(&mut self) -> Outcome<Option<u8>> {
        if let Some(byte) = self.pushed_back.pop() {
            return Ok(Some(byte));
        }
        let byte = self.stream_for(Mode::Read)?.read_byte()?;
        self.position += u64::from(byte.is_some());
        self.has_ended = byte.is_none();
        Ok(byte)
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

    pub fn write(&mut self, bytes: &[u8]) -> Outcome {
        self.stream_for(Mode::Write)?.write(bytes)?;
        self.flush_if_unbuffered()
    }

    pub fn set_unbuffered(&mut self, is_unbuffered: bool) -> Outcome {
        self.is_unbuffered = is_unbuffered;
        self.flush_if_unbuffered()
    }

    pub fn flush_if_unbuffered(&self) -> Outcome {
        if !self.is_unbuffered {
            return Ok(());
        }
        stream::send_all();
        self.stream().flush()
    }

    /// Gives the status of the process at the other end, or else 0.
    pub fn close(self) -> Outcome<i32> {
        if self.child.is_some() {
            stream::send_all();
        }
        let flushed = self.stream().flush();
        drop(self.backing);
        let wait = |child: Child| child::in_foreground(|| child.wait_with_output());
        let status = self.child.map_or(0, |child| wait(child).map_or(-1, |output| wait_status(output.status)));
        flushed.map(|()| status)
    }
}

impl Source for File {
    fn peek(&mut self) -> Outcome<Option<u8>> {
        if let Some(&byte) = self.pushed_back.last() {
            return Ok(Some(byte));
        }
        let byte = self.stream_for(Mode::Read)?.peek(1, |bytes| bytes.first().copied())?;
        self.has_ended = byte.is_none();
        Ok(byte)
    }

    fn skip(&mut self) {
        if self.pushed_back.pop().is_none() {
            self.stream().skip(1);
            self.position += 1;
        }
    }
}
