//! Drafts of lists: a window on the base, which may reach past its end, and the items that differ.

use std::ops::Range;

use super::{Changes, Draft, Edits, LONG_LIST, State};
use crate::value::{Repr, Table, Value};

#[derive(Clone, Default)]
pub struct ListChanges {
    /// A list that holds no link.
    base: Value,
    window: Range<usize>,
    /// By position in the base. It has every position from the end of the base to that of the window.
    items: Table,
}

impl ListChanges {
    fn base_length(&self) -> usize {
        self.base.length().unwrap_or(0)
    }

    fn item(&self, index: usize) -> Value {
        let position = self.window.start + index;
        match self.items.get(&(position as i64)) {
            Some(item) => item.clone(),
            None => self.base.as_list().map_or(Value::NONE, |base| base.item(position)),
        }
    }

    /// `index` must be in range.
    pub(in crate::value) fn item_mut(&mut self, index: usize) -> Option<&mut Value> {
        let position = (self.window.start + index) as i64;
        if self.items.get(&position).is_none() {
            self.items.insert(&position, self.item(index));
        }
        self.items.get_mut(&position)
    }

    pub(in crate::value) fn push(&mut self, item: Value) {
        self.items.insert(&(self.window.end as i64), item);
        self.window.end += 1;
    }

    pub(in crate::value) fn pop(&mut self) -> Option<Value> {
        let item = self.item(self.window.len().checked_sub(1)?);
        self.window.end -= 1;
        self.items.remove(&(self.window.end as i64));
        Some(item)
    }

    /// Makes the changes in the base, which is no draft, and is copied if it is shared. Only the start of the window is left.
    fn apply(&mut self) {
        self.base.keep(0..self.window.end.min(self.base_length()));
        let (mut items, length) = (std::mem::take(&mut self.items), self.base_length());
        for position in length..self.window.end {
            self.base.push(items.get_mut(&(position as i64)).map(Value::take).unwrap_or_default());
        }
        for (position, item) in items.iter() {
            if let Some(position) = position.as_int().filter(|&position| position < length as i64) {
                self.base.set_at(position, item.clone());
            }
        }
    }
}

impl Changes for ListChanges {
    fn length(&self) -> usize {
        self.window.len()
    }

    /// Moving the items to the start would cost as much as a copy, so a queue stays a draft for a while.
    fn catch_up(&mut self) -> bool {
        self.base.shed_draft();
        if self.base.is_draft() || self.base.shares_items() {
            return false;
        }
        self.apply();
        self.window.start == 0
    }

    fn finish(mut self) -> Value {
        self.base = self.base.finished().clone();
        self.apply();
        self.base.keep(self.window);
        self.base
    }

    fn for_each_held(&self, visit: &mut dyn FnMut(&Value)) {
        visit(&self.base);
        self.items.iter().for_each(|(_, item)| visit(item));
    }
}

impl Edits for ListChanges {
    fn over(base: Value) -> Self {
        Self { window: 0..base.length().unwrap_or(0), base, items: Table::default() }
    }

    fn base(&self) -> &Value {
        &self.base
    }

    fn count(&self) -> usize {
        self.items.len()
    }
}

impl Draft<ListChanges> {
    /// A copy of the item at `index`, which must be in range.
    pub(in crate::value) fn item(&self, index: usize) -> Value {
        match self.state(1) {
            State::Finished(list) => list.as_list().map_or(Value::NONE, |list| list.item(index)),
            State::Open(changes) => changes.item(index),
        }
    }
}

impl Value {
    /// Where a write to this list goes, unless that is to the list itself, which then is no draft.
    pub(in crate::value) fn list_changes(&mut self) -> Option<&mut ListChanges> {
        let successor = match self.repr() {
            Repr::ListDraft(draft) => draft.successor(self, Repr::ListDraft),
            Repr::Keys(draft) => Some(draft.finish().clone()),
            _ => None,
        };
        if let Some(list) = successor {
            *self = list;
        }
        if self.shares_items() && self.length() >= Some(LONG_LIST) {
            *self = Repr::ListDraft(Draft::start(ListChanges::over(self.take()))).into();
        }
        if let Repr::ListDraft(draft) = self.repr_mut() { Draft::changes_mut(draft) } else { None }
    }

    /// The items of this list in `range` as a draft, if they are many, and most of what that keeps alive.
    pub(in crate::value) fn draft_slice(&self, range: &Range<usize>) -> Option<Self> {
        let is_most_of = |length: usize| range.len() >= LONG_LIST.max(length - length / 4);
        let draft = match self.repr() {
            _ if !is_most_of(self.length()?) => return None,
            Repr::Bools(_) | Repr::Ints(_) | Repr::Floats(_) | Repr::Items(_) => {
                Draft::start(ListChanges { window: range.clone(), ..ListChanges::over(self.clone()) })
            }
            Repr::ListDraft(draft) => {
                let Some(changes) = draft.branch(self) else { return draft.finish().draft_slice(range) };
                let window = changes.window.start + range.start..changes.window.start + range.end;
                is_most_of(changes.base_length())
                    .then(|| Draft::new(ListChanges { window, ..changes }, draft.uses.get()))?
            }
            Repr::Linked(_) => return self.copy().draft_slice(range),
            _ => return None,
        };
        Some(Repr::ListDraft(draft).into())
    }
}
