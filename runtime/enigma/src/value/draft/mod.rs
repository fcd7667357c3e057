//! Drafts: changed copies of long lists and tables, which have not been copied yet.
//!
//! A program changes anything nested by fetching it, changing it and storing it back, so it is shared while it changes:
//!
//! ```text
//! grid 0 ! get = row; row i 1 ! set; grid 0 row ! set;
//! ```
//!
//! The write makes `row` a draft: the shared *base*, and the change beside it. The store drops the base's other owner, so
//! the next use of the draft *finishes* it, by making the change in place. If the base stays shared, the draft is finished
//! by a copy, once it has been used often enough to pay for that.
//!
//! Finishing does not change what a draft means, so any of its owners may do it. Nothing is lent out of a draft before
//! then. No cycle can form, since a base takes in new items only while nothing else holds it.

mod keys;
mod list;
mod table;

use std::cell::{Cell, OnceCell, Ref, RefCell};
use std::rc::Rc;

pub use keys::Keys;
pub use list::ListChanges;
pub use table::TableChanges;

use super::{Repr, Value};

/// A shorter list is copied at once, which is quicker.
pub(super) const LONG_LIST: usize = 128;
/// So is a smaller table.
const LONG_TABLE: usize = 32;
/// How many items one use of an unfinished draft pays to have copied.
const ITEMS_PER_USE: usize = 16;
/// A copy of a draft with more changes than this takes that draft as its base.
const FEW_CHANGES: usize = 4;

/// How a draft differs from its base.
pub trait Changes: Clone + Default {
    /// Of the list or table that they describe.
    fn length(&self) -> usize;

    /// Gives whether [`Self::finish`] needs no copy. It may make some of the changes in a base that nothing else holds.
    fn catch_up(&mut self) -> bool;

    /// The list or table that they describe, as no draft.
    fn finish(self) -> Value;

    /// Gives each value that they own, once.
    fn for_each_held(&self, visit: &mut dyn FnMut(&Value));
}

/// Changes that can be added to.
pub trait Edits: Changes {
    /// No change yet.
    fn over(base: Value) -> Self;

    fn base(&self) -> &Value;

    fn count(&self) -> usize;
}

pub struct Draft<C> {
    finished: OnceCell<Value>,
    /// Empty once the draft is finished.
    changes: RefCell<C>,
    /// The uses left before it is finished at any cost.
    uses: Cell<usize>,
}

enum State<'a, C> {
    Finished(&'a Value),
    Open(Ref<'a, C>),
}

impl<C: Changes> Draft<C> {
    fn new(changes: C, uses: usize) -> Rc<Self> {
        Rc::new(Self { finished: OnceCell::new(), changes: RefCell::new(changes), uses: Cell::new(uses) })
    }

    pub(super) fn length(&self) -> usize {
        self.finished.get().and_then(Value::length).unwrap_or_else(|| self.changes.borrow().length())
    }

    /// The finished value, whatever that costs.
    fn finish(&self) -> &Value {
        self.finished.get_or_init(|| self.changes.take().finish())
    }

    /// Counts this many uses, and finishes the draft if that is free or paid for.
    fn state(&self, uses: usize) -> State<'_, C> {
        match self.uses.get().checked_sub(uses) {
            Some(left) if self.finished.get().is_none() && !self.changes.borrow_mut().catch_up() => {
                self.uses.set(left);
                State::Open(self.changes.borrow())
            }
            _ => State::Finished(self.finish()),
        }
    }

    /// The finished value, if that is free.
    fn finished(&self) -> Option<&Value> {
        match self.state(0) {
            State::Finished(value) => Some(value),
            State::Open(_) => None,
        }
    }

    pub(super) fn changes_mut(draft: &mut Rc<Self>) -> Option<&mut C> {
        Rc::get_mut(draft).map(|draft| draft.changes.get_mut())
    }

    pub(crate) fn for_each_held(&self, visit: &mut dyn FnMut(&Value)) {
        match self.finished.get() {
            Some(value) => visit(value),
            None => self.changes.borrow().for_each_held(visit),
        }
    }
}

impl<C: Edits> Draft<C> {
    fn start(changes: C) -> Rc<Self> {
        let uses = changes.length() / ITEMS_PER_USE;
        Self::new(changes, uses)
    }

    /// Changes of its own for a copy of `whole`, which is this draft. There are none if that is finished.
    ///
    /// Were the changes always copied, a program that keeps each version until the next would never leave the base with
    /// one owner. Drafts are laid only two deep, so that reading stays quick.
    fn branch(&self, whole: &Value) -> Option<C> {
        let count = match self.state(1) {
            State::Finished(_) => return None,
            State::Open(changes) if changes.count() > FEW_CHANGES && !changes.base().is_draft() => {
                return Some(C::over(whole.clone()));
            }
            State::Open(changes) => changes.count(),
        };
        if let State::Open(changes) = self.state(count) { Some(changes.clone()) } else { None }
    }

    /// What must take the place of `whole`, which is this draft, before it is written to.
    fn successor(self: &Rc<Self>, whole: &Value, wrap: fn(Rc<Self>) -> Repr) -> Option<Value> {
        if Rc::strong_count(self) == 1 {
            return if let State::Finished(value) = self.state(1) { Some(value.clone()) } else { None };
        }
        let own = self.branch(whole).map(|changes| wrap(Self::new(changes, self.uses.get())).into());
        Some(own.unwrap_or_else(|| self.finish().clone()))
    }
}

impl Value {
    fn is_draft(&self) -> bool {
        matches!(self.repr(), Repr::ListDraft(_) | Repr::TableDraft(_) | Repr::Keys(_))
    }

    /// Lets a draft give way to what it stands for, if that needs no copy.
    fn shed_draft(&mut self) {
        if let Some(finished) = self.finished_draft() {
            *self = finished.clone();
        }
    }

    /// The same value, in the storage that its items call for. That takes a copy if it is a draft whose base is shared.
    #[inline]
    pub fn finished(&self) -> &Self {
        match self.repr() {
            Repr::ListDraft(draft) => draft.finish(),
            Repr::TableDraft(draft) => draft.finish(),
            Repr::Keys(draft) => draft.finish(),
            _ => self,
        }
    }

    /// What this draft stands for, if it can be finished without a copy.
    pub(super) fn finished_draft(&self) -> Option<&Self> {
        match self.repr() {
            Repr::ListDraft(draft) => draft.finished(),
            Repr::TableDraft(draft) => draft.finished(),
            Repr::Keys(draft) => draft.finished(),
            _ => None,
        }
    }
}
