//! Strs. Length and indexing take constant time, and appending to a str with one owner happens in place.

use std::ops::Range;

use enigma_core::buffer::Buffer;

use crate::item::View;
use crate::{Item, number};

#[derive(Clone)]
pub struct Text(pub(crate) Storage);

/// Only `Wide` holds anything but ASCII, and it always does. So equal strs have equal [`Units`].
#[derive(Clone)]
pub enum Storage {
    /// A whole word, like the other payloads, which keeps a str in two registers.
    Character(usize),
    Literal(&'static &'static str),
    Ascii(Buffer<u8>),
    Wide(Buffer<char>),
}

/// The characters of a str.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Units<'a> {
    Ascii(&'a [u8]),
    Wide(&'a [char]),
}

static ASCII: [u8; 128] = {
    let (mut codes, mut code) = ([0; 128], 0);
    while code < codes.len() {
        codes[code] = code as u8;
        code += 1;
    }
    codes
};

impl<'a> Units<'a> {
    #[inline(always)]
    pub(crate) fn of_character(code: usize) -> Self {
        Self::Ascii(std::slice::from_ref(&ASCII[code % ASCII.len()]))
    }

    #[inline(always)]
    pub(crate) fn length(self) -> usize {
        match self {
            Self::Ascii(bytes) => bytes.len(),
            Self::Wide(characters) => characters.len(),
        }
    }

    /// As `==`, but single characters need no call.
    #[inline(always)]
    pub(crate) fn equals(self, other: Self) -> bool {
        match (self, other) {
            (Self::Ascii([left]), Self::Ascii([right])) => left == right,
            (Self::Ascii(left), Self::Ascii(right)) => left == right,
            (Self::Wide(left), Self::Wide(right)) => left == right,
            _ => false,
        }
    }

    pub(crate) fn characters(self) -> impl DoubleEndedIterator<Item = char> + use<'a> {
        let (bytes, characters): (&[u8], &[char]) = match self {
            Self::Ascii(bytes) => (bytes, &[]),
            Self::Wide(characters) => (&[], characters),
        };
        bytes.iter().copied().map(char::from).chain(characters.iter().copied())
    }

    /// Appends the characters as UTF-8.
    pub(crate) fn write(self, output: &mut Vec<u8>) {
        match self {
            Self::Ascii(bytes) => output.extend_from_slice(bytes),
            Self::Wide(characters) => characters.iter().for_each(|&c| enigma_core::utf8::encode(c.into(), output)),
        }
    }
}

impl Text {
    /// `literal` must be ASCII. The second reference makes it one word.
    #[inline(always)]
    pub const fn ascii(literal: &'static &'static str) -> Self {
        Self(Storage::Literal(literal))
    }

    #[inline(always)]
    pub(crate) fn units(&self) -> Units<'_> {
        match &self.0 {
            Storage::Character(code) => Units::of_character(*code),
            Storage::Literal(literal) => Units::Ascii(literal.as_bytes()),
            Storage::Ascii(bytes) => Units::Ascii(bytes),
            Storage::Wide(characters) => Units::Wide(characters),
        }
    }

    #[inline]
    pub(crate) fn length(&self) -> usize {
        self.units().length()
    }

    pub(crate) fn characters(&self) -> impl DoubleEndedIterator<Item = char> {
        self.units().characters()
    }

    #[inline(always)]
    pub(crate) fn character(&self, index: usize) -> Option<Self> {
        match self.units() {
            Units::Ascii(bytes) => bytes.get(index).map(|&byte| Self(Storage::Character(byte.into()))),
            Units::Wide(characters) => characters.get(index).map(|&character| character.into()),
        }
    }

    pub(crate) fn part(&self, range: Range<usize>) -> Option<Self> {
        if range.len() == 1 {
            return self.character(range.start);
        }
        Some(Self(match self.units() {
            Units::Ascii(bytes) => Storage::Ascii(bytes.get(range)?.into()),
            Units::Wide(characters) => match characters.get(range)? {
                part if part.iter().all(char::is_ascii) => Storage::Ascii(part.iter().map(|&c| c as u8).collect()),
                part => Storage::Wide(part.into()),
            },
        }))
    }

    /// This str followed by the text of `piece`, which is a num, a str or a tf.
    #[inline(never)]
    #[must_use]
    pub fn join(mut self, piece: &impl Item) -> Self {
        self.append(piece.view());
        self
    }

    #[inline]
    fn append(&mut self, piece: View) {
        match piece {
            View::Str(Units::Ascii(bytes)) => self.append_ascii(bytes),
            View::Str(Units::Wide(characters)) => self.append_wide(characters),
            View::Num(num) => self.append_num(num),
            View::Tf(tf) => self.append_ascii(if tf { b"true" } else { b"fals" }),
            _ => unreachable!("only nums, strs and tfs are joined"),
        }
    }

    #[inline(never)]
    fn append_num(&mut self, num: f64) {
        number::with_str(num, |digits| self.append_ascii(digits));
    }

    #[inline]
    fn append_ascii(&mut self, more: &[u8]) {
        match (&mut self.0, more) {
            (Storage::Ascii(bytes), [byte]) => bytes.push(*byte),
            (Storage::Ascii(bytes), _) => bytes.extend_from_slice(more),
            (Storage::Wide(characters), _) => characters.extend(more.iter().copied().map(char::from)),
            _ => {
                let Units::Ascii(start) = self.units() else { unreachable!("only a buffer is wide") };
                // What is joined once is often joined again.
                let mut bytes = Buffer::with_capacity((start.len() + more.len() + 8).next_multiple_of(8));
                bytes.extend_from_slice(start);
                bytes.extend_from_slice(more);
                self.0 = Storage::Ascii(bytes);
            }
        }
    }

    fn append_wide(&mut self, more: &[char]) {
        match &mut self.0 {
            Storage::Wide(characters) => characters.extend_from_slice(more),
            _ => self.0 = Storage::Wide(self.characters().chain(more.iter().copied()).collect()),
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

impl From<char> for Text {
    #[inline]
    fn from(character: char) -> Self {
        Self(if character.is_ascii() {
            Storage::Character(character as usize)
        } else {
            Storage::Wide([character].into())
        })
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        Self(match text.as_bytes() {
            [byte] => Storage::Character((*byte).into()),
            bytes if bytes.is_ascii() => Storage::Ascii(bytes.into()),
            _ => {
                let mut characters = Buffer::with_capacity(text.chars().count());
                characters.extend(text.chars());
                Storage::Wide(characters)
            }
        })
    }
}

impl FromIterator<char> for Text {
    fn from_iter<I: IntoIterator<Item = char>>(characters: I) -> Self {
        String::from_iter(characters).as_str().into()
    }
}
