//! Turns a formula of operators over globals and constants into code that needs no syntax tree.

use std::rc::Rc;

use enigma_eden_syntax::tree::{Binary, Expression, ExpressionKind};

use super::expression::{eager_operator, literal};
use crate::model::{Code, Operand, Operation, Operator};

/// Each operator is nested in the next, so a formula with more is left to the tree.
const MOST_OPERATORS: usize = 64;

/// `expression` as such code, if it can be. That keeps no lines, so every operator must stand on `line`.
pub fn code_of(expression: &Expression, line: u32) -> Option<Code> {
    Some(match operand(expression, line, &mut { MOST_OPERATORS })? {
        Operand::Nested(operation) => Code::Operation(Rc::unwrap_or_clone(operation)),
        operand => Code::closure(move |_, model| operand.compute(model)),
    })
}

fn operand(expression: &Expression, line: u32, budget: &mut usize) -> Option<Operand> {
    match &expression.kind {
        ExpressionKind::Literal(constant) => Some(Operand::Constant(literal(constant))),
        ExpressionKind::Chain(first, rest) => {
            *budget = budget.checked_sub(rest.len())?;
            rest.iter().try_fold(operand(first, line, budget)?, |left, step| {
                let right = operand(&step.operand, line, budget).filter(|_| step.line == line)?;
                let operator = match step.operator {
                    Binary::Add => Operator::Add,
                    Binary::Subtract => Operator::Subtract,
                    Binary::Multiply => Operator::Multiply,
                    other => Operator::Other(eager_operator(other)?),
                };
                Some(Operand::Nested(Rc::new(Operation { left, operator, right })))
            })
        }
        _ => expression.as_global().map(|global| Operand::Global(global.into())),
    }
}
