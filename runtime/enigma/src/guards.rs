//! Tests that a variable still holds the function that compiled code assumes. A program that makes code has them in front
//! of every loop, so none is inlined.

use std::rc::Rc;

use crate::catalog::Builtin;
use crate::code::Block;
use crate::object::Object;
use crate::scope::Scope;
use crate::value::{Repr, Value};

impl Value {
    #[inline(never)]
    pub fn is_builtin(&self, builtin: &Builtin) -> bool {
        matches!(self.repr(), Repr::Builtin(own) if own.id == builtin.id)
    }

    /// Each call of the function around a block makes a closure of its own, which `surroundings` tells from the others.
    #[inline(never)]
    pub fn is_closure_of(&self, block: &'static Block, surroundings: Option<&Rc<Scope>>) -> bool {
        let Repr::Code(code) = self.repr() else { return false };
        self.is_block(block) && code.surroundings.as_ref().map(Rc::as_ptr) == surroundings.map(Rc::as_ptr)
    }
}

impl Object {
    #[inline(never)]
    pub fn is_builtin(&self, builtin: &Builtin) -> bool {
        self.update(|value| value.is_builtin(builtin))
    }

    #[inline(never)]
    pub fn is_closure_of(&self, block: &'static Block, surroundings: Option<&Rc<Scope>>) -> bool {
        self.update(|value| value.is_closure_of(block, surroundings))
    }
}
