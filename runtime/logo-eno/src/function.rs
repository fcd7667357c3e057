//! Functions as values. A call whose function is known at build time does not come through here.

use std::cell::RefCell;
use std::rc::Rc;

use enigma_core::{Outcome, stack};

use crate::object::Object;
use crate::value::Value;

/// Takes the function value itself, and exactly one argument per parameter.
type Entry = fn(&Value, &[Value]) -> Outcome<Value>;

#[derive(Clone)]
pub struct Function {
    pub(crate) arity: usize,
    /// Absent if the program never calls the function through its value.
    entry: Option<Entry>,
    uses_self: bool,
    receiver: Option<Rc<Object>>,
    captures: Option<Rc<[Captured]>>,
}

/// A variable that a function reads, and that may outlive the run of the section it belongs to.
#[derive(Clone)]
pub struct Captured(Option<Rc<RefCell<Value>>>);

impl Default for Captured {
    fn default() -> Self {
        Self(Some(Rc::default()))
    }
}

impl Captured {
    /// What stands in for the variable until its section first runs.
    pub const NONE: Self = Self(None);

    pub fn get(&self) -> Value {
        self.0.as_ref().map(|cell| cell.borrow().clone()).unwrap_or_default()
    }

    pub fn set(&self, value: Value) {
        if let Some(cell) = &self.0 {
            cell.replace(value);
        }
    }
}

impl Function {
    pub fn new(arity: usize, entry: Option<Entry>) -> Self {
        Self { arity, entry, uses_self: false, receiver: None, captures: None }
    }

    #[must_use]
    pub fn using_self(mut self) -> Self {
        self.uses_self = true;
        self
    }

    #[must_use]
    pub fn capturing(mut self, variables: &[Captured]) -> Self {
        self.captures = Some(variables.into());
        self
    }

    /// A function written inside `outer` sees the same variables.
    #[must_use]
    pub fn inside(mut self, outer: &Value) -> Self {
        self.captures = outer.function().and_then(|outer| outer.captures.clone());
        self
    }

    pub fn value(self) -> Value {
        Value::Function(Rc::new(self))
    }
}

impl Drop for Function {
    fn drop(&mut self) {
        if let Some(captures) = self.captures.take() {
            stack::with_room(|| drop(captures));
        }
    }
}

impl Value {
    #[inline(always)]
    pub(crate) fn function(&self) -> Option<&Function> {
        if let Self::Function(function) = self.untagged() { Some(function) } else { None }
    }

    /// An outer variable as a function's body sees it.
    #[must_use]
    pub fn if_function(self) -> Self {
        if self.function().is_some() { self } else { Self::Unset }
    }

    pub fn call(&self, arguments: &[Self]) -> Outcome<Self> {
        match self.function().and_then(|function| function.entry) {
            Some(entry) => entry(self, arguments),
            None => Err(self.unfit("a call", "a function that was compiled for it")),
        }
    }

    /// A function's `self`, or [`Value::Unset`].
    #[inline]
    #[must_use]
    pub fn receiver(&self) -> Self {
        self.function().and_then(|function| function.receiver.clone()).map_or(Self::Unset, Self::Object)
    }

    /// What a variable that this function captured holds now.
    #[must_use]
    pub fn captured(&self, index: usize) -> Self {
        self.function().and_then(|function| Some(function.captures.as_ref()?[index].get())).unwrap_or_default()
    }

    /// The value of a slot as it leaves the object, which is when a function gets its `self`.
    #[inline]
    pub(crate) fn fetched_from(&self, receiver: &Rc<Object>) -> Self {
        match self.function() {
            Some(function) if function.uses_self => self.bound(function.clone(), receiver),
            _ => self.clone(),
        }
    }

    fn bound(&self, mut function: Function, receiver: &Rc<Object>) -> Self {
        function.receiver = Some(receiver.clone());
        if self.tags().is_empty() { function.value() } else { function.value().with_tags(self.tags().into()) }
    }
}
