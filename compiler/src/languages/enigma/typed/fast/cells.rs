//! The places that a stretch keeps copies of.

use std::collections::BTreeSet;

use enigma_runtime::catalog::Id;

use super::Builder;
use crate::languages::enigma::flow::Type;
use crate::languages::enigma::flow::types::NONE;
use crate::languages::enigma::ir::{self, Kind, Role, Var};
use crate::languages::enigma::typed::form::{Expr, Member};
use crate::languages::enigma::typed::representation::Repr;
use crate::languages::enigma::typed::select::Selector;

/// What a stretch keeps a copy of: a variable, or the field at this position of a struct in one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cell {
    pub var: Var,
    pub field: Option<usize>,
}

impl From<Var> for Cell {
    fn from(var: Var) -> Self {
        Self { var, field: None }
    }
}

impl Cell {
    pub fn held(self, selector: &Selector) -> Type {
        let (heap, held) = (selector.context.representation.heap, selector.program[self.var].held);
        self.field
            .zip(held.list.or(held.table))
            .map_or(held, |(position, shape)| heap.held(heap.shape(shape).fields[position].slot))
    }

    pub fn repr(self, selector: &Selector) -> Repr {
        selector.repr(self.held(selector))
    }

    /// The place itself, to be written.
    pub fn target(self, selector: &mut Selector) -> Expr {
        let whole = selector.target(self.var);
        match (self.field, whole.repr) {
            (Some(position), Repr::Struct(id, _)) => whole.expr.field(Member::Field(id, position)),
            _ => whole.expr,
        }
    }
}

impl Builder<'_, '_, '_> {
    /// The field that `key` means, if it is sure to be there.
    pub(super) fn field(&self, var: Var, key: &ir::Expr) -> Option<Cell> {
        let held = self.selector.program[var].held;
        let is_sure = |id| !self.selector.is_varied(id) && !held.has(NONE) && !self.selector.program.is_shared(var);
        matches!(self.selector.repr_of(var), Repr::Struct(id, _) if is_sure(id)).then_some(())?;
        self.selector.field(held, key).map(|(position, _)| Cell { var, field: Some(position) })
    }

    /// The cell that the expression does no more than read.
    pub(super) fn read_by(&self, expression: &ir::Expr) -> Option<Cell> {
        match expression.as_builtin() {
            Some((Id::Get, [record, key])) => self.field(record.var()?, key),
            _ => expression.var().map(Cell::from),
        }
    }

    /// The field that the statement sets, and its new value.
    pub(super) fn set_by<'e>(&self, statement: &'e ir::Statement) -> Option<(Cell, &'e ir::Expr)> {
        let Kind::Change { builtin, target, operands, .. } = &statement.kind else { return None };
        let (Id::Set, [key, value]) = (builtin.id, &**operands) else { return None };
        Some((self.field(*target, key)?, value))
    }

    /// Whether the general version of the expression would see what the copies hold.
    pub(super) fn is_up_to_date(&self, expression: &ir::Expr) -> bool {
        match (self.read_by(expression), expression) {
            (Some(cell @ Cell { field: Some(_), .. }), _) => !self.stretch.copies.contains_key(&cell),
            (Some(Cell { var, .. }), _) => {
                let mut copies = self.stretch.copies.iter().filter(|(cell, _)| cell.var == var);
                copies.all(|(cell, (_, class))| cell.field.is_none() && class.is_general())
            }
            (_, ir::Expr::Op(operation)) => operation.operands.iter().all(|operand| self.is_up_to_date(operand)),
            _ => true,
        }
    }

    /// The cells from outside the statement that its blocks change.
    pub(super) fn changed_inside(&self, statement: &ir::Statement) -> BTreeSet<Cell> {
        let (mut changed, mut defined) = (BTreeSet::new(), BTreeSet::new());
        for block in statement.blocks() {
            ir::each_statement(block, &mut |inner| {
                for (var, role) in inner.named() {
                    match role {
                        Role::Changed => changed.insert(self.set_by(inner).map_or(Cell::from(*var), |(cell, _)| cell)),
                        _ => role == Role::Defined && defined.insert(*var),
                    };
                }
            });
        }
        changed.retain(|cell| !defined.contains(&cell.var));
        changed
    }
}
