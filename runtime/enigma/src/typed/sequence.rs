//! The built-ins on a [`List`] that is not none.

use std::cmp::Ordering;
use std::ops::Range;

use enigma_core::{Outcome, stack};

use super::operand::{Loose, Operand};
use super::{Data, List};
use crate::builtins::{collections, operand, sequences, sorting};
use crate::catalog::Builtin;
use crate::catalog::declarations::{GET, INSERT, POP, REMOVE, REPEAT, SET, SLICE};
use crate::value::{Repr, Value};

/// The position that `index` means in a list or string of this length. It is below that length.
#[inline(always)]
pub(super) fn position<I: Operand>(builtin: &Builtin, kind: &str, length: usize, index: &I) -> Outcome<usize> {
    #[cold]
    #[inline(never)]
    fn in_general(builtin: &Builtin, kind: &str, length: usize, index: Loose) -> Outcome<usize> {
        collections::position(kind, length, &index.value()).map_err(|fault| fault.about(builtin.name))
    }
    let position = match crate::value::position(index.word(), length) {
        Some(position) => position,
        None => {
            // Saying that a machine integer cannot come back from the call leaves the caller's loop with no call in it.
            let position = in_general(builtin, kind, length, index.loose())?;
            assert!(!I::IS_MACHINE && position < length);
            position
        }
    };
    // SAFETY: both ways to it have tested that. Saying so spares the caller a second test.
    #[allow(unsafe_code)]
    unsafe {
        std::hint::assert_unchecked(position < length)
    };
    Ok(position)
}

/// The positions that a slice covers.
#[inline(always)]
pub(super) fn range(length: usize, start: impl Operand, end: impl Operand) -> Outcome<Range<usize>> {
    #[inline(never)]
    fn in_general(length: usize, start: Loose, end: Loose) -> Outcome<Range<usize>> {
        let whole = |index: Loose| operand::whole(&index.value()).map_err(|fault| fault.about(SLICE.name));
        Ok(crate::value::clamped(whole(start)?, whole(end)?, length))
    }
    match start.whole().zip(end.whole()) {
        Some((start, end)) => Ok(crate::value::clamped(start, end, length)),
        None => in_general(length, start.loose(), end.loose()),
    }
}

/// The steps that only read, which serve a [`List`] and an array alike.
pub trait Indexed<T> {
    fn count(&self) -> i64;

    /// The position that `get` would read.
    fn position_of(&self, index: impl Operand) -> Outcome<usize>;

    fn item(&self, index: impl Operand) -> Outcome<&T>;
}

impl<T> Indexed<T> for [T] {
    #[inline(always)]
    fn count(&self) -> i64 {
        self.len() as i64
    }

    #[inline(always)]
    fn position_of(&self, index: impl Operand) -> Outcome<usize> {
        position(&GET, "list", self.len(), &index)
    }

    #[inline(always)]
    fn item(&self, index: impl Operand) -> Outcome<&T> {
        Ok(&self[self.position_of(index)?])
    }
}

impl<T: Data> List<T> {
    #[inline(always)]
    pub fn of<const N: usize>(items: [T; N]) -> Self {
        items.into_iter().collect()
    }

    /// The item that `builtin` is about to change.
    #[inline(always)]
    pub fn item_mut(&mut self, builtin: &Builtin, index: impl Operand) -> Outcome<&mut T> {
        let position = position(builtin, "list", self.len(), &index)?;
        Ok(&mut self.make_mut()[position])
    }

    #[inline(always)]
    pub fn set(&mut self, index: impl Operand, item: T) -> Outcome {
        *self.item_mut(&SET, index)? = item;
        Ok(())
    }

    #[inline(always)]
    pub fn exchange(&mut self, one: usize, other: usize) {
        self.make_mut().swap(one, other);
    }

    /// What the name at `position` of a header gets, when this alone is sent.
    #[inline(always)]
    pub fn parameter(&self, position: usize) -> T {
        self.get(position).cloned().unwrap_or_default()
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Outcome<T> {
        match self.remove_last() {
            Some(item) => Ok(item),
            None => POP.change(&mut Value::list([]), &[]).map(|_| T::default()),
        }
    }

    #[inline]
    pub fn insert(&mut self, index: impl Operand, item: T) -> Outcome {
        let position = sequences::gap(self.len(), &index.into_value()).map_err(|fault| fault.about(INSERT.name))?;
        self.push(item);
        if position + 1 < self.len() {
            self.make_mut()[position..].rotate_right(1);
        }
        Ok(())
    }

    /// What `remove` gives.
    #[inline]
    pub fn delete(&mut self, index: impl Operand) -> Outcome<T> {
        let (position, length) = (position(&REMOVE, "list", self.len(), &index)?, self.len());
        if position == 0 {
            let first = self[0].clone();
            *self = std::mem::take(self).part(1..length);
            return Ok(first);
        }
        if position + 1 < length {
            self.make_mut()[position..].rotate_left(1);
        }
        self.pop()
    }

    /// `push` under a table's key, which gets a new list if it has none.
    #[inline(always)]
    pub fn push_or_start(&mut self, item: T) -> Outcome {
        self.push(item);
        Ok(())
    }

    #[must_use]
    pub fn reversed(&self) -> Self {
        self.iter().rev().cloned().collect()
    }

    pub fn repeated(&self, count: impl Operand) -> Outcome<Self> {
        let length =
            sequences::repeated_length(self.len(), &count.into_value()).map_err(|fault| fault.about(REPEAT.name))?;
        let mut repeated = if length == 0 { Self::new() } else { Self::with_capacity(length) };
        self.iter().cycle().take(length).for_each(|item| repeated.push(item.clone()));
        Ok(repeated)
    }

    #[inline]
    pub fn slice(self, start: impl Operand, end: impl Operand) -> Outcome<Self> {
        range(self.len(), start, end).map(|range| self.part(range))
    }

    #[inline]
    pub fn extend(&mut self, other: &Self) {
        other.iter().for_each(|item| self.push(item.clone()));
    }

    #[inline]
    #[must_use]
    pub fn extended(mut self, other: &Self) -> Self {
        self.extend(other);
        self
    }

    #[inline]
    #[must_use]
    pub fn pushed(mut self, item: T) -> Self {
        self.push(item);
        self
    }

    #[inline]
    pub fn find(&self, wanted: &T) -> i64 {
        self.iter().position(|item| item.equals(wanted)).map_or(-1, |position| position as i64)
    }

    #[inline]
    pub fn find_from(&self, wanted: &T, start: impl Operand) -> Outcome<i64> {
        let mut rest = range(self.len(), start, i64::MAX).map_err(|fault| fault.instead_about("find"))?;
        Ok(rest.find(|&position| self[position].equals(wanted)).map_or(-1, |position| position as i64))
    }

    /// Runs a numeric built-in on the items, which are numbers.
    pub fn calculate(&mut self, builtin: &Builtin, operands: &[&Value]) -> Outcome {
        let mut list = self.to_value();
        let outcome = builtin.update(&mut list, operands);
        *self = Self::of_value(list);
        outcome
    }

    pub fn sorted(mut self) -> Outcome<Self> {
        if T::sort_quickly(self.make_mut()) { Ok(self) } else { self.sorted_by(&self) }
    }

    /// The items in the order of `keys`, which has one for each.
    pub fn sorted_by<K: Data>(&self, keys: &List<K>) -> Outcome<Self> {
        let positions = sorting::sorted_positions(keys.len(), |left, right| keys[left].sort_order(&keys[right]))?;
        Ok(positions.into_iter().map(|position| self[position].clone()).collect())
    }
}

impl<T: Data> Data for List<T> {
    const NESTS: bool = T::NESTS;
    const KIND: &str = "list";

    fn of_value(mut value: Value) -> Self {
        if let Repr::Items(items) = value.repr_mut()
            && let Some(items) = items.get_unshared()
        {
            let mut list = Self::with_capacity(items.len());
            items.iter_mut().for_each(|item| list.push(T::of_value(std::mem::take(item))));
            return list;
        }
        value.as_list().map_or(Self::NONE, |list| list.iter().map(T::of_value).collect())
    }

    fn to_value(&self) -> Value {
        if self.is_null() { Value::NONE } else { stack::with_room(|| self.iter().map(T::to_value).collect()) }
    }

    #[inline(always)]
    fn is_true(&self) -> bool {
        !self.is_empty()
    }

    #[inline(always)]
    fn is_none(&self) -> bool {
        self.is_null()
    }

    fn equals(&self, other: &Self) -> bool {
        let pairs_match = || self.iter().zip(other.iter()).all(|(left, right)| left.equals(right));
        self.is_null() == other.is_null() && self.len() == other.len() && stack::with_room(pairs_match)
    }

    fn sort_order(&self, other: &Self) -> Outcome<Ordering> {
        if self.is_null() || other.is_null() {
            return crate::value::order(&self.to_value(), &other.to_value());
        }
        stack::with_room(|| {
            let mut orders = self.iter().zip(other.iter()).map(|(left, right)| left.sort_order(right));
            orders.find(|order| !matches!(order, Ok(Ordering::Equal))).unwrap_or(Ok(self.len().cmp(&other.len())))
        })
    }
}
