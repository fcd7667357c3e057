//! Numbers that start as small whole ones and turn approximate, as a sum that starts at the exact `0` does.

use enigma_core::Outcome;

use crate::catalog::Builtin;
use crate::catalog::declarations::{ADD, DIVIDE, FLOOR};
use crate::number::EXACT_IN_FLOAT;
use crate::number::arithmetic::Operation;
use crate::number::rounding::floor_quotient;
use crate::value::{Alias, Repr, Value};

/// An approximate number, or an exact whole one below 2^53. Either way `number` is its value, so most steps are the
/// same for both.
#[derive(Clone, Copy, Debug)]
pub struct Real {
    pub number: f64,
    pub(super) is_exact: bool,
}

impl Real {
    #[inline(always)]
    pub fn whole(whole: i64) -> Option<Self> {
        (whole.unsigned_abs() < EXACT_IN_FLOAT as u64).then_some(Self { number: whole as f64, is_exact: true })
    }

    #[inline(always)]
    pub fn float(number: f64) -> Self {
        Self { number, is_exact: false }
    }

    /// Passes on a float that the language has a number for.
    #[inline(always)]
    pub fn finite(number: f64) -> Option<f64> {
        number.is_finite().then_some(number)
    }

    /// Passes on a result that the language has a number for.
    #[inline(always)]
    pub fn checked(self) -> Option<Self> {
        self.number.is_finite().then_some(self)
    }

    /// The result may not be finite, as that of floats may not.
    #[inline(always)]
    pub fn apply(self, operation: Operation, other: Self) -> Option<Self> {
        let result =
            Self { number: operation.on_floats(self.number, other.number), is_exact: self.is_exact & other.is_exact };
        let is_whole = || operation != Operation::Divide || self.number % other.number == 0.0;
        (!result.is_exact || (result.number.abs() < EXACT_IN_FLOAT as f64 && is_whole())).then_some(result)
    }

    /// An operation with any number, given as by [`Value::as_operand_of_real`]. That comes first if `is_second`.
    #[inline(always)]
    pub fn apply_to(self, operation: Operation, (nearest, real): (f64, Option<Self>), is_second: bool) -> Option<Self> {
        let other = match real {
            Some(real) => real,
            None if !self.is_exact => Self::float(nearest),
            None => return (operation == Operation::Multiply && self.number == 0.0).then_some(self),
        };
        if is_second { other.apply(operation, self) } else { self.apply(operation, other) }
    }

    #[inline(always)]
    pub fn squared(self) -> Option<Self> {
        self.apply(Operation::Multiply, self)
    }

    #[inline(always)]
    pub fn pow(base: f64, exponent: f64) -> f64 {
        crate::number::power::of_floats(base, exponent)
    }

    #[inline(always)]
    #[must_use]
    pub fn abs(self) -> Self {
        Self { number: self.number.abs(), ..self }
    }
}

impl Value {
    #[inline(always)]
    pub fn real(real: Real) -> Self {
        if real.is_exact { Self::int(real.number as i64) } else { Self::float(real.number) }
    }

    #[inline(always)]
    pub fn as_real(&self) -> Option<Real> {
        match *self.repr() {
            Repr::Float(bits) => Some(Real::float(f64::from_bits(bits))),
            Repr::Int(whole) => Real::whole(whole),
            _ => None,
        }
    }

    /// An operation on two values of which nothing is known, if they are one of the usual pairs of numbers.
    #[inline(always)]
    fn quickly(&self, operation: Operation, other: &Self) -> Option<Self> {
        let on_floats = |left, right| Real::finite(operation.on_floats(f64::from_bits(left), right)).map(Self::float);
        match (self.repr(), other.repr()) {
            (&Repr::Float(left), &Repr::Float(right)) => on_floats(left, f64::from_bits(right)),
            (&Repr::Float(left), Repr::Ratio(right)) => on_floats(left, right.1),
            (&Repr::Int(left), &Repr::Int(right)) => operation.on_ints(left, right).map(Self::int),
            _ => None,
        }
    }

    /// Any number as its nearest float, and as a [`Real`] if it is one.
    #[inline(always)]
    pub fn as_operand_of_real(&self) -> Option<(f64, Option<Real>)> {
        Some((self.approximated()?, self.as_real()))
    }

    /// An operation on any two numbers, unless it fails.
    #[inline(always)]
    pub fn combined(&self, operation: Operation, other: &Self) -> Option<Self> {
        #[cold]
        #[inline(never)]
        fn in_general(left: Alias, operation: Operation, right: Alias) -> Option<Value> {
            if left.as_float().or(right.as_float()).is_some() {
                return Real::finite(operation.on_floats(left.approximated()?, right.approximated()?))
                    .map(Value::float);
            }
            left.number()?;
            let mut left = left.clone();
            operation.apply(&mut left, right.number()?).ok()?;
            Some(left)
        }
        self.quickly(operation, other).or_else(|| in_general(self.into(), operation, other.into()))
    }

    /// `add` of any two values, unless it fails.
    #[inline(always)]
    pub fn added(&self, other: &Self) -> Option<Self> {
        #[inline(never)]
        fn in_general(left: Alias, right: Alias) -> Option<Value> {
            ADD.changed(left.copy(), &[&right.copy()]).ok()
        }
        self.quickly(Operation::Add, other).or_else(|| in_general(self.into(), other.into()))
    }

    /// Changes any value as `builtin`, which folds with `operation`, does. It is left alone if that fails.
    #[inline(always)]
    pub fn fold_in(&mut self, builtin: &Builtin, operation: Operation, other: &Self) -> Option<()> {
        match self.quickly(operation, other) {
            Some(result) => *self = result,
            None => builtin.update(self, &[other]).ok()?,
        }
        Some(())
    }

    /// `divide` and then `floor`, without the fraction in between where that can be spared.
    pub fn floor_divided(&self, divisor: &Self) -> Outcome<Self> {
        match floor_quotient(self, divisor) {
            Some(quotient) => Ok(quotient),
            None => FLOOR.changed(DIVIDE.changed(self.copy(), &[&divisor.copy()])?, &[]),
        }
    }
}
