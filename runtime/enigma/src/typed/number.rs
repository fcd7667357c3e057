//! Any number in one word.
//!
//! The language has no NaN, so the bit patterns of NaNs are free to stand for all that is not a float:
//!
//! | Bits, as a float | Stand for |
//! |---|---|
//! | finite | that float |
//! | `FFF8…` plus or minus up to 2^50 | a *small* whole number |
//! | `7FF0…` to `7FF7…` | a [`Decimal`], or none |
//! | `7FF8…` and above | a counted box with any other [`Value`], which need not be a number |
#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::ops::Deref;
use std::rc::Rc;

use super::decimal::Decimal;
use crate::value::{Repr, Value};

/// A number that is predicted to be whole. A small one is its own word.
pub type Number = Packed<false>;

/// A number that is predicted to be a float, which is its own word.
pub type Real = Packed<true>;

pub struct Packed<const IS_REAL: bool>(u64, PhantomData<Rc<Value>>);

/// What the word of a [`Number`] is above its bits.
const BIAS: u64 = 1 << 51;
const DECIMALS: u64 = 0x7FF0 << 48;
const BOXES: u64 = 0x7FF8 << 48;
const SCALE_BITS: u32 = 5;

/// A decimal has at least one digit after the point, which leaves this free.
const NONE: u64 = DECIMALS | 1 << SCALE_BITS;

/// Small numbers take up only half of their NaNs. So if a sum of words and one of its terms are small, the other is too.
#[inline(always)]
pub(super) const fn is_small(whole: i64) -> bool {
    (whole.wrapping_add(1 << 50) as u64) < 1 << 51
}

impl<const IS_REAL: bool> Packed<IS_REAL> {
    pub const NONE: Self = Self::of_bits(NONE);

    /// Private, since the bits of a box must come with one of its counts.
    #[inline(always)]
    const fn of_bits(bits: u64) -> Self {
        Self(if IS_REAL { bits } else { bits.wrapping_add(BIAS) }, PhantomData)
    }

    #[inline(always)]
    const fn bits(&self) -> u64 {
        if IS_REAL { self.0 } else { self.0.wrapping_sub(BIAS) }
    }

    /// The number itself if it is small, and else something that is not small.
    #[inline(always)]
    pub(super) const fn word(&self) -> i64 {
        self.bits().wrapping_add(BIAS) as i64
    }

    #[inline(always)]
    pub(super) fn of_small(whole: i64) -> Option<Self> {
        is_small(whole).then(|| Self::of_bits((whole as u64).wrapping_sub(BIAS)))
    }

    #[inline(always)]
    pub(super) fn of_finite(number: f64) -> Option<Self> {
        number.is_finite().then(|| Self::of_bits(number.to_bits()))
    }

    /// The decimal `digits` times ten to the power of minus `scale`.
    #[inline(always)]
    pub fn decimal(digits: i64, scale: u32) -> Self {
        let decimal = Decimal { digits, scale };
        Self::of_decimal(decimal).unwrap_or_else(|| Self::boxing(decimal.into()))
    }

    /// The last digit of `decimal` is not 0, unless it is whole.
    #[inline(always)]
    pub(super) fn of_decimal(Decimal { digits, scale }: Decimal) -> Option<Self> {
        if scale == 0 {
            return Self::of_small(digits);
        }
        let fits = (-1 << 45..1 << 45).contains(&digits) && scale <= Decimal::MOST_SCALE;
        fits.then(|| Self::of_bits(DECIMALS | (digits << SCALE_BITS) as u64 & (BIAS - 1) | u64::from(scale)))
    }

    #[cold]
    #[inline(never)]
    fn boxing(value: Value) -> Self {
        let address = Rc::into_raw(Rc::new(value)).expose_provenance() as u64 >> 3;
        if address >= BIAS {
            enigma_core::process::out_of_memory();
        }
        Self::of_bits(BOXES | address)
    }

    #[inline(always)]
    pub(super) fn small(&self) -> Option<i64> {
        is_small(self.word()).then_some(self.word())
    }

    /// The float, or else a NaN.
    #[inline(always)]
    pub(super) fn float_or_nan(&self) -> f64 {
        f64::from_bits(self.bits())
    }

    /// A decimal, or a small whole number.
    #[inline(always)]
    pub(super) fn as_decimal(&self) -> Option<Decimal> {
        let (bits, scale) = (self.bits(), self.bits() as u32 % (1 << SCALE_BITS));
        match self.small() {
            Some(digits) => Some(Decimal { digits, scale: 0 }),
            None => ((DECIMALS..BOXES).contains(&bits) && scale > 0)
                .then_some(Decimal { digits: (bits << 13) as i64 >> (13 + SCALE_BITS), scale }),
        }
    }

    #[inline(always)]
    fn address(&self) -> Option<*const Value> {
        let address = || std::ptr::with_exposed_provenance(((self.bits() - BOXES) << 3) as usize);
        (self.word() < i64::MIN + BIAS as i64).then(address)
    }

    #[inline(always)]
    pub(super) fn boxed(&self) -> Option<&Value> {
        // SAFETY: `self` has one of the box's counts.
        self.address().map(|address| unsafe { &*address })
    }

    #[inline(always)]
    pub(super) fn is_none(&self) -> bool {
        self.bits() == NONE
    }

    /// The same number under either prediction.
    #[inline(always)]
    pub(super) fn cast<const OTHER: bool>(self) -> Packed<OTHER> {
        Packed::of_bits(ManuallyDrop::new(self).bits())
    }

    #[inline(always)]
    pub fn recast<const OTHER: bool>(number: Packed<OTHER>) -> Self {
        number.cast()
    }

    /// The arguments for which [`Self::decimal`] gives this without a box, if any.
    pub fn digits_and_scale(&self) -> Option<(i64, u32)> {
        self.as_decimal().map(|decimal| (decimal.digits, decimal.scale))
    }

    #[inline(always)]
    pub(super) fn view(&self) -> View<'_> {
        View(ManuallyDrop::new(Real::of_bits(self.bits())), PhantomData)
    }

    /// Stores `new` over a number that is likely to have no box.
    #[inline(always)]
    pub(super) fn overwrite(&mut self, new: Self) {
        std::mem::forget(std::mem::replace(self, new));
    }
}

impl Real {
    #[inline(never)]
    fn unpack(self) -> Value {
        if let Some(address) = self.address() {
            std::mem::forget(self);
            // SAFETY: the count of `self` passes to the `Rc`.
            return Rc::unwrap_or_clone(unsafe { Rc::from_raw(address) });
        }
        match self.as_decimal() {
            Some(decimal) => decimal.into(),
            None if self.is_none() => Value::NONE,
            None => Value::float(self.float_or_nan()),
        }
    }

    #[inline(never)]
    fn pack(value: Value) -> Self {
        let inline = match value.repr() {
            Repr::None => Some(Self::NONE),
            Repr::Int(whole) => Self::of_small(*whole),
            Repr::Float(bits) => Self::of_finite(f64::from_bits(*bits)),
            Repr::Ratio(ratio) => Decimal::of_ratio(ratio.0).and_then(Self::of_decimal),
            _ => None,
        };
        inline.unwrap_or_else(|| Self::boxing(value))
    }
}

/// A borrowed number that travels in a register.
pub struct View<'a>(ManuallyDrop<Real>, PhantomData<&'a Real>);

impl Deref for View<'_> {
    type Target = Real;

    #[inline(always)]
    fn deref(&self) -> &Real {
        &self.0
    }
}

impl<const IS_REAL: bool> Clone for Packed<IS_REAL> {
    #[inline(always)]
    fn clone(&self) -> Self {
        #[cold]
        #[inline(never)]
        unsafe fn share(address: *const Value) {
            // SAFETY: the caller has one of the box's counts.
            unsafe { Rc::increment_strong_count(address) }
        }
        if let Some(address) = self.address() {
            // SAFETY: `self` has one of the box's counts, and the copy gets the new one.
            unsafe { share(address) };
        }
        Self(self.0, PhantomData)
    }
}

impl<const IS_REAL: bool> Drop for Packed<IS_REAL> {
    #[inline(always)]
    fn drop(&mut self) {
        #[cold]
        #[inline(never)]
        unsafe fn release(address: *const Value) {
            // SAFETY: the caller gives up one of the box's counts.
            unsafe { Rc::decrement_strong_count(address) }
        }
        if let Some(address) = self.address() {
            // SAFETY: `self` has one of the box's counts, and is not used again.
            unsafe { release(address) };
        }
    }
}

impl<const IS_REAL: bool> Default for Packed<IS_REAL> {
    #[inline(always)]
    fn default() -> Self {
        Self::NONE
    }
}

impl<const IS_REAL: bool> From<i64> for Packed<IS_REAL> {
    #[inline(always)]
    fn from(whole: i64) -> Self {
        Self::of_small(whole).unwrap_or_else(|| Self::boxing(Value::int(whole)))
    }
}

/// The float is finite, as all of a program's are.
impl<const IS_REAL: bool> From<f64> for Packed<IS_REAL> {
    #[inline(always)]
    fn from(number: f64) -> Self {
        // Only a NaN could be taken for a box, and one instruction rules that out.
        Self::of_bits(if number < f64::MAX { number } else { f64::MAX }.to_bits())
    }
}

impl<const IS_REAL: bool> From<Value> for Packed<IS_REAL> {
    #[inline(always)]
    fn from(value: Value) -> Self {
        let inline =
            if IS_REAL { value.as_float().and_then(Self::of_finite) } else { value.as_int().and_then(Self::of_small) };
        inline.unwrap_or_else(|| Real::pack(value).cast())
    }
}

impl<const IS_REAL: bool> From<Packed<IS_REAL>> for Value {
    #[inline(always)]
    fn from(number: Packed<IS_REAL>) -> Self {
        match number.small() {
            _ if IS_REAL && number.float_or_nan().is_finite() => Self::float(number.float_or_nan()),
            Some(whole) if !IS_REAL => Self::int(whole),
            _ => number.cast().unpack(),
        }
    }
}
