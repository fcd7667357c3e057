//! Reads ahead in standard input in such a way that what the program does not use can be given back.
//!
//! A file is wound back. Linux can copy from a pipe without emptying it, so there the bytes are taken only once they are used.

use std::io::{self, Read, Seek};

use super::system;

pub struct Input;

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        #[cfg(target_os = "linux")]
        if let Some(result) = pipe::look(buffer) {
            return result;
        }
        system::read_standard(buffer)
    }
}

/// Gives back as many as it can of the last `count` bytes that were read, and says how many.
pub fn give_back(count: usize) -> usize {
    #[cfg(target_os = "linux")]
    if let Some(left) = pipe::take_all_but(count) {
        return left;
    }
    let rewind = |file: &mut std::fs::File| file.seek_relative(-(count as i64)).is_ok();
    if count > 0 && system::input_file().is_some_and(|mut file| rewind(&mut file)) { count } else { 0 }
}

/// Other code in this process may read standard input at any time from now on, and must not see bytes a second time.
pub fn share() {
    #[cfg(target_os = "linux")]
    pipe::stop_looking();
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
mod pipe {
    use std::cell::{Cell, OnceCell};
    use std::io::{self, ErrorKind, PipeReader, PipeWriter, Read};
    use std::mem::ManuallyDrop;
    use std::os::fd::AsRawFd;

    /// Half of what a pipe holds, so that its writer has room to go on while the program works.
    const MOST_BYTES: usize = 32 << 10;

    thread_local! {
        /// The pipe through which the copies come, if standard input is one too.
        static COPIES: ManuallyDrop<OnceCell<Option<(PipeReader, PipeWriter)>>> = const { ManuallyDrop::new(OnceCell::new()) };
        /// How many bytes have been copied, and are still in standard input.
        static SEEN: Cell<usize> = const { Cell::new(0) };
        static IS_STOPPED: Cell<bool> = const { Cell::new(false) };
    }

    /// Takes what was seen before, and copies what follows. Gives nothing where that cannot be done.
    pub fn look(buffer: &mut [u8]) -> Option<io::Result<usize>> {
        take_all_but(0);
        if IS_STOPPED.get() {
            return None;
        }
        // SAFETY: this request only reads a setting, which nothing but a pipe has.
        let is_pipe = || unsafe { libc::fcntl(libc::STDIN_FILENO, libc::F_GETPIPE_SZ) } > 0;
        COPIES.with(|copies| {
            let (reader, writer) = copies.get_or_init(|| is_pipe().then(io::pipe)?.ok()).as_ref()?;
            // SAFETY: both descriptors are open, and no memory is passed.
            let count = unsafe { libc::tee(libc::STDIN_FILENO, writer.as_raw_fd(), buffer.len().min(MOST_BYTES), 0) };
            let Ok(count) = usize::try_from(count) else {
                let error = io::Error::last_os_error();
                return matches!(error.kind(), ErrorKind::Interrupted | ErrorKind::WouldBlock).then_some(Err(error));
            };
            SEEN.set(count);
            Some((&*reader).read_exact(&mut buffer[..count]).map(|()| count))
        })
    }

    /// Takes the bytes that were seen, but for at most the last `spared`, and says how many it left. Gives nothing if none was seen.
    pub fn take_all_but(spared: usize) -> Option<usize> {
        let seen = Some(SEEN.take()).filter(|&seen| seen > 0)?;
        let mut waiting: libc::c_int = 0;
        let mut taken = std::mem::MaybeUninit::<[u8; MOST_BYTES]>::uninit();
        // SAFETY: `waiting` and `taken` have room for what is written. Reading no more than is there cannot wait, even if
        // another process has been at the pipe.
        unsafe {
            libc::ioctl(libc::STDIN_FILENO, libc::FIONREAD, &mut waiting);
            libc::read(
                libc::STDIN_FILENO,
                taken.as_mut_ptr().cast(),
                seen.saturating_sub(spared).min(waiting as usize),
            );
        }
        Some(seen.min(spared))
    }

    pub fn stop_looking() {
        take_all_but(0);
        IS_STOPPED.set(true);
    }
}
