//! Strings of at most one character, which need no memory of their own.

use enigma_core::stream::Stream;
use enigma_core::{Outcome, utf8};

use crate::value::{Repr, Value};

/// Ordered as strings are, so the empty one comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Character(i32);

impl Character {
    pub const EMPTY: Self = Self(-1);

    #[inline(always)]
    pub const fn of(character: char) -> Self {
        Self(character as i32)
    }

    /// `code` came from [`Self::code`] or from a string.
    #[inline(always)]
    pub const fn from_code(code: u32) -> Self {
        Self(code as i32)
    }

    /// What `chr` gives.
    #[inline(always)]
    pub fn checked(code: i64) -> Option<Self> {
        let code = u32::try_from(code).ok()?;
        (char::from_u32(code).is_some() || utf8::stray_byte(code).is_some()).then_some(Self::from_code(code))
    }

    #[inline(always)]
    pub const fn code(self) -> u32 {
        self.0 as u32
    }

    /// What `ord` gives.
    #[inline(always)]
    pub fn ord(self) -> Option<i64> {
        (!self.is_empty()).then_some(self.0.into())
    }

    /// What `num` gives.
    #[inline(always)]
    pub fn digit(self) -> Option<i64> {
        char::from_u32(self.code())?.to_digit(10).map(i64::from)
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self == Self::EMPTY
    }

    /// What `read` gives.
    #[inline(always)]
    pub fn read(stream: &Stream) -> Outcome<Self> {
        match stream.read_char() {
            Ok(code) => Ok(code.map_or(Self::EMPTY, Self::from_code)),
            Err(fault) => Err(fault.about("read")),
        }
    }
}

impl Value {
    #[inline(always)]
    pub fn as_character(&self) -> Option<Character> {
        match *self.repr() {
            Repr::Char(code) => Some(Character::from_code(code as u32)),
            _ => match self.chars()? {
                chars if chars.is_empty() => Some(Character::EMPTY),
                chars => (chars.len() == 1).then(|| Character::from_code(chars.at(0))),
            },
        }
    }

    /// What `slice` gives, if that is a string of at most one character.
    #[inline(always)]
    pub fn character_between(&self, start: i64, end: i64) -> Option<Character> {
        match self.character_at(start) {
            Some(character) if start >= 0 && end == start + 1 => Some(character),
            _ => self.slice(start, end)?.as_character(),
        }
    }

    /// `add` on a string.
    #[inline(always)]
    pub fn push_character(&mut self, character: Character) -> Option<()> {
        match self.repr_mut() {
            Repr::Ascii(bytes) if character.code() < 0x80 => bytes.push(character.code() as u8),
            _ => return self.push_text(&Self::character(character)),
        }
        Some(())
    }

    /// `add` on a string.
    #[inline]
    pub fn push_text(&mut self, more: &Self) -> Option<()> {
        self.chars()?;
        self.push_chars(more.chars()?);
        Some(())
    }

    /// Stores the empty string, and keeps a short string's room for what is added next.
    #[inline(always)]
    pub fn clear_text(&mut self) {
        match self.repr_mut() {
            Repr::Ascii(bytes) if bytes.owners() == 1 && bytes.len() < 4096 => bytes.clear(),
            _ => *self = Self::character(Character::EMPTY),
        }
    }
}
