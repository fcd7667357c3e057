//! Closes the files that only garbage holds, before the process runs out of descriptors.
//!
//! [`watch`] leaves garbage at most half of the descriptors that were free, so that C and other libraries find some.
//! Files can also become garbage after the last was opened, and for those there is [`retrying`].

use std::cell::RefCell;
use std::io;
use std::mem::ManuallyDrop;
use std::rc::{Rc, Weak};

use super::{Extent, collect};
use crate::stream::Stream;

/// Those of the standard streams.
const STANDARD_DESCRIPTORS: usize = 3;

struct Files {
    /// Some may have been closed since.
    opened: Vec<Weak<Stream>>,
    /// How many were open when the next collection was planned.
    kept: usize,
    /// How many make it due, or zero before the first plan.
    due_at: usize,
}

thread_local! {
    static FILES: ManuallyDrop<RefCell<Files>> =
        const { ManuallyDrop::new(RefCell::new(Files { opened: Vec::new(), kept: 0, due_at: 0 })) };
}

impl Files {
    fn count_open(&mut self) -> usize {
        self.opened.retain(|file| file.upgrade().is_some_and(|file| file.is_open()));
        self.opened.len()
    }

    fn plan(&mut self) {
        self.kept = self.count_open();
        self.due_at = self.kept + (limit().saturating_sub(STANDARD_DESCRIPTORS + self.kept) / 2).max(1);
    }

    fn review(&mut self) {
        if self.due_at == 0 {
            self.plan();
        } else if self.count_open() >= self.due_at {
            collect(Extent::Young);
            let open = self.count_open();
            if open >= self.kept.midpoint(self.due_at) {
                collect(Extent::Whole);
                self.plan();
            } else if open < self.kept {
                self.plan();
            }
        }
        // The next review comes when the list is full, so those opened until then pay for it.
        self.opened.reserve(self.opened.len());
    }
}

/// Call it with each file that becomes a value of the language. It may collect, as naming a suspect may.
pub fn watch(file: &Rc<Stream>) {
    FILES.with(|files| {
        let mut files = files.borrow_mut();
        files.opened.push(Rc::downgrade(file));
        if files.opened.len() >= files.due_at.min(files.opened.capacity()) {
            files.review();
        }
    });
}

/// If `attempt` fails for want of descriptors, collects and makes it once more.
pub fn retrying<T>(mut attempt: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    let mut has_collected = false;
    loop {
        match attempt() {
            Err(error) if are_used_up(&error) && !std::mem::replace(&mut has_collected, true) => collect(Extent::Whole),
            outcome => return outcome,
        }
    }
}

/// Whether this is the failure that [`retrying`] acts on. An error that wraps it hides it.
pub fn are_used_up(error: &io::Error) -> bool {
    #[cfg(unix)]
    const CODES: &[i32] = &[libc::EMFILE, libc::ENFILE];
    /// Windows' `ERROR_TOO_MANY_OPEN_FILES`.
    #[cfg(not(unix))]
    const CODES: &[i32] = &[4];
    error.raw_os_error().is_some_and(|code| CODES.contains(&code))
}

#[cfg(unix)]
fn limit() -> usize {
    let limit = crate::memory::resource_limit(libc::RLIMIT_NOFILE as _);
    limit.and_then(|limit| limit.try_into().ok()).unwrap_or(usize::MAX)
}

/// Windows gives a process this many handles.
#[cfg(not(unix))]
fn limit() -> usize {
    1 << 24
}
