//! The values of constant expressions, with C's conversions and arithmetic.

use crate::platform::Platform;
use crate::types::Integer;

/// All of an integer type that bears on a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Precision {
    pub bits: u32,
    pub is_signed: bool,
}

#[derive(Clone, Copy)]
pub struct Constant {
    pub value: i128,
    pub precision: Precision,
}

impl Precision {
    pub const INT: Self = Self::signed(32);

    pub const fn signed(bits: u32) -> Self {
        Self { bits, is_signed: true }
    }

    pub const fn unsigned(bits: u32) -> Self {
        Self { bits, is_signed: false }
    }

    pub fn of(integer: Integer, platform: Platform) -> Self {
        Self { bits: integer.bits_on(platform), is_signed: integer.is_signed_on(platform) }
    }

    /// Converts a value. gcc wraps signed numbers too.
    pub fn wrap(self, value: i128) -> Constant {
        let spare = 128 - self.bits;
        let value = if self.is_signed { value << spare >> spare } else { ((value as u128) << spare >> spare) as i128 };
        Constant { value, precision: self }
    }

    pub fn holds(self, value: i128) -> bool {
        self.wrap(value).value == value
    }

    pub fn promoted(self) -> Self {
        if self.bits < Self::INT.bits { Self::INT } else { self }
    }

    /// What the usual arithmetic conversions make of two operands.
    pub fn common(self, other: Self) -> Self {
        std::cmp::max_by_key(self.promoted(), other.promoted(), |own| (own.bits, !own.is_signed))
    }
}

impl Constant {
    /// The precision of the result, and its value before wrapping, if C gives it one. A test has the precision `truth`.
    pub fn operate(self, operator: &str, right: Self, truth: Precision) -> (Precision, Option<i128>) {
        let (common, shifted) = (self.precision.common(right.precision), self.precision.promoted());
        let shift = u32::try_from(right.value).ok().filter(|&shift| shift < shifted.bits);
        let (left, right) = (common.wrap(self.value).value, common.wrap(right.value).value);
        let test = |holds: bool| (truth, Some(holds.into()));
        match operator {
            "||" => test(left != 0 || right != 0),
            "&&" => test(left != 0 && right != 0),
            "==" => test(left == right),
            "!=" => test(left != right),
            "<" => test(left < right),
            ">" => test(left > right),
            "<=" => test(left <= right),
            ">=" => test(left >= right),
            "<<" => (shifted, shift.map(|shift| self.value << shift)),
            ">>" => (shifted, shift.map(|shift| self.value >> shift)),
            "|" => (common, Some(left | right)),
            "^" => (common, Some(left ^ right)),
            "&" => (common, Some(left & right)),
            "+" => (common, Some(left.wrapping_add(right))),
            "-" => (common, Some(left.wrapping_sub(right))),
            "*" => (common, Some(left.wrapping_mul(right))),
            "/" => (common, left.checked_div(right)),
            _ => (common, left.checked_rem(right)),
        }
    }
}
