//! The collector's view of a language whose objects all lie in an `Rc` and have a mark, as Sigma's and logo.eno's do.
//!
//! Only a store can close a cycle, and the cycle then passes through the value stored. Such values are the suspects.

use std::any::Any;
use std::rc::Rc;

use super::{Extent, Mark, Reference, Suspects, Tracer};

/// A shared object that may refer to others.
pub trait Node: Any {
    fn mark(&self) -> &Mark;

    /// See [`Reference::trace`].
    fn trace(&self, tracer: &mut Tracer);

    /// See [`Reference::release`].
    fn release(&self) {}
}

impl Reference for Rc<dyn Node> {
    type Suspect = dyn Node;

    fn of_suspect(suspect: Self) -> Self {
        suspect
    }

    #[inline(always)]
    fn owners(&self) -> usize {
        Self::strong_count(self)
    }

    fn address(&self) -> usize {
        Self::as_ptr(self).addr()
    }

    fn mark(&self) -> Option<&Mark> {
        Some(Node::mark(&**self))
    }

    fn trace(&self, tracer: &mut Tracer) {
        Node::trace(&**self, tracer);
    }

    fn release(&self) {
        Node::release(&**self);
    }
}

thread_local! {
    static SUSPECTS: Suspects<Rc<dyn Node>> = const { Suspects::none() };
}

/// Call it before `node` goes into an object that other objects may refer to. It may collect, so nothing that
/// [`Node::trace`] reads may be borrowed mutably.
#[inline(never)]
pub fn suspect(node: Option<Rc<dyn Node>>) {
    let Some(node) = node.filter(|node| !Node::mark(&**node).is_suspect.replace(true)) else { return };
    SUSPECTS.with(|suspects| suspects.add(&node, collect));
}

fn collect(extent: Extent) {
    SUSPECTS.with(|suspects| suspects.collect(extent));
}
