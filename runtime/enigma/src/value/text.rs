//! Strings. Every character has the same width, one byte in ASCII text and four in other text, so indexing is direct.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::Range;
use std::rc::Rc;

use enigma_core::buffer::Buffer;
use enigma_core::utf8;

use super::{Repr, Value};
use crate::fast::Character;

/// A slice shorter than this is copied.
const SHORTEST_VIEW: usize = 64;

/// A long slice that shares the characters of `whole`, which is not itself a view.
///
/// A view covers at least a quarter of `whole`. That bounds the memory it keeps alive, and still lets a loop that drops
/// one character at a time run in linear time.
pub struct View {
    whole: Value,
    range: Range<usize>,
}

/// A string, for reading. Characters are code points, as [`utf8`] decodes them.
#[derive(Clone, Copy)]
pub enum Chars<'a> {
    Ascii(&'a [u8]),
    Wide(&'a [u32]),
    /// One character that is not ASCII.
    One(u32),
}

static EVERY_ASCII_BYTE: [u8; 128] = {
    let mut bytes = [0; 128];
    let mut byte = 0;
    while byte < 128 {
        bytes[byte] = byte as u8;
        byte += 1;
    }
    bytes
};

impl<'a> Chars<'a> {
    #[inline]
    pub fn len(self) -> usize {
        match self {
            Self::Ascii(bytes) => bytes.len(),
            Self::Wide(codes) => codes.len(),
            Self::One(_) => 1,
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
            Self::Wide(codes) => codes[index],
            Self::One(code) => code,
        }
    }

    pub fn iter(self) -> impl DoubleEndedIterator<Item = u32> + ExactSizeIterator {
        (0..self.len()).map(move |index| self.at(index))
    }

    #[must_use]
    #[inline]
    pub fn part(self, range: Range<usize>) -> Self {
        match self {
            Self::Ascii(bytes) => Self::Ascii(&bytes[range]),
            Self::Wide(codes) => Self::Wide(&codes[range]),
            Self::One(_) if range.is_empty() => Self::Ascii(&[]),
            Self::One(_) => self,
        }
    }

    /// Appends the string as it is written to files.
    #[inline]
    pub fn encode(self, output: &mut Vec<u8>) {
        match self {
            Self::Ascii(bytes) => output.extend_from_slice(bytes),
            _ => self.iter().for_each(|code| utf8::encode(code, output)),
        }
    }

    #[inline]
    pub fn bytes(self) -> Cow<'a, [u8]> {
        if let Self::Ascii(bytes) = self {
            return bytes.into();
        }
        let mut bytes = Vec::with_capacity(self.len());
        self.encode(&mut bytes);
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
            _ => self.len() == other.len() && self.order(other).is_eq(),
        }
    }

    /// The first index at which `needle` starts.
    pub fn find(self, needle: Self) -> Option<usize> {
        if let (Self::Ascii(haystack), Self::Ascii(needle)) = (self, needle) {
            #[allow(unsafe_code)]
            // SAFETY: both are ASCII, which is UTF-8. Checking again would make an early match cost the whole length.
            let [haystack, needle] = [haystack, needle].map(|bytes| unsafe { std::str::from_utf8_unchecked(bytes) });
            return match needle.as_bytes() {
                &[byte] => haystack.bytes().position(|other| other == byte),
                _ => haystack.find(needle),
            };
        }
        let last = self.len().checked_sub(needle.len())?;
        (0..=last).find(|&start| self.part(start..start + needle.len()).equals(needle))
    }
}

impl From<Chars<'_>> for Value {
    #[inline(always)]
    fn from(chars: Chars) -> Self {
        match chars {
            Chars::Ascii(bytes @ [_, _, ..]) => Repr::Ascii(bytes.into()).into(),
            _ => Self::from_other_chars(chars),
        }
    }
}

impl Value {
    fn from_other_chars(chars: Chars) -> Self {
        match chars {
            _ if chars.is_empty() => Self::character(Character::EMPTY),
            _ if chars.len() == 1 => Self::character(Character::from_code(chars.at(0))),
            _ if chars.iter().all(|code| code < 0x80) => {
                Repr::Ascii(chars.iter().map(|code| code as u8).collect()).into()
            }
            _ => Repr::Wide(chars.iter().collect()).into(),
        }
    }

    pub fn text(text: &str) -> Self {
        Self::decode(text.as_bytes())
    }

    /// The string that is written as `bytes`, whatever they are.
    pub fn decode(bytes: &[u8]) -> Self {
        if bytes.is_ascii() {
            return Chars::Ascii(bytes).into();
        }
        let mut codes = Buffer::with_capacity(bytes.iter().filter(|&byte| byte & 0xC0 != 0x80).count());
        codes.extend(utf8::decode(bytes));
        Repr::Wide(codes).into()
    }

    #[inline(always)]
    pub fn chars(&self) -> Option<Chars<'_>> {
        match self.repr() {
            Repr::Ascii(bytes) => Some(Chars::Ascii(bytes)),
            Repr::Literal(text) => Some(Chars::Ascii(text.as_bytes())),
            &Repr::Char(code @ ..0x80) => Some(Chars::Ascii(std::slice::from_ref(&EVERY_ASCII_BYTE[code as usize]))),
            Repr::Char(_) | Repr::Wide(_) | Repr::View(_) => self.other_chars(),
            _ => None,
        }
    }

    fn other_chars(&self) -> Option<Chars<'_>> {
        match *self.repr() {
            Repr::Char(code) if Character::from_code(code as u32).is_empty() => Some(Chars::Ascii(&[])),
            Repr::Char(code) => Some(Chars::One(code as u32)),
            Repr::Wide(ref codes) => Some(Chars::Wide(codes)),
            Repr::View(ref view) => Some(view.whole.chars()?.part(view.range.clone())),
            _ => None,
        }
    }

    /// The characters of this string in `range`, which must be within it.
    #[must_use]
    #[inline]
    pub fn substring(&self, range: Range<usize>) -> Self {
        if range.len() >= SHORTEST_VIEW {
            let (whole, offset) = match self.repr() {
                Repr::View(view) => (&view.whole, view.range.start),
                _ => (self, 0),
            };
            if whole.length().is_some_and(|length| range.len() >= length / 4) {
                let range = offset + range.start..offset + range.end;
                return Repr::View(Rc::new(View { whole: whole.clone(), range })).into();
            }
        }
        self.chars().map_or(Self::NONE, |chars| chars.part(range).into())
    }

    /// Adds `more` to the end of this string.
    #[inline]
    pub fn push_chars(&mut self, more: Chars) {
        match (self.repr_mut(), more) {
            (Repr::Ascii(bytes), Chars::Ascii(more)) => bytes.extend_from_slice(more),
            (Repr::Wide(codes), _) => codes.extend(more.iter()),
            _ => self.push_chars_changing_storage(more),
        }
    }

    fn push_chars_changing_storage(&mut self, more: Chars) {
        let Some(own) = self.chars() else { return };
        let capacity = (own.len() + more.len()).max(16);
        *self = if let (Chars::Ascii(own), Chars::Ascii(more)) = (own, more) {
            let mut bytes = Buffer::with_capacity(capacity);
            bytes.extend_from_slice(own);
            bytes.extend_from_slice(more);
            Repr::Ascii(bytes).into()
        } else {
            let mut codes = Buffer::with_capacity(capacity);
            codes.extend(own.iter().chain(more.iter()));
            Repr::Wide(codes).into()
        };
    }
}
