//! C's integer types. They are kept by rank, not by size, so that generated code is right for any target.

use std::ffi::{c_char, c_long};
use std::ops::RangeInclusive;

use super::Layout;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Integer {
    /// What error messages call it.
    pub name: &'static str,
    pub width: Width,
    pub sign: Sign,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Width {
    Char,
    Short,
    Int,
    Long,
    LongLong,
    /// That of a pointer.
    Size,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Signed,
    Unsigned,
    /// Whichever plain `char` has.
    OfChar,
}

impl Integer {
    pub const LONG: Self = Self::new("long", Width::Long, Sign::Signed);
    pub const UNSIGNED_LONG: Self = Self::new("unsigned long", Width::Long, Sign::Unsigned);

    pub const fn new(name: &'static str, width: Width, sign: Sign) -> Self {
        Self { name, width, sign }
    }

    #[inline]
    pub fn layout(self) -> Layout {
        match self.width {
            Width::Char => Layout::of::<i8>(),
            Width::Short => Layout::of::<i16>(),
            Width::Int => Layout::of::<i32>(),
            Width::Long => Layout::of::<c_long>(),
            Width::LongLong => Layout::of::<i64>(),
            Width::Size => Layout::of::<isize>(),
        }
    }

    #[inline]
    pub fn is_signed(self) -> bool {
        self.sign == Sign::Signed || (self.sign == Sign::OfChar && c_char::MIN != 0)
    }

    #[inline]
    pub fn range(self) -> RangeInclusive<i128> {
        self.range_in(8 * self.layout().size as u32)
    }

    /// The values of a bit-field of this type that has `bits` bits, at least one.
    #[inline]
    pub fn range_in(self, bits: u32) -> RangeInclusive<i128> {
        if self.is_signed() { -(1 << (bits - 1))..=(1 << (bits - 1)) - 1 } else { 0..=(1 << bits) - 1 }
    }
}
