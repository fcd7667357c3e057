//! Lists. They never change, but may lie on a cycle through an object among their items.

use enigma_core::cycles::{Mark, Node, Tracer};
use enigma_core::stack;

use crate::value::Value;

pub struct List {
    /// Never empty.
    pub(crate) items: Vec<Value>,
    pub(crate) has_references: bool,
    mark: Mark,
}

impl List {
    pub(crate) fn new(items: Vec<Value>) -> Self {
        let has_references = items.iter().any(|item| item.is_object() || item.may_lead_on());
        Self { items, has_references, mark: Mark::default() }
    }

    pub(crate) fn equals(&self, other: &Self) -> bool {
        self.items.len() == other.items.len()
            && stack::with_room(|| self.items.iter().zip(&other.items).all(|(left, right)| left.equals(right)))
    }
}

impl Node for List {
    fn mark(&self) -> &Mark {
        &self.mark
    }

    fn trace(&self, tracer: &mut Tracer) {
        self.items.iter().for_each(|item| tracer.follow(item.node()));
    }
}

impl Drop for List {
    fn drop(&mut self) {
        stack::with_room(|| self.items.clear());
    }
}
