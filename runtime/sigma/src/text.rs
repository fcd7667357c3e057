//! Strs. Length and indexing take constant time, and appending to a str with one owner happens in place.

use std::hash::{Hash, Hasher};
use std::ops::Range;

use enigma_core::buffer::Buffer;

use crate::item::View;
use crate::{Item, number};

#[derive(Clone)]
pub struct Text(Storage);

/// Only `Wide` holds anything but ASCII, and it always does. So equal strs have equal [`Units`].
#[derive(Clone)]
enum Storage {
    Character(u8),
    Literal(&'static &'static str),
    Ascii(Buffer<u8>),
    Wide(Buffer<char>),
}

#[derive(PartialEq, Hash)]
enum Units<'a> {
    Ascii(&'a [u8]),
    Wide(&'a [char]),
}

impl Text {
    /// `literal` must be ASCII. The second reference keeps a str one word long.
    #[inline(always)]
    pub const fn ascii(literal: &'static &'static str) -> Self {
        Self(Storage::Literal(literal))
    }

    #[inline(always)]
    fn units(&self) -> Units<'_> {
        match &self.0 {
            Storage::Character(byte) => Units::Ascii(std::slice::from_ref(byte)),
            Storage::Literal(literal) => Units::Ascii(literal.as_bytes()),
            Storage::Ascii(bytes) => Units::Ascii(bytes),
            Storage::Wide(characters) => Units::Wide(characters),
        }
    }

    #[inline]
    pub(crate) fn length(&self) -> usize {
        match self.units() {
            Units::Ascii(bytes) => bytes.len(),
            Units::Wide(characters) => characters.len(),
        }
    }

    pub(crate) fn characters(&self) -> impl DoubleEndedIterator<Item = char> {
        let (bytes, characters): (&[u8], &[char]) = match self.units() {
            Units::Ascii(bytes) => (bytes, &[]),
            Units::Wide(characters) => (&[], characters),
        };
        bytes.iter().copied().map(char::from).chain(characters.iter().copied())
    }

    #[inline(always)]
    pub(crate) fn character(&self, index: usize) -> Option<Self> {
        match self.units() {
            Units::Ascii(bytes) => bytes.get(index).map(|&byte| Self(Storage::Character(byte))),
            Units::Wide(_) => self.part(index..index.checked_add(1)?),
        }
    }

    pub(crate) fn part(&self, range: Range<usize>) -> Option<Self> {
        Some(Self(match self.units() {
            Units::Ascii(bytes) => match bytes.get(range)? {
                [byte] => Storage::Character(*byte),
                part => Storage::Ascii(part.into()),
            },
            Units::Wide(characters) => match characters.get(range)? {
                [character] if character.is_ascii() => Storage::Character(*character as u8),
                part if part.iter().all(char::is_ascii) => Storage::Ascii(part.iter().map(|&c| c as u8).collect()),
                part => Storage::Wide(part.into()),
            },
        }))
    }

    /// This str followed by the text of `piece`, which is a num, a str or a tf.
    #[inline]
    #[must_use]
    pub fn join(mut self, piece: &impl Item) -> Self {
        self.append(piece.view());
        self
    }

    pub(crate) fn append(&mut self, piece: View) {
        match piece {
            View::Str(text) => match text.units() {
                Units::Ascii(bytes) => self.append_ascii(bytes),
                Units::Wide(characters) => self.append_wide(characters),
            },
            View::Num(num) => number::with_text(num, |digits| self.append_ascii(digits)),
            View::Tf(tf) => self.append_ascii(if tf { b"true" } else { b"fals" }),
            _ => unreachable!("only nums, strs and tfs are joined"),
        }
    }

    #[inline]
    fn append_ascii(&mut self, more: &[u8]) {
        let start = match &mut self.0 {
            Storage::Ascii(bytes) => return bytes.extend_from_slice(more),
            Storage::Wide(characters) => return characters.extend(more.iter().copied().map(char::from)),
            Storage::Character(byte) => std::slice::from_ref(byte),
            Storage::Literal(literal) => literal.as_bytes(),
        };
        // What is joined once is often joined again.
        let mut bytes = Buffer::with_capacity((start.len() + more.len() + 8).next_multiple_of(8));
        bytes.extend_from_slice(start);
        bytes.extend_from_slice(more);
        self.0 = Storage::Ascii(bytes);
    }

    fn append_wide(&mut self, more: &[char]) {
        match &mut self.0 {
            Storage::Wide(characters) => characters.extend_from_slice(more),
            _ => self.0 = Storage::Wide(self.characters().chain(more.iter().copied()).collect()),
        }
    }

    /// Appends the str as UTF-8.
    pub(crate) fn write(&self, output: &mut Vec<u8>) {
        match self.units() {
            Units::Ascii(bytes) => output.extend_from_slice(bytes),
            Units::Wide(characters) => characters.iter().for_each(|&c| enigma_core::utf8::encode(c.into(), output)),
        }
    }

    pub(crate) fn string(&self) -> String {
        self.characters().collect()
    }
}

impl Default for Text {
    #[inline]
    fn default() -> Self {
        Self::ascii(&"")
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        Self(match text.as_bytes() {
            [byte] => Storage::Character(*byte),
            bytes if bytes.is_ascii() => Storage::Ascii(bytes.into()),
            _ => Storage::Wide(text.chars().collect()),
        })
    }
}

impl FromIterator<char> for Text {
    fn from_iter<I: IntoIterator<Item = char>>(characters: I) -> Self {
        String::from_iter(characters).as_str().into()
    }
}

impl PartialEq for Text {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (self.units(), other.units()) {
            (Units::Ascii([left]), Units::Ascii([right])) => left == right,
            (left, right) => left == right,
        }
    }
}

impl Eq for Text {}

impl Hash for Text {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.units().hash(state);
    }
}
