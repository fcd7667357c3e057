//! Pointers. One names a variable and a path into it, and is checked each time it is followed, so it cannot dangle.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use enigma_core::Outcome;

use super::{Change, Value};
use crate::model::Global;

#[derive(Clone, PartialEq)]
pub struct Pointer {
    pub root: Root,
    /// The index at each level of the element pointed to.
    pub path: Vec<i32>,
}

#[derive(Clone)]
pub enum Root {
    /// `life` counts how often the name had been forgotten when the pointer was made.
    Global {
        name: Global,
        life: u32,
    },
    Local(Weak<RefCell<Value>>),
}

impl PartialEq for Root {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Global { name, life }, Self::Global { name: its_name, life: its_life }) => {
                (name, life) == (its_name, its_life)
            }
            (Self::Local(left), Self::Local(right)) => left.ptr_eq(right),
            _ => false,
        }
    }
}

impl Pointer {
    pub fn global(&self) -> Option<Global> {
        if let Root::Global { name, .. } = self.root { Some(name) } else { None }
    }
}

/// A local whose address is taken. The call owns it, so pointers to it go stale when the call returns.
pub struct Shared(Rc<RefCell<Value>>);

impl Shared {
    pub fn new(value: Value) -> Self {
        Self(Rc::new(RefCell::new(value)))
    }

    pub(crate) fn of(local: &Weak<RefCell<Value>>) -> Option<Self> {
        local.upgrade().map(Self)
    }

    #[inline]
    pub fn get(&self) -> Value {
        self.0.borrow().clone()
    }

    pub fn edit(&self, path: &[i32], change: Change) -> Outcome<Value> {
        self.0.borrow_mut().edit(path, change)
    }

    pub fn pointer(&self) -> Pointer {
        Pointer { root: Root::Local(Rc::downgrade(&self.0)), path: Vec::new() }
    }
}
