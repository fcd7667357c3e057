//! Scalars out of values, and items into and out of lists, strings and tables.

use std::ops::Range;
use std::rc::Rc;

use super::{Character, Window, seldom};
use crate::value::{Alias, Chars, Repr, Table, Value};

/// The position that `index` means in a sequence of this length, where negative indexes count from the end.
#[inline(always)]
pub fn position(index: i64, length: usize) -> Option<usize> {
    if (index as u64) < length as u64 {
        return Some(index as usize);
    }
    seldom();
    let from_start = index.wrapping_add(length as i64) as u64;
    (from_start < length as u64).then_some(from_start as usize)
}

/// The positions that a slice covers.
#[inline(always)]
fn clamped(start: i64, end: i64, length: usize) -> Range<usize> {
    if 0 <= start && start <= end && end as u64 <= length as u64 {
        return start as usize..end as usize;
    }
    let clamp = |index: i64| if index < 0 { index + length as i64 } else { index }.clamp(0, length as i64) as usize;
    clamp(start)..clamp(end).max(clamp(start))
}

#[inline(always)]
pub(super) fn at<T>(items: &[T], index: i64) -> Option<&T> {
    items.get(position(index, items.len())?)
}

#[inline(always)]
fn at_mut<T>(items: Option<&mut [T]>, index: i64) -> Option<&mut T> {
    items.and_then(|items| items.get_mut(position(index, items.len())?))
}

/// `Rc::make_mut` is too large to be inlined.
#[inline(always)]
fn unshared(table: &mut Rc<Table>) -> Option<&mut Table> {
    if Rc::strong_count(table) != 1 {
        seldom();
        Rc::make_mut(table);
    }
    Rc::get_mut(table)
}

/// Where a step gets the value that it stores. A `&mut Value` gives it up only once the step is sure to succeed.
pub trait Source {
    fn value(&self) -> &Value;

    fn into_value(self) -> Value;
}

impl Source for Value {
    #[inline(always)]
    fn value(&self) -> &Value {
        self
    }

    #[inline(always)]
    fn into_value(self) -> Value {
        self
    }
}

impl Source for &mut Value {
    #[inline(always)]
    fn value(&self) -> &Value {
        self
    }

    #[inline(always)]
    fn into_value(self) -> Value {
        self.take()
    }
}

impl Value {
    #[inline(always)]
    pub fn as_int(&self) -> Option<i64> {
        if let Repr::Int(whole) = *self.repr() { Some(whole) } else { None }
    }

    #[inline(always)]
    pub fn as_float(&self) -> Option<f64> {
        if let Repr::Float(bits) = *self.repr() { Some(f64::from_bits(bits)) } else { None }
    }

    #[inline(always)]
    pub fn as_bool(&self) -> Option<bool> {
        if let Repr::Bool(truth) = *self.repr() { Some(truth != 0) } else { None }
    }

    #[inline(always)]
    pub fn is_none(&self) -> bool {
        matches!(self.repr(), Repr::None)
    }

    /// What `len` gives.
    #[inline(always)]
    pub fn count(&self) -> Option<i64> {
        self.length().map(|length| length as i64)
    }

    /// What `len` gives on a list.
    #[inline(always)]
    pub fn item_count(&self) -> Option<i64> {
        match self.repr() {
            Repr::Bools(items) => Some(items.len() as i64),
            Repr::Ints(items) => Some(items.len() as i64),
            Repr::Floats(items) => Some(items.len() as i64),
            Repr::Items(items) | Repr::Linked(items) => Some(items.len() as i64),
            _ => None,
        }
    }

    /// Prepares for a walk over the lists inside this one.
    #[inline(always)]
    pub fn look_ahead(&self) {
        self.items().inspect(|items| enigma_core::allocator::fetch_around(items.as_ptr()));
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
        Some(Character::from_code(match self.repr() {
            Repr::Ascii(bytes) => (*at(bytes, index)?).into(),
            Repr::Wide(codes) => *at(codes, index)?,
            _ => self.chars().and_then(|chars| Some(chars.at(position(index, chars.len())?)))?,
        }))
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

    /// `set` on a table.
    #[inline(always)]
    pub fn set_entry(&mut self, key: &Self, value: impl Source) -> Option<()> {
        match self.repr_mut() {
            Repr::Table(table) if Table::is_key(key) => unshared(table)?.insert(key, value.into_value()),
            _ => return None,
        }
        Some(())
    }

    /// The item that a longer path of `set` goes through.
    #[inline(always)]
    pub fn item_mut(&mut self, index: i64) -> Option<&mut Self> {
        if let Repr::Items(items) = self.repr_mut() { at_mut(Some(items.make_mut()), index) } else { None }
    }

    /// The value that a longer path of `set` goes through.
    #[inline]
    pub fn entry_mut(&mut self, key: &Self) -> Option<&mut Self> {
        match self.repr_mut() {
            Repr::Table(table) if Table::is_key(key) => unshared(table)?.get_mut(key),
            _ => None,
        }
    }

    /// `append` of one item, which holds no link.
    #[inline(always)]
    pub fn append(&mut self, item: impl Source) -> Option<()> {
        match (self.repr_mut(), item.value().repr()) {
            (Repr::Bools(items), &Repr::Bool(truth)) => items.push(truth != 0),
            (Repr::Ints(items), &Repr::Int(whole)) => items.push(whole),
            (Repr::Floats(items), &Repr::Float(bits)) => items.push(f64::from_bits(bits)),
            (Repr::Items(items), _) if !items.is_empty() => items.push(item.into_value()),
            _ => {
                let (list, outcome) = self.take().with_item_added(item);
                *self = list;
                return outcome;
            }
        }
        Some(())
    }

    /// Takes the list by value, so that the caller's can stay in registers.
    #[cold]
    #[inline(never)]
    fn with_item_added(mut self, item: impl Source) -> (Self, Option<()>) {
        let outcome = self.item_count().map(|_| self.push(item.into_value()));
        (self, outcome)
    }

    /// A copy of what the name at `index` of a header gets, when this alone is sent.
    #[inline(always)]
    pub fn parameter(&self, index: usize) -> Self {
        match self.repr() {
            Repr::Ints(items) if index < items.len() => Self::int(items[index]),
            Repr::Items(items) if index < items.len() => items[index].clone(),
            _ => self.other_parameter(index),
        }
    }

    fn other_parameter(&self, index: usize) -> Self {
        match self.as_list() {
            Some(list) if index < list.len() => list.item(index),
            None if index == 0 => self.clone(),
            _ => Self::NONE,
        }
    }

    /// `set` on a list. `item` holds no link.
    #[inline(always)]
    pub fn set_at(&mut self, index: i64, item: impl Source) -> Option<()> {
        match (self.repr_mut(), item.value().repr()) {
            (Repr::Ints(items), &Repr::Int(whole)) if items.owners() == 1 => {
                *at_mut(items.get_unshared(), index)? = whole
            }
            (Repr::Bools(items), &Repr::Bool(truth)) if items.owners() == 1 => {
                *at_mut(items.get_unshared(), index)? = truth != 0
            }
            (Repr::Floats(items), &Repr::Float(bits)) if items.owners() == 1 => {
                *at_mut(items.get_unshared(), index)? = f64::from_bits(bits);
            }
            (Repr::Items(items), _) if items.owners() == 1 => {
                let place = at_mut(items.get_unshared(), index)?;
                *place = item.into_value();
            }
            _ => {
                let (list, outcome) = self.take().with_item_set(index, item);
                *self = list;
                return outcome;
            }
        }
        Some(())
    }

    /// Takes the list by value, so that the caller's can stay in registers.
    #[cold]
    #[inline(never)]
    fn with_item_set(mut self, index: i64, item: impl Source) -> (Self, Option<()>) {
        let found = self.as_list().and_then(|list| position(index, list.len()));
        let outcome = found.map(|position| self.update_item(position, |place| *place = item.into_value()));
        (self, outcome)
    }

    /// What `slice` gives.
    #[inline]
    pub fn slice(&self, start: i64, end: i64) -> Option<Self> {
        match self.chars() {
            Some(chars) => Some(self.substring(clamped(start, end, chars.len()))),
            None => self.as_list().map(|list| list.slice(clamped(start, end, list.len()))),
        }
    }

    /// What `slice` gives on a string, for reading.
    #[inline(always)]
    pub fn chars_between(&self, start: i64, end: i64) -> Option<Chars<'_>> {
        self.chars().map(|chars| chars.part(clamped(start, end, chars.len())))
    }
}
