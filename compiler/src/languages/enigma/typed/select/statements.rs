//! Selects statements and control flow.

use enigma_runtime::catalog::Id;

use super::{Effort, Held, Selector, Term};
use crate::languages::enigma::flow::types::NUMBERS;
use crate::languages::enigma::ir::{self, Argument, Call, Callee, Holding, Kind, Label, Place, Role, Var};
use crate::languages::enigma::typed::fast;
use crate::languages::enigma::typed::form::{Expr, Local, Slot, Statement};
use crate::languages::enigma::typed::representation::Repr;

/// What a `for` walks.
pub struct Walk {
    pub over: Expr,
    pub item: Repr,
    pub holding: Holding,
}

impl Selector<'_, '_> {
    pub fn block(&mut self, mut block: &[ir::Statement]) -> Vec<Statement> {
        let mut selected = Vec::new();
        while let [first, ..] = block {
            let (statements, count) =
                match self.stored_in_place.contains(&first.position) && matches!(first.kind, Kind::Change { .. }) {
                    true => (Vec::new(), 1),
                    false => self
                        .exchange(block)
                        .or_else(|| self.call_by_name(block))
                        .or_else(|| fast::version(self, block))
                        .or_else(|| Some((vec![self.borrow_to_change(block)?], 1)))
                        .unwrap_or_else(|| (self.statement(first), 1)),
                };
            selected.extend(self.mark(&first.place).into_iter().chain(statements));
            block = &block[count..];
        }
        selected
    }

    /// Selects with another effort.
    pub fn with_effort<T>(&mut self, effort: Effort, select: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.effort, effort);
        let selected = select(self);
        self.effort = outer;
        selected
    }

    /// Whether the statement is worth making fast, if it is a loop or stands where this does.
    pub fn is_hot(&self, statement: &ir::Statement) -> bool {
        let is_loop = statement.repeats();
        self.effort == Effort::Inline || (self.effort == Effort::Compact && is_loop && !self.program.mode.is_plain)
    }

    /// One of the blocks of a statement, after its own expressions have moved these variables.
    pub(super) fn inner(
        &mut self,
        statement: &ir::Statement,
        block: &[ir::Statement],
        moved: &[Var],
    ) -> Vec<Statement> {
        self.moved = moved.to_vec();
        let selected = self
            .with_effort(if self.is_hot(statement) { Effort::Inline } else { self.effort }, |this| this.block(block));
        self.moved.clear();
        selected
    }

    fn statement(&mut self, statement: &ir::Statement) -> Vec<Statement> {
        self.position = statement.position;
        if let Kind::Release(var) = statement.kind {
            return Vec::from_iter(self.release(var));
        }
        self.moved.clear();
        let place = &statement.place;
        vec![match &statement.kind {
            Kind::Let(var, value) => self.array(*var, value).unwrap_or_else(|| {
                let term = self.term_as(value, &self.repr_of(*var));
                self.define(*var, term)
            }),
            Kind::Declare(var) if self.declared.contains(var) => return Vec::new(),
            Kind::Declare(var) => Statement::Let(self.bind(*var, Holding::Owned), None),
            Kind::Define(var, value) => {
                let value = self.value_as(value, &self.repr_of(*var));
                Statement::Assign(self.name(*var), self.as_object(*var, value))
            }
            Kind::Store(var, value) => self.store(*var, value),
            Kind::Change { builtin, target, operands, result } => {
                return self.change(builtin, *target, operands, *result, place);
            }
            Kind::Extract { container, path, result } => return self.extract(*container, path, *result, place),
            Kind::Run(value) => Statement::Run(self.plain_write(value).unwrap_or_else(|| match self.term(value) {
                Term { expr, held: Held::Owned, .. } => expr,
                term => term.borrowed(),
            })),
            Kind::If { condition, then, otherwise } => {
                let (condition, moved) = (self.truth(condition), self.moved.clone());
                match (self.inner(statement, then, &moved), self.inner(statement, otherwise, &moved)) {
                    (then, otherwise) if then.is_empty() => Statement::If(condition.prefixed("!"), otherwise, then),
                    (then, otherwise) => Statement::If(condition, then, otherwise),
                }
            }
            Kind::Match { function, arms, otherwise } => return self.dispatch(statement, *function, arms, otherwise),
            Kind::Loop(label, body) => Statement::Loop(self.relabel(*label), self.inner(statement, body, &[])),
            Kind::For { label, item, over, body } => {
                let (walk, label) = (self.walk(statement, over, place), self.relabel(*label));
                self.repetition(label, *item, walk, |this| this.inner(statement, body, &[]))
            }
            Kind::Break(label) => Statement::Break(self.label(*label)),
            Kind::Call(call @ Call { callee: Callee::Tried(function), .. }) => return self.tried(*function, call),
            Kind::Call(call) => self.call(call, place),
            Kind::Enclose { var, closure, captured, surroundings } => {
                self.enclose(*var, *closure, captured, *surroundings)
            }
            Kind::Return(Argument::Link(var)) => Statement::Return(self.name(*var).method("clone", [])),
            Kind::Return(Argument::Value(value)) => {
                Statement::Return(self.value_as(value, &self.repr(self.type_of(value))))
            }
            _ => return self.linking(statement),
        }]
    }

    /// Defines `var` as a new object that holds the term.
    pub fn define(&mut self, var: Var, term: Term) -> Statement {
        let term = self.convert(term, &self.repr_of(var));
        if self.program[var].holding == Holding::Borrowed && term.held != Held::Owned && !term.repr.is_copy() {
            return Statement::Let(self.bind(var, Holding::Borrowed), Some(term.borrowed()));
        }
        let value = self.own(term);
        self.introduce(var, self.as_object(var, value))
    }

    /// Defines `var` from a Rust value of its own type.
    pub(super) fn introduce(&mut self, var: Var, value: Expr) -> Statement {
        if self.declared.contains(&var) {
            Statement::Assign(self.name(var), value)
        } else {
            Statement::Let(self.bind(var, Holding::Owned), Some(value))
        }
    }

    /// The value in a new object of the kind that `var` is, if that is shared.
    pub(super) fn as_object(&self, var: Var, value: Expr) -> Expr {
        match self.slot_of(var) {
            Slot::Shared(Repr::Value) => Expr::call("Object::new", [value]),
            Slot::Shared(_) => Expr::call("Shared::new", [value]),
            _ => value,
        }
    }

    pub(super) fn store(&mut self, var: Var, value: &ir::Expr) -> Statement {
        let repr = self.repr_of(var);
        match value.var().map(|source| self.slot_of(source)) {
            // An object that is stored in itself keeps the links of its items.
            Some(Slot::Shared(Repr::Value)) if self.slot_of(var) == Slot::Shared(Repr::Value) => {
                Statement::Run(self.name(var).method("store", value.var().map(|source| self.name(source).borrowed())))
            }
            _ if self.program.is_shared(var) => {
                Statement::Run(self.name(var).method("set", [self.value_as(value, &repr)]))
            }
            _ => {
                let value = self.value_as(value, &repr);
                Statement::Assign(self.target(var).expr, value)
            }
        }
    }

    fn release(&mut self, var: Var) -> Option<Statement> {
        let repr = self.bound.contains_key(&var).then(|| self.repr_of(var))?;
        Some(Statement::Run(match self.slot_of(var) {
            Slot::Shared(_) => self.name(var).method("release", []),
            _ if matches!(self.locals[self.bound[&var].0].slot, Slot::Array(_)) => return None,
            _ if self.moved.contains(&var) || (repr.is_scalar() && repr != Repr::Value) => return None,
            _ => Expr::call("drop", [self.spent(var)]),
        }))
    }

    /// `each` walks what there was at the start, so it walks a copy of what its body changes.
    pub fn walk(&mut self, statement: &ir::Statement, over: &ir::Expr, place: &Place) -> Walk {
        let (held, mut term) = (self.type_of(over), self.typed(over));
        let changes = |inner: &ir::Statement| {
            over.root().is_some_and(|root| inner.variables(self.program).contains(&(root, Role::Changed)))
        };
        if term.held != Held::Owned && !term.repr.is_copy() && statement.any(changes) {
            term = Term::owned(term.expr.method("clone", []), term.repr);
        }
        let owned = |over, item| Walk { over, item, holding: Holding::Owned };
        let list = match term.repr.clone() {
            Repr::Int => return owned(Expr::whole(0).infix("..", term.place().into_typed()), Repr::Int),
            Repr::Number | Repr::Real | Repr::Wide | Repr::Float if held.is(NUMBERS) => {
                let count = Expr::call("Walk::count", [self.as_operand(term)]);
                return owned(Expr::whole(0).infix("..", self.raise(count, place)), Repr::Int);
            }
            Repr::Text => return owned(self.present(term, held, Id::Each, place).method("characters", []), Repr::Text),
            Repr::List(_) => self.present(term, held, Id::Each, place),
            Repr::Map(_) => {
                let table = self.present(term, held, Id::Each, place);
                self.keys(table, held)
            }
            _ => {
                let items = Expr::call("Walk::items", [self.own_as(term, &Repr::Value)]);
                return owned(self.raise(items, place), Repr::Value);
            }
        };
        let item = if let Repr::List(item) = &list.repr { (**item).clone() } else { Repr::Value };
        Walk { over: list.method("iter", []), item, holding: Holding::Borrowed }
    }

    /// Binds `item`, in its own type, to each thing that is walked.
    pub fn repetition(
        &mut self,
        label: Label,
        item: Var,
        walk: Walk,
        body: impl FnOnce(&mut Self) -> Vec<Statement>,
    ) -> Statement {
        let local: Local = self.local_for(item, Slot::Plain(walk.item.clone()), walk.holding);
        self.bound.insert(item, local);
        let conversion =
            (walk.item != self.repr_of(item) && !walk.item.is_copy()).then(|| self.define(item, self.variable(item)));
        Statement::For { label, item: local, over: walk.over, body: conversion.into_iter().chain(body(self)).collect() }
    }
}
