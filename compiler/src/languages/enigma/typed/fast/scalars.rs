//! The kinds of machine value in a fast version, and the guards that turn one into another.

use super::{Builder, Cell};
use crate::languages::enigma::flow::types::{BOOL, DECIMAL, FLOAT, FRACTION, NUMBERS, UNKNOWN};
use crate::languages::enigma::flow::{Range, Type};
use crate::languages::enigma::ir::Holding;
use crate::languages::enigma::typed::form::{Expr, Slot, Statement};
use crate::languages::enigma::typed::representation::Repr;
use crate::languages::enigma::typed::select::{Machine, Term};

/// What a local of a fast version is.
#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    Bool,
    Whole(Range),
    Float,
    /// A fraction, or a float if `may_be_float`.
    Mixed {
        may_be_float: bool,
    },
}

impl Class {
    /// Whether it pays only once a later step takes it.
    pub fn is_lazy(self) -> bool {
        matches!(self, Self::Mixed { .. })
    }

    /// Whether a step of the general version can take it as it is.
    pub fn is_general(self) -> bool {
        matches!(self, Self::Bool | Self::Whole(_))
    }

    /// A float is taken to be finite.
    pub fn scalar(self, expr: Expr) -> Scalar {
        match self {
            Self::Bool => Scalar::Bool(expr),
            Self::Whole(range) => Scalar::Whole(Machine { expr, range }),
            Self::Float => Scalar::Float { expr, is_checked: true },
            Self::Mixed { may_be_float } => Scalar::Mixed { expr, may_be_float },
        }
    }

    pub fn slot(self) -> Slot {
        match self {
            Self::Bool => Slot::Plain(Repr::Bool),
            Self::Whole(range) => Slot::Plain(if range.fits_machine() { Repr::Int } else { Repr::Wide }),
            Self::Float => Slot::Plain(Repr::Float),
            Self::Mixed { .. } => Slot::Other("Mixed"),
        }
    }

    /// What a variable of this type is predicted to hold.
    pub fn predicted(held: Type, repr: &Repr) -> Option<Self> {
        match repr {
            Repr::Int | Repr::Wide => Some(Self::Whole(held.range)),
            _ if held.is(BOOL) => Some(Self::Bool),
            _ if held.has_parts() || !held.has(NUMBERS | UNKNOWN) => None,
            _ if held.has(FLOAT) => Some(Self::Float),
            _ => (!held.has(DECIMAL | FRACTION)).then_some(Self::Whole(Range::MACHINE)),
        }
    }
}

/// An expression of a fast version.
#[derive(Clone)]
pub enum Scalar {
    Bool(Expr),
    Whole(Machine),
    /// It may not be finite, unless it `is_checked`.
    Float {
        expr: Expr,
        is_checked: bool,
    },
    /// A float among these may not be finite.
    Mixed {
        expr: Expr,
        may_be_float: bool,
    },
    /// A division of whole numbers that has yet to learn what takes it. One by a constant is predicted to leave no remainder.
    Quotient {
        dividend: Expr,
        divisor: Expr,
        is_likely_whole: bool,
    },
    /// A literal fraction, as its parts and its nearest float.
    Fraction(i64, i64, f64),
    /// A value of the general version, which no guard has looked at yet.
    Unguarded(Term, Type),
}

impl Scalar {
    pub fn unchecked(expr: Expr) -> Self {
        Self::Float { expr, is_checked: false }
    }

    pub fn is_float(&self) -> bool {
        matches!(self, Self::Float { .. })
    }

    /// Whether only the run can tell that it is a float, which is predicted.
    pub fn is_likely_float(&self) -> bool {
        matches!(self, Self::Unguarded(_, held) if held.has(FLOAT))
    }

    pub fn may_be_float(&self) -> bool {
        self.is_likely_float() || matches!(self, Self::Mixed { may_be_float: true, .. })
    }

    pub fn is_likely_fraction(&self) -> bool {
        match self {
            Self::Mixed { .. } | Self::Fraction(..) => true,
            Self::Quotient { is_likely_whole, .. } => !is_likely_whole,
            Self::Unguarded(_, held) => held.has(DECIMAL | FRACTION) && !held.has(FLOAT),
            _ => false,
        }
    }
}

pub fn finite(number: Expr) -> Expr {
    Expr::call("Fast::finite", [number]).guarded()
}

impl Builder<'_, '_, '_> {
    pub(super) fn strictness(&self) -> Expr {
        self.stretch.is_strict.map_or(Expr::Bool(false), Expr::Local)
    }

    pub(super) fn whole(&mut self, scalar: Scalar) -> Option<Machine> {
        let guard = match scalar {
            Scalar::Whole(machine) => return Some(machine),
            Scalar::Quotient { dividend, divisor, .. } => Expr::call("Whole::divide", [dividend, divisor]),
            Scalar::Mixed { expr, .. } => expr.method("as_whole", []),
            Scalar::Unguarded(term, held) if held.has(NUMBERS | UNKNOWN) => {
                self.selector.loose(term).method("as_whole", [])
            }
            _ => return None,
        };
        Some(Machine { expr: guard.guarded(), range: Range::MACHINE })
    }

    /// A whole number in an `i64`.
    pub(super) fn narrow(&mut self, scalar: Scalar) -> Option<Machine> {
        Some(match self.whole(scalar)? {
            machine if machine.range.fits_machine() => machine,
            machine => Machine {
                expr: Expr::call("Fast::narrow", [machine.expr]).guarded(),
                range: machine.range.within_machine(),
            },
        })
    }

    /// The nearest float, for an operation whose other operand is one. It may not be finite.
    pub(super) fn approximated(&mut self, scalar: Scalar) -> Option<Expr> {
        Some(match scalar {
            Scalar::Bool(_) => return None,
            Scalar::Whole(machine) => machine.expr.cast(Repr::Float),
            Scalar::Float { expr, .. } => expr,
            Scalar::Fraction(.., nearest) => Expr::Float(nearest.to_bits()),
            Scalar::Unguarded(term, _) if term.repr == Repr::Real => {
                self.stretch.floats.push(term.clone().place());
                term.method("nearest", [self.strictness()])
            }
            Scalar::Unguarded(term, _) => self.selector.loose(term).method("approximated", []),
            Scalar::Mixed { .. } | Scalar::Quotient { .. } => self.mixed(scalar)?.method("nearest", []),
        })
    }

    /// [`Self::approximated`], where a float that is not finite would not show in the result.
    pub(super) fn checked(&mut self, scalar: Scalar) -> Option<Expr> {
        let is_checked = !matches!(
            scalar,
            Scalar::Float { is_checked: false, .. }
                | Scalar::Mixed { .. }
                | Scalar::Quotient { .. }
                | Scalar::Unguarded(..)
        );
        self.approximated(scalar).map(|number| if is_checked { number } else { finite(number) })
    }

    /// The number as a float, which it is predicted to be.
    pub(super) fn float(&mut self, scalar: Scalar) -> Option<Scalar> {
        match scalar {
            Scalar::Float { .. } => Some(scalar),
            Scalar::Mixed { expr, may_be_float: true } => {
                Some(Scalar::unchecked(expr.method("as_float", []).guarded()))
            }
            Scalar::Unguarded(term, held) if held.has(FLOAT) => {
                self.stretch.floats.push(term.clone().place());
                Some(Scalar::unchecked(self.selector.loose(term).method("float", [])))
            }
            _ => None,
        }
    }

    pub(super) fn mixed(&mut self, scalar: Scalar) -> Option<Expr> {
        let quotient = |dividend, divisor| Some(Expr::call("Mixed::quotient", [dividend, divisor]).guarded());
        match scalar {
            Scalar::Mixed { expr, .. } => Some(expr),
            Scalar::Whole(_) => quotient(self.narrow(scalar)?.expr, Expr::whole(1)),
            Scalar::Quotient { dividend, divisor, .. } => quotient(dividend, divisor),
            Scalar::Fraction(numerator, denominator, _) => quotient(Expr::whole(numerator), Expr::whole(denominator)),
            Scalar::Unguarded(term, _) if term.repr == Repr::Real => {
                Some(Expr::call("Mixed::of_real", [term.borrowed(), self.strictness()]).guarded())
            }
            Scalar::Unguarded(term, _) => Some(Expr::call("Mixed::of", [self.selector.as_operand(term)]).guarded()),
            Scalar::Bool(_) | Scalar::Float { .. } => None,
        }
    }

    /// The value of a local in the type that `cell` has outside the stretch. Any guard for that comes now, before all stores.
    pub(super) fn boxed(&mut self, local: Expr, class: Class, cell: Cell, fast: &mut Vec<Statement>) -> Option<Expr> {
        let term = match (class, class.slot()) {
            (Class::Mixed { may_be_float: true }, _) => {
                let float = self.selector.local_for(cell.var, Class::Float.slot(), Holding::Owned);
                fast.push(Statement::Let(float, Some(finite(local.method("as_float", []).guarded()))));
                Term::owned(Expr::Local(float), Repr::Float)
            }
            (_, Slot::Plain(repr)) => Term::owned(local, repr),
            _ => return None,
        };
        Some(self.selector.own_as(term, &cell.repr(self.selector)))
    }
}
