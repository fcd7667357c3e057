//! Strings. A short one is its own word. Long ones share storage, and whichever ends where that is used up to grows in place.

mod chars;
mod search;
mod storage;

use std::cmp::Ordering;
use std::ops::Range;

pub use chars::Chars;
use chars::Width;
use enigma_core::buffer::Buffer;
use enigma_core::utf8;
use storage::LONGEST_INLINE;
pub use storage::{Short, Text};

use super::{Repr, Value};

#[inline]
fn is_space(code: u32) -> bool {
    char::from_u32(code).is_some_and(char::is_whitespace)
}

impl Text {
    pub fn new(text: &str) -> Self {
        Self::decode(text.as_bytes())
    }

    /// The string that is written as `bytes`, whatever they are.
    #[inline]
    pub fn decode(bytes: &[u8]) -> Self {
        if bytes.is_ascii() { Self::ascii(bytes) } else { Self::decode_wide(bytes) }
    }

    fn decode_wide(bytes: &[u8]) -> Self {
        let (code, length) = utf8::decode_first(bytes);
        let width = if bytes.iter().fold(0, |most, &byte| byte.max(most)) < 0xF0 { Width::Narrow } else { Width::Wide };
        match std::str::from_utf8(bytes) {
            _ if length == bytes.len() => Self::character(code),
            Ok(text) => Self::widened(text, width),
            Err(_) => Self::collected(utf8::decode(bytes), width, utf8::decode(bytes).count()),
        }
    }

    #[inline]
    fn ascii(bytes: &[u8]) -> Self {
        #[inline(never)]
        fn long(bytes: &[u8]) -> Text {
            Text::holding([Chars::Ascii(bytes)], Width::Ascii, 0)
        }
        if bytes.len() <= LONGEST_INLINE { Self::packed(bytes) } else { long(bytes) }
    }

    fn narrowed(chars: Chars) -> Self {
        match (chars.len(), chars.least_width()) {
            (1, _) => Self::character(chars.at(0)),
            (len @ ..=LONGEST_INLINE, Width::Ascii) => {
                let mut bytes = [0; LONGEST_INLINE];
                bytes.iter_mut().zip(chars.iter()).for_each(|(byte, code)| *byte = code as u8);
                Self::packed(&bytes[..len])
            }
            (_, width) => Self::holding([chars], width, 0),
        }
    }

    /// What `chr` gives.
    #[inline]
    pub fn checked_character(code: i64) -> Option<Self> {
        let code = u32::try_from(code).ok()?;
        (char::from_u32(code).is_some() || utf8::stray_byte(code).is_some()).then(|| Self::character(code))
    }

    /// What `str` gives for a small whole number.
    pub fn digits(whole: i64) -> Self {
        Self::ascii(itoa::Buffer::new().format(whole).as_bytes())
    }

    #[inline(always)]
    pub fn at(&self, index: usize) -> Option<Self> {
        self.code_at(index).map(Self::character)
    }

    /// The characters in `range`, which must be within the string.
    #[must_use]
    #[inline]
    pub fn part(&self, range: Range<usize>) -> Self {
        match self.code_at(range.start) {
            Some(code) if range.len() == 1 => Self::character(code),
            _ => self.any_part(range),
        }
    }

    fn any_part(&self, range: Range<usize>) -> Self {
        if range.len() == self.len() {
            return self.clone();
        }
        self.shared_part(&range).unwrap_or_else(|| self.chars().part(range).into())
    }

    /// The first index at which `needle` starts.
    #[inline]
    pub fn find(&self, needle: &Self) -> Option<usize> {
        self.chars().find(needle.chars())
    }

    #[must_use]
    pub fn trim(&self) -> Self {
        let chars = self.chars();
        let end = chars.iter().rposition(|code| !is_space(code)).map_or(0, |last| last + 1);
        self.any_part(chars.iter().position(|code| !is_space(code)).unwrap_or(0)..end)
    }

    #[must_use]
    pub fn reversed(&self) -> Self {
        let mut reversed = Self::EMPTY;
        self.chars().iter().rev().for_each(|code| reversed.push(&Self::character(code)));
        reversed
    }

    #[inline]
    pub fn starts_with(&self, start: &Self) -> bool {
        start.len() <= self.len() && self.chars().part(0..start.len()).equals(start.chars())
    }

    #[inline]
    pub fn ends_with(&self, end: &Self) -> bool {
        end.len() <= self.len() && self.chars().part(self.len() - end.len()..self.len()).equals(end.chars())
    }

    /// Gives the parts between separators, or the characters if that is empty, or without one the words.
    #[inline]
    pub fn split(&self, separator: Option<&Self>, mut each: impl FnMut(Self)) {
        let (mut rest, separator) = (Some(self.chars()), separator.map(Self::chars));
        while let Some(field) = next_field(&mut rest, separator) {
            each(field);
        }
    }

    #[must_use]
    pub fn upper(&self) -> Self {
        self.recased(u8::to_ascii_uppercase, str::to_uppercase)
    }

    #[must_use]
    pub fn lower(&self) -> Self {
        self.recased(u8::to_ascii_lowercase, str::to_lowercase)
    }

    #[inline(always)]
    fn recased(&self, of_ascii: impl Fn(&u8) -> u8, of_any: fn(&str) -> String) -> Self {
        match self.chars() {
            Chars::Ascii(bytes) if bytes.len() <= LONGEST_INLINE => {
                Self::packed(&(self.word() >> 8).to_le_bytes().each_ref().map(of_ascii)[..bytes.len()])
            }
            Chars::Ascii(bytes) => {
                Self::collected(bytes.iter().map(|byte| of_ascii(byte).into()), Width::Ascii, bytes.len())
            }
            chars => {
                let mut text = Vec::with_capacity(chars.len());
                for chunk in chars.bytes().utf8_chunks() {
                    text.extend_from_slice(of_any(chunk.valid()).as_bytes());
                    text.extend_from_slice(chunk.invalid());
                }
                Self::decode(&text)
            }
        }
    }

    /// Appends the string as it is written to files.
    #[inline]
    pub fn write_to(&self, output: &mut Vec<u8>) {
        if self.is_inline_ascii() {
            // Writing a whole word and taking some back needs no call of the library.
            let end = output.len() + self.len();
            output.extend_from_slice(&(self.word() >> 8).to_le_bytes());
            output.truncate(end);
        } else {
            self.chars().encode(output);
        }
    }
}

/// Takes the next part of a `split` off `rest`.
fn next_field(rest: &mut Option<Chars>, separator: Option<Chars>) -> Option<Text> {
    let chars = rest.take()?;
    let (field, next) = match (separator, chars) {
        (None, Chars::Ascii(bytes)) => next_word(bytes, |byte| matches!(byte, b' ' | b'\t'..=b'\r'))?,
        (None, Chars::Narrow(codes)) => next_word(codes, |code| is_space(code.into()))?,
        (None, Chars::Wide(codes)) => next_word(codes, is_space)?,
        (Some(separator), _) if separator.is_empty() => (!chars.is_empty()).then_some((0..1, 1))?,
        (Some(separator), _) => match chars.find(separator) {
            Some(end) => (0..end, end + separator.len()),
            None => return Some(chars.into()),
        },
    };
    *rest = Some(chars.part(next..chars.len()));
    Some(chars.part(field).into())
}

/// Where the first word is, and where to look for the next.
#[inline(always)]
fn next_word<T: Copy>(codes: &[T], is_space: impl Fn(T) -> bool) -> Option<(Range<usize>, usize)> {
    let start = codes.iter().position(|&code| !is_space(code))?;
    let end = codes[start..].iter().position(|&code| is_space(code)).map_or(codes.len(), |length| start + length);
    Some((start..end, end))
}

impl Default for Text {
    #[inline(always)]
    fn default() -> Self {
        Self::NONE
    }
}

impl From<Chars<'_>> for Text {
    #[inline]
    fn from(chars: Chars) -> Self {
        if let Chars::Ascii(bytes) = chars { Self::ascii(bytes) } else { Self::narrowed(chars) }
    }
}

impl Eq for Text {}

/// By code point, after [`Text::NONE`].
impl Ord for Text {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        #[inline(never)]
        fn by_chars(left: &Text, right: &Text) -> Ordering {
            left.chars().order(right.chars()).then(right.is_none().cmp(&left.is_none()))
        }
        // Turned round, a word has the characters first, and then the length.
        let rank = |text: &Self| text.word().rotate_right(8).swap_bytes();
        match self.is_inline_ascii() && other.is_inline_ascii() {
            true => rank(self).cmp(&rank(other)),
            false => by_chars(self, other),
        }
    }
}

impl PartialOrd for Text {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl std::fmt::Debug for Text {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        Value::from(self.clone()).fmt(formatter)
    }
}

impl From<Text> for Value {
    #[inline(always)]
    fn from(text: Text) -> Self {
        Self::new(match Short::new(text) {
            Ok(short) if short.is_none() => Repr::None,
            Ok(short) => Repr::Short(short),
            Err(text) => Repr::Text(text),
        })
    }
}

impl Value {
    /// A string that passes [`Text::is_inline`].
    pub const fn short(text: &str) -> Self {
        Self::new(Repr::Short(Short::of(text)))
    }

    pub fn text(text: &str) -> Self {
        Text::new(text).into()
    }

    /// The string that is written as `bytes`, whatever they are.
    pub fn decode(bytes: &[u8]) -> Self {
        Text::decode(bytes).into()
    }

    /// The list of the strings that are written one after another in `bytes`, each up to one of `ends`.
    pub fn decode_pieces(bytes: &[u8], ends: &[usize]) -> Self {
        let (is_ascii, mut start) = (bytes[..ends.last().copied().unwrap_or(0)].is_ascii(), 0);
        Self::of_items(Buffer::from_fn(ends.len(), |index| {
            let piece = &bytes[std::mem::replace(&mut start, ends[index])..ends[index]];
            if is_ascii { Text::ascii(piece).into() } else { Self::decode(piece) }
        }))
    }

    #[inline(always)]
    pub fn as_text(&self) -> Option<&Text> {
        match self.repr() {
            Repr::Short(short) => Some(short),
            Repr::Text(text) => Some(text),
            _ => None,
        }
    }

    /// [`Text::NONE`], unless this is a string.
    #[inline(always)]
    pub fn into_text(self) -> Text {
        match self.into_repr() {
            Repr::Short(short) => short.into_text(),
            Repr::Text(text) => text,
            other => {
                drop(Self::new(other));
                Text::NONE
            }
        }
    }

    #[inline(always)]
    pub fn chars(&self) -> Option<Chars<'_>> {
        self.as_text().map(Text::chars)
    }

    /// `add` on a string.
    #[inline]
    pub fn push_text(&mut self, more: &Text) -> Option<()> {
        match self.repr_mut() {
            Repr::Text(text) => text.push(more),
            Repr::Short(short) => {
                let mut text = short.clone().into_text();
                text.push(more);
                *self = text.into();
            }
            _ => return None,
        }
        Some(())
    }
}
