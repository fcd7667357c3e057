//! Reading from streams: by character, by byte, by line, or all at once.

use std::io::{self, Read};

use super::{BUFFER_BYTES, Device, Stream, flush_all, system};
use crate::fault::Outcome;
use crate::process::describe;
use crate::{fail, interrupt, utf8};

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
            let (newline, available) =
                self.unread(|bytes| (bytes[searched..].iter().position(|&byte| byte == b'\n'), bytes.len()));
            match newline {
                Some(offset) => return Ok(self.consume(searched + offset + 1, take)),
                None if self.refill()? => searched = available,
                None => return Ok(self.consume(available, take)),
            }
        }
    }

    /// All that is left.
    pub fn read_all(&self) -> Outcome<Vec<u8>> {
        while self.refill()? {}
        Ok(self.input.take())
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
            Device::Stdin => &mut io::stdin(),
            Device::Reader { file, .. } => &mut &*file,
            Device::Null => return Ok(false),
            _ => return Err(self.refusal("reading")),
        };
        if !matches!(*device, Device::Reader { may_wait: false, .. }) {
            flush_all()?;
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
