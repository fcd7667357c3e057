//! Gets pending output out of a process that is about to die, of a signal or for want of memory.
//!
//! The program is stopped at any point and will not go on. So nothing here allocates, and nothing waits for a borrow to end.
#![allow(unsafe_code)]

use std::ptr;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering};

use super::writers::{List, SHARER, WRITERS};
use super::{BUFFER_BYTES, Device, Stream, system};

/// As much as any pipe takes at one stroke.
const PIECE_BYTES: usize = 512;

/// The program's streams, for a handler that runs on another thread.
static ADOPTED: AtomicPtr<List> = AtomicPtr::new(ptr::null_mut());
static HAS_BEGUN: AtomicBool = AtomicBool::new(false);

pub fn adopt_this_thread() {
    WRITERS.with(|writers| ADOPTED.store(ptr::from_ref::<List>(writers).cast_mut(), Ordering::Relaxed));
}

/// Writes what is pending, once. Files come first, since they cannot be kept waiting; `before_waiting` precedes each write that can.
///
/// # Safety
/// The program's thread must be this one or be stopped, and must not run on afterwards.
pub unsafe fn flush(before_waiting: fn()) {
    let list = ADOPTED.load(Ordering::Relaxed);
    if HAS_BEGUN.swap(true, Ordering::Relaxed) || list.is_null() {
        return;
    }
    // SAFETY: the list is never dropped, the streams in it are alive, and nothing else is running that could change them.
    let streams = || unsafe { (*(*list).as_ptr()).iter().map(|&stream| &*stream) };
    let is_file = |stream: &&Stream| matches!(*stream.device.borrow(), Device::Writer { may_wait: false, .. });
    // SAFETY: as above.
    let pending = |stream| unsafe { pending(stream) };
    streams().filter(is_file).for_each(|stream| drop(send(stream, pending(stream))));
    before_waiting();
    SHARER.get().map(|flush| flush());
    // Whoever stops a flood on a terminal does not want the rest of it.
    for stream in streams().filter(|it| !is_file(it) && (pending(it).len() <= BUFFER_BYTES || !it.is_terminal())) {
        let _ =
            pending(stream).chunks(PIECE_BYTES).inspect(|_| before_waiting()).try_for_each(|piece| send(stream, piece));
    }
}

/// For the allocator, which never returns to the program from here.
pub fn with_last_words(message: &[u8]) {
    if WRITERS.with(|own| ptr::eq::<List>(&**own, ADOPTED.load(Ordering::Relaxed))) {
        // SAFETY: this is the program's thread, and the caller ends the process.
        unsafe { flush(|| ()) };
    }
    system::write_to_stderr(message);
}

/// What finished writes have left in the buffer. One that could not grow still holds them.
unsafe fn pending(stream: &Stream) -> &[u8] {
    // SAFETY: whoever has borrowed the buffer will not run again.
    let output = unsafe { &*stream.output.as_ptr() };
    let is_in_use = stream.output.try_borrow().is_err();
    output.get(..if is_in_use { stream.settled.get() } else { output.len() }).unwrap_or_default()
}

fn send(stream: &Stream, mut bytes: &[u8]) -> std::io::Result<()> {
    stream.with_sink(|sink| system::write(sink, &mut bytes, || false))
}
