//! Functions as values. A call whose function is known at build time does not come through here.

use std::rc::Rc;

use enigma_core::Outcome;
use enigma_core::cycles::{Mark, Node, Tracer};

use crate::captured::{Captured, Captures};
use crate::object::Object;
use crate::value::Value;

/// Takes the function value itself, and exactly one argument per parameter.
type Entry = fn(&Value, &[Value]) -> Outcome<Value>;

pub struct Function {
    pub(crate) arity: usize,
    /// Absent if the program never calls the function through its value.
    entry: Option<Entry>,
    uses_self: bool,
    receiver: Option<Rc<Object>>,
    captures: Option<Rc<Captures>>,
    mark: Mark,
}

impl Function {
    pub fn new(arity: usize, entry: Option<Entry>) -> Self {
        Self { arity, entry, uses_self: false, receiver: None, captures: None, mark: Mark::default() }
    }

    #[must_use]
    pub fn using_self(mut self) -> Self {
        self.uses_self = true;
        self
    }

    #[must_use]
    pub fn capturing(mut self, variables: &[Captured]) -> Self {
        self.captures = Some(Rc::new(Captures::new(variables)));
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

    #[inline]
    pub(crate) fn may_lead_on(&self) -> bool {
        self.receiver.is_some() || self.captures.is_some()
    }
}

impl Node for Function {
    fn mark(&self) -> &Mark {
        &self.mark
    }

    fn trace(&self, tracer: &mut Tracer) {
        tracer.follow(self.receiver.clone().map(|receiver| receiver as _));
        tracer.follow(self.captures.clone().map(|captures| captures as _));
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
        self.function().and_then(|function| Some(function.captures.as_ref()?.get(index))).unwrap_or_default()
    }

    /// The value of a slot as it leaves the object, which is when a function gets its `self`.
    #[inline]
    pub(crate) fn fetched_from(&self, receiver: &Rc<Object>) -> Self {
        match self.function() {
            Some(function) if function.uses_self => self.bound(function, receiver),
            _ => self.clone(),
        }
    }

    fn bound(&self, function: &Function, receiver: &Rc<Object>) -> Self {
        let (receiver, captures) = (Some(receiver.clone()), function.captures.clone());
        let function = Function { receiver, captures, mark: Mark::default(), ..*function };
        if self.tags().is_empty() { function.value() } else { function.value().with_tags(self.tags().into()) }
    }
}
