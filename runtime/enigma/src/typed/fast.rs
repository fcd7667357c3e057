//! What a fast version is made of. It changes nothing until all its guards have held, so where one fails the general
//! version can start from the beginning.

use super::Real;
use super::counts::Count;
use super::operand::{Operand, as_floats};
use crate::number::arithmetic::Operation;
use crate::seldom;

pub struct Fast;

impl Fast {
    /// Runs a fast version, and says whether the general one must run instead.
    ///
    /// `version` should be marked `#[inline(always)]`, which only an argument can be.
    #[inline(always)]
    pub fn deoptimises(version: impl FnOnce() -> Option<()>) -> bool {
        let has_failed = version().is_none();
        if has_failed {
            Count::Deoptimisation.note();
        }
        has_failed
    }

    /// [`Self::deoptimises`], for a version that is strict first, and so needs no test of each float that it loads.
    #[inline(always)]
    pub fn deoptimises_twice(mut version: impl FnMut(bool) -> Option<()>) -> bool {
        if version(true).is_some() {
            return false;
        }
        seldom();
        Self::deoptimises(
            #[inline(always)]
            || version(false),
        )
    }

    #[inline(always)]
    pub fn guard(holds: bool) -> Option<()> {
        if !holds {
            seldom();
            return None;
        }
        Some(())
    }

    #[inline(always)]
    pub fn finite(number: f64) -> Option<f64> {
        Self::guard(number.is_finite())?;
        Some(number)
    }

    /// Passes on a number that takes at most this many bits, besides its sign.
    #[inline(always)]
    pub fn within(whole: i64, bits: u32) -> Option<i64> {
        Self::guard((-1 << bits..1 << bits).contains(&whole))?;
        Some(whole)
    }

    #[inline(always)]
    pub fn narrow(whole: i128) -> Option<i64> {
        whole.try_into().ok()
    }

    /// Passes on the number of a pass, if that is what `each` sends.
    #[inline(always)]
    pub fn pass(walked: impl Operand, pass: i64) -> Option<i64> {
        walked.whole().map(|_| pass)
    }

    #[inline(always)]
    pub fn positive(whole: i64) -> Option<i64> {
        (whole > 0).then_some(whole)
    }

    #[inline(always)]
    pub fn square(number: f64) -> f64 {
        number * number
    }

    /// The result of an operation if at least one operand is a float, and else one that is not finite.
    #[inline(always)]
    pub fn float(operation: Operation, left: impl Operand, right: impl Operand, is_strict: bool) -> f64 {
        match as_floats(&left, &right) {
            Some((left, right)) if is_strict => operation.on_floats(left, right),
            _ if left.float().is_nan() && right.float().is_nan() => f64::NAN,
            _ => operation.on_floats(left.approximated(), right.approximated()),
        }
    }
}

impl Real {
    /// The number if it is a float. Any other gives a NaN if `is_strict`, and else its nearest float.
    #[inline(always)]
    pub fn nearest(&self, is_strict: bool) -> f64 {
        if is_strict { self.float() } else { self.approximated() }
    }

    /// Stores over a number that [`Self::nearest`] has read, which if that was strict is a float and needs no freeing.
    #[inline(always)]
    pub fn replace(&mut self, new: Self, is_strict: bool) {
        if is_strict { self.overwrite(new) } else { *self = new }
    }
}
