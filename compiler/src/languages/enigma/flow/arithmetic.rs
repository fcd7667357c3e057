//! The types that arithmetic gives.

use enigma_runtime::number::arithmetic::Operation;

use super::Range;
use super::types::{DECIMAL, FLOAT, FRACTION, ODD, Type, WHOLE};

impl Type {
    /// The result of an operation on the numbers that two operands stand for.
    #[must_use]
    pub fn arithmetic(self, operation: Operation, other: Self) -> Self {
        let (left, right) = (self.number(), other.number());
        if left.is_nothing() || right.is_nothing() {
            return Self::NOTHING;
        }
        if left.is(FLOAT) || right.is(FLOAT) {
            return Self::of(FLOAT);
        }
        if let (Some(left), Some(right), false) = (left.as_whole(), right.as_whole(), operation == Operation::Divide) {
            return Self::whole(left.apply(operation, right));
        }
        // Nobody divides by a constant, as in n(n+1)/2, to get a fraction with a long denominator.
        let is_constant = right.as_whole().is_some_and(|range| range.low == range.high) || right.is(DECIMAL | ODD);
        let fraction = if operation == Operation::Divide && !is_constant { FRACTION } else { 0 };
        // Denominators multiply, and so soon meet the brake. A literal rate does that only if it is applied again and again.
        let has_rate = left.is(DECIMAL | ODD) || right.is(DECIMAL | ODD);
        let runs_away = match operation {
            Operation::Multiply | Operation::Divide if has_rate => false,
            Operation::Multiply | Operation::Divide => left.has(DECIMAL | FRACTION) && right.has(DECIMAL | FRACTION),
            _ => left.has(FRACTION) && right.has(FRACTION),
        };
        Self::of(left.atoms | right.atoms | fraction | WHOLE | ODD | if runs_away { FLOAT } else { 0 })
    }

    /// What a product becomes that is stored in one of its own factors.
    #[must_use]
    pub fn compounded(self) -> Self {
        self.with(if self.has(DECIMAL) { FLOAT } else { 0 })
    }

    /// `divide` and then `floor`.
    #[must_use]
    pub fn floor_quotient(self, other: Self) -> Self {
        match self.number().as_whole().zip(other.number().as_whole()) {
            Some((left, right)) => Self::whole(left.apply(Operation::Divide, right)),
            None => self.arithmetic(Operation::Divide, other).rounded(),
        }
    }

    /// Rounded to a whole number.
    #[must_use]
    pub fn rounded(self) -> Self {
        let number = self.number();
        if number.is_nothing() || number.is(WHOLE) { number } else { Self::whole(Range::ALL) }
    }

    #[must_use]
    pub fn absolute(self) -> Self {
        let number = self.number();
        Self { range: number.range.absolute(), ..number }
    }

    #[must_use]
    pub fn power(self, exponent: Self) -> Self {
        let (base, exponent) = (self.number(), exponent.number());
        match (base.as_whole(), exponent.as_whole()) {
            _ if base.is_nothing() || exponent.is_nothing() => Self::NOTHING,
            _ if base.is(FLOAT) || exponent.is(FLOAT) => Self::of(FLOAT),
            (Some(base), Some(Range { low: 2, high: 2, .. })) => Self::whole(base.apply(Operation::Multiply, base)),
            (Some(_), Some(Range { low: 0.., .. })) => Self::of(WHOLE),
            _ => Self::of(base.atoms | WHOLE | ODD | if exponent.has(DECIMAL | FRACTION | FLOAT) { FLOAT } else { 0 }),
        }
    }
}
