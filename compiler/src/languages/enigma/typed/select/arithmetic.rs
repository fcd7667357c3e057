//! Selects arithmetic and comparisons. Where ranges prove that nothing can overflow or fail, they are Rust's own operators.

use enigma_runtime::catalog::{Action, Builtin, Id};
use enigma_runtime::number::arithmetic::Operation;
use enigma_runtime::number::rounding::Rounding;

use super::{Effort, Held, Selector, Term};
use crate::languages::enigma::flow::types::{FLOAT, NONE, NUMBERS, STRAY, TEXT};
use crate::languages::enigma::flow::{Range, Type};
use crate::languages::enigma::ir::{self, Op, Place};
use crate::languages::enigma::typed::form::Expr;
use crate::languages::enigma::typed::representation::Repr;

/// Arithmetic on two operands.
#[derive(Clone, Copy)]
pub struct Formula<'a> {
    pub operation: Operation,
    /// It is a division whose quotient is rounded down.
    pub floors: bool,
    pub left: &'a ir::Expr,
    pub right: &'a ir::Expr,
    pub place: &'a Place,
}

impl<'a> Formula<'a> {
    pub fn of(expression: &'a ir::Expr) -> Option<Self> {
        let ir::Expr::Op(operation) = expression else { return None };
        let Op::Builtin(builtin) = operation.op else { return None };
        Self::applying(builtin, &operation.operands, &operation.place)
    }

    pub fn applying(builtin: &Builtin, operands: &'a [ir::Expr], place: &'a Place) -> Option<Self> {
        match (builtin.action, builtin.id, operands) {
            (Action::Fold(operation), _, [left, right]) => Some(Self { operation, floors: false, left, right, place }),
            (_, Id::Mod, [left, right]) => {
                Some(Self { operation: Operation::Remainder, floors: false, left, right, place })
            }
            (_, Id::Floor, [quotient]) => {
                let division = Self::of(quotient).filter(|it| it.operation == Operation::Divide && !it.floors)?;
                Some(Self { floors: true, ..division })
            }
            _ => None,
        }
    }
}

pub fn operation_path(operation: Operation) -> Expr {
    Expr::path(match operation {
        Operation::Add => "Operation::Add",
        Operation::Subtract => "Operation::Subtract",
        Operation::Multiply => "Operation::Multiply",
        Operation::Divide => "Operation::Divide",
        Operation::Remainder => "Operation::Remainder",
    })
}

pub fn rounding_path(rounding: Rounding) -> Expr {
    Expr::path(match rounding {
        Rounding::Nearest => "Rounding::Nearest",
        Rounding::Down => "Rounding::Down",
        Rounding::Up => "Rounding::Up",
    })
}

pub fn operator(operation: Operation) -> &'static str {
    match operation {
        Operation::Add => "+",
        Operation::Subtract => "-",
        Operation::Multiply => "*",
        Operation::Divide => "/",
        Operation::Remainder => "%",
    }
}

/// Rust's operator for `lesser`, `greater` or `equal`, and the runtime's step.
pub fn comparator(builtin: Id) -> (&'static str, &'static str) {
    match builtin {
        Id::Lesser => ("<", "lesser"),
        Id::Greater => (">", "greater"),
        _ => ("==", "equal"),
    }
}

/// The function of floats that a built-in applies to its operand.
pub fn float_function(builtin: Id) -> Option<&'static str> {
    Some(match builtin {
        Id::Float => "std::convert::identity",
        Id::Sqrt => "f64::sqrt",
        Id::Exp => "f64::exp",
        Id::Sin => "f64::sin",
        Id::Cos => "f64::cos",
        Id::Tan => "f64::tan",
        Id::Asin => "f64::asin",
        Id::Acos => "f64::acos",
        Id::Atan => "f64::atan",
        Id::Sinh => "f64::sinh",
        Id::Cosh => "f64::cosh",
        Id::Tanh => "f64::tanh",
        _ => return None,
    })
}

/// A whole number in an `i64` if its range fits one, and else in an `i128`.
#[derive(Clone)]
pub struct Machine {
    pub expr: Expr,
    pub range: Range,
}

impl Machine {
    pub fn repr(&self) -> Repr {
        if self.range.fits_machine() { Repr::Int } else { Repr::Wide }
    }

    pub fn into_repr(self, repr: &Repr) -> Expr {
        if self.repr() == *repr { self.expr } else { self.expr.cast(repr.clone()) }
    }

    pub fn term(self) -> Term {
        Term::owned(self.expr.clone(), self.repr())
    }

    /// Whether [`Self::apply`] can do this with a right operand in this range. A division is rounded down.
    pub fn can_apply(operation: Operation, right: Range) -> bool {
        !matches!(operation, Operation::Divide | Operation::Remainder) || right.low > 0
    }

    /// `range` is that of the result.
    pub fn apply(self, operation: Operation, right: Self, range: Range) -> Self {
        let repr = if [self.range, right.range, range].iter().all(|range| range.fits_machine()) {
            Repr::Int
        } else {
            Repr::Wide
        };
        if matches!(
            (operation, &self.expr),
            (Operation::Add, Expr::Whole(0, _)) | (Operation::Multiply, Expr::Whole(1, _))
        ) {
            return right;
        }
        let power = Some(right.range.low).filter(|&low| low == right.range.high && low.count_ones() == 1);
        let is_natural = self.range.low >= 0;
        let left = match self.into_repr(&repr) {
            Expr::Whole(whole, _) if !matches!(right.expr, Expr::Local(_)) => Expr::Whole(whole, Some(repr.clone())),
            left => left,
        };
        let expr = match (operation, power) {
            (Operation::Divide, Some(power)) => left.infix(">>", Expr::whole(power.trailing_zeros())),
            (Operation::Divide, _) if !is_natural => left.method("div_euclid", [right.into_repr(&repr)]),
            (Operation::Remainder, Some(power)) if is_natural => left.infix("&", Expr::whole(power - 1)),
            (Operation::Remainder, None) if repr == Repr::Wide && right.repr() == Repr::Int => {
                return Self {
                    expr: Expr::call("Whole::wide_remainder", [left, right.expr]),
                    range: range.within_machine(),
                };
            }
            _ => left.infix(operator(operation), right.into_repr(&repr)),
        };
        Self { expr: if repr == Repr::Wide && range.fits_machine() { expr.cast(Repr::Int) } else { expr }, range }
    }

    /// Applies an operator that cannot overflow, in the wider of the two types.
    pub fn compare(self, operator: &'static str, right: Self) -> Expr {
        let repr = if self.repr() == right.repr() { self.repr() } else { Repr::Wide };
        let left = match self.into_repr(&repr) {
            Expr::Whole(whole, _) => Expr::Whole(whole, Some(repr.clone())),
            left => left,
        };
        left.infix(operator, right.into_repr(&repr))
    }
}

impl Selector<'_, '_> {
    /// The range of an expression that can be worked out on machine integers.
    pub(super) fn machine_range(&self, expression: &ir::Expr) -> Option<Range> {
        let held = self.type_of(expression);
        let range = held.as_whole().filter(|range| range.is_bounded())?;
        let is_machine = matches!(self.repr(held), Repr::Int | Repr::Wide)
            || Formula::of(expression).is_some_and(|it| self.is_machine(it));
        is_machine.then_some(range)
    }

    fn is_machine(&self, formula: Formula) -> bool {
        let is_whole = formula.floors || formula.operation != Operation::Divide;
        is_whole
            && self.machine_range(formula.left).is_some()
            && self.machine_range(formula.right).is_some_and(|right| Machine::can_apply(formula.operation, right))
    }

    pub(super) fn machine(&mut self, expression: &ir::Expr) -> Option<Machine> {
        let range = self.machine_range(expression)?;
        match Formula::of(expression).filter(|formula| self.is_machine(*formula)) {
            Some(formula) => self.machine_formula(formula, range),
            None => {
                Some(Machine { expr: self.term_as(expression, &self.repr(self.type_of(expression))).place(), range })
            }
        }
    }

    fn machine_formula(&mut self, formula: Formula, range: Range) -> Option<Machine> {
        Some(self.machine(formula.left)?.apply(formula.operation, self.machine(formula.right)?, range))
    }

    /// The number that a formula yields, which is of the type `result`.
    pub(super) fn formula(&mut self, formula: Formula, result: Type) -> Term {
        let Formula { operation, floors, left, right, place } = formula;
        let repr = self.repr(result.only(NUMBERS | STRAY));
        if let Some(range) =
            result.as_whole().filter(|_| matches!(repr, Repr::Int | Repr::Wide) && self.is_machine(formula))
            && let Some(machine) = self.machine_formula(formula, range)
        {
            return machine.term();
        }
        // `1 x y ! multiply` is how a program multiplies without changing `x`.
        let neutral = match operation {
            Operation::Multiply => Some(1),
            Operation::Add if !self.type_of(right).has(FLOAT) => Some(0),
            _ => None,
        };
        if neutral.is_some() && left.constant().and_then(|it| it.as_int()) == neutral && self.type_of(right).is(NUMBERS)
        {
            return self.typed(right);
        }
        let repr = if matches!(repr, Repr::Float | Repr::Real) || (repr == Repr::Int && !floors) {
            repr
        } else {
            Repr::Number
        };
        let first = self.typed(left);
        // A large number that is done with is changed in place.
        let first = if matches!(first.held, Held::Spent(_)) && first.repr == Repr::Number {
            self.own(first)
        } else {
            self.as_operand(first)
        };
        let operands = [first, self.operand(right)];
        let name = match operation {
            _ if floors => "floor_divide",
            _ if matches!(self.effort, Effort::Compact | Effort::Fallback) => {
                let outcome = Expr::call_of(&repr, "compute", [operation_path(operation)].into_iter().chain(operands));
                return Term::owned(self.raise(outcome, place), repr);
            }
            Operation::Add => "add",
            Operation::Subtract => "subtract",
            Operation::Multiply => "multiply",
            Operation::Divide => "divide",
            Operation::Remainder => "remainder",
        };
        let repr = if floors { Repr::Number } else { repr };
        Term::owned(self.raise(Expr::call_of(&repr, name, operands), place), repr)
    }

    /// A built-in that changes a copy of its first operand, or `mod`.
    pub(super) fn arithmetic(
        &mut self,
        builtin: &Builtin,
        operands: &[ir::Expr],
        types: &[Type],
        result: Type,
        place: &Place,
    ) -> Option<Term> {
        let first = operands.first()?;
        let formula = Formula::applying(builtin, operands, place);
        if let Some(formula) = formula.filter(|_| result.is(NUMBERS | STRAY)) {
            return Some(self.formula(formula, result));
        }
        match (builtin.action, self.repr(types[0]), operands) {
            (Action::Fold(Operation::Add), Repr::Text, [_, _, ..]) if types.iter().all(|held| held.is(TEXT)) => {
                let text = self.value_as(first, &Repr::Text);
                let join = |text: Expr, more| text.method("followed_by", [self.term_as(more, &Repr::Text).borrowed()]);
                Some(Term::owned(operands[1..].iter().fold(text, join), Repr::Text))
            }
            (Action::Fold(Operation::Add), repr @ Repr::List(_), [_, _, ..])
                if types[1..].iter().all(|held| self.repr(*held) == repr && !held.has(NONE)) =>
            {
                let list = Term::owned(self.value_as(first, &repr), repr.clone());
                let list = self.present(list, types[0], Id::Add, place).expr;
                let extend = |list: Expr, more| list.method("extended", [self.term_as(more, &repr).borrowed()]);
                Some(Term::owned(operands[1..].iter().fold(list, extend), repr))
            }
            (Action::Fold(operation), _, [_, other]) => {
                let outcome = self
                    .value_as(first, &Repr::Value)
                    .method("folded", [operation_path(operation), self.operand(other)]);
                Some(self.value_from(outcome, place))
            }
            (Action::Round(_), _, [_]) if formula.is_some() => {
                let Formula { left, right, place, .. } = formula?;
                let outcome = self.value_as(left, &Repr::Value).method("floor_divided", [self.operand(right)]);
                Some(self.value_from(outcome, place))
            }
            (Action::Round(rounding), Repr::Number | Repr::Real, [_, decimals])
                if types[0].is(NUMBERS) && self.repr(types[1]) == Repr::Int =>
            {
                let operands = [rounding_path(rounding), self.operand(first), self.value_as(decimals, &Repr::Int)];
                Some(Term::owned(self.raise(Expr::call_of(&Repr::Number, "round_to", operands), place), Repr::Number))
            }
            (_, _, [_]) if types[0].is(NUMBERS) => self.of_number(builtin, first, result, place),
            _ => None,
        }
    }

    /// A built-in of one operand that is sure to be a number.
    pub(super) fn of_number(
        &mut self,
        builtin: &Builtin,
        number: &ir::Expr,
        result: Type,
        place: &Place,
    ) -> Option<Term> {
        let (held, wanted) = (self.type_of(number), if result.has(FLOAT) { Repr::Real } else { Repr::Number });
        let (outcome, repr) = match (builtin.action, builtin.id, self.repr(held)) {
            (Action::Round(_), ..) if held.as_whole().is_some() => return Some(self.typed(number)),
            (Action::Round(rounding), ..) => {
                (Expr::call_of(&Repr::Number, "round", [rounding_path(rounding), self.operand(number)]), Repr::Number)
            }
            (_, Id::Abs, own @ (Repr::Int | Repr::Float)) if self.repr(result) == own => {
                return Some(Term::owned(self.term_as(number, &own).method("abs", []), own));
            }
            (_, Id::Abs, _) => (Expr::call_of(&wanted, "absolute", [self.operand(number)]), wanted),
            (_, Id::Float, own @ (Repr::Int | Repr::Float)) => {
                let number = self.term_as(number, &own).place();
                return Some(Term::owned(
                    if own == Repr::Int { number.cast(Repr::Float) } else { number },
                    Repr::Float,
                ));
            }
            (_, id, _) => (
                Expr::builtin(id).method(
                    "of_float",
                    [float_function(id).map(|_| self.operand(number))?, Expr::path(float_function(id)?)],
                ),
                Repr::Float,
            ),
        };
        Some(Term::owned(self.raise(outcome, place), repr))
    }

    /// The number that a changed operand stands for.
    pub(super) fn sole_item(&mut self, changed: &ir::Expr, result: Type) -> Term {
        match Formula::of(changed) {
            _ if !self.type_of(changed).may_be_list() && !self.type_of(changed).has(STRAY) => self.term(changed),
            Some(formula) if formula.operation != Operation::Add => self.formula(formula, result),
            _ => Term::owned(self.value_as(changed, &Repr::Value).method("into_sole_item", []), Repr::Value),
        }
    }

    /// `equal`, `lesser` or `greater` on two operands.
    pub(super) fn comparison(&mut self, builtin: Id, left: &ir::Expr, right: &ir::Expr, place: &Place) -> Expr {
        let (operator, name) = comparator(builtin);
        if self.machine_range(left).and(self.machine_range(right)).is_some()
            && let Some((left, right)) = self.machine(left).zip(self.machine(right))
        {
            return left.compare(operator, right);
        }
        let types = [left, right].map(|operand| self.type_of(operand));
        let [own, other] = types.map(|held| self.repr(held));
        let is_ordered = own == Repr::Float
            || types.iter().all(|held| held.is(TEXT))
            || (builtin == Id::Equal && matches!(own, Repr::Bool | Repr::Text));
        match (builtin, right.constant()) {
            _ if own == other && is_ordered => {
                self.term_as(left, &own).place().infix(operator, self.term_as(right, &own).place())
            }
            (Id::Equal, Some(constant)) if constant.is_none() => self.term(left).method("is_none", []),
            (Id::Equal, _) if own == other && !own.is_scalar() => {
                self.term_as(left, &own).method("equals", [self.term_as(right, &own).borrowed()])
            }
            _ => {
                let left = self.typed(left);
                let test = self.loose(left).method(name, [self.operand(right)]);
                if builtin == Id::Equal { test } else { self.raise(test, place) }
            }
        }
    }
}
