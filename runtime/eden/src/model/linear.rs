//! Formulas of the form `a * x + b * y + c`, however they are spelt. Ints wrap, so on those every spelling gives the same.

use super::Global;
use super::code::{Code, Operand, Operation, Operator};
use super::symbol::Symbol;

#[derive(Clone, Copy)]
pub struct Linear {
    first: (Global, i32),
    second: Option<(Global, i32)>,
    constant: i32,
}

/// The terms so far, and the constant.
type Sum = (Vec<(Global, i32)>, i32);

impl Linear {
    pub fn of(code: &Code) -> Option<Self> {
        let Code::Operation(operation) = code else { return None };
        let mut sum = Sum::default();
        add_operation(&mut sum, operation, 1)?;
        match sum.0[..] {
            [first] => Some(Self { first, second: None, constant: sum.1 }),
            [first, second] => Some(Self { first, second: Some(second), constant: sum.1 }),
            _ => None,
        }
    }

    /// The result, if the sources hold ints. They must not be stale.
    #[inline(always)]
    pub fn compute(&self, symbols: &[Symbol]) -> Option<i32> {
        let term = |(source, factor): (Global, i32)| {
            Some(symbols.get(source.0 as usize)?.value.as_int()?.wrapping_mul(factor))
        };
        Some(term(self.first)?.wrapping_add(self.second.map_or(Some(0), term)?).wrapping_add(self.constant))
    }
}

fn add_operation(sum: &mut Sum, Operation { left, operator, right }: &Operation, factor: i32) -> Option<()> {
    match (left, operator, right) {
        (_, Operator::Add, _) => add(sum, left, factor).and(add(sum, right, factor)),
        (_, Operator::Subtract, _) => add(sum, left, factor).and(add(sum, right, factor.wrapping_neg())),
        (Operand::Constant(scale), Operator::Multiply, other)
        | (other, Operator::Multiply, Operand::Constant(scale)) => {
            add(sum, other, factor.wrapping_mul(scale.as_int()?))
        }
        _ => None,
    }
}

fn add(sum: &mut Sum, operand: &Operand, factor: i32) -> Option<()> {
    match operand {
        Operand::Constant(value) => sum.1 = sum.1.wrapping_add(value.as_int()?.wrapping_mul(factor)),
        Operand::Global(source) => sum.0.push((*source, factor)),
        Operand::Nested(operation) => add_operation(sum, operation, factor)?,
    }
    Some(())
}
