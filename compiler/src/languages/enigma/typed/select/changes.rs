//! Selects the steps that change a variable in place.

use enigma_runtime::catalog::{Action, Builtin, Changes, Id};
use enigma_runtime::number::arithmetic::Operation;

use super::arithmetic::operation_path;
use super::{Effort, Held, Selector, Term};
use crate::languages::enigma::flow::Type;
use crate::languages::enigma::flow::types::{NONE, TEXT};
use crate::languages::enigma::ir::{self, Holding, Kind, Place, Var};
use crate::languages::enigma::typed::form::{Expr, Member, Statement};
use crate::languages::enigma::typed::representation::Repr;

/// A container that is being changed.
struct Target {
    term: Term,
    held: Type,
}

impl Selector<'_, '_> {
    pub(super) fn change(
        &mut self,
        builtin: &'static Builtin,
        var: Var,
        operands: &[ir::Expr],
        result: Option<Var>,
        place: &Place,
    ) -> Vec<Statement> {
        if builtin.is_arithmetic() {
            return self.calculate(builtin, var, operands, place);
        }
        let target = Target { term: self.target(var), held: self.program[var].held };
        let (outcome, repr) = match (builtin.id, target.term.repr.clone(), operands) {
            (Id::Set, _, [path @ .., index, value]) => return self.set(target, path, index, value, place),
            (Id::Push, _, [path @ .., value]) => return vec![self.push(target, path, value, place)],
            (Id::Insert, Repr::List(item), [index, value]) => {
                let list = self.writable(target, Id::Insert, place);
                (list.method("insert", [self.operand(index), self.value_as(value, &item)]), Repr::Value)
            }
            (Id::Append, Repr::List(item), [_, ..]) => {
                let push = |value: &ir::Expr| {
                    let list = Target { term: self.target(var), ..target };
                    Statement::Run(self.writable(list, Id::Append, place).method("push", [self.value_as(value, &item)]))
                };
                return operands.iter().map(push).collect();
            }
            (Id::Append, Repr::Value, [value]) => {
                (target.term.method("add_item", [self.value_as(value, &Repr::Value)]), Repr::Value)
            }
            (Id::Pop, Repr::List(item), []) => {
                (self.writable(target, Id::Pop, place).method("pop", []), (*item).clone())
            }
            (Id::Remove, Repr::Map(item) | Repr::List(item), [key]) => {
                (self.writable(target, Id::Remove, place).method("delete", [self.operand(key)]), (*item).clone())
            }
            _ => (self.change_value(builtin.id, target.term, operands), Repr::Value),
        };
        let term = Term::owned(self.raise(outcome, place), repr);
        vec![match result {
            Some(result) => self.define(result, term),
            None => Statement::Run(term.expr),
        }]
    }

    /// Runs the built-in itself. On anything but a value it is sure to fail, so a copy will do.
    fn change_value(&mut self, builtin: Id, target: Term, operands: &[ir::Expr]) -> Expr {
        let target = self.convert(target, &Repr::Value).expr.prefixed("&mut");
        Expr::builtin(builtin).method("change", [target, self.references(operands, Changes::First)])
    }

    fn calculate(
        &mut self,
        builtin: &'static Builtin,
        var: Var,
        operands: &[ir::Expr],
        place: &Place,
    ) -> Vec<Statement> {
        let (held, repr) = (self.program[var].held, self.repr_of(var));
        let is_add = matches!(builtin.action, Action::Fold(Operation::Add)) && !operands.is_empty();
        let each = |this: &mut Self, method| {
            let step = |more: &ir::Expr| {
                let target = Target { term: this.target(var), held };
                Statement::Run(
                    this.writable(target, Id::Add, place).method(method, [this.term_as(more, &repr).borrowed()]),
                )
            };
            operands.iter().map(step).collect()
        };
        let are_all = |test: &dyn Fn(Type) -> bool| operands.iter().all(|operand| test(self.type_of(operand)));
        let outcome = match (builtin.action, &repr, operands) {
            (_, Repr::Text, _) if is_add && are_all(&|held| held.is(TEXT)) => return each(self, "push"),
            (_, Repr::List(_), _) if is_add && are_all(&|held| self.repr(held) == repr && !held.has(NONE)) => {
                return each(self, "extend");
            }
            (Action::Fold(operation), Repr::Number | Repr::Real | Repr::Value | Repr::Text, [other]) => {
                self.target(var).method("fold", [operation_path(operation), self.operand(other)])
            }
            (_, Repr::List(_), _) => self
                .target(var)
                .method("calculate", [Expr::builtin(builtin.id).borrowed(), self.references(operands, Changes::First)]),
            _ if repr == Repr::Value || !repr.is_scalar() => {
                let target = self.target(var);
                self.change_value(builtin.id, target, operands)
            }
            _ => {
                let changed = ir::Expr::changed(builtin, ir::Expr::Var(var), operands, place).with_type(held);
                return vec![self.store(var, &changed)];
            }
        };
        vec![Statement::Run(self.raise(outcome, place))]
    }

    /// The container, unless it is none, which `builtin` refuses.
    fn writable(&mut self, Target { term, held }: Target, builtin: Id, place: &Place) -> Expr {
        if !held.has(NONE) {
            return term.expr;
        }
        let outcome = term.method("need_mut", [Expr::builtin(builtin).borrowed()]);
        self.raise(outcome, place).prefixed("*")
    }

    /// Follows as much of `path` as goes through typed containers, and gives the rest.
    fn descend<'p>(
        &mut self,
        mut target: Target,
        mut path: &'p [ir::Expr],
        builtin: Id,
        place: &Place,
    ) -> (Target, &'p [ir::Expr]) {
        while let [index, rest @ ..] = path {
            let (expr, repr, held) =
                match (target.term.repr.clone(), self.field(target.held, index), self.items_of(target.held)) {
                    (Repr::Struct(id, _), Some((position, held)), _) => (
                        self.writable(target, builtin, place).field(Member::Field(id, position)),
                        self.field_repr(id, position),
                        held,
                    ),
                    (Repr::List(item) | Repr::Map(item), _, held) => {
                        let outcome = self
                            .writable(target, builtin, place)
                            .method("item_mut", [Expr::builtin(builtin).borrowed(), self.operand(index)]);
                        (self.raise(outcome, place).prefixed("*"), (*item).clone(), held)
                    }
                    _ => break,
                };
            (target, path) = (Target { term: Term { expr, repr, held: Held::Place }, held }, rest);
        }
        (target, path)
    }

    fn set(
        &mut self,
        target: Target,
        path: &[ir::Expr],
        index: &ir::Expr,
        value: &ir::Expr,
        place: &Place,
    ) -> Vec<Statement> {
        let (target, path) = self.descend(target, path, Id::Set, place);
        let outcome = match (target.term.repr.clone(), self.field(target.held, index), path) {
            (Repr::Struct(id, _), Some((position, _)), []) => {
                let (value, record) =
                    (self.value_as(value, &self.field_repr(id, position)), self.writable(target, Id::Set, place));
                let record =
                    if self.is_varied(id) { record.method("with_key", [Expr::whole(position)]) } else { record };
                return vec![Statement::Assign(record.field(Member::Field(id, position)), value)];
            }
            (Repr::List(item) | Repr::Map(item), _, []) => {
                self.writable(target, Id::Set, place).method("set", [self.operand(index), self.value_as(value, &item)])
            }
            (Repr::Value, _, []) => {
                target.term.method("set", [self.operand(index), self.value_as(value, &Repr::Value)])
            }
            _ => self.change_value(Id::Set, target.term, &[path, &[index.clone(), value.clone()]].concat()),
        };
        vec![Statement::Run(self.raise(outcome, place))]
    }

    fn push(&mut self, target: Target, path: &[ir::Expr], value: &ir::Expr, place: &Place) -> Statement {
        let (target, rest) = self.descend(target, &path[..path.len().saturating_sub(1)], Id::Push, place);
        let rest = &path[path.len().saturating_sub(rest.len() + 1)..];
        let under_key = match (target.term.repr.clone(), rest) {
            (Repr::Map(item), [key]) => Some((None, key, (*item).clone())),
            (Repr::Struct(id, _), [key]) if target.held.table.is_some() => self
                .field(target.held, key)
                .map(|(position, _)| (Some((id, position)), key, self.field_repr(id, position))),
            _ => None,
        };
        let outcome = if let Some((field, key, repr)) = under_key {
            let table = self.writable(target, Id::Push, place);
            let list = match field {
                Some((id, position)) if self.is_varied(id) => {
                    table.method("with_key", [Expr::whole(position)]).field(Member::Field(id, position))
                }
                Some((id, position)) => table.field(Member::Field(id, position)),
                None => {
                    let outcome = table.method("entry", [self.operand(key)]);
                    self.raise(outcome, place)
                }
            };
            let item = if let Repr::List(item) = &repr { item } else { &Repr::Value };
            list.method("push_or_start", [self.value_as(value, item)])
        } else {
            let (target, rest) = self.descend(target, rest, Id::Push, place);
            if let (Repr::List(item), []) = (target.term.repr.clone(), rest) {
                return Statement::Run(
                    self.writable(target, Id::Push, place).method("push", [self.value_as(value, &item)]),
                );
            }
            self.change_value(Id::Push, target.term, &[rest, std::slice::from_ref(value)].concat())
        };
        Statement::Run(self.raise(outcome, place))
    }

    pub(super) fn extract(
        &mut self,
        container: Var,
        path: &[ir::Expr],
        result: Option<Var>,
        place: &Place,
    ) -> Vec<Statement> {
        let item = path.iter().fold(self.program[container].held, |held, index| {
            self.field(held, index).map_or(self.items_of(held), |(_, held)| held)
        });
        if !self.holds_collection(&self.repr(item)) && result.is_none() && !item.has(TEXT) {
            return Vec::new();
        }
        let is_direct = path.len() == 1 || self.is_sure_path(self.program[container].held, &path[..path.len() - 1]);
        if let Some(result) = result.filter(|_| is_direct)
            && let Some(item) = self.taken(container, path, place)
        {
            return vec![self.define(result, item)];
        }
        let fetch = result.map(|result| {
            let item = self.get(&ir::Expr::Var(container), path, place);
            self.define(result, item)
        });
        let effort = std::mem::replace(&mut self.effort, Effort::Guarded);
        let taken =
            self.taken(container, path, place).map(|item| vec![Statement::Run(Expr::call("drop", [item.expr]))]);
        self.effort = effort;
        fetch
            .into_iter()
            .chain(taken.map(|fast| Statement::Attempt {
                is_strict: None,
                fast,
                general: Vec::new(),
                success: Vec::new(),
            }))
            .collect()
    }

    /// Makes the variable that `block` starts by extracting a `&mut` to the item, if nothing else looks at the container until
    /// the item is stored back.
    pub(super) fn borrow_to_change(&mut self, block: &[ir::Statement]) -> Option<Statement> {
        let (first, rest) = block.split_first()?;
        let Kind::Extract { container, path, result: Some(var) } = &first.kind else { return None };
        let is_in_the_way = |statement: &ir::Statement| {
            let ends = matches!(statement.kind, Kind::Release(other) if other == *var);
            ends || statement.own_variables().iter().any(|(other, _)| other == container)
        };
        let set = rest.iter().find(|statement| statement.any(is_in_the_way))?;
        let Kind::Change { builtin, operands, .. } = &set.kind else { return None };
        let (value, stored_at) = operands.split_last().filter(|_| builtin.id == Id::Set)?;
        let is_same_path =
            stored_at.len() == path.len() && stored_at.iter().zip(path).all(|(own, other)| own.is_same(other));
        let is_last_use = value.var() == Some(*var) && self.uses.last_use(*var) == Some(set.position);
        (is_same_path && is_last_use && !self.program.is_shared(*var) && !self.program.is_shared(*container))
            .then_some(())?;
        self.is_sure_path(self.program[*container].held, path).then_some(())?;
        let target = Target { term: self.target(*container), held: self.program[*container].held };
        let item = Some(self.descend(target, path, Id::Get, &first.place).0.term)
            .filter(|item| item.repr == self.repr_of(*var))?;
        self.stored_in_place.insert(set.position);
        Some(Statement::Let(self.bind(*var, Holding::Mutable), Some(item.expr.prefixed("&mut"))))
    }

    /// Whether changing along the path fails just where reading does, as it would not at a missing key.
    fn is_sure_path(&self, held: Type, path: &[ir::Expr]) -> bool {
        let [index, rest @ ..] = path else { return true };
        match self.repr(held) {
            Repr::List(_) => self.is_sure_path(self.items_of(held), rest),
            Repr::Struct(..) => self.field(held, index).is_some_and(|(_, held)| self.is_sure_path(held, rest)),
            _ => false,
        }
    }

    /// The item, moved out of its place.
    fn taken(&mut self, container: Var, path: &[ir::Expr], place: &Place) -> Option<Term> {
        let target = Target { term: self.target(container), held: self.program[container].held };
        let (index, path) = path.split_last()?;
        let (target, []) = self.descend(target, path, Id::Get, place) else { return None };
        let (outcome, repr) = match target.term.repr.clone() {
            Repr::Map(item) => {
                (self.writable(target, Id::Get, place).method("extract", [self.operand(index)]), (*item).clone())
            }
            Repr::Value => (target.term.method("extract", [self.operand(index)]), Repr::Value),
            _ => {
                let (Target { term, .. }, []) = self.descend(target, std::slice::from_ref(index), Id::Get, place)
                else {
                    return None;
                };
                return Some(Term::owned(term.expr.method("take", []), term.repr));
            }
        };
        Some(Term::owned(self.raise(outcome, place), repr))
    }
}
