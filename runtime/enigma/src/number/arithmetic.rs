//! The four operations and the remainder, on any two numbers.

use enigma_core::Outcome;

use super::{Number, division_by_zero, fraction, large};
use crate::value::{Repr, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// Takes the sign of the dividend.
    Remainder,
}

impl Operation {
    /// Stores the result in `left`, which is a number, or leaves it alone on failure.
    #[inline]
    pub fn apply(self, left: &mut Value, right: Number) -> Outcome {
        if let (&Repr::Int(own), Number::Int(other)) = (left.repr(), right)
            && let Some(result) = self.on_ints(own, other)
        {
            *left = Value::int(result);
            return Ok(());
        }
        self.apply_in_general(left, right)
    }

    /// The result, if it is a whole number that fits.
    #[inline(always)]
    pub fn on_ints(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Self::Add => left.checked_add(right),
            Self::Subtract => left.checked_sub(right),
            Self::Multiply => left.checked_mul(right),
            Self::Divide => (left.checked_rem(right)? == 0).then(|| left / right),
            Self::Remainder => left.checked_rem(right),
        }
    }

    /// The result, which is not finite where the language has an error.
    #[inline(always)]
    pub fn on_floats(self, left: f64, right: f64) -> f64 {
        match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide => left / right,
            Self::Remainder => left % right,
        }
    }

    fn apply_in_general(self, left: &mut Value, right: Number) -> Outcome {
        let Some(own) = left.number() else { return Ok(()) };
        let divides = matches!(self, Self::Divide | Self::Remainder);
        if divides && right.sign().is_eq() {
            return Err(division_by_zero(left));
        }
        *left = match (own, right) {
            (Number::Float(_), _) | (_, Number::Float(_)) => {
                Value::finite(self.on_floats(own.approximate()?, right.approximate()?))?
            }
            (Number::Int(own), Number::Int(other)) if self == Self::Multiply => {
                Value::wide_int(i128::from(own) * i128::from(other))
            }
            (Number::Int(_) | Number::Big(_), Number::Int(_) | Number::Big(_)) if self != Self::Divide => {
                return large::apply(self, left, right);
            }
            _ => fraction::apply(self, own, right)?,
        };
        Ok(())
    }
}

/// Stores the absolute value in `number`.
pub fn make_absolute(number: &mut Value) -> Outcome {
    match number.number().map(Number::sign) {
        Some(std::cmp::Ordering::Less) => Operation::Multiply.apply(number, Number::Int(-1)),
        _ => Ok(()),
    }
}
