//! Objects: their slots, and the lookup through prototypes and components.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use enigma_core::cycles::{self, Mark, Node, Tracer};
use enigma_core::{Outcome, fail, stack};

use crate::value::Value;

/// How an object leans on others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Prototypes,
    Components,
}

impl Relation {
    /// In the order of a lookup.
    pub const ALL: [Self; 2] = [Self::Prototypes, Self::Components];

    /// The key that sets it.
    pub fn key(self) -> &'static str {
        match self {
            Self::Prototypes => "isa",
            Self::Components => "has",
        }
    }
}

pub struct Object {
    /// The key that created it.
    pub(crate) name: &'static str,
    /// Every slot's name is written in the source, so there are few.
    slots: RefCell<Vec<(&'static str, Value)>>,
    /// By [`Relation`].
    related: RefCell<[Vec<Rc<Object>>; 2]>,
    /// The latest lookup that tried this object.
    tried_by: Cell<u64>,
    /// Whether it was ever given something to refer to. Until then it is on no cycle.
    pub(crate) has_references: Cell<bool>,
    mark: Mark,
}

thread_local! {
    static LOOKUPS: Cell<u64> = const { Cell::new(0) };
}

/// Settles most comparisons of two names without a call to `memcmp`.
#[inline(always)]
fn is_same(left: &str, right: &str) -> bool {
    left.len() == right.len()
        && (left.as_ptr() == right.as_ptr() || left.bytes().zip(right.bytes()).all(|(left, right)| left == right))
}

impl Object {
    /// Call it before `stored` goes into this object.
    #[inline]
    fn watch(&self, stored: &Value) {
        if stored.is_object() || stored.may_lead_on() {
            self.has_references.set(true);
            cycles::suspect(stored.node());
        }
    }

    #[inline]
    fn own(&self, name: &str, receiver: &Rc<Self>) -> Option<Value> {
        self.slots.borrow().iter().find(|(own, _)| is_same(own, name)).map(|(_, value)| value.fetched_from(receiver))
    }

    fn inherited(&self, name: &str, receiver: &Rc<Self>, lookup: u64) -> Option<Value> {
        self.tried_by.set(lookup);
        let [prototypes, components] = &*self.related.borrow();
        let delegated = prototypes.iter().map(|prototype| (prototype, receiver));
        let forwarded = components.iter().map(|component| (component, component));
        delegated.chain(forwarded).filter(|(other, _)| other.tried_by.get() != lookup).find_map(|(other, receiver)| {
            other.own(name, receiver).or_else(|| stack::with_room(|| other.inherited(name, receiver, lookup)))
        })
    }
}

impl Node for Object {
    fn mark(&self) -> &Mark {
        &self.mark
    }

    fn trace(&self, tracer: &mut Tracer) {
        self.slots.borrow().iter().for_each(|(_, value)| tracer.follow(value.node()));
        self.related.borrow().iter().flatten().for_each(|other| tracer.follow(Some(other.clone())));
    }

    fn release(&self) {
        drop((self.slots.take(), self.related.take()));
    }
}

impl Drop for Object {
    fn drop(&mut self) {
        stack::with_room(|| self.release());
    }
}

impl Value {
    pub fn new_object(name: &'static str) -> Self {
        let (slots, related, tried_by, has_references, mark) = Default::default();
        Self::Object(Rc::new(Object { name, slots, related, tried_by, has_references, mark }))
    }

    #[inline(always)]
    fn object(&self) -> Option<&Rc<Object>> {
        if let Self::Object(object) = self.untagged() { Some(object) } else { None }
    }

    #[inline]
    pub fn is_object(&self) -> bool {
        self.object().is_some()
    }

    /// The object that the lone name `name` enters.
    pub fn context(self, name: &str) -> Outcome<Self> {
        match self {
            Self::Unset => fail!("`{name}` stands alone on its line, but names no object to enter"),
            _ if self.is_object() => Ok(self),
            _ => Err(self.unfit(&format!("entering `{name}`"), "an object")),
        }
    }

    /// What the lookup of `name` finds, or [`Value::Unset`].
    #[must_use]
    pub fn slot(&self, name: &str) -> Self {
        let find = |object: &Rc<Object>| {
            object.own(name, object).or_else(|| {
                LOOKUPS.set(LOOKUPS.get() + 1);
                object.inherited(name, object, LOOKUPS.get())
            })
        };
        self.object().and_then(find).unwrap_or_default()
    }

    /// Gives an object a slot of its own.
    pub fn set_slot(&self, name: &'static str, value: Self) {
        let Some(object) = self.object() else { return };
        object.watch(&value);
        let mut slots = object.slots.borrow_mut();
        match slots.iter_mut().find(|(own, _)| is_same(own, name)) {
            Some((_, slot)) => *slot = value,
            None => slots.push((name, value)),
        }
    }

    /// `isa` or `has`, as `written`. Those of `named` that are not objects are ignored.
    pub fn relate(&self, relation: Relation, written: &'static &'static str, named: &[Self]) {
        let Some(object) = self.object() else { return };
        named.iter().for_each(|other| object.watch(other));
        object.related.borrow_mut()[relation as usize] = named.iter().filter_map(Self::object).cloned().collect();
        self.set_slot(relation.key(), Self::Literal(written));
    }
}
