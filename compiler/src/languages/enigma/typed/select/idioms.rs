//! Selects the rows of statements that one step of the runtime does better, and the lists that need no heap.

use std::collections::{HashMap, HashSet};

use enigma_runtime::catalog::Id;

use super::Selector;
use crate::languages::enigma::flow::types::NONE;
use crate::languages::enigma::ir::{self, Callee, Holding, Kind, Missing, Op, Program, Role, Var, each_statement};
use crate::languages::enigma::typed::form::{Expr, Slot, Statement};
use crate::languages::enigma::typed::representation::Repr;

/// The most items of a list that is kept as a Rust array.
const LONGEST_ARRAY: usize = 32;

/// The variables of a body that are only ever indexed, counted or walked.
pub(super) fn only_indexed(program: &Program, body: &[ir::Statement]) -> HashSet<Var> {
    let mut other_uses = HashMap::<Var, isize>::new();
    each_statement(body, &mut |statement| {
        let mut note =
            |var: Option<Var>, count| var.into_iter().for_each(|var| *other_uses.entry(var).or_default() += count);
        for (var, role) in statement.variables(program) {
            note(Some(var), isize::from(role != Role::Defined));
        }
        statement.each_part(&mut |part| {
            if let Some((Id::Get, [list, _, ..]) | (Id::Len, [list])) = part.as_builtin() {
                note(list.var(), -1);
            }
        });
        match &statement.kind {
            Kind::For { over, .. } => note(over.var(), -1),
            Kind::Release(var) => note(Some(*var), -1),
            _ => {}
        }
    });
    other_uses.into_iter().filter(|(_, count)| *count == 0).map(|(var, _)| var).collect()
}

impl Selector<'_, '_> {
    /// Defines `var` as an array, if it is a list that is spelt out and never leaves the variable.
    pub(super) fn array(&mut self, var: Var, value: &ir::Expr) -> Option<Statement> {
        let (ir::Expr::Op(list), Repr::List(item)) = (value, self.repr_of(var)) else { return None };
        let is_plain =
            !self.program.is_shared(var) && !self.program[var].held.has(NONE) && !self.holds_collection(&item);
        (list.op == Op::List
            && (1..=LONGEST_ARRAY).contains(&list.operands.len())
            && is_plain
            && self.only_indexed.contains(&var))
        .then_some(())?;
        let items = list
            .operands
            .iter()
            .map(|operand| match self.value_as(operand, &item) {
                whole if *item == Repr::Int => whole.into_typed(),
                other => other,
            })
            .collect();
        let local = self.local_for(var, Slot::Array(self.repr_of(var)), Holding::Owned);
        self.bound.insert(var, local);
        Some(Statement::Let(local, Some(Expr::Array(items))))
    }

    /// Whether a copy of such data shares storage that a write to the original would then have to copy.
    pub(super) fn holds_collection(&self, repr: &Repr) -> bool {
        match repr {
            Repr::Struct(id, false) => self.context.representation.definitions.structs[id.0]
                .fields
                .iter()
                .any(|(_, field)| self.holds_collection(field)),
            other => matches!(other, Repr::List(_) | Repr::Map(_) | Repr::Struct(..) | Repr::Value),
        }
    }

    /// The call of a built-in's name, if `block` starts by looking that up among the globals only to call it.
    pub(super) fn call_by_name(&mut self, block: &[ir::Statement]) -> Option<(Vec<Statement>, usize)> {
        let [ir::Statement { kind: Kind::Find { var, lookup, .. }, .. }, second, ..] = block else { return None };
        let (Kind::Call(call), Missing::Builtin(builtin), []) = (&second.kind, lookup.otherwise, &*lookup.slots) else {
            return None;
        };
        let is_called = matches!(&call.callee, Callee::Dynamic { function, .. } if function.var() == Some(*var));
        let mentions = second.own_variables().into_iter().filter(|(other, _)| other == var).count();
        (is_called && mentions == 1 && self.uses.last_use(*var) == Some(second.position)).then_some(())?;
        let global = Expr::call("Global", [Expr::whole(lookup.global?)]);
        (self.position, self.moved) = (second.position, Vec::new());
        Some((vec![self.dynamic_call(global, Some(builtin.id), call, &second.place)], 2))
    }

    /// The exchange of two items of a list, if `block` starts by fetching both and storing each in the other's place.
    pub(super) fn exchange(&mut self, block: &[ir::Statement]) -> Option<(Vec<Statement>, usize)> {
        let [first, second, ..] = block else { return None };
        let (one, other) = (Fetch::of(first)?, Fetch::of(second)?);
        let is_own_release =
            |it: &ir::Statement| matches!(it.kind, Kind::Release(var) if var == one.item || var == other.item);
        let mut stores = block.iter().enumerate().skip(2).filter(|(_, statement)| !is_own_release(statement));
        let ((_, third), (end, fourth)) = (stores.next()?, stores.next()?);
        let stores = |set: &ir::Statement, from: &Fetch, to: &Fetch| {
            matches!(&set.kind, Kind::Change { builtin, target, operands, .. } if builtin.id == Id::Set && *target == one.list
                && matches!(&**operands, [index, value] if index.is_same(to.index) && value.var() == Some(from.item)))
                && self.uses.last_use(from.item) == Some(set.position)
                && to
                    .index
                    .var()
                    .is_none_or(|index| ![one.item, other.item].contains(&index) && !self.program.is_shared(index))
        };
        let crosses = [(third, fourth), (fourth, third)]
            .into_iter()
            .any(|(left, right)| stores(left, &one, &other) && stores(right, &other, &one));
        let is_plain = !self.program.is_shared(one.list) && !self.program[one.list].held.has(NONE);
        (crosses && one.list == other.list && is_plain && matches!(self.repr_of(one.list), Repr::List(_)))
            .then_some(())?;
        let positions = [&one, &other].map(|fetch| {
            self.bound.remove(&fetch.item);
            let outcome = self.variable(fetch.list).method("position_of", [self.operand(fetch.index)]);
            self.raise(outcome, fetch.place)
        });
        Some((vec![Statement::Run(self.target(one.list).method("exchange", positions))], end + 1))
    }
}

/// `let item = get(list, index)`.
struct Fetch<'a> {
    item: Var,
    list: Var,
    index: &'a ir::Expr,
    place: &'a ir::Place,
}

impl<'a> Fetch<'a> {
    fn of(statement: &'a ir::Statement) -> Option<Self> {
        let Kind::Let(item, value @ ir::Expr::Op(get)) = &statement.kind else { return None };
        let (Id::Get, [list, index]) = value.as_builtin()? else { return None };
        Some(Self { item: *item, list: list.var()?, index, place: &get.place })
    }
}
