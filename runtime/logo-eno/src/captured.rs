//! The variables that a function value keeps alive.

use std::cell::RefCell;
use std::rc::Rc;

use enigma_core::cycles::{self, Mark, Node, Tracer};
use enigma_core::stack;

use crate::value::Value;

/// A variable that a function reads, and that may outlive the run of the section it belongs to.
#[derive(Clone)]
pub struct Captured(Option<Rc<Variable>>);

#[derive(Default)]
struct Variable {
    value: RefCell<Value>,
    mark: Mark,
}

/// All that one function captures. The functions written inside it, and its copies with a `self`, share this.
pub(crate) struct Captures {
    variables: Box<[Captured]>,
    mark: Mark,
}

impl Default for Captured {
    fn default() -> Self {
        Self(Some(Rc::default()))
    }
}

impl Captured {
    /// What stands in for the variable until its section first runs.
    pub const NONE: Self = Self(None);

    pub fn get(&self) -> Value {
        self.0.as_ref().map(|variable| variable.value.borrow().clone()).unwrap_or_default()
    }

    pub fn set(&self, value: Value) {
        let Some(variable) = &self.0 else { return };
        if value.may_lead_on() {
            cycles::suspect(value.node());
        }
        variable.value.replace(value);
    }
}

impl Node for Variable {
    fn mark(&self) -> &Mark {
        &self.mark
    }

    fn trace(&self, tracer: &mut Tracer) {
        tracer.follow(self.value.borrow().node());
    }

    fn release(&self) {
        self.value.take();
    }
}

impl Captures {
    pub fn new(variables: &[Captured]) -> Self {
        Self { variables: variables.into(), mark: Mark::default() }
    }

    pub fn get(&self, index: usize) -> Value {
        self.variables[index].get()
    }
}

impl Node for Captures {
    fn mark(&self) -> &Mark {
        &self.mark
    }

    fn trace(&self, tracer: &mut Tracer) {
        self.variables.iter().for_each(|captured| tracer.follow(captured.0.clone().map(|variable| variable as _)));
    }
}

impl Drop for Captures {
    fn drop(&mut self) {
        stack::with_room(|| self.variables = Box::default());
    }
}
