//! Forgets the links that no longer join anything.
//!
//! A list made of variables stays linked to them after they are gone, and a copy of a linked list visits all of it. So
//! without this, each `get` on a tree that was built by calls would cost the size of the tree.

use crate::object::Object;
use crate::value::{Repr, Value, linked};

impl Object {
    /// A copy of the value. If nothing else can reach the linked items, the copy replaces them.
    pub fn get_settling(&self) -> Value {
        let value = self.peek();
        let Repr::Linked(items) = value.repr() else { return value };
        // The object and `value` are two owners.
        let mut is_private = items.owners() == 2;
        let copy_item = |item: &Value| {
            let Repr::Link(object) = item.repr() else { return item.clone() };
            let copy = object.get_settling();
            is_private &= object.owners() == 1 && object.update(|value| !matches!(value.repr(), Repr::Linked(_)));
            copy
        };
        let copy = linked::copy(items, copy_item);
        if is_private {
            self.set(copy.clone());
        }
        copy
    }
}
