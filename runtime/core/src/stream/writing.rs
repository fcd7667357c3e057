//! Writing to streams, and when what was written is flushed.

use std::cell::Cell;
use std::io::{self, IsTerminal};
use std::mem::ManuallyDrop;

use super::{BUFFER_BYTES, Device, Flushing, Stream, WRITERS, stdout, system};
use crate::fault::{Fault, Outcome};
use crate::process::{self, describe};

thread_local! {
    /// The failure of a file that was dropped with output pending. The next [`flush_all`] raises it.
    static LOST_OUTPUT: ManuallyDrop<Cell<Option<String>>> = const { ManuallyDrop::new(Cell::new(None)) };
    static IS_EXITING: Cell<bool> = const { Cell::new(false) };
    static MAY_HAVE_PENDING: Cell<bool> = const { Cell::new(false) };
    static SHARER: Cell<Option<Sharer>> = const { Cell::new(None) };
}

/// Flushes the buffers of other code in this process, and tells whether standard output took them.
type Sharer = fn() -> io::Result<()>;

/// Keeps the output of other code, such as C's stdio, in order with ours. Call [`flush_all`] before that code runs:
/// what it then buffers is older than anything of ours, so it is flushed first.
pub fn share_output(sharer: Sharer) {
    SHARER.set(Some(sharer));
}

/// Whether anything was written since the last [`flush_all`].
#[inline(always)]
pub fn may_have_pending() -> bool {
    MAY_HAVE_PENDING.get()
}

fn flush_sharer() {
    match SHARER.get().map_or(Ok(()), |flush| flush()) {
        Ok(()) => {}
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => stdout().note_loss(&error),
        Err(_) if IS_EXITING.get() => {}
        Err(_) => process::exit(0),
    }
}

/// Flushes standard output and every open file, and raises the first failure.
pub fn flush_all() -> Outcome {
    MAY_HAVE_PENDING.set(false);
    flush_sharer();
    let mut failure = LOST_OUTPUT.with(|lost| lost.take());
    each_writer(|stream| {
        let result = stream.send_pending();
        failure = failure.take().or_else(|| result.err().map(|error| stream.write_failure(&error)));
    });
    failure.map_or(Ok(()), |message| Err(Fault::new(message)))
}

/// Like [`flush_all`], for a program that is ending anyway: a closed pipe must not hide its status or its fault.
pub(crate) fn flush_at_exit() -> Outcome {
    let was_exiting = IS_EXITING.replace(true);
    let flushed = flush_all();
    IS_EXITING.set(was_exiting);
    flushed
}

/// Flushes what can be flushed from inside the allocator, where a stream may be in the middle of a write.
pub(crate) fn flush_in_emergency() {
    if !IS_EXITING.replace(true) {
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
        MAY_HAVE_PENDING.set(true);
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
        if !self.output.try_borrow_mut().is_ok_and(|output| !output.is_empty()) {
            return Ok(());
        }
        flush_sharer();
        let mut output = self.output.borrow_mut();
        let result = match &*self.device.borrow() {
            Device::Stdout => system::write_all(&mut *system::unbuffered(io::stdout()), &output),
            Device::Stderr => system::write_all(&mut *system::unbuffered(io::stderr()), &output),
            Device::Writer(file) => system::write_all(&mut &*file, &output),
            _ => Ok(()),
        };
        output.clear();
        drop(output);
        let is_standard = matches!(*self.device.borrow(), Device::Stdout | Device::Stderr);
        if is_standard && result.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
            return if IS_EXITING.get() { Ok(()) } else { process::exit(0) };
        }
        result
    }

    fn note_loss(&self, error: &io::Error) {
        LOST_OUTPUT.with(|lost| lost.set(Some(self.write_failure(error))));
    }

    fn write_failure(&self, error: &io::Error) -> String {
        format!("cannot write to \"{}\": {}", String::from_utf8_lossy(&self.name), describe(error))
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        if let Err(error) = self.send_pending() {
            self.note_loss(&error);
        }
    }
}
