//! Reading from streams: by character, by byte, by line, or all at once.

use std::io::{BufRead, Read};

use super::{BUFFER_BYTES, Device, Stream, lookahead, send_all, stdin, system};
use crate::fault::Outcome;
use crate::process::describe;
use crate::{fail, interrupt, utf8};

fn count_lines(bytes: &[u8]) -> u64 {
    // A count that fits a byte lets the processor look at many at once.
    let count = |chunk: &[u8]| chunk.iter().fold(0u8, |count, &byte| count + u8::from(byte == b'\n'));
    bytes.chunks(128).map(|chunk| u64::from(count(chunk))).sum()
}

/// The length of the first line with its ending, if that is there.
fn line_length(bytes: &[u8]) -> Option<usize> {
    (&mut &*bytes).skip_until(b'\n').ok().filter(|&length| bytes[..length].ends_with(b"\n"))
}

/// Leaves what the program has not read of standard input to the next process that reads it, as far as the system allows.
pub fn give_back_input() {
    let stdin = stdin();
    let returned = lookahead::give_back(stdin.unread(<[u8]>::len));
    let mut input = stdin.input.borrow_mut();
    let kept = input.len() - returned;
    input.truncate(kept);
}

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
            let (newline, available) = self.unread(|bytes| (line_length(&bytes[searched..]), bytes.len()));
            match newline {
                Some(length) => return Ok(self.consume(searched + length, take)),
                None if self.refill()? => searched = available,
                None => return Ok(self.consume(available, take)),
            }
        }
    }

    /// Appends the next line, with its ending. A long line is not held twice, as it is by [`Self::read_line`].
    pub fn append_line(&self, line: &mut Vec<u8>) -> Outcome {
        loop {
            let (newline, available) = self.unread(|bytes| (line_length(bytes), bytes.len()));
            self.consume(newline.unwrap_or(available), |piece| line.extend_from_slice(piece));
            if newline.is_some() || !self.refill()? {
                return Ok(());
            }
        }
    }

    /// All that is left.
    pub fn read_all(&self) -> Outcome<Vec<u8>> {
        while self.refill()? {}
        Ok(self.input.take())
    }

    /// Lends `look` the input that has arrived, without reading it: at least `least` bytes, unless the input ends before.
    #[inline]
    pub fn peek<T>(&self, least: usize, look: impl FnOnce(&[u8]) -> T) -> Outcome<T> {
        while self.unread(<[u8]>::len) < least && self.refill()? {}
        Ok(self.unread(look))
    }

    /// Passes over bytes that [`Self::peek`] has shown.
    #[inline]
    pub fn skip(&self, length: usize) {
        self.consume(length, |_| ());
    }

    pub fn is_at_start(&self) -> bool {
        self.dropped_lines.get().is_none() && self.consumed.get() == 0
    }

    /// The number of the line that the next byte is in.
    pub fn line(&self) -> u64 {
        1 + self.dropped_lines.get().unwrap_or(0) + count_lines(&self.input.borrow()[..self.consumed.get()])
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
            Device::Stdin => &mut lookahead::Input,
            Device::Reader { file, .. } => &mut &*file,
            Device::Null => return Ok(false),
            _ => return Err(self.refusal("reading")),
        };
        if !matches!(*device, Device::Reader { may_wait: false, .. }) {
            send_all();
        }
        if !self.is_at_start() {
            self.dropped_lines.set(Some(self.line() - 1));
        }
        let mut input = self.input.borrow_mut();
        input.drain(..self.consumed.take());
        let kept = input.len();
        input.resize(kept + BUFFER_BYTES, 0);
        let result = system::read(source, &mut input[kept..]);
        input.truncate(kept + result.as_ref().map_or(0, |count| *count));
        interrupt::check()?;
        match result {
            Ok(count) => Ok(count > 0),
            Err(error) => fail!("cannot read \"{}\": {}", String::from_utf8_lossy(&self.name), describe(&error)),
        }
    }
}
