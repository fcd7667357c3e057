//! The built-ins on a [`Text`] that is not none.

use enigma_core::Outcome;

use super::arithmetic::InPlace;
use super::decimal::Decimal;
use super::operand::{Loose, Operand};
use super::sequence::{position, range};
use super::{Data, List, Number};
use crate::catalog::Builtin;
use crate::catalog::declarations::{CHR, GET, NUM, ORD};
use crate::number::arithmetic::Operation;
use crate::value::{Chars, Text, Value};

/// A `&'static Text`. One that does not pass [`Text::is_inline`] is marked `long`, and is made on first use.
#[macro_export]
macro_rules! text {
    (long $text:literal) => {{
        thread_local!(static MADE: &'static $crate::value::Text = Box::leak(Box::new($crate::value::Text::new($text))));
        MADE.with(|made| *made)
    }};
    ($text:literal) => {
        const { &$crate::value::Text::short($text) }
    };
}

#[cold]
#[inline(never)]
fn in_general<T: Data>(builtin: &Builtin, operand: Loose) -> Outcome<T> {
    builtin.of(&[&operand.value()]).map(T::of_value)
}

impl Text {
    #[inline(always)]
    pub fn count(&self) -> i64 {
        self.len() as i64
    }

    #[inline(always)]
    pub fn item(&self, index: impl Operand) -> Outcome<Self> {
        let position = position(&GET, "string", self.len(), &index)?;
        Ok(Self::character(self.code_at(position).unwrap_or_default()))
    }

    #[inline(always)]
    pub fn slice(&self, start: impl Operand, end: impl Operand) -> Outcome<Self> {
        range(self.len(), start, end).map(|range| self.part(range))
    }

    /// What `find` gives.
    #[inline]
    pub fn position(&self, needle: &Self) -> i64 {
        self.find(needle).map_or(-1, |position| position as i64)
    }

    #[inline(always)]
    #[must_use]
    pub fn followed_by(mut self, more: &Self) -> Self {
        self.push(more);
        self
    }

    /// What `num` gives. This one step also takes none.
    #[inline]
    pub fn number(&self) -> Outcome<Number> {
        let short = if let Chars::Ascii(bytes) = self.chars() { Decimal::parse(bytes) } else { None };
        short.and_then(Number::of_decimal).map_or_else(|| in_general(&NUM, self.loose()), Ok)
    }

    #[inline(always)]
    pub fn ord(&self) -> Outcome<i64> {
        match self.code_at(0) {
            Some(code) if self.len() == 1 => Ok(code.into()),
            _ => in_general(&ORD, self.loose()),
        }
    }

    #[inline(always)]
    pub fn chr(code: impl Operand) -> Outcome<Self> {
        match code.whole().and_then(Self::checked_character) {
            Some(character) => Ok(character),
            None => in_general(&CHR, code.loose()),
        }
    }

    /// What `split` gives.
    pub fn parts(&self, separator: Option<&Self>) -> List<Self> {
        // Room for an ordinary line's fields spares the list two rounds of growing.
        let mut parts = List::with_capacity((self.len() / 4).clamp(1, 12));
        self.split(separator, |part| parts.push(part));
        parts
    }

    /// What `each` walks.
    #[inline(always)]
    pub fn characters(&self) -> impl Iterator<Item = Self> {
        (0..self.len()).map_while(|index| self.at(index))
    }
}

impl InPlace for Text {
    #[inline(always)]
    fn fold(&mut self, operation: Operation, other: impl Operand) -> Outcome {
        #[inline(never)]
        fn in_general(text: Text, operation: Operation, other: Loose) -> (Text, Outcome) {
            let mut value = Value::from(text);
            let outcome = value.fold(operation, other.value());
            (value.into_text(), outcome)
        }
        match other.text() {
            Some(more) if operation == Operation::Add && !self.is_none() => self.push(more),
            _ => {
                let (text, outcome) = in_general(self.take(), operation, other.loose());
                *self = text;
                return outcome;
            }
        }
        Ok(())
    }
}
