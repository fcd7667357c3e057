//! Code values: a function together with what it has captured.

use std::rc::Rc;

use enigma_core::cycles::Mark;
use enigma_core::{Outcome, stack};

use crate::cycles;
use crate::object::Object;
use crate::scope::{CompiledNames, Scope};
use crate::value::{Repr, Value};

/// A block that was compiled to Rust.
pub struct Block {
    pub text: &'static str,
    pub entry: fn(&Code, &mut [Value]) -> Outcome<Value>,
}

impl Block {
    /// A block that no call of a value can reach, and whose value is only ever shown.
    pub const fn shown(text: &'static str) -> Self {
        Self { text, entry: |_, _| Ok(Value::NONE) }
    }
}

impl From<&'static Block> for Value {
    fn from(block: &'static Block) -> Self {
        Code::value_of(Body::Compiled(block), Box::default(), None)
    }
}

/// A function made while the program runs: by the evaluator, or from a C declaration. It holds no value itself.
pub trait Function: std::any::Any {
    /// What `str` gives.
    fn text(&self) -> &[u8];

    /// `code` is the value that holds this function. The arguments and the result are handles.
    fn call(&self, code: &Code, arguments: &mut [Value]) -> Outcome<Value>;
}

pub enum Body {
    Compiled(&'static Block),
    Made(Rc<dyn Function>),
}

pub struct Code {
    pub body: Body,
    /// The objects and scopes that the function uses, in an order of its own.
    pub captured: Box<[Value]>,
    /// The scope that the function was written in, in programs that can make code at run time.
    pub surroundings: Option<Rc<Scope>>,
    pub(crate) mark: Mark,
}

impl Code {
    #[inline(always)]
    fn value_of(body: Body, captured: Box<[Value]>, surroundings: Option<&Rc<Scope>>) -> Value {
        let may_cycle = !captured.is_empty() || surroundings.is_some();
        let code = Rc::new(Self { body, captured, surroundings: surroundings.cloned(), mark: Mark::default() });
        if may_cycle {
            cycles::suspect(&code);
        }
        Repr::Code(code).into()
    }

    #[inline(never)]
    pub fn closure<const N: usize>(
        block: &'static Block,
        captured: [Value; N],
        surroundings: Option<&Rc<Scope>>,
    ) -> Value {
        Self::value_of(Body::Compiled(block), captured.into(), surroundings)
    }

    /// The code value of a function that was made while the program runs.
    #[inline]
    pub fn made<const N: usize>(
        function: Rc<dyn Function>,
        captured: [Value; N],
        surroundings: Option<&Rc<Scope>>,
    ) -> Value {
        Self::value_of(Body::Made(function), captured.into(), surroundings)
    }

    pub fn text(&self) -> &[u8] {
        match &self.body {
            Body::Compiled(block) => block.text.as_bytes(),
            Body::Made(function) => function.text(),
        }
    }

    /// The arguments and the result are handles.
    #[inline]
    pub fn call(&self, arguments: &mut [Value]) -> Outcome<Value> {
        stack::check()?;
        match &self.body {
            Body::Compiled(block) => (block.entry)(self, arguments),
            Body::Made(function) => function.call(self, arguments),
        }
    }

    /// The value captured at `position`.
    #[inline]
    pub fn value(&self, position: usize) -> &Value {
        &self.captured[position]
    }

    /// The object captured at `position`.
    #[inline(never)]
    pub fn object(&self, position: usize) -> Object {
        self.captured[position].clone().into_object()
    }

    /// The scope captured at `position`.
    pub fn scope(&self, position: usize) -> Rc<Scope> {
        self.captured[position].as_scope()
    }
}

impl Value {
    /// Whether this is any closure of `block`.
    #[inline(always)]
    pub fn is_block(&self, block: &'static Block) -> bool {
        matches!(self.repr(), Repr::Code(code) if matches!(code.body, Body::Compiled(own) if std::ptr::eq(own, block)))
    }

    /// What this closure has captured at `position`.
    #[inline(always)]
    pub fn captured(&self, position: usize) -> &Self {
        if let Repr::Code(code) = self.repr() { code.value(position) } else { crate::literal!(none) }
    }

    /// A scope that was captured.
    pub fn as_scope(&self) -> Rc<Scope> {
        match self.repr() {
            Repr::Scope(scope) => scope.clone(),
            _ => Scope::compiled(&CompiledNames { file: "", is_global: false, variables: &[] }, None),
        }
    }
}

/// Closures can capture one another to any depth.
impl Drop for Code {
    fn drop(&mut self) {
        stack::with_room(|| drop((std::mem::take(&mut self.captured), self.surroundings.take())));
    }
}
