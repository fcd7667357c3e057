//! What a definition runs.
//!
//! The commonest formulas, operators over globals and constants, are kept as data. Models make them by the thousand with `execute`,
//! and reading a syntax tree or calling a closure for each would be most of the cost of a change.

use std::rc::Rc;

use enigma_core::Outcome;

use super::{Global, Model};
use crate::value::{Value, operators as op};

pub type Closure = Rc<dyn Fn(&[Value], &mut Model) -> Outcome<Value>>;

/// Runs a function on its arguments, or computes a formula.
#[derive(Clone)]
pub enum Code {
    Closure(Closure),
    Operation(Operation),
}

#[derive(Clone)]
pub struct Operation {
    pub left: Operand,
    pub operator: Operator,
    pub right: Operand,
}

#[derive(Clone)]
pub enum Operand {
    Constant(Value),
    Global(Global),
    Nested(Rc<Operation>),
}

/// The first few need no call.
#[derive(Clone, Copy)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Other(fn(Value, Value) -> Outcome<Value>),
}

impl Code {
    pub fn closure(closure: impl Fn(&[Value], &mut Model) -> Outcome<Value> + 'static) -> Self {
        Self::Closure(Rc::new(closure))
    }

    #[inline(always)]
    pub fn run(&self, arguments: &[Value], model: &mut Model) -> Outcome<Value> {
        match self {
            Self::Closure(closure) => closure(arguments, model),
            Self::Operation(operation) => operation.compute(model),
        }
    }
}

impl Operation {
    #[inline(always)]
    fn compute(&self, model: &mut Model) -> Outcome<Value> {
        let (left, right) = (self.left.compute(model)?, self.right.compute(model)?);
        match self.operator {
            Operator::Add => op::add(left, right),
            Operator::Subtract => op::subtract(left, right),
            Operator::Multiply => op::multiply(left, right),
            Operator::Other(apply) => apply(left, right),
        }
    }

    #[inline(never)]
    fn compute_nested(&self, model: &mut Model) -> Outcome<Value> {
        self.compute(model)
    }
}

impl Operand {
    #[inline(always)]
    pub fn compute(&self, model: &mut Model) -> Outcome<Value> {
        match self {
            Self::Constant(value) => Ok(value.clone()),
            Self::Global(global) => model.get(*global),
            Self::Nested(operation) => operation.compute_nested(model),
        }
    }
}
