//! Selects expressions.

use enigma_runtime::catalog::{Builtin, Changes, Id};

use super::{Held, Selector, Term};
use crate::languages::enigma::flow::Type;
use crate::languages::enigma::flow::types::NONE;
use crate::languages::enigma::ir::{self, Intrinsic, Op, Operation, Place};
use crate::languages::enigma::typed::form::{Expr, Item};
use crate::languages::enigma::typed::representation::Repr;

impl Selector<'_, '_> {
    pub fn type_of(&self, expression: &ir::Expr) -> Type {
        self.program.type_of(expression)
    }

    /// The expression in whatever type comes most easily.
    pub fn term(&mut self, expression: &ir::Expr) -> Term {
        match expression {
            ir::Expr::Constant(value) => self.constant(value, &self.repr(self.type_of(expression))),
            ir::Expr::Var(var) => self.variable(*var),
            ir::Expr::Take(var) => match self.variable(*var) {
                term @ Term { held: Held::Place, .. } => Term { held: Held::Spent(*var), ..term },
                term => term,
            },
            ir::Expr::Op(operation) => self.operation(operation),
        }
    }

    pub fn term_as(&mut self, expression: &ir::Expr, repr: &Repr) -> Term {
        let term = match expression {
            ir::Expr::Constant(value) => self.constant(value, repr),
            ir::Expr::Op(operation) if operation.op == Op::Undefined => {
                Term::owned(Expr::call_of(repr, "default", []), repr.clone())
            }
            _ => self.term(expression),
        };
        self.convert(term, repr)
    }

    pub fn value_as(&mut self, expression: &ir::Expr, repr: &Repr) -> Expr {
        let term = self.term_as(expression, repr);
        self.own(term)
    }

    /// The expression in its own type, or in a narrower one that a fast version has given it.
    pub fn typed(&mut self, expression: &ir::Expr) -> Term {
        match self.term(expression) {
            term if term.repr.is_copy() => term,
            term => self.convert(term, &self.repr(self.type_of(expression))),
        }
    }

    /// The expression as a number, an index or a key.
    pub fn operand(&mut self, expression: &ir::Expr) -> Expr {
        let term = self.typed(expression);
        self.as_operand(term)
    }

    pub fn truth(&mut self, expression: &ir::Expr) -> Expr {
        let term = match expression {
            ir::Expr::Constant(value) => return Expr::Bool(value.is_true()),
            _ => self.peek(expression).unwrap_or_else(|| self.term(expression)),
        };
        if term.repr == Repr::Bool { term.place() } else { term.method("is_true", []) }
    }

    /// The value of an object whose items may be linked, with the links. Unlike a copy, it takes constant time.
    pub(super) fn peek(&self, expression: &ir::Expr) -> Option<Term> {
        let var = expression.var().filter(|&var| self.program.is_shared(var) && self.repr_of(var) == Repr::Value)?;
        self.program[var].held.may_be_list().then(|| Term::owned(self.name(var).method("peek", []), Repr::Value))
    }

    /// A `&[&Value]`.
    pub(super) fn references(&mut self, operands: &[ir::Expr], changes: Changes) -> Expr {
        let reference = |operand: &ir::Expr| {
            let peeked = self.peek(operand).filter(|_| changes == Changes::Nothing);
            peeked.unwrap_or_else(|| self.term_as(operand, &Repr::Value)).borrowed()
        };
        Expr::Array(operands.iter().map(reference).collect()).borrowed()
    }

    pub(super) fn value_from(&mut self, outcome: Expr, place: &Place) -> Term {
        Term::owned(self.raise(outcome, place), Repr::Value)
    }

    /// Runs the built-in itself, on values.
    pub(super) fn on_values(&mut self, builtin: &Builtin, operands: &[ir::Expr], place: &Place) -> Term {
        let outcome = match (builtin.changes(), operands) {
            (changes @ (Changes::First | Changes::Each), [first, rest @ ..]) => Expr::builtin(builtin.id)
                .method("changed", [self.value_as(first, &Repr::Value), self.references(rest, changes)]),
            (changes, _) => Expr::builtin(builtin.id).method("of", [self.references(operands, changes)]),
        };
        self.value_from(outcome, place)
    }

    fn operation(&mut self, operation: &Operation) -> Term {
        let Operation { op, operands, place, held } = operation;
        let outcome = match (op, &**operands) {
            (Op::Builtin(builtin), _) => {
                return self
                    .builtin(builtin, operands, held.get(), place)
                    .unwrap_or_else(|| self.on_values(builtin, operands, place));
            }
            (Op::List, _) => return self.new_list(operands, held.get()),
            (Op::Table(keys), _) => return self.new_table(keys, operands, held.get()),
            (Op::Parameter(index), [sent]) => return self.parameter(sent, *index),
            (Op::Captured(closure, position), [function]) => return self.captured(*closure, *position, function),
            (Op::Sortable | Op::Sorted, [list, keys @ ..]) => return self.sorting(op, list, keys.first(), place),
            (Op::SoleItem, [number]) => return self.sole_item(number, held.get()),
            (Op::Passes, [walked]) => {
                let outcome = Expr::call("Walk::count", [self.operand(walked)]);
                return Term::owned(self.raise(outcome, place), Repr::Int);
            }
            (Op::Pass, [walked, index]) => {
                let operands = [self.operand(walked), self.value_as(index, &Repr::Int)];
                return Term::owned(Expr::call("Walk::number", operands), Repr::Number);
            }
            (Op::Import(file), _) => {
                let outcome = Expr::Item(Item::Module(*file)).method("import", []);
                return Term::owned(self.raise_from(outcome, place, Some(&"import".into())), Repr::Value);
            }
            (Op::Guard(guard), _) => {
                return Term::owned(self.guard(*guard, operands), Repr::Bool);
            }
            (Op::Single(builtin), [operand]) => {
                Expr::builtin(builtin.id).method("of_one", [self.value_as(operand, &Repr::Value)])
            }
            (Op::Intrinsic(Intrinsic::RaiseAgain), _) => {
                let outcome = Expr::call(Intrinsic::RaiseAgain.path(), [Expr::Array(Vec::new()).borrowed()]);
                return Term::owned(Expr::Raise(outcome.into(), None), Repr::Value);
            }
            (Op::RangeLength, [start, end, step @ ..]) => {
                let bounds = [
                    self.operand(start),
                    self.operand(end),
                    step.first().map_or(Expr::whole(1), |step| self.operand(step)),
                ];
                return Term::owned(self.raise(Expr::call("Walk::range", bounds), place), Repr::Int);
            }
            (Op::Intrinsic(intrinsic), _) => {
                Expr::call(intrinsic.path(), [self.references(operands, Changes::Nothing)])
            }
            (Op::Arrive, [ir::Expr::Var(target) | ir::Expr::Take(target), has_failed]) => {
                let outcome = Expr::call("Exit::resume", [self.object(*target), self.truth(has_failed)]);
                return Term::owned(Expr::Raise(outcome.into(), None), Repr::Value);
            }
            (Op::Decimal(digits), _) => Expr::call("Value::decimal", [Expr::Str(digits.clone())]),
            (Op::LoadForeign(function), _) => Expr::Call(Item::Foreign(*function, "load"), Vec::new()),
            (Op::CallForeign(function), _) => {
                Expr::Call(Item::Foreign(*function, "call"), vec![self.references(operands, Changes::Nothing)])
            }
            (Op::AccessMemory(id, c_type), _) => {
                Expr::Call(Item::Memory(*id, c_type.clone()), vec![self.references(operands, Changes::Nothing)])
            }
            (Op::Fail(message), _) => Expr::call("Value::failure", [Expr::Str(message.clone())]),
            (Op::Uncallable, [function]) => self.term_as(function, &Repr::Value).method("refuse_call", []),
            _ => return Term::owned(self.sure_operation(op, operands, place), Repr::Value),
        };
        self.value_from(outcome, place)
    }

    /// The operations that give a value and cannot fail.
    fn sure_operation(&mut self, op: &Op, operands: &[ir::Expr], place: &Place) -> Expr {
        match (op, operands) {
            (Op::LoneResult(builtin), [changed]) => {
                // The list is a copy that is not kept, so it need not go back into its own type.
                let changed = match changed {
                    ir::Expr::Op(inner) if inner.op == Op::Builtin(builtin) && inner.operands.len() == 1 => {
                        self.on_values(builtin, &inner.operands, &inner.place).expr
                    }
                    _ => self.value_as(changed, &Repr::Value),
                };
                Expr::builtin(builtin.id).method("lone_result", [changed])
            }
            (Op::Exit(builtin), [ir::Expr::Var(target) | ir::Expr::Take(target)]) => {
                Expr::call("Exit::function", [Expr::builtin(builtin.id).borrowed(), self.object(*target)])
            }
            (Op::Embedded(index), _) => Expr::Macro("literal", Some("once"), Expr::Item(Item::Embedded(*index)).into()),
            (Op::Unwrapped, [function]) => self.term_as(function, &Repr::Value).method("unwrapped", []),
            (Op::ProgramArguments, _) => Expr::call("Arguments::of_program", []),
            (Op::Predefined(predefined), _) => {
                let file = self.context.sources.file(place.file).name.as_str().into();
                Expr::Item(Item::Predefined(*predefined)).method("get", [Expr::Str(file)])
            }
            (Op::SetPredefined(predefined), [value]) => {
                Expr::Item(Item::Predefined(*predefined)).method("set", [self.value_as(value, &Repr::Value)])
            }
            _ => Expr::path("Value::NONE"),
        }
    }

    /// Passes on the term, unless it is none, which `builtin` refuses.
    pub(super) fn present(&mut self, term: Term, held: Type, builtin: Id, place: &Place) -> Term {
        if !held.has(NONE) || term.repr == Repr::Value {
            return term;
        }
        let (repr, is_owned) = (term.repr.clone(), term.held == Held::Owned);
        let outcome = term.method(if is_owned { "into_needed" } else { "need" }, [Expr::builtin(builtin).borrowed()]);
        Term { expr: self.raise(outcome, place), repr, held: if is_owned { Held::Owned } else { Held::Reference } }
    }
}
