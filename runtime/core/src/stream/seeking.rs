//! Moves a stream within its file, and turns it from reading to writing and back, as C allows.

use std::fs::File;
use std::io::{self, ErrorKind, Seek, SeekFrom};

use super::{Device, Flushing, Mode, Stream, give_back_input, system, writers};

impl Stream {
    /// Lends `work` the file under this stream, unless that is a standard one.
    pub fn with_file<T>(&self, work: impl FnOnce(&File) -> T) -> Option<T> {
        match &*self.device.borrow() {
            Device::Reader { file, .. } | Device::Writer { file, .. } => Some(work(file)),
            _ => None,
        }
    }

    /// `SeekFrom::Current` counts from what the program has read or written, whatever is in the buffer.
    pub fn seek(&self, target: SeekFrom) -> io::Result<()> {
        let is_stdin = matches!(*self.device.borrow(), Device::Stdin);
        if is_stdin {
            give_back_input();
        }
        self.try_flush()?;
        let unread = (self.input.borrow().len() - self.consumed.get()) as i64;
        let target = if let SeekFrom::Current(offset) = target { SeekFrom::Current(offset - unread) } else { target };
        let moved = match is_stdin {
            true => system::input_file().map(|mut file| file.seek(target)),
            false => self.with_file(|mut file| file.seek(target)),
        };
        moved.ok_or(ErrorKind::NotSeekable)??;
        self.input.borrow_mut().clear();
        self.consumed.set(0);
        Ok(())
    }

    /// Has a stream whose file is open both ways go on in `mode`, from where it is.
    pub fn turn(&self, mode: Mode) -> io::Result<()> {
        if matches!(*self.device.borrow(), Device::Reader { .. }) == (mode == Mode::Read) {
            return Ok(());
        }
        match self.seek(SeekFrom::Current(0)) {
            Err(error) if error.kind() != ErrorKind::NotSeekable => return Err(error),
            _ => writers::remove(self),
        }
        self.flushing.set(Flushing::Undecided);
        self.input.borrow_mut().clear();
        self.consumed.set(0);
        let turned = match self.device.replace(Device::Closed) {
            Device::Reader { file, may_wait } => Device::Writer { file, may_wait },
            Device::Writer { file, may_wait } => Device::Reader { file, may_wait },
            other => other,
        };
        self.device.replace(turned);
        Ok(())
    }
}
