//! Lists. One whose items are all booleans, all small whole numbers or all floats stores them bare.

use std::ops::Range;

use enigma_core::buffer::Buffer;

use super::{Repr, Value, linked};

/// A list, for reading.
#[derive(Clone, Copy)]
pub enum List<'a> {
    Bools(&'a [bool]),
    Ints(&'a [i64]),
    Floats(&'a [f64]),
    /// May hold links.
    Values(&'a [Value]),
    /// A list whose items are not in one row: a draft, or a long one with links.
    Scattered(&'a Value),
}

impl List<'_> {
    #[inline]
    pub fn len(self) -> usize {
        match self {
            Self::Bools(items) => items.len(),
            Self::Ints(items) => items.len(),
            Self::Floats(items) => items.len(),
            Self::Values(items) => items.len(),
            Self::Scattered(list) => list.length().unwrap_or(0),
        }
    }

    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// A copy of the item at `index`, which must be in range.
    #[inline]
    pub fn item(self, index: usize) -> Value {
        match self {
            Self::Bools(items) => Value::bool(items[index]),
            Self::Ints(items) => Value::int(items[index]),
            Self::Floats(items) => Value::float(items[index]),
            Self::Values(items) => items[index].copy(),
            Self::Scattered(list) => list.scattered_handle(index).into_copy(),
        }
    }

    /// A handle to the item at `index`: its link if it has one, and else a copy.
    pub fn handle(self, index: usize) -> Value {
        match self {
            Self::Values(items) => items[index].clone(),
            Self::Scattered(list) => list.scattered_handle(index),
            _ => self.item(index),
        }
    }

    /// A copy of each item.
    pub fn iter(self) -> impl ExactSizeIterator<Item = Value> {
        (0..self.len()).map(move |index| self.item(index))
    }

    pub fn slice(self, range: Range<usize>) -> Value {
        match self {
            Self::Bools(items) => Repr::Bools(items[range].into()).into(),
            Self::Ints(items) => Repr::Ints(items[range].into()).into(),
            Self::Floats(items) => Repr::Floats(items[range].into()).into(),
            Self::Values(items) => items[range].iter().map(Value::copy).collect(),
            Self::Scattered(_) => range.map(|index| self.item(index)).collect(),
        }
    }
}

impl Value {
    /// A list of values that hold no link.
    #[inline(always)]
    pub fn list<const N: usize>(items: [Self; N]) -> Self {
        /// Apart, since rustc would optimise it again for each list that a program spells out.
        #[inline(never)]
        fn bare(items: &[Value]) -> Option<Value> {
            fn all<T>(items: &[Value], get: impl Fn(&Value) -> Option<T>) -> Option<Buffer<T>>
            where
                T: Clone + Default,
            {
                let are_all = items.iter().all(|item| get(item).is_some());
                are_all.then(|| Buffer::from_fn(items.len(), |index| get(&items[index]).unwrap_or_default()))
            }
            let ints = all(items, Value::as_int).map(Repr::Ints);
            let floats = || all(items, Value::as_float).map(Repr::Floats);
            Some(ints.or_else(floats).or_else(|| all(items, Value::as_bool).map(Repr::Bools))?.into())
        }
        if let Some(Repr::Int(_) | Repr::Float(_) | Repr::Bool(_)) = items.first().map(Self::repr)
            && let Some(list) = bare(&items)
        {
            // Such items own nothing.
            std::mem::forget(items);
            return list;
        }
        Repr::Items(items.into()).into()
    }

    /// A list of values that hold no link, and are not all booleans or all machine numbers.
    pub fn of_items(items: Buffer<Self>) -> Self {
        Repr::Items(items).into()
    }

    #[inline]
    pub fn as_list(&self) -> Option<List<'_>> {
        match self.repr() {
            Repr::Bools(items) => Some(List::Bools(items)),
            Repr::Ints(items) => Some(List::Ints(items)),
            Repr::Floats(items) => Some(List::Floats(items)),
            Repr::Items(items) => Some(List::Values(items)),
            Repr::Linked(_) | Repr::ListDraft(_) | Repr::Keys(_) => self.as_other_list(),
            _ => None,
        }
    }

    #[inline(never)]
    fn as_other_list(&self) -> Option<List<'_>> {
        match self.repr() {
            Repr::Linked(items) if linked::parts(items).1.is_none() => Some(List::Values(items)),
            _ => self.finished_draft().map_or(Some(List::Scattered(self)), Self::as_list),
        }
    }

    #[inline(never)]
    fn scattered_handle(&self, index: usize) -> Self {
        match self.repr() {
            Repr::ListDraft(draft) => draft.item(index),
            Repr::Keys(draft) => draft.item(index),
            Repr::Linked(items) => {
                let (front, backing) = linked::parts(items);
                front.get(index).cloned().or_else(|| Some(backing?.as_list()?.item(index))).unwrap_or_default()
            }
            _ => Self::NONE,
        }
    }

    /// Whether this is a list without links that would have to copy its items to change one.
    pub(crate) fn shares_items(&self) -> bool {
        1 < match self.repr() {
            Repr::Bools(items) => items.owners(),
            Repr::Ints(items) => items.owners(),
            Repr::Floats(items) => items.owners(),
            Repr::Items(items) => items.owners(),
            _ => 1,
        }
    }

    /// Adds `item`, which holds no link, to this list.
    #[inline(always)]
    pub fn push(&mut self, item: Self) {
        match (self.repr_mut(), item.repr()) {
            (Repr::Ints(items), &Repr::Int(whole)) if items.owners() == 1 => items.push(whole),
            (Repr::Bools(items), &Repr::Bool(truth)) if items.owners() == 1 => items.push(truth != 0),
            (Repr::Floats(items), &Repr::Float(bits)) if items.owners() == 1 => items.push(f64::from_bits(bits)),
            (Repr::Items(items), _) if items.owners() == 1 && !items.is_empty() => items.push(item),
            _ => self.push_otherwise(item),
        }
    }

    #[inline(never)]
    fn push_otherwise(&mut self, item: Self) {
        if let Some(changes) = self.list_changes() {
            return changes.push(item);
        }
        self.back_if_long();
        if let Some(backing) = self.backing_for(usize::MAX) {
            return backing.push(item);
        }
        let is_empty = self.length() == Some(0);
        match (self.repr_mut(), item.repr()) {
            (Repr::Bools(items), &Repr::Bool(truth)) => items.push(truth != 0),
            (Repr::Ints(items), &Repr::Int(whole)) => items.push(whole),
            (Repr::Floats(items), &Repr::Float(bits)) => items.push(f64::from_bits(bits)),
            _ if is_empty => *self = Self::starting_with(item, 4),
            _ => self.with_any_items(|items| items.push(item)),
        }
    }

    fn starting_with(item: Self, capacity: usize) -> Self {
        fn buffer<T: Clone>(first: T, capacity: usize) -> Buffer<T> {
            let mut buffer = Buffer::with_capacity(capacity);
            buffer.push(first);
            buffer
        }
        Self::new(match *item.repr() {
            Repr::Bool(truth) => Repr::Bools(buffer(truth != 0, capacity)),
            Repr::Int(whole) => Repr::Ints(buffer(whole, capacity)),
            Repr::Float(bits) => Repr::Floats(buffer(f64::from_bits(bits), capacity)),
            _ => Repr::Items(buffer(item, capacity)),
        })
    }

    /// Removes the last item of this list, and gives a copy of it.
    #[inline]
    pub fn pop(&mut self) -> Option<Self> {
        match self.repr_mut() {
            Repr::Ints(items) if items.owners() == 1 => items.pop().map(Self::int),
            Repr::Items(items) if items.owners() == 1 => items.pop(),
            _ => self.pop_otherwise(),
        }
    }

    #[inline(never)]
    fn pop_otherwise(&mut self) -> Option<Self> {
        if let Some(changes) = self.list_changes() {
            return changes.pop();
        }
        match self.repr_mut() {
            Repr::Bools(items) => items.pop().map(Self::bool),
            Repr::Ints(items) => items.pop().map(Self::int),
            Repr::Floats(items) => items.pop().map(Self::float),
            Repr::Items(items) => items.pop(),
            Repr::Linked(_) => self.pop_linked(),
            _ => None,
        }
    }

    /// Moves `count` items of this list from `start` to its end. Each keeps its link.
    pub(crate) fn rotate_tail(&mut self, start: usize, count: usize) {
        if count == 0 || Some(start + count) == self.length() {
            return;
        }
        *self = self.finished().clone();
        match self.repr_mut() {
            Repr::Bools(items) => items.make_mut()[start..].rotate_left(count),
            Repr::Ints(items) => items.make_mut()[start..].rotate_left(count),
            Repr::Floats(items) => items.make_mut()[start..].rotate_left(count),
            Repr::Items(items) => items.make_mut()[start..].rotate_left(count),
            _ => {
                let Some(list) = self.as_list() else { return };
                let order = (0..start).chain(start + count..list.len()).chain(start..start + count);
                *self = Self::linking(order.map(|index| list.handle(index)));
            }
        }
    }

    /// Drops the items outside `range` from this list, which is no draft and holds no link. It is left unshared.
    pub(super) fn keep(&mut self, range: Range<usize>) {
        match self.repr_mut() {
            Repr::Bools(items) => items.keep(range),
            Repr::Ints(items) => items.keep(range),
            Repr::Floats(items) => items.keep(range),
            Repr::Items(items) => items.keep(range),
            _ => {}
        }
    }

    /// Lets `change` work on the item of this list at `index`, which must be in range, through its link if it has one.
    pub fn update_item<T>(&mut self, index: usize, change: impl FnOnce(&mut Self) -> T) -> T {
        if let Some(backing) = self.backing_for(index) {
            return backing.update_item(index, change);
        }
        if let Some(item) = self.list_changes().and_then(|changes| changes.item_mut(index)) {
            return change(item);
        }
        if let Repr::Items(items) | Repr::Linked(items) = self.repr_mut() {
            return items.make_mut()[index].update(change);
        }
        let mut item = self.as_list().map_or(Self::NONE, |list| list.item(index));
        let result = change(&mut item);
        match (self.repr_mut(), item.repr()) {
            (Repr::Bools(items), &Repr::Bool(truth)) => items.make_mut()[index] = truth != 0,
            (Repr::Ints(items), &Repr::Int(whole)) => items.make_mut()[index] = whole,
            (Repr::Floats(items), &Repr::Float(bits)) => items.make_mut()[index] = f64::from_bits(bits),
            _ => self.with_any_items(|items| items.make_mut()[index] = item),
        }
        result
    }

    /// Moves this list to the storage that takes any item, and lets `change` work on that.
    fn with_any_items(&mut self, change: impl FnOnce(&mut Buffer<Self>)) {
        self.store_values();
        if let Repr::Items(items) | Repr::Linked(items) = self.repr_mut() {
            change(items);
        }
    }

    /// Moves a list that stores its items bare to the storage that takes any item.
    pub(crate) fn store_values(&mut self) {
        if let Some(list @ (List::Bools(_) | List::Ints(_) | List::Floats(_))) = self.as_list() {
            *self = Repr::Items(list.iter().collect()).into();
        }
    }
}

/// Collects values that hold no link into a list.
impl FromIterator<Value> for Value {
    fn from_iter<I: IntoIterator<Item = Value>>(items: I) -> Self {
        let mut items = items.into_iter();
        let Some(first) = items.next() else { return Self::list([]) };
        let mut list = Self::starting_with(first, (items.size_hint().0 + 1).max(2));
        items.for_each(|item| list.push(item));
        list
    }
}
