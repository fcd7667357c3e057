//! The streams that have been written to, and the flushing of them all.
//!
//! A flush that is only done in passing raises no fault. Its failure stays with the stream until the program next writes to that,
//! flushes it or closes it. If it never does, the failure is shown when the stream goes, and the exit status is 1.
#![allow(unsafe_code)]

use std::cell::{Cell, RefCell};
use std::io;
use std::mem::ManuallyDrop;
use std::ptr;

use super::{Stream, give_back_input, lookahead, stdout, system};
use crate::fault::Outcome;
use crate::{process, signal};

/// A stream never moves, and leaves the list before it is dropped. Standard output comes first.
pub(super) type List = RefCell<Vec<*const Stream>>;

/// Flushes the buffers of other code in this process, and tells whether standard output took them.
type Sharer = fn() -> io::Result<()>;

thread_local! {
    pub(super) static WRITERS: ManuallyDrop<List> = const { ManuallyDrop::new(RefCell::new(Vec::new())) };
    pub(super) static SHARER: Cell<Option<Sharer>> = const { Cell::new(None) };
    pub(super) static MAY_HAVE_PENDING: Cell<bool> = const { Cell::new(false) };
    /// A closed pipe must not hide the status or the fault of a program that is ending anyway.
    static IS_ENDING: Cell<bool> = const { Cell::new(false) };
    static HAS_LOST_OUTPUT: Cell<bool> = const { Cell::new(false) };
}

pub(super) fn add(stream: &Stream) {
    signal::deferring(|| {
        WRITERS.with(|writers| {
            let mut writers = writers.borrow_mut();
            if !writers.contains(&ptr::from_ref(stream)) {
                let index = if ptr::eq(stream, stdout()) { 0 } else { writers.len() };
                writers.insert(index, stream);
            }
        });
    });
}

pub(super) fn remove(stream: &Stream) {
    signal::deferring(|| WRITERS.with(|writers| writers.borrow_mut().retain(|&writer| !ptr::eq(writer, stream))));
}

/// `visit` must drop no stream.
fn each(visit: impl FnMut(&Stream)) {
    let writer = |index| WRITERS.with(|writers| writers.borrow().get::<usize>(index).copied());
    // SAFETY: a stream that is in the list is alive.
    (0..).map_while(writer).map(|stream| unsafe { &*stream }).for_each(visit);
}

/// Shares the standard streams with other code, such as C's stdio. Call [`send_all`] before that code runs: what it then buffers
/// is older than anything of ours, so it is flushed first.
pub fn share_with(sharer: Sharer) {
    SHARER.set(Some(sharer));
    lookahead::share();
}

/// Whether anything was written since the last [`send_all`].
#[inline(always)]
pub fn may_have_pending() -> bool {
    MAY_HAVE_PENDING.get()
}

pub(super) fn flush_sharer() {
    match SHARER.get().map_or(Ok(()), |flush| flush()) {
        Ok(()) => {}
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => reader_has_gone(),
        Err(error) => stdout().keep_failure(error),
    }
}

pub(super) fn reader_has_gone() {
    if !IS_ENDING.get() {
        process::exit(0);
    }
}

/// Flushes every stream in passing, because something else is about to happen that may depend on their output.
pub fn send_all() {
    MAY_HAVE_PENDING.set(false);
    flush_sharer();
    each(Stream::send);
}

/// Flushes every stream because the program asks for it, and raises the first failure.
pub fn flush_all() -> Outcome {
    send_all();
    let mut outcome = Ok(());
    each(|stream| {
        if outcome.is_ok() {
            outcome = stream.raise_failure();
        }
    });
    outcome
}

/// Shows `message` on standard error, after all that the program has written.
pub fn complain(message: &[u8]) {
    let was_ending = IS_ENDING.replace(true);
    send_all();
    IS_ENDING.set(was_ending);
    system::write_to_stderr(message);
}

/// Shows the failure that `stream` has kept, if any, since the program will not ask for it any more.
pub(super) fn give_up_on(stream: &Stream) {
    if let Some(error) = stream.failure.take() {
        HAS_LOST_OUTPUT.set(true);
        complain(["error: ", &stream.write_failure(&error), "\n"].concat().as_bytes());
    }
}

/// Leaves the streams as a program must before it ends, and says whether all its output was written or raised as a fault.
pub fn finish() -> bool {
    IS_ENDING.set(true);
    send_all();
    each(give_up_on);
    give_back_input();
    !HAS_LOST_OUTPUT.get()
}
