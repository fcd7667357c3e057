//! Any number in one word.
//!
//! The language has no NaN, so the bit patterns of NaNs are free to stand for all that is not a float:
//!
//! | Bits, as a float | Stand for |
//! |---|---|
//! | finite | that float |
//! | `FFF8…` plus or minus up to 2^50 | a *small* whole number |
//! | `FFF0…` to `FFF3…` | a fraction with short parts, which is not whole and need not be in lowest terms |
//! | `7FF0…` to `7FF7…` | a [`Decimal`], or none |
//! | `7FF8…` and above | a counted box with any other [`Value`], which need not be a number |
#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::ops::Deref;
use std::rc::Rc;

use super::counts::Count;
use super::decimal::Decimal;
use crate::number::Ratio;
use crate::seldom;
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
const RATIOS: u64 = 0xFFF0 << 48;
const SCALE_BITS: u32 = 5;
const NUMERATOR_BITS: u32 = 28;
const DENOMINATOR_BITS: u32 = 22;

/// A decimal has at least one digit after the point, which leaves this free.
const NONE: u64 = DECIMALS | 1 << SCALE_BITS;

#[inline(always)]
const fn is_small(whole: i64) -> bool {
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
        if !is_small(whole) {
            seldom();
            return None;
        }
        Some(Self::of_bits((whole as u64).wrapping_sub(BIAS)))
    }

    #[inline(always)]
    pub(super) fn of_finite(number: f64) -> Option<Self> {
        if number.is_finite() { Some(Self::of_bits(number.to_bits())) } else { None }
    }

    /// The decimal `digits` times ten to the power of minus `scale`.
    #[inline(always)]
    pub fn decimal(digits: i64, scale: u32) -> Self {
        let decimal = Decimal { digits, scale };
        match Self::of_decimal(decimal) {
            Some(number) => number,
            None => Self::boxing(decimal.into()),
        }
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

    /// The fraction, whose denominator is too short for the brake.
    #[inline]
    pub(super) fn of_ratio(ratio: Ratio) -> Self {
        if ratio.numerator % ratio.denominator == 0 {
            return (ratio.numerator / ratio.denominator).into();
        }
        Self::of_short_ratio(ratio).unwrap_or_else(|| {
            let lowest = ratio.in_lowest_terms();
            Self::of_lowest_terms(lowest).unwrap_or_else(|| Self::boxing_result(lowest.into()))
        })
    }

    /// `ratio` is not whole.
    fn of_lowest_terms(ratio: Ratio) -> Option<Self> {
        Decimal::of_ratio(ratio).and_then(Self::of_decimal).or_else(|| Self::of_short_ratio(ratio))
    }

    #[inline(always)]
    fn of_short_ratio(Ratio { numerator, denominator }: Ratio) -> Option<Self> {
        let limit = 1 << (NUMERATOR_BITS - 1);
        let fits = (-limit..limit).contains(&numerator) && (2..1 << DENOMINATOR_BITS).contains(&denominator);
        let parts = (numerator << DENOMINATOR_BITS | denominator) as u64 % (1 << (NUMERATOR_BITS + DENOMINATOR_BITS));
        fits.then(|| Self::of_bits(RATIOS | parts))
    }

    fn boxing_result(value: Value) -> Self {
        Count::Boxing.note();
        Self::boxing(value)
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
        if is_small(self.word()) {
            return Some(self.word());
        }
        if !IS_REAL {
            seldom();
        }
        None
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

    /// Any exact number that has no box.
    #[inline(always)]
    pub(super) fn as_ratio(&self) -> Option<Ratio> {
        let bits = self.bits();
        if bits >> (NUMERATOR_BITS + DENOMINATOR_BITS) != RATIOS >> (NUMERATOR_BITS + DENOMINATOR_BITS) {
            return self.as_decimal().map(Decimal::ratio);
        }
        let numerator = (bits << (64 - NUMERATOR_BITS - DENOMINATOR_BITS)) as i64 >> (64 - NUMERATOR_BITS);
        Some(Ratio { numerator, denominator: (bits % (1 << DENOMINATOR_BITS)) as i64 })
    }

    #[inline(always)]
    fn address(&self) -> Option<*const Value> {
        if self.word() >= i64::MIN + BIAS as i64 {
            return None;
        }
        seldom();
        Some(std::ptr::with_exposed_provenance(((self.bits() - BOXES) << 3) as usize))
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
        match (self.as_decimal(), self.as_ratio()) {
            (Some(decimal), _) => decimal.into(),
            (_, Some(ratio)) => ratio.in_lowest_terms().into(),
            _ if self.is_none() => Value::NONE,
            _ => Value::float(self.float_or_nan()),
        }
    }

    #[inline(never)]
    fn pack(value: Value) -> Self {
        let inline = match value.repr() {
            Repr::None => Some(Self::NONE),
            Repr::Int(whole) => Self::of_small(*whole),
            Repr::Float(bits) => Self::of_finite(f64::from_bits(*bits)),
            Repr::Ratio(ratio) => Self::of_lowest_terms(ratio.0),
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
        match Self::of_small(whole) {
            Some(small) => small,
            None => Self::boxing(Value::int(whole)),
        }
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

/// A float that has been tested, and so can be packed as it is.
#[derive(Clone, Copy)]
pub struct Finite(f64);

impl Finite {
    /// A sum is finite only if all its terms are, so one test serves them all.
    #[inline(always)]
    pub fn all<const N: usize>(numbers: [f64; N]) -> Option<[Self; N]> {
        let mut sums = [-0.0; 2];
        for (index, number) in numbers.into_iter().enumerate() {
            sums[index % 2] += number;
        }
        if !(sums[0] + sums[1]).is_finite() {
            seldom();
            return None;
        }
        Some(numbers.map(Self))
    }
}

impl From<Finite> for Real {
    #[inline(always)]
    fn from(number: Finite) -> Self {
        Self::of_bits(number.0.to_bits())
    }
}

impl<const IS_REAL: bool> From<Value> for Packed<IS_REAL> {
    #[inline(always)]
    fn from(value: Value) -> Self {
        let inline =
            if IS_REAL { value.as_float().and_then(Self::of_finite) } else { value.as_int().and_then(Self::of_small) };
        match inline {
            Some(number) => number,
            None => Real::pack(value).cast(),
        }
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
