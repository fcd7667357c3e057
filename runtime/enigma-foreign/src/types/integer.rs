//! C's integer types. They are kept by rank, not by size, so that one spelling in Rust serves most platforms.

use std::ops::RangeInclusive;

use super::Layout;
use crate::platform::Platform;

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
    /// Unsigned, but a negative number is converted as C would: programs send -1 for an enum, and for `%x`.
    Wrapping,
    /// Whichever plain `char` has.
    OfChar,
}

impl Integer {
    pub const CHAR: Self = Self::new("char", Width::Char, Sign::OfChar);
    pub const INT: Self = Self::new("int", Width::Int, Sign::Signed);

    pub const fn new(name: &'static str, width: Width, sign: Sign) -> Self {
        Self { name, width, sign }
    }

    /// The type that C's keywords spell with this width and sign.
    pub const fn basic(width: Width, sign: Sign) -> Self {
        let (signed, unsigned) = match width {
            Width::Char => ("signed char", "unsigned char"),
            Width::Short => ("short", "unsigned short"),
            Width::Int => ("int", "unsigned int"),
            Width::Long => ("long", "unsigned long"),
            Width::LongLong => ("long long", "unsigned long long"),
            Width::Size => ("ssize_t", "size_t"),
        };
        Self::new(if matches!(sign, Sign::Signed) { signed } else { unsigned }, width, sign)
    }

    #[inline]
    pub fn layout_on(self, platform: Platform) -> Layout {
        match self.width {
            Width::Char => Layout::natural(1),
            Width::Short => Layout::natural(2),
            Width::Int => Layout::natural(4),
            Width::Long => platform.long(),
            Width::LongLong => platform.eight_bytes(),
            Width::Size => platform.pointer(),
        }
    }

    #[inline]
    pub fn bits_on(self, platform: Platform) -> u32 {
        8 * self.layout_on(platform).size as u32
    }

    #[inline]
    pub fn is_signed_on(self, platform: Platform) -> bool {
        self.sign == Sign::Signed || (self.sign == Sign::OfChar && platform.is_char_signed())
    }

    /// The values of this type, or of a bit-field of it, that has `bits` bits, at least one.
    #[inline]
    pub fn range_on(self, platform: Platform, bits: u32) -> RangeInclusive<i128> {
        if self.is_signed_on(platform) { -(1 << (bits - 1))..=(1 << (bits - 1)) - 1 } else { 0..=(1 << bits) - 1 }
    }

    #[inline]
    pub(crate) fn size(self) -> usize {
        self.layout_on(Platform::HOST).size
    }

    #[inline]
    pub(crate) fn is_signed(self) -> bool {
        self.is_signed_on(Platform::HOST)
    }

    /// The numbers that may be stored in it.
    #[inline]
    pub(crate) fn accepted(self) -> RangeInclusive<i128> {
        let bits = self.bits_on(Platform::HOST);
        let range = self.range_on(Platform::HOST, bits);
        if self.sign == Sign::Wrapping { -(1 << (bits - 1))..=*range.end() } else { range }
    }
}
