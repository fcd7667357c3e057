//! Strings, for reading. All the characters of one have the same width, so indexing is direct.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::Range;

use enigma_core::utf8;

/// Characters are code points, as [`utf8`] decodes them. A string may be stored wider than it needs.
#[derive(Clone, Copy)]
pub enum Chars<'a> {
    /// Any other byte here gives wrong text, but nothing worse: no unsafe code relies on it.
    Ascii(&'a [u8]),
    Narrow(&'a [u16]),
    Wide(&'a [u32]),
}

/// The power of two that is a character's size.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Width {
    Ascii = 0,
    Narrow = 1,
    Wide = 2,
}

impl Width {
    #[inline(always)]
    pub(super) fn bytes(self, characters: usize) -> usize {
        characters << self as usize
    }
}

impl<'a> Chars<'a> {
    #[inline]
    pub fn len(self) -> usize {
        match self {
            Self::Ascii(bytes) => bytes.len(),
            Self::Narrow(codes) => codes.len(),
            Self::Wide(codes) => codes.len(),
        }
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The character at `index`, which must be in range.
    #[inline]
    pub fn at(self, index: usize) -> u32 {
        match self {
            Self::Ascii(bytes) => bytes[index].into(),
            Self::Narrow(codes) => codes[index].into(),
            Self::Wide(codes) => codes[index],
        }
    }

    #[inline]
    pub fn iter(self) -> impl DoubleEndedIterator<Item = u32> + ExactSizeIterator {
        (0..self.len()).map(move |index| self.at(index))
    }

    #[must_use]
    #[inline]
    pub fn part(self, range: Range<usize>) -> Self {
        match self {
            Self::Ascii(bytes) => Self::Ascii(&bytes[range]),
            Self::Narrow(codes) => Self::Narrow(&codes[range]),
            Self::Wide(codes) => Self::Wide(&codes[range]),
        }
    }

    #[inline]
    pub(super) fn width(self) -> Width {
        match self {
            Self::Ascii(_) => Width::Ascii,
            Self::Narrow(_) => Width::Narrow,
            Self::Wide(_) => Width::Wide,
        }
    }

    /// The least width that holds these characters.
    #[inline]
    pub(super) fn least_width(self) -> Width {
        let bits = match self {
            Self::Ascii(_) => 0,
            Self::Narrow(codes) => codes.iter().fold(0, |bits, code| bits | code).into(),
            Self::Wide(codes) => codes.iter().fold(0, |bits, code| bits | code),
        };
        match bits {
            ..0x80 => Width::Ascii,
            0x80..0x1_0000 => Width::Narrow,
            _ => Width::Wide,
        }
    }

    /// Appends the string as it is written to files.
    #[inline]
    pub fn encode(self, output: &mut Vec<u8>) {
        match self {
            Self::Ascii(bytes) => output.extend_from_slice(bytes),
            _ => self.encode_each(output),
        }
    }

    fn encode_each(self, output: &mut Vec<u8>) {
        /// Most of a wide string is usually ASCII, which is narrowed many characters at a time.
        fn by_chunks<C: Copy + Into<u32>>(codes: &[C], output: &mut Vec<u8>) {
            let (chunks, rest) = codes.as_chunks::<16>();
            for chunk in chunks {
                match chunk.iter().fold(0, |bits, &code| bits | code.into()) {
                    ..0x80 => output.extend_from_slice(&chunk.map(|code| code.into() as u8)),
                    _ => chunk.iter().for_each(|&code| utf8::encode(code.into(), output)),
                }
            }
            rest.iter().for_each(|&code| utf8::encode(code.into(), output));
        }
        output.reserve(self.len() + self.len() / 16);
        match self {
            Self::Ascii(bytes) => output.extend_from_slice(bytes),
            Self::Narrow(codes) => by_chunks(codes, output),
            Self::Wide(codes) => by_chunks(codes, output),
        }
    }

    #[inline]
    pub fn bytes(self) -> Cow<'a, [u8]> {
        if let Self::Ascii(bytes) = self {
            return bytes.into();
        }
        let mut bytes = Vec::new();
        self.encode_each(&mut bytes);
        bytes.into()
    }

    #[inline]
    pub fn order(self, other: Self) -> Ordering {
        match (self, other) {
            (Self::Ascii(left), Self::Ascii(right)) => left.cmp(right),
            _ => self.iter().cmp(other.iter()),
        }
    }

    #[inline]
    pub fn equals(self, other: Self) -> bool {
        match (self, other) {
            // Most strings that differ do so at once, and are then spared a call of the library.
            (Self::Ascii(left), Self::Ascii(right)) => left.first() == right.first() && left == right,
            (Self::Narrow(left), Self::Narrow(right)) => left == right,
            _ => self.len() == other.len() && self.order(other).is_eq(),
        }
    }
}
