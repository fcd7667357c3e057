//! Arithmetic on operands of any kind. The type that is asked for says which case is done inline.

use enigma_core::Outcome;

use super::counts::Count;
use super::number::{Packed, Real};
use super::operand::{Loose, Operand, as_floats};
use super::whole::Whole;
use super::{Data, Fast};
use crate::catalog::Builtin;
use crate::catalog::declarations::{ADD, CEIL, DIVIDE, FLOOR, MOD, MULTIPLY, POW, ROUND, SUBTRACT};
use crate::number::arithmetic::Operation;
use crate::number::rounding::{Rounding, floor_quotient};
use crate::seldom;
use crate::value::Value;

macro_rules! named {
    ($($name:ident $operation:ident),*) => {$(
        #[inline(always)]
        fn $name(left: impl Operand, right: impl Operand) -> Outcome<Self> {
            match Self::quick(Operation::$operation, &left, &right) {
                Some(result) => Ok(result),
                None => {
                    seldom();
                    Self::compute(Operation::$operation, left, right)
                }
            }
        }
    )*};
}

/// The result is the number that the built-in yields, which for a list of one item is that item.
pub trait Arithmetic: Sized + From<Value> {
    /// The result in the case that is predicted.
    fn quick(operation: Operation, left: &impl Operand, right: &impl Operand) -> Option<Self>;

    fn of_real(result: Real) -> Self;

    /// The result, by one call that is not inlined. It serves code that seldom runs.
    #[inline(always)]
    fn compute(operation: Operation, left: impl Operand, right: impl Operand) -> Outcome<Self> {
        left.in_general(operation, right.loose()).map(Self::of_real)
    }

    named!(add Add, subtract Subtract, multiply Multiply, divide Divide, remainder Remainder);
}

impl<const IS_REAL: bool> Arithmetic for Packed<IS_REAL> {
    #[inline(always)]
    fn quick(operation: Operation, left: &impl Operand, right: &impl Operand) -> Option<Self> {
        if IS_REAL && let Some((left, right)) = as_floats(left, right) {
            if let Some(result) = Self::of_finite(operation.on_floats(left, right)) {
                return Some(result);
            }
            seldom();
        }
        Self::of_small(Whole::apply(operation, left.whole()?, right.whole()?)?)
    }

    #[inline(always)]
    fn of_real(result: Real) -> Self {
        result.cast()
    }
}

impl Arithmetic for f64 {
    #[inline(always)]
    fn quick(operation: Operation, left: &impl Operand, right: &impl Operand) -> Option<Self> {
        let (left, right) = as_floats(left, right)?;
        Fast::finite(operation.on_floats(left, right))
    }

    #[inline(always)]
    fn of_real(result: Real) -> Self {
        result.float()
    }
}

impl Arithmetic for i64 {
    #[inline(always)]
    fn quick(operation: Operation, left: &impl Operand, right: &impl Operand) -> Option<Self> {
        Whole::apply(operation, left.whole()?, right.whole()?)
    }

    #[inline(always)]
    fn of_real(result: Real) -> Self {
        result.to_whole()
    }
}

/// A value that the compiler has proven to be a float.
impl From<Value> for f64 {
    #[inline(always)]
    fn from(value: Value) -> Self {
        value.float()
    }
}

/// A value that the compiler has proven to be a whole number that fits.
impl From<Value> for i64 {
    #[inline(always)]
    fn from(value: Value) -> Self {
        value.as_int().unwrap_or_default()
    }
}

/// Arithmetic that changes its first operand, which keeps its value on failure.
pub trait InPlace {
    fn fold(&mut self, operation: Operation, other: impl Operand) -> Outcome;
}

impl<const IS_REAL: bool> InPlace for Packed<IS_REAL> {
    #[inline(always)]
    fn fold(&mut self, operation: Operation, other: impl Operand) -> Outcome {
        // A box can only get through the quick case by being rounded to a float.
        if let Some(result) = Self::quick(operation, self, &other)
            && (!IS_REAL || self.boxed().is_none())
        {
            self.overwrite(result);
            return Ok(());
        }
        seldom();
        let (result, outcome) = general_on_owned(operation, self.take().cast(), other.loose());
        self.overwrite(result.cast());
        outcome
    }
}

impl InPlace for Value {
    #[inline(always)]
    fn fold(&mut self, operation: Operation, other: impl Operand) -> Outcome {
        match i64::quick(operation, self, &other) {
            Some(result) => *self = Self::int(result),
            None => {
                let (result, outcome) = fold_value(operation, self.take(), other.loose());
                std::mem::forget(std::mem::replace(self, result));
                return outcome;
            }
        }
        Ok(())
    }
}

impl Value {
    /// What [`InPlace::fold`] leaves in `self`.
    #[inline(always)]
    pub fn folded(mut self, operation: Operation, other: impl Operand) -> Outcome<Self> {
        self.fold(operation, other)?;
        Ok(self)
    }

    /// What `divide` and then `floor` leave in `self`.
    #[inline(always)]
    pub fn floor_divided(self, divisor: impl Operand) -> Outcome<Self> {
        let quick = self.as_int().zip(divisor.whole()).and_then(|(left, right)| Whole::floor_divide(left, right));
        match quick {
            Some(quotient) => Ok(Self::int(quotient)),
            None => floor_divide_values(self, divisor.loose()),
        }
    }
}

#[inline(never)]
fn floor_divide_values(dividend: Value, divisor: Loose) -> Outcome<Value> {
    let divisor = divisor.value();
    floor_quotient(&dividend, &divisor).map_or_else(|| FLOOR.changed(DIVIDE.changed(dividend, &[&divisor])?, &[]), Ok)
}

/// Takes and gives the value, so that the caller's can stay in registers.
#[inline(never)]
fn fold_value(operation: Operation, mut target: Value, other: Loose) -> (Value, Outcome) {
    if let Some(result) = on_floats(operation, &Loose::Value(&target), &other) {
        return (Value::float(result), Ok(()));
    }
    let outcome = builtin(operation).update(&mut target, &[&other.value()]);
    (target, outcome)
}

fn builtin(operation: Operation) -> &'static Builtin {
    match operation {
        Operation::Add => &ADD,
        Operation::Subtract => &SUBTRACT,
        Operation::Multiply => &MULTIPLY,
        Operation::Divide => &DIVIDE,
        Operation::Remainder => &MOD,
    }
}

#[inline(always)]
fn on_floats(operation: Operation, left: &Loose, right: &Loose) -> Option<f64> {
    left.float().or(right.float())?;
    Some(operation.on_floats(left.approximated(), right.approximated())).filter(|result| result.is_finite())
}

/// The result, if neither it nor the operands need the arithmetic of [`Value`].
#[inline(always)]
fn unboxed(operation: Operation, left: &Loose, right: &Loose) -> Option<Real> {
    if let (Some(left), Some(right)) = (left.decimal(), right.decimal()) {
        if left.scale == 0
            && right.scale == 0
            && let Some(whole) = operation.on_ints(left.digits, right.digits)
        {
            return Some(whole.into());
        }
        if let Some(decimal) = left.apply(operation, right).and_then(Real::of_decimal) {
            return Some(decimal);
        }
    }
    match (left.ratio(), right.ratio()) {
        (Some(left), Some(right)) => left.apply_lazily(operation, right).map(Real::of_ratio),
        _ => on_floats(operation, left, right).and_then(Real::of_finite),
    }
}

#[inline(never)]
pub(super) fn general(operation: Operation, left: Loose, right: Loose) -> Outcome<Real> {
    if let Some(result) = unboxed(operation, &left, &right) {
        return Ok(result);
    }
    let mut value = left.value();
    on_values(operation, &mut value, &right)?;
    Ok(value.into_sole_item().into())
}

/// Gives `left` back on failure.
#[inline(never)]
pub(super) fn general_on_owned(operation: Operation, left: Real, right: Loose) -> (Real, Outcome) {
    if let Some(result) = unboxed(operation, &left.loose(), &right) {
        return (result, Ok(()));
    }
    let mut value = Value::from(left);
    let outcome = on_values(operation, &mut value, &right);
    (value.into(), outcome)
}

fn on_values(operation: Operation, left: &mut Value, right: &Loose) -> Outcome {
    Count::Boxing.note();
    match operation {
        Operation::Remainder => *left = MOD.of(&[left, &right.value()])?,
        _ => builtin(operation).update(left, &[&right.value()])?,
    }
    Ok(())
}

impl<const IS_REAL: bool> Packed<IS_REAL> {
    /// `divide` and then `floor`.
    #[inline(always)]
    pub fn floor_divide(left: impl Operand, right: impl Operand) -> Outcome<Self> {
        #[inline(never)]
        fn in_general(left: Loose, right: Loose) -> Outcome<Real> {
            match unboxed(Operation::Divide, &left, &right)
                .and_then(|quotient| quotient.quickly_rounded(Rounding::Down))
            {
                Some(whole) => Ok(whole.into()),
                None => Ok(floor_divide_values(left.value(), right)?.into_sole_item().into()),
            }
        }
        match left.whole().zip(right.whole()).and_then(|(left, right)| Whole::floor_divide(left, right)) {
            Some(quotient) => Ok(quotient.into()),
            None => {
                seldom();
                in_general(left.loose(), right.loose()).map(Real::cast)
            }
        }
    }

    /// `round`, `floor` or `ceil` of a number, with no decimals.
    #[inline(always)]
    pub fn round(rounding: Rounding, number: impl Operand) -> Outcome<Self> {
        #[inline(never)]
        fn in_general(rounding: Rounding, number: Loose) -> Outcome<Real> {
            match number.ratio() {
                Some(ratio) => Ok(rounding.quotient(&ratio.numerator, &ratio.denominator).into()),
                None => number.value().number().map_or(Ok(Value::NONE), |it| rounding.apply(it, 0)).map(Real::from),
            }
        }
        match number.whole().or(rounding.of_float(number.float())) {
            Some(whole) => Ok(whole.into()),
            None => in_general(rounding, number.loose()).map(Real::cast),
        }
    }

    /// [`Self::round`], to this many decimals.
    #[inline(never)]
    pub fn round_to(rounding: Rounding, number: impl Operand, decimals: i64) -> Outcome<Self> {
        let builtin = match rounding {
            Rounding::Nearest => &ROUND,
            Rounding::Down => &FLOOR,
            Rounding::Up => &CEIL,
        };
        let quick = number.loose().decimal().and_then(|decimal| decimal.rounded(rounding, decimals.try_into().ok()?));
        quick
            .and_then(Self::of_decimal)
            .map_or_else(|| builtin.changed(number.into_value(), &[&decimals.into()]).map(Self::from), Ok)
    }

    /// `pow` of a number and 2.
    #[inline(always)]
    pub fn square(number: impl Operand) -> Outcome<Self> {
        #[inline(never)]
        fn in_general(number: Loose) -> Outcome<Real> {
            unboxed(Operation::Multiply, &number, &number)
                .map_or_else(|| POW.of(&[&number.value(), &2.into()]).map(Real::from), Ok)
        }
        match Self::quick(Operation::Multiply, &number, &number) {
            Some(square) => Ok(square),
            None => in_general(number.loose()).map(Real::cast),
        }
    }

    fn quickly_rounded(&self, rounding: Rounding) -> Option<i64> {
        match self.loose().ratio() {
            Some(ratio) => Some(rounding.quotient(&ratio.numerator, &ratio.denominator)),
            None => rounding.of_float(self.float()),
        }
    }

    /// `abs` of a number.
    #[inline(always)]
    pub fn absolute(number: impl Operand) -> Outcome<Self> {
        let quick = if IS_REAL {
            Self::of_finite(number.float().abs())
        } else {
            number.whole().and_then(|whole| Self::of_small(whole.wrapping_abs()))
        };
        match quick {
            Some(result) => Ok(result),
            None => Self::compute(Operation::Multiply, &number, if number.lesser(0)? { -1 } else { 1 }),
        }
    }
}

impl Builtin {
    /// What this built-in gives for a number, where it applies `function` to the nearest float.
    #[inline(always)]
    pub fn of_float(&self, number: impl Operand, function: impl FnOnce(f64) -> f64) -> Outcome<f64> {
        #[cold]
        #[inline(never)]
        fn in_general(builtin: &Builtin, number: Loose) -> Outcome<f64> {
            builtin.of_one(number.value()).map(f64::from)
        }
        match function(number.approximated()) {
            result if result.is_finite() => Ok(result),
            _ => in_general(self, number.loose()),
        }
    }
}
