//! Writing to one stream, and when what was written is flushed.

use std::io::{self, Write};

use super::{BUFFER_BYTES, Device, Flushing, Stream, send_all, system, writers};
use crate::fault::{Fault, Outcome};
use crate::process::describe;
use crate::signal;

impl Stream {
    #[inline]
    pub fn write(&self, bytes: &[u8]) -> Outcome {
        self.write_with(|output| output.extend_from_slice(bytes))
    }

    /// Lets `produce` append straight to the buffer. It must not use any stream.
    #[inline]
    pub fn write_with(&self, produce: impl FnOnce(&mut Vec<u8>)) -> Outcome {
        if self.append(produce)? { self.flush() } else { Ok(()) }
    }

    /// [`Self::write`], for a caller that tells the program of a failure in its own way. The stream must be open for writing.
    pub fn try_write(&self, bytes: &[u8]) -> Outcome<io::Result<()>> {
        if let Some(error) = self.failure.take() {
            return Ok(Err(error));
        }
        Ok(if self.append(|output| output.extend_from_slice(bytes))? { self.try_flush() } else { Ok(()) })
    }

    pub fn try_flush(&self) -> io::Result<()> {
        self.send();
        self.failure.take().map_or(Ok(()), Err)
    }

    /// Says whether a flush is due.
    #[inline]
    fn append(&self, produce: impl FnOnce(&mut Vec<u8>)) -> Outcome<bool> {
        if self.flushing.get() != Flushing::WhenFull {
            self.prepare_to_write()?;
        }
        writers::MAY_HAVE_PENDING.set(true);
        let start = self.output.borrow().len();
        self.settled.set(start);
        let is_due = signal::deferring(|| {
            let mut output = self.output.borrow_mut();
            produce(&mut output);
            output.len() >= BUFFER_BYTES
                || match self.flushing.get() {
                    Flushing::WhenFull => false,
                    Flushing::AtNewline => output[start..].contains(&b'\n'),
                    Flushing::Always | Flushing::Undecided => true,
                }
        });
        Ok(is_due)
    }

    pub fn flush(&self) -> Outcome {
        self.send();
        self.raise_failure()
    }

    #[cold]
    fn prepare_to_write(&self) -> Outcome {
        if self.flushing.get() == Flushing::Undecided {
            self.raise_failure()?;
            self.flushing.set(match &*self.device.borrow() {
                Device::Stdin | Device::Reader { .. } | Device::Closed => return Err(self.refusal("writing")),
                Device::Stderr => Flushing::Always,
                _ if self.is_terminal() => Flushing::AtNewline,
                _ => Flushing::WhenFull,
            });
            writers::add(self);
        }
        if self.flushing.get() == Flushing::Always {
            send_all();
        }
        Ok(())
    }

    /// Flushes, and keeps any failure. The buffer is emptied even then, so that one failure is reported once.
    pub(super) fn send(&self) {
        if !self.output.try_borrow_mut().is_ok_and(|output| !output.is_empty()) {
            return;
        }
        writers::flush_sharer();
        let result = signal::deferring(|| {
            self.settled.set(0);
            let mut output = self.output.borrow_mut();
            let mut unsent = output.as_slice();
            let result = self.with_sink(|sink| system::write(sink, &mut unsent, signal::is_pending));
            let done = if result.is_ok() { output.len() - unsent.len() } else { output.len() };
            output.drain(..done);
            result
        });
        let Err(error) = result else { return };
        match error.kind() == io::ErrorKind::BrokenPipe
            && matches!(*self.device.borrow(), Device::Stdout | Device::Stderr)
        {
            true => writers::reader_has_gone(),
            false => self.keep_failure(error),
        }
    }

    pub(super) fn with_sink(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        match &*self.device.borrow() {
            Device::Stdout => write(&mut system::Standard::Output),
            Device::Stderr => write(&mut system::Standard::Error),
            Device::Writer { file, .. } => write(&mut &*file),
            _ => write(&mut io::sink()),
        }
    }

    pub(super) fn keep_failure(&self, error: io::Error) {
        self.failure.set(self.failure.take().or(Some(error)));
        self.flushing.set(Flushing::Undecided);
        writers::add(self);
    }

    pub(super) fn raise_failure(&self) -> Outcome {
        self.failure.take().map_or(Ok(()), |error| Err(Fault::new(self.write_failure(&error))))
    }

    pub(super) fn write_failure(&self, error: &io::Error) -> String {
        format!("cannot write to \"{}\": {}", String::from_utf8_lossy(&self.name), describe(error))
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        self.send();
        if let Device::Writer { .. } = self.device.get_mut() {
            writers::remove(self);
            writers::give_up_on(self);
        }
    }
}
