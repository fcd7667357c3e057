//! The steps that only look at a known function, or take it out of `args`, and so need no closure of it.
//!
//! A user's own `if` takes such steps to learn whether it was given an else.

use enigma_runtime::Value;
use enigma_runtime::catalog::{Builtin, Id, Predefined};
use enigma_syntax::tree::Body;

use super::{Lowering, Operand, Spelling};
use crate::languages::enigma::ir::{Expr, Linkage, Op, Place, Var};
use crate::languages::enigma::model::only_indexes_args;

impl Lowering<'_> {
    /// What stands for `var` where only its truth matters.
    pub(super) fn truth(&self, var: Var) -> Expr {
        if self.target(var).is_some() { Expr::Constant(Value::bool(true)) } else { Expr::Var(var) }
    }

    /// Gives `None` if the step is not of this kind.
    pub(super) fn inspect(&mut self, builtin: &'static Builtin, sent: &[Operand], place: &Place) -> Option<Var> {
        let is_known = |operand: &Operand| self.target(operand.var).is_some();
        let result = match (builtin.id, sent) {
            (Id::Get, [list, Operand { spelling: Spelling::Index(index), .. }]) => {
                let item = *self.argument_lists.get(&list.var)?.get(*index)?;
                return Some(self.copy(item, place));
            }
            (Id::Len, [list]) => Expr::Constant(Value::int(self.argument_lists.get(&list.var)?.len() as i64)),
            _ if !sent.iter().any(is_known) => return None,
            (Id::Not | Id::Bool | Id::And | Id::Or, _) => {
                Expr::op(Op::Builtin(builtin), sent.iter().map(|operand| self.truth(operand.var)).collect(), place)
            }
            (Id::Type, [_]) => Expr::Constant(Value::text("code")),
            (Id::Equal, _) if sent.iter().any(|operand| self.is_none(operand)) => Expr::Constant(Value::bool(false)),
            _ => return None,
        };
        Some(self.define(result, place))
    }

    fn is_none(&self, operand: &Operand) -> bool {
        let is_predefined = self.bound("none").is_none() && !self.facts.overwritten.contains(&Predefined::None);
        is_predefined && operand.name().is_some_and(|name| &*name == "none")
    }

    /// The `args` of a call of `body`. If it is only ever indexed, the functions in it stay known.
    pub(super) fn arguments(&mut self, body: &Body, sent: &[Var], place: &Place) -> Var {
        if sent.len() < 2 || self.is_open() || !only_indexes_args(body, self.facts) {
            return self.one_object(sent, place);
        }
        // The list is dropped if no step turns out to need it.
        let items = sent.iter().filter_map(|&item| self.value(item, place).var()).collect();
        let list = self.link(Linkage::List(items), place);
        self.argument_lists.insert(list, sent.to_vec());
        list
    }
}
