//! Selects `bit-and`, `bit-or` and `bit-xor`.

use enigma_runtime::catalog::{Builtin, Id};

use super::{Machine, Selector, Term};
use crate::languages::enigma::ir::{self, Place};
use crate::languages::enigma::typed::form::Expr;
use crate::languages::enigma::typed::representation::Repr;

/// Rust's operator for the built-in, if it is one of these.
pub fn bit_operator(builtin: Id) -> Option<&'static str> {
    Some(match builtin {
        Id::BitAnd => "&",
        Id::BitOr => "|",
        Id::BitXor => "^",
        _ => return None,
    })
}

impl Machine {
    pub fn bitwise(self, operator: &'static str, right: Self) -> Self {
        let range = self.range.bitwise(operator == "&", right.range);
        let range = if self.repr() == Repr::Int && right.repr() == Repr::Int { range.within_machine() } else { range };
        let is_narrowed = range.fits_machine() && (self.repr() == Repr::Wide || right.repr() == Repr::Wide);
        let expr = self.compare(operator, right);
        Self { expr: if is_narrowed { expr.cast(Repr::Int) } else { expr }, range }
    }
}

impl Selector<'_, '_> {
    pub(super) fn bitwise(&mut self, builtin: &Builtin, operands: [&ir::Expr; 2], place: &Place) -> Option<Term> {
        let operator = bit_operator(builtin.id)?;
        if operands.iter().all(|operand| self.machine_range(operand).is_some()) {
            return Some(self.machine(operands[0])?.bitwise(operator, self.machine(operands[1])?).term());
        }
        let operands = [Expr::builtin(builtin.id).borrowed(), self.operand(operands[0]), self.operand(operands[1])];
        Some(Term::owned(self.raise(Expr::call_of(&Repr::Number, "bitwise", operands), place), Repr::Number))
    }
}
