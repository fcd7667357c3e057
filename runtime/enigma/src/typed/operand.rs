//! What a step can ask of a number, an index or a key, however that is kept.

use std::cmp::Ordering;

use enigma_core::Outcome;

use super::arithmetic::{general, general_on_owned};
use super::decimal::Decimal;
use super::number::{Packed, Real, View};

use crate::catalog::declarations::{GREATER, LESSER};
use crate::number::Ratio;
use crate::number::arithmetic::Operation;
use crate::seldom;
use crate::value::{Text, Value};

/// How likely an operand is to be a float.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Floats {
    Unlikely,
    Likely,
    Always,
    /// A [`Value`], of which nothing is predicted.
    Perhaps,
}

/// Any operand, on its way to a function that is not inlined. It travels in registers, so its variable can stay in one.
pub enum Loose<'a> {
    Whole(i64),
    Float(u64),
    Packed(View<'a>),
    Text(&'a Text),
    Value(&'a Value),
}

pub trait Operand: Sized {
    const FLOATS: Floats;
    /// Whether it is always a machine integer.
    const IS_MACHINE: bool = false;

    fn loose(&self) -> Loose<'_>;

    /// The number, if it is whole and needs no box.
    #[inline(always)]
    fn whole(&self) -> Option<i64> {
        None
    }

    /// The number if it is whole and small, and else that or anything too far from 0 to be an index.
    #[inline(always)]
    fn word(&self) -> i64 {
        self.whole().unwrap_or(i64::MIN)
    }

    /// The number if it is a float, and else a NaN.
    #[inline(always)]
    fn float(&self) -> f64 {
        f64::NAN
    }

    #[inline(always)]
    fn text(&self) -> Option<&Text> {
        None
    }

    /// The nearest float to any number, and a NaN for all else.
    #[inline(always)]
    fn approximated(&self) -> f64 {
        match self.whole() {
            _ if Self::FLOATS == Floats::Always => self.float(),
            _ if Self::FLOATS != Floats::Unlikely && self.float().is_finite() => self.float(),
            Some(whole) if Self::FLOATS != Floats::Likely => whole as f64,
            _ if Self::FLOATS == Floats::Unlikely => self.loose().approximated(),
            _ => self.loose().seldom_approximated(),
        }
    }

    /// The number, if it is whole and fits.
    #[inline(always)]
    fn as_whole(&self) -> Option<i64> {
        match self.whole() {
            None => self.loose().boxed_whole(),
            whole => whole,
        }
    }

    /// A number that the compiler has proven to be whole and to fit.
    #[inline(always)]
    fn to_whole(&self) -> i64 {
        self.as_whole().unwrap_or_default()
    }

    /// Arithmetic that is not inlined. An operand that is owned may be changed in place.
    #[inline(always)]
    fn in_general(self, operation: Operation, other: Loose) -> Outcome<Real> {
        general(operation, self.loose(), other)
    }

    #[inline(always)]
    fn into_value(self) -> Value {
        self.loose().value()
    }

    #[inline(always)]
    fn lesser(&self, other: impl Operand) -> Outcome<bool> {
        match quick_order(self, &other, Ordering::Less) {
            Some(holds) => Ok(holds),
            None => Ok(compare(Ordering::Less, self.loose(), other.loose())?.is_lt()),
        }
    }

    #[inline(always)]
    fn greater(&self, other: impl Operand) -> Outcome<bool> {
        match quick_order(self, &other, Ordering::Greater) {
            Some(holds) => Ok(holds),
            None => Ok(compare(Ordering::Greater, self.loose(), other.loose())?.is_gt()),
        }
    }

    #[inline(always)]
    fn equal(&self, other: impl Operand) -> bool {
        match self.text().zip(other.text()) {
            Some((left, right)) => left == right,
            None => match quick_order(self, &other, Ordering::Equal) {
                Some(holds) => holds,
                None => are_equal(self.loose(), other.loose()),
            },
        }
    }
}

/// Both operands as floats, where one is predicted to be a float. At least one is a NaN unless one really is.
#[inline(always)]
pub(super) fn as_floats<A: Operand, B: Operand>(left: &A, right: &B) -> Option<(f64, f64)> {
    use Floats::{Always, Likely, Perhaps, Unlikely};
    match (A::FLOATS, B::FLOATS) {
        (Always, _) | (Likely, Unlikely) => Some((left.float(), right.approximated())),
        (_, Always) | (Unlikely, Likely) => Some((left.approximated(), right.float())),
        (Likely, _) | (_, Likely) => Some((left.float(), right.float())),
        (Unlikely | Perhaps, _) => None,
    }
}

#[inline(always)]
fn quick_order(left: &impl Operand, right: &impl Operand, wanted: Ordering) -> Option<bool> {
    #[inline(always)]
    fn holds<T: PartialOrd>(left: T, right: T, wanted: Ordering) -> bool {
        match wanted {
            Ordering::Less => left < right,
            Ordering::Equal => left == right,
            Ordering::Greater => left > right,
        }
    }
    if let Some((left, right)) = as_floats(left, right) {
        if !left.is_nan() && !right.is_nan() {
            return Some(holds(left, right, wanted));
        }
        seldom();
    }
    if let Some(left) = left.whole()
        && let Some(right) = right.whole()
    {
        return Some(holds(left, right, wanted));
    }
    seldom();
    None
}

/// Gives `wanted` only if that is their order. An `Outcome<bool>` would make the caller test the quick case for a fault too.
#[inline(never)]
fn compare(wanted: Ordering, left: Loose, right: Loose) -> Outcome<Ordering> {
    if let Some(order) = left.order(&right) {
        return Ok(order);
    }
    let builtin = if wanted.is_lt() { &LESSER } else { &GREATER };
    Ok(if builtin.of(&[&left.value(), &right.value()])?.is_true() { wanted } else { wanted.reverse() })
}

#[inline(never)]
fn are_equal(left: Loose, right: Loose) -> bool {
    match (&left, &right) {
        (Loose::Value(left), Loose::Value(right)) => left.equals(right),
        _ => left.order(&right).map_or_else(|| left.value().equals(&right.value()), Ordering::is_eq),
    }
}

impl Loose<'_> {
    pub(super) fn value(&self) -> Value {
        match self {
            Self::Whole(whole) => Value::int(*whole),
            Self::Float(bits) => Value::float(f64::from_bits(*bits)),
            Self::Packed(number) => Real::clone(number).into(),
            Self::Text(text) => Text::clone(text).into(),
            Self::Value(value) => Value::clone(value),
        }
    }

    /// The value that it is or has in its box, if any.
    #[inline(always)]
    fn held(&self) -> Option<&Value> {
        match self {
            Self::Packed(number) => number.boxed(),
            Self::Value(value) => Some(value),
            _ => None,
        }
    }

    /// A decimal, or any whole number that fits.
    #[inline(always)]
    pub(super) fn decimal(&self) -> Option<Decimal> {
        let whole = |digits| Decimal { digits, scale: 0 };
        match self {
            Self::Whole(digits) => Some(whole(*digits)),
            Self::Packed(number) if number.boxed().is_none() => number.as_decimal(),
            _ => self.held()?.as_int().map(whole),
        }
    }

    /// Any exact number whose parts fit. It need not be in lowest terms.
    #[inline(always)]
    pub(super) fn ratio(&self) -> Option<Ratio> {
        match (self.held(), self) {
            (Some(value), _) => value.number()?.small_parts(),
            (_, Self::Packed(number)) => number.as_ratio(),
            _ => self.decimal().map(Decimal::ratio),
        }
    }

    #[inline(always)]
    pub(super) fn float(&self) -> Option<f64> {
        match self {
            Self::Float(bits) => Some(f64::from_bits(*bits)),
            Self::Packed(number) => Some(number.float_or_nan()).filter(|number| number.is_finite()),
            _ => self.held()?.as_float(),
        }
    }

    #[cold]
    #[inline(never)]
    fn seldom_approximated(self) -> f64 {
        self.approximated()
    }

    #[cold]
    #[inline(never)]
    fn boxed_whole(self) -> Option<i64> {
        self.held()?.as_int()
    }

    #[inline(always)]
    pub(super) fn approximated(&self) -> f64 {
        #[inline(never)]
        fn of_value(value: &Value) -> f64 {
            value.as_nearest_float().unwrap_or(f64::NAN)
        }
        match (self.held(), self) {
            (Some(value), _) => of_value(value),
            (_, Self::Whole(whole)) => *whole as f64,
            (_, Self::Packed(number)) => match number.small() {
                Some(whole) => whole as f64,
                // The parts of a packed fraction are floats themselves, so one division gives the nearest.
                None => match number.as_ratio() {
                    Some(Ratio { numerator, denominator }) => numerator as f64 / denominator as f64,
                    None => number.float_or_nan(),
                },
            },
            _ => self.float().unwrap_or(f64::NAN),
        }
    }

    /// The order of the usual pairs of numbers.
    #[inline(always)]
    pub(super) fn order(&self, other: &Self) -> Option<Ordering> {
        match (self.ratio(), other.ratio()) {
            (Some(left), Some(right)) => Some(left.order(right)),
            _ => self.float().or(other.float()).and_then(|_| self.approximated().partial_cmp(&other.approximated())),
        }
    }
}

impl Operand for i64 {
    const FLOATS: Floats = Floats::Unlikely;
    const IS_MACHINE: bool = true;

    #[inline(always)]
    fn loose(&self) -> Loose<'_> {
        Loose::Whole(*self)
    }

    #[inline(always)]
    fn whole(&self) -> Option<i64> {
        Some(*self)
    }
}

impl Operand for f64 {
    const FLOATS: Floats = Floats::Always;

    #[inline(always)]
    fn loose(&self) -> Loose<'_> {
        Loose::Float(self.to_bits())
    }

    #[inline(always)]
    fn float(&self) -> f64 {
        *self
    }
}

impl<const IS_REAL: bool> Operand for Packed<IS_REAL> {
    const FLOATS: Floats = if IS_REAL { Floats::Likely } else { Floats::Unlikely };

    #[inline(always)]
    fn loose(&self) -> Loose<'_> {
        Loose::Packed(self.view())
    }

    #[inline(always)]
    fn whole(&self) -> Option<i64> {
        self.small()
    }

    #[inline(always)]
    fn word(&self) -> i64 {
        Packed::word(self)
    }

    #[inline(always)]
    fn float(&self) -> f64 {
        self.float_or_nan()
    }

    #[inline(always)]
    fn in_general(self, operation: Operation, other: Loose) -> Outcome<Real> {
        let (result, outcome) = general_on_owned(operation, self.cast(), other);
        outcome.map(|()| result)
    }

    #[inline(always)]
    fn into_value(self) -> Value {
        self.into()
    }
}

impl Operand for Text {
    const FLOATS: Floats = Floats::Unlikely;

    #[inline(always)]
    fn loose(&self) -> Loose<'_> {
        Loose::Text(self)
    }

    #[inline(always)]
    fn text(&self) -> Option<&Text> {
        (!self.is_none()).then_some(self)
    }
}

impl Operand for Value {
    const FLOATS: Floats = Floats::Perhaps;

    #[inline(always)]
    fn loose(&self) -> Loose<'_> {
        Loose::Value(self)
    }

    #[inline(always)]
    fn whole(&self) -> Option<i64> {
        self.as_int()
    }

    #[inline(always)]
    fn float(&self) -> f64 {
        self.as_float().unwrap_or(f64::NAN)
    }

    #[inline(always)]
    fn text(&self) -> Option<&Text> {
        self.as_text()
    }

    #[inline(always)]
    fn into_value(self) -> Value {
        self
    }
}

impl<T: Operand> Operand for &T {
    const FLOATS: Floats = T::FLOATS;

    #[inline(always)]
    fn loose(&self) -> Loose<'_> {
        T::loose(self)
    }

    #[inline(always)]
    fn whole(&self) -> Option<i64> {
        T::whole(self)
    }

    #[inline(always)]
    fn word(&self) -> i64 {
        T::word(self)
    }

    #[inline(always)]
    fn float(&self) -> f64 {
        T::float(self)
    }

    #[inline(always)]
    fn text(&self) -> Option<&Text> {
        T::text(self)
    }
}
