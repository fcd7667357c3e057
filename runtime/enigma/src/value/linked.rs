//! Lists of which some items are links.
//!
//! Links are only ever made at the start of a list. So a long one keeps just its *front* as handles, followed by a
//! [`Repr::Backing`]: the whole list without links, whose items at the front are out of date. A copy then shares that, and
//! costs only as much as the front.

use std::rc::Rc;

use enigma_core::buffer::Buffer;
use enigma_core::stack;

use super::draft::LONG_LIST;
use super::{Repr, Value};

fn is_link(item: &Value) -> bool {
    matches!(item.repr(), Repr::Link(_))
}

/// The front and the backing, out of the items of a [`Repr::Linked`].
#[inline]
pub(crate) fn parts(items: &[Value]) -> (&[Value], Option<&Value>) {
    match items.split_last().map(|(last, front)| (front, last.repr())) {
        Some((front, Repr::Backing(backing))) => (front, Some(backing)),
        _ => (items, None),
    }
}

/// The list without links, given a copy of each item of the front.
pub(crate) fn copy(items: &[Value], copy_item: impl FnMut(&Value) -> Value) -> Value {
    let (front, backing) = parts(items);
    let copies = front.iter().map(copy_item);
    stack::with_room(|| {
        let Some(mut list) = backing.cloned() else { return copies.collect() };
        for (index, item) in (0..).zip(copies) {
            list.set_at(index, item);
        }
        list
    })
}

fn assembled(mut front: Buffer<Value>, backing: Option<Value>) -> Value {
    front.extend(backing.map(|backing| Repr::Backing(Rc::new(backing)).into()));
    Repr::Linked(front).into()
}

impl Value {
    /// A list whose items are the objects that `handles` stand for.
    pub fn linking(handles: impl IntoIterator<Item = Self>) -> Self {
        let settle = |mut handle: Self| {
            if let Repr::Linked(_) = handle.repr() {
                handle.identify();
            }
            handle
        };
        let items: Buffer<Self> = handles.into_iter().map(settle).collect();
        match items.iter().any(is_link) {
            true => Repr::Linked(items).into(),
            false => items.iter().cloned().collect(),
        }
    }

    /// Gives each of the first `count` items of this list an identity, so that it can be linked.
    pub fn identify_items(&mut self, count: usize) {
        let Some(list) = self.as_list() else { return };
        let count = count.min(list.len());
        let (front, backing) = match self.repr() {
            Repr::Linked(items) => parts(items),
            _ => (&[][..], (list.len() >= LONG_LIST).then_some(&*self)),
        };
        if front.get(..count).is_some_and(|items| items.iter().all(is_link)) {
            return;
        }
        let backing = backing.filter(|_| count < list.len()).cloned();
        let length = if backing.is_some() { count.max(front.len()) } else { list.len() };
        let handle = |index| if index < count { list.handle(index).into_object().into() } else { list.handle(index) };
        *self = assembled((0..length).map(handle).collect(), backing);
    }

    /// The backing of this list, if the item at `index`, which may be just past the end, belongs there.
    pub(super) fn backing_for(&mut self, index: usize) -> Option<&mut Self> {
        let Repr::Linked(items) = self.repr_mut() else { return None };
        matches!(parts(items), (front, Some(_)) if index >= front.len()).then_some(())?;
        let Repr::Backing(backing) = items.make_mut().last_mut()?.repr_mut() else { return None };
        Some(Rc::make_mut(backing))
    }

    /// Gives this list a backing if it has links, is long, and has none yet.
    pub(super) fn back_if_long(&mut self) {
        let Repr::Linked(items) = self.repr() else { return };
        if let (items, None) = parts(items)
            && items.len() >= LONG_LIST
        {
            let front = &items[..items.iter().rposition(is_link).map_or(0, |last| last + 1)];
            let unlinked = |item: &Self| if is_link(item) { Self::int(0) } else { item.clone() };
            *self = assembled(front.into(), Some(items.iter().map(unlinked).collect()));
        }
    }

    /// [`Self::pop`], on a list with links.
    pub(super) fn pop_linked(&mut self) -> Option<Self> {
        if let Some(backing) = self.backing_for(self.length()?.checked_sub(1)?) {
            return backing.pop();
        }
        let Repr::Linked(items) = self.repr_mut() else { return None };
        items.keep(0..parts(items).0.len());
        items.pop().map(Self::into_copy)
    }
}
