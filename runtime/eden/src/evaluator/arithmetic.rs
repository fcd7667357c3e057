//! A small form for the commonest formulas: operators over globals and constants.
//!
//! Models make such formulas by the thousand with `execute`. Their syntax trees are several times the size of all else
//! that is kept for a name, and reading them from memory would be most of the cost of a change.

use enigma_core::Outcome;
use enigma_eden_syntax::tree::{Expression, ExpressionKind};

use super::expression::{Operator, eager_operator, literal};
use crate::model::{Global, Model};
use crate::value::Value;

pub struct Arithmetic {
    first: Operand,
    rest: Box<[(Operator, Operand)]>,
}

enum Operand {
    Constant(Value),
    Global(Global),
    Nested(Box<Arithmetic>),
}

impl Arithmetic {
    /// `expression` in this form, if it has one. It keeps no lines, so every operator must stand on `line`.
    pub fn of(expression: &Expression, line: u32) -> Option<Self> {
        let (first, rest) = match &expression.kind {
            ExpressionKind::Chain(first, rest) => (&**first, &**rest),
            _ => (expression, &[][..]),
        };
        let mut steps = Vec::with_capacity(rest.len());
        for operation in rest {
            let operator = eager_operator(operation.operator).filter(|_| operation.line == line)?;
            steps.push((operator, Operand::of(&operation.operand, line)?));
        }
        Some(Self { first: Operand::of(first, line)?, rest: steps.into() })
    }

    pub fn compute(&self, model: &mut Model) -> Outcome<Value> {
        let first = self.first.compute(model)?;
        self.rest.iter().try_fold(first, |left, (operator, operand)| operator(left, operand.compute(model)?))
    }
}

impl Operand {
    fn of(expression: &Expression, line: u32) -> Option<Self> {
        match &expression.kind {
            ExpressionKind::Literal(constant) => Some(Self::Constant(literal(constant))),
            ExpressionKind::Chain(..) => Some(Self::Nested(Box::new(Arithmetic::of(expression, line)?))),
            _ => expression.as_global().map(|global| Self::Global(global.into())),
        }
    }

    #[inline(always)]
    fn compute(&self, model: &mut Model) -> Outcome<Value> {
        match self {
            Self::Constant(value) => Ok(value.clone()),
            Self::Global(global) => model.get(*global),
            Self::Nested(inner) => inner.compute(model),
        }
    }
}
