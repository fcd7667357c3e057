//! Strings of at most one character, which need no memory of their own.

use enigma_core::stream::Stream;
use enigma_core::{Outcome, utf8};

use crate::value::{Text, Value};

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
    pub fn character(character: Character) -> Self {
        if character.is_empty() { Text::EMPTY } else { Text::character(character.code()) }.into()
    }

    #[inline(always)]
    pub fn as_character(&self) -> Option<Character> {
        let text = self.as_text().filter(|text| text.len() <= 1)?;
        Some(text.code_at(0).map_or(Character::EMPTY, Character::from_code))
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
        self.push_text(Self::character(character).as_text()?)
    }

    /// Stores the empty string.
    #[inline(always)]
    pub fn clear_text(&mut self) {
        *self = Text::EMPTY.into();
    }
}
