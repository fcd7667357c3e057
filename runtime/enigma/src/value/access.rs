//! Scalars out of values, and items into and out of lists, strings and tables. A step that gives `None` has changed nothing,
//! and leaves the case to the built-in.

use std::ops::Range;
use std::rc::Rc;

use super::draft::Draft;
use super::{Alias, Repr, Table, Value};
use crate::seldom;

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
pub fn clamped(start: i64, end: i64, length: usize) -> Range<usize> {
    if 0 <= start && start <= end && end as u64 <= length as u64 {
        return start as usize..end as usize;
    }
    let clamp = |index: i64| if index < 0 { index + length as i64 } else { index }.clamp(0, length as i64) as usize;
    clamp(start)..clamp(end).max(clamp(start))
}

#[inline(always)]
fn at<T>(items: &[T], index: i64) -> Option<&T> {
    items.get(position(index, items.len())?)
}

#[inline(always)]
fn at_mut<T>(items: Option<&mut [T]>, index: i64) -> Option<&mut T> {
    items.and_then(|items| items.get_mut(position(index, items.len())?))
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

    /// What `len` gives on a list.
    #[inline(always)]
    pub fn item_count(&self) -> Option<i64> {
        match self.repr() {
            Repr::Bools(items) => Some(items.len() as i64),
            Repr::Ints(items) => Some(items.len() as i64),
            Repr::Floats(items) => Some(items.len() as i64),
            Repr::Items(items) => Some(items.len() as i64),
            Repr::Linked(_) | Repr::ListDraft(_) | Repr::Keys(_) => self.length().map(|length| length as i64),
            _ => None,
        }
    }

    /// What `get` gives for one index, on a string, a table, or a list without links. A draft lends nothing
    /// until it is finished.
    #[inline(always)]
    pub fn lend(&self, index: &Self) -> Option<Alias<'_>> {
        match *index.repr() {
            Repr::Int(index) => self.lend_at(index),
            _ => self.lend_entry(index.into()),
        }
    }

    #[inline(never)]
    fn lend_entry(&self, key: Alias) -> Option<Alias<'_>> {
        match self.repr() {
            Repr::Table(table) if Table::is_key(&key) => Some(table.get(&*key).unwrap_or(crate::literal!(none)).into()),
            _ => self.finished_draft()?.lend(&key),
        }
    }

    /// [`Self::lend`], for a small whole number.
    #[inline(always)]
    pub fn lend_at(&self, index: i64) -> Option<Alias<'_>> {
        match self.repr() {
            Repr::Items(items) => at(items, index).map(Alias::from),
            Repr::Ints(items) => Some(Alias::of_scalar(Self::int(*at(items, index)?))),
            _ => self.lend_other(index),
        }
    }

    #[inline(never)]
    fn lend_other(&self, index: i64) -> Option<Alias<'_>> {
        Some(Alias::of_scalar(match self.repr() {
            Repr::Floats(items) => Self::float(*at(items, index)?),
            Repr::Bools(items) => Self::bool(*at(items, index)?),
            Repr::Table(table) => return Some(table.get(&index).unwrap_or(crate::literal!(none)).into()),
            Repr::ListDraft(_) | Repr::TableDraft(_) | Repr::Keys(_) => return self.finished_draft()?.lend_at(index),
            _ => self.as_text().and_then(|text| text.at(position(index, text.len())?))?.into(),
        }))
    }

    /// An item that exists, of a table or of a list that stores whole values and has no links. No link may be put there.
    #[inline]
    pub fn place(&mut self, index: &Self) -> Option<&mut Self> {
        if !matches!(self.repr(), Repr::Items(items) if items.owners() == 1) {
            return self.other_place(index);
        }
        let Repr::Items(items) = self.repr_mut() else { return None };
        at_mut(items.get_unshared(), index.as_int()?)
    }

    #[inline(never)]
    fn other_place(&mut self, index: &Self) -> Option<&mut Self> {
        match self.repr() {
            Repr::Table(_) | Repr::TableDraft(_) if Table::is_key(index) => self.table_mut()?.into_value_of(index),
            Repr::Items(_) | Repr::ListDraft(_) => {
                let position = position(index.as_int()?, self.length()?)?;
                self.list_changes();
                match self.repr_mut() {
                    Repr::Items(items) => items.make_mut().get_mut(position),
                    Repr::ListDraft(draft) => Draft::changes_mut(draft)?.item_mut(position),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// `set` on a table.
    #[inline(always)]
    pub fn set_entry(&mut self, key: &Self, value: impl Source) -> Option<()> {
        Table::is_key(key).then_some(())?;
        if let Repr::Table(table) = self.repr_mut()
            && let Some(table) = Rc::get_mut(table)
        {
            table.insert(key, value.into_value());
        } else {
            seldom();
            self.table_mut()?.insert(key, value.into_value());
        }
        Some(())
    }

    /// `append` of one item, which holds no link.
    #[inline(always)]
    pub fn append(&mut self, item: impl Source) -> Option<()> {
        match (self.repr_mut(), item.value().repr()) {
            (Repr::Bools(items), &Repr::Bool(truth)) if items.owners() == 1 => items.push(truth != 0),
            (Repr::Ints(items), &Repr::Int(whole)) if items.owners() == 1 => items.push(whole),
            (Repr::Floats(items), &Repr::Float(bits)) if items.owners() == 1 => items.push(f64::from_bits(bits)),
            (Repr::Items(items), _) if items.owners() == 1 && !items.is_empty() => items.push(item.into_value()),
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
        let found = self.item_count().and_then(|count| position(index, count as usize));
        let outcome = found.map(|position| self.update_item(position, |place| *place = item.into_value()));
        (self, outcome)
    }

    /// What `slice` gives.
    #[inline]
    pub fn slice(&self, start: i64, end: i64) -> Option<Self> {
        match self.as_text() {
            Some(text) => Some(text.part(clamped(start, end, text.len())).into()),
            None => {
                let range = clamped(start, end, self.item_count()? as usize);
                self.draft_slice(&range).or_else(|| Some(self.as_list()?.slice(range)))
            }
        }
    }
}
