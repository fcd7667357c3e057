//! Variables of a fast version that are references. A copy of a row, or of what `each` walks, need not be made while its
//! original stays as it is.

use std::collections::HashMap;

use proc_macro2::TokenStream;
use quote::quote;

use super::Mode;
use crate::languages::enigma::emit::variables::{Access, Emitter};
use crate::languages::enigma::ir::{Expr, Kind, Op, Statement, Var, each_statement};
use crate::languages::enigma::optimize::types::{LIST, STRINGS};

impl Emitter<'_> {
    pub(super) fn choose_borrows(&mut self, body: &[Statement]) {
        let (liveness, mut owners) = (&self.context.liveness, HashMap::new());
        each_statement(body, &mut |statement| {
            let Kind::Let(var, value) = &statement.kind else { return };
            let (Some(source), Some(last_use)) = (self.lender(value), liveness.last_use(*var)) else { return };
            let owner = owners.get(&source).copied().unwrap_or(source);
            let stays =
                self.access(owner) == Access::Borrowed || liveness.is_steady(owner, statement.position + 1, last_use);
            if stays && self.access(*var) == Access::Local && !liveness.is_changed(*var) {
                owners.insert(*var, owner);
                self.access.insert(*var, Access::Borrowed);
            }
        });
    }

    /// The variable that `value` can be had as a reference into.
    fn lender(&self, value: &Expr) -> Option<Var> {
        match self.walked_sequence(value).unwrap_or(value) {
            Expr::Var(var) | Expr::Take(var) if value.var().is_none() => Some(*var).filter(|var| self.is_plain(*var)),
            part if part.all(Op::is_pure) && self.is_part_of_variable(part) => self.path(part)?.0.var(),
            _ => None,
        }
    }

    fn walked_sequence<'e>(&self, value: &'e Expr) -> Option<&'e Expr> {
        let Expr::Op(operation) = value else { return None };
        operation.operands.first().filter(|walked| operation.op == Op::Walk && self.type_of(walked).is(LIST | STRINGS))
    }

    pub(super) fn borrow(&mut self, var: Var, value: &Expr) -> TokenStream {
        let reference = self.in_mode(Mode::Guarding, |this| match this.walked_sequence(value) {
            Some(walked) => {
                let walked = this.receiver(walked);
                quote!(#walked.as_sequence()?)
            }
            None => this.reference(value),
        });
        let name = self.name(var);
        let guard = self.guard(&quote!(#name), &reference);
        self.note_defined(var);
        guard
    }
}
