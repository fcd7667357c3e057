//! The expressions of a fast version.
//!
//! A float that is not finite stays so through sums, products and roots, so a whole formula is tested once, at its end.

use enigma_runtime::catalog::{Action, Builtin, Id};
use enigma_runtime::number::Number;
use enigma_runtime::number::arithmetic::Operation;

use super::scalars::{Class, Scalar, finite};
use super::{Builder, Cell};
use crate::languages::enigma::flow::Range;
use crate::languages::enigma::flow::types::{BOOL, FLOAT, NUMBERS, STRAY};
use crate::languages::enigma::ir::{self, Op};
use crate::languages::enigma::typed::form::Expr;
use crate::languages::enigma::typed::representation::Repr;
use crate::languages::enigma::typed::select::{
    Formula, Machine, Term, bit_operator, comparator, float_function, operation_path, operator, rounding_path,
};

/// Whether a result may be worked out in 128 bits, because the next step makes it small again.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Width {
    Narrow,
    Wide,
}

impl Builder<'_, '_, '_> {
    pub(super) fn scalar(&mut self, expression: &ir::Expr, width: Width) -> Option<Scalar> {
        if let Some(copy) = self.read_by(expression).and_then(|cell| self.copy(cell)) {
            return Some(copy);
        }
        if let Some(formula) = Formula::of(expression).filter(|_| self.is_arithmetic(expression)) {
            return self.formula(formula, width);
        }
        match expression {
            ir::Expr::Constant(value) => match value.number() {
                Some(number @ Number::Ratio(ratio)) => {
                    return Some(Scalar::Fraction(ratio.numerator, ratio.denominator, number.nearest_float()));
                }
                Some(Number::Fraction(_)) => return None,
                _ => {}
            },
            ir::Expr::Op(operation) => match (&operation.op, &*operation.operands) {
                // A list of one item fails the guard of any number.
                (Op::SoleItem, [inner @ ir::Expr::Op(_)]) => return self.scalar(inner, width),
                (Op::Pass, [walked, index]) => {
                    let (walked, index) =
                        (self.read(walked)?, self.scalar(index, width).and_then(|index| self.narrow(index))?);
                    let expr = Expr::call("Fast::pass", [self.selector.as_operand(walked), index.expr]).guarded();
                    return Some(Scalar::Whole(Machine { expr, range: index.range }));
                }
                (Op::Builtin(builtin), operands) if self.is_numeric(builtin, operands) => {
                    return self.builtin(builtin, operands);
                }
                _ => {}
            },
            _ => {}
        }
        let (held, term) = (self.selector.type_of(expression), self.read(expression)?);
        Some(match term.repr {
            Repr::Bool => Scalar::Bool(term.place()),
            Repr::Int if held.as_whole().is_none_or(|range| !range.fits_machine()) => {
                Scalar::Whole(Machine { expr: term.place(), range: Range::MACHINE })
            }
            Repr::Int | Repr::Wide => Scalar::Whole(Machine {
                range: held.range,
                expr: self.selector.convert(term, &self.selector.repr(held)).place(),
            }),
            Repr::Float => Scalar::Float { expr: term.place(), is_checked: true },
            _ => Scalar::Unguarded(term, held),
        })
    }

    /// The stretch's own copy of the cell. Whatever reads a float takes over the duty to check it.
    fn copy(&mut self, cell: Cell) -> Option<Scalar> {
        let &(local, class) = self.stretch.copies.get(&cell)?;
        let was_unchecked = self.stretch.unchecked.extract_if(.., |other| *other == local).count() > 0;
        Some(if was_unchecked && class == Class::Float {
            Scalar::unchecked(Expr::Local(local))
        } else {
            class.scalar(Expr::Local(local))
        })
    }

    /// The expression as the general version has it, if it only reads, and reads no copy that has no Rust type there.
    pub(super) fn read(&mut self, expression: &ir::Expr) -> Option<Term> {
        (expression.all(Op::is_pure) && self.is_up_to_date(expression)).then(|| self.selector.typed(expression))
    }

    fn is_arithmetic(&self, expression: &ir::Expr) -> bool {
        self.selector.type_of(expression).has(NUMBERS)
    }

    fn is_numeric(&self, builtin: &Builtin, operands: &[ir::Expr]) -> bool {
        let is_number = |operand: &ir::Expr| {
            let held = self.selector.type_of(operand);
            held.has(NUMBERS) && !held.has_parts()
                || self
                    .read_by(operand)
                    .is_some_and(|cell| self.stretch.copies.get(&cell).is_some_and(|(_, class)| *class != Class::Bool))
        };
        let may_spread = |operand: &ir::Expr| {
            self.selector.type_of(operand).may_be_list() || self.selector.type_of(operand).has(STRAY)
        };
        match (builtin.id, operands) {
            (Id::And | Id::Or, [_, _, ..]) | (Id::Not | Id::Bool, [_]) => true,
            (Id::Equal, [left, right]) => is_number(left) && is_number(right),
            (Id::Lesser | Id::Greater, [left, right]) => is_number(left) || is_number(right),
            (Id::Pow, [base, exponent]) => is_number(base) && exponent.constant().and_then(|it| it.as_int()) == Some(2),
            (Id::BitAnd | Id::BitOr | Id::BitXor, [left, right]) => is_number(left) && is_number(right),
            (Id::Abs | Id::Round | Id::Floor | Id::Ceil, [only]) => is_number(only),
            (Id::Num, [only]) => !may_spread(only) && self.selector.type_of(only).is(BOOL),
            (id, [only]) => float_function(id).is_some() && is_number(only),
            _ => false,
        }
    }

    pub(super) fn truth(&mut self, expression: &ir::Expr) -> Option<Expr> {
        Some(match self.scalar(expression, Width::Narrow)? {
            Scalar::Bool(truth) => truth,
            Scalar::Unguarded(term, _) => term.method("is_true", []),
            scalar @ (Scalar::Whole(_) | Scalar::Quotient { is_likely_whole: true, .. }) => {
                self.whole(scalar)?.compare("!=", constant(0))
            }
            scalar => self.checked(scalar)?.infix("!=", Expr::Float(0)),
        })
    }

    pub(super) fn formula(
        &mut self,
        Formula { operation, floors, left, right, .. }: Formula,
        width: Width,
    ) -> Option<Scalar> {
        let reduces = floors || operation == Operation::Remainder;
        let is_constant = right.constant().is_some();
        let (left, right) = (
            self.scalar(left, if reduces { Width::Wide } else { width })?,
            self.scalar(right, if reduces { Width::Narrow } else { width })?,
        );
        let is_whole =
            ![&left, &right].into_iter().any(|it| it.is_float() || it.may_be_float() || it.is_likely_fraction());
        match (operation, floors, is_whole) {
            (Operation::Divide, false, true) => {
                let (dividend, divisor) = (self.narrow(left)?.expr, self.narrow(right)?.expr);
                self.stretch.gain += usize::from(self.stretch.loops > 0);
                Some(Scalar::Quotient { dividend, divisor, is_likely_whole: is_constant })
            }
            (.., true) => self.on_wholes(operation, left, right, width).map(Scalar::Whole),
            (_, true, false) => {
                let quotient = self.on_others(operation, left, right)?;
                self.rounded(Expr::path("Rounding::Down"), quotient)
            }
            _ => self.on_others(operation, left, right),
        }
    }

    /// A division is rounded down.
    fn on_wholes(&mut self, operation: Operation, left: Scalar, right: Scalar, width: Width) -> Option<Machine> {
        let was_general = [&left, &right]
            .into_iter()
            .any(|it| !matches!(it, Scalar::Whole(machine) if machine.range != Range::MACHINE));
        self.stretch.gain += usize::from(was_general && self.stretch.loops > 0);
        let (left, right) = (self.whole(left)?, self.whole(right)?);
        let range = left.range.apply(operation, right.range);
        let is_wide = !left.range.fits_machine() || !right.range.fits_machine();
        if Machine::can_apply(operation, right.range)
            && (range.fits_machine() || (range.is_bounded() && (is_wide || width == Width::Wide)))
        {
            self.stretch.gain +=
                if was_general && operation == Operation::Multiply && !range.fits_machine() { 2 } else { 0 };
            return Some(left.apply(operation, right, range));
        }
        let right = self.narrow(Scalar::Whole(right))?;
        if operation == Operation::Remainder && is_wide {
            let divisor = Machine {
                expr: Expr::call("Fast::positive", [right.expr]).guarded(),
                range: Range::between(1, i64::MAX.into()),
            };
            return Some(left.apply(operation, divisor, range));
        }
        let operands = [self.narrow(Scalar::Whole(left))?.expr, right.expr];
        let step = match operation {
            Operation::Add => "i64::checked_add",
            Operation::Subtract => "i64::checked_sub",
            Operation::Multiply => "i64::checked_mul",
            Operation::Divide => "Whole::floor_divide",
            Operation::Remainder => "i64::checked_rem",
        };
        Some(Machine { expr: Expr::call(step, operands).guarded(), range: range.within_machine() })
    }

    /// Arithmetic that is predicted to meet a float or a fraction.
    fn on_others(&mut self, operation: Operation, left: Scalar, right: Scalar) -> Option<Scalar> {
        let is_lazy = |it: &Scalar| matches!(it, Scalar::Mixed { .. } | Scalar::Quotient { .. });
        let (left, right) = match (left, right) {
            (left, right) if left.is_float() || right.is_float() => (left, right),
            (Scalar::Unguarded(left, own), Scalar::Unguarded(right, other)) if own.or(other).has(FLOAT) => {
                let operands = [
                    operation_path(operation),
                    self.selector.as_operand(left),
                    self.selector.as_operand(right),
                    self.strictness(),
                ];
                self.stretch.gain += 1;
                return Some(Scalar::unchecked(Expr::call("Fast::float", operands)));
            }
            (left, right) if left.is_likely_float() && !is_lazy(&right) => (self.float(left)?, right),
            (left, right) if right.is_likely_float() && !is_lazy(&left) => (left, self.float(right)?),
            (left, right) => {
                let may_be_float = left.may_be_float() || right.may_be_float();
                let expr = self.mixed(left)?.method("apply", [operation_path(operation), self.mixed(right)?]).guarded();
                self.stretch.gain += usize::from(may_be_float) * 2;
                return Some(Scalar::Mixed { expr, may_be_float });
            }
        };
        self.stretch.gain += if is_lazy(&left) || is_lazy(&right) { 2 } else { 1 };
        let is_one = matches!(&left, Scalar::Whole(one) if one.range == Range::between(1, 1));
        if is_one && operation == Operation::Multiply {
            return Some(right);
        }
        let left = self.approximated(left)?;
        let right = if matches!(operation, Operation::Divide | Operation::Remainder) {
            self.checked(right)?
        } else {
            self.approximated(right)?
        };
        Some(Scalar::unchecked(left.infix(operator(operation), right)))
    }

    fn rounded(&mut self, rounding: Expr, number: Scalar) -> Option<Scalar> {
        let step = match number {
            Scalar::Whole(_) => return Some(number),
            Scalar::Unguarded(..) if !number.is_likely_float() && !number.is_likely_fraction() => {
                return self.whole(number).map(Scalar::Whole);
            }
            Scalar::Float { expr, .. } => rounding.method("of_float", [expr]),
            _ => self.mixed(number)?.method("rounded", [rounding]),
        };
        self.stretch.gain += 2;
        Some(Scalar::Whole(Machine { expr: step.guarded(), range: Range::between(-1 << 54, 1 << 54) }))
    }

    fn builtin(&mut self, builtin: &Builtin, operands: &[ir::Expr]) -> Option<Scalar> {
        let truth = match (builtin.id, operands) {
            (Id::And | Id::Or, _) => {
                let truths: Vec<Expr> = operands.iter().map(|operand| self.truth(operand)).collect::<Option<_>>()?;
                truths.into_iter().reduce(|all, next| all.infix(if builtin.id == Id::And { "&" } else { "|" }, next))?
            }
            (Id::Not, [only]) => self.truth(only)?.prefixed("!"),
            (Id::Bool, [only]) => self.truth(only)?,
            (Id::Num, [only]) => {
                return Some(Scalar::Whole(Machine {
                    expr: self.truth(only)?.cast(Repr::Int),
                    range: Range::between(0, 1),
                }));
            }
            (Id::Equal | Id::Lesser | Id::Greater, [left, right]) => self.comparison(builtin.id, left, right)?,
            (id @ (Id::BitAnd | Id::BitOr | Id::BitXor), [left, right]) => {
                let mut whole = |operand| self.scalar(operand, Width::Wide).and_then(|number| self.whole(number));
                let result = whole(left)?.bitwise(bit_operator(id)?, whole(right)?);
                self.stretch.gain += 1;
                return result.range.is_bounded().then_some(Scalar::Whole(result));
            }
            _ => return self.scalar(&operands[0], Width::Narrow).and_then(|number| self.of_number(builtin, number)),
        };
        Some(Scalar::Bool(truth))
    }

    fn comparison(&mut self, builtin: Id, left: &ir::Expr, right: &ir::Expr) -> Option<Expr> {
        let (operator, _) = comparator(builtin);
        let (left, right) = match (self.scalar(left, Width::Narrow)?, self.scalar(right, Width::Narrow)?) {
            (left, right) if left.is_float() || right.is_float() => (left, right),
            (left, right) if left.may_be_float() => (self.float(left)?, right),
            (left, right) if right.may_be_float() => (left, self.float(right)?),
            (left, right) if left.is_likely_fraction() || right.is_likely_fraction() => return None,
            (left, right) => return Some(self.whole(left)?.compare(operator, self.whole(right)?)),
        };
        Some(self.checked(left)?.infix(operator, self.checked(right)?))
    }

    pub(super) fn of_number(&mut self, builtin: &Builtin, number: Scalar) -> Option<Scalar> {
        let is_approximate = number.is_float() || number.may_be_float();
        match (builtin.action, builtin.id) {
            (Action::Round(rounding), _) => self.rounded(rounding_path(rounding), number),
            (_, Id::Abs | Id::Pow) if is_approximate => {
                let number = self.float(number).and_then(|float| self.approximated(float))?;
                self.stretch.gain += usize::from(builtin.id == Id::Pow) * 2;
                Some(Scalar::unchecked(if builtin.id == Id::Abs {
                    number.method("abs", [])
                } else {
                    Expr::call("Fast::square", [number])
                }))
            }
            (_, Id::Abs | Id::Pow) if !number.is_likely_fraction() => {
                let Machine { expr, range } = self.narrow(number)?;
                let (step, range) = match builtin.id {
                    Id::Abs => (expr.method("checked_abs", []), range.absolute()),
                    _ => (expr.method("checked_pow", [Expr::whole(2)]), range.apply(Operation::Multiply, range)),
                };
                self.stretch.gain += usize::from(builtin.id == Id::Pow) * 2;
                Some(Scalar::Whole(Machine { expr: step.guarded(), range: range.within_machine() }))
            }
            (_, Id::Float) => {
                self.stretch.gain +=
                    2 * usize::from(number.is_likely_fraction() || matches!(number, Scalar::Quotient { .. }));
                self.approximated(number).map(Scalar::unchecked)
            }
            (_, Id::Sqrt) => Some(Scalar::unchecked(self.approximated(number)?.method("sqrt", []))),
            (_, id) => Some(Scalar::Float {
                expr: finite(Expr::call(float_function(id)?, [self.checked(number)?])),
                is_checked: true,
            }),
        }
    }
}

fn constant(whole: i128) -> Machine {
    Machine { expr: Expr::whole(whole), range: Range::between(whole, whole) }
}
