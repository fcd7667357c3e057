//! Scalars out of values, and items into and out of lists, strings and tables.

use super::{Character, Window};
use crate::value::{Alias, Chars, Repr, Table, Value, clamped, position};

#[inline(always)]
pub(super) fn at<T>(items: &[T], index: i64) -> Option<&T> {
    items.get(position(index, items.len())?)
}

impl Value {
    /// What `len` gives.
    #[inline(always)]
    pub fn count(&self) -> Option<i64> {
        self.length().map(|length| length as i64)
    }

    /// A list or a string, which `each` walks as it is.
    #[inline(always)]
    pub fn as_sequence(&self) -> Option<&Self> {
        (self.item_count().is_some() || self.chars().is_some()).then_some(self)
    }

    /// What `len` gives on a string.
    #[inline(always)]
    pub fn character_count(&self) -> Option<i64> {
        self.chars().map(|chars| chars.len() as i64)
    }

    /// The item of a list without links, whatever its storage.
    #[inline(always)]
    pub fn item(&self, index: i64) -> Option<Alias<'_>> {
        // A fourth arm would turn the tests into a jump through a table, which the next test of the item cannot build on.
        #[cold]
        #[inline(never)]
        fn truth_at(list: Alias, index: i64) -> Option<bool> {
            list.bools()?.item(index)
        }
        match self.repr() {
            Repr::Items(items) => at(items, index).map(Alias::from),
            Repr::Ints(items) => Some(Alias::of_scalar(Self::int(items.item(index)?))),
            Repr::Floats(items) => Some(Alias::of_scalar(Self::float(items.item(index)?))),
            _ => Some(Alias::of_scalar(Self::bool(truth_at(self.into(), index)?))),
        }
    }

    /// The character of a string.
    #[inline(always)]
    pub fn character_at(&self, index: i64) -> Option<Character> {
        let text = self.as_text()?;
        text.code_at(position(index, text.len())?).map(Character::from_code)
    }

    /// What `get` gives for one index, on any list, string or table.
    #[inline(always)]
    pub fn value_at(&self, index: i64) -> Option<Self> {
        match self.repr() {
            Repr::Items(items) => at(items, index).cloned(),
            Repr::Ints(items) => at(items, index).copied().map(Self::int),
            Repr::Floats(items) => at(items, index).copied().map(Self::float),
            _ => self.other_value_at(index),
        }
    }

    fn other_value_at(&self, index: i64) -> Option<Self> {
        match (self.repr(), self.as_list()) {
            (Repr::Table(_), _) => self.entry(&Self::int(index)).cloned(),
            (_, Some(list)) => Some(list.item(position(index, list.len())?)),
            _ => self.character_at(index).map(Self::character),
        }
    }

    /// What `get` gives on a table.
    #[inline(always)]
    pub fn entry(&self, key: &Self) -> Option<&Self> {
        match self.repr() {
            Repr::Table(table) if Table::is_key(key) => Some(table.get(key).unwrap_or(crate::literal!(none))),
            _ => None,
        }
    }

    /// The item that a longer path of `set` goes through.
    #[inline(always)]
    pub fn item_mut(&mut self, index: i64) -> Option<&mut Self> {
        self.items()?;
        self.place(&Self::int(index))
    }

    /// The value that a longer path of `set` goes through.
    #[inline]
    pub fn entry_mut(&mut self, key: &Self) -> Option<&mut Self> {
        self.place(key)
    }

    /// What `slice` gives on a string, for reading.
    #[inline(always)]
    pub fn chars_between(&self, start: i64, end: i64) -> Option<Chars<'_>> {
        self.chars().map(|chars| chars.part(clamped(start, end, chars.len())))
    }
}
