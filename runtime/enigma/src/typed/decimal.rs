//! Short decimal fractions, such as prices. Their sums and products need no search for common divisors.

use crate::number::Ratio;
use crate::number::arithmetic::Operation;
use crate::number::rounding::Rounding;
use crate::value::Value;

/// `digits` divided by ten to the power of `scale`.
#[derive(Clone, Copy)]
pub(super) struct Decimal {
    pub digits: i64,
    pub scale: u32,
}

const POWERS: [i64; Decimal::MOST_SCALE as usize + 1] = {
    let mut powers = [1; Decimal::MOST_SCALE as usize + 1];
    let mut scale = 1;
    while scale < powers.len() {
        powers[scale] = 10 * powers[scale - 1];
        scale += 1;
    }
    powers
};

impl Decimal {
    /// Up to this scale the brake on fractions never applies.
    pub const MOST_SCALE: u32 = 18;

    pub fn of_ratio(Ratio { numerator, denominator }: Ratio) -> Option<Self> {
        let scale = POWERS.iter().position(|power| *power >= denominator)?;
        let scale = scale.max(denominator.trailing_zeros() as usize);
        let scale = (POWERS[POWERS.len() - 1] % denominator == 0)
            .then(|| (scale..POWERS.len()).find(|&scale| POWERS[scale] % denominator == 0))??;
        Some(Self { digits: numerator.checked_mul(POWERS[scale] / denominator)?, scale: scale as u32 })
    }

    /// A few digits, with perhaps a minus sign and a point.
    #[inline]
    pub fn parse(text: &[u8]) -> Option<Self> {
        let (digits, scale) = crate::number::parse_short_decimal(text)?;
        Some(Self { digits, scale }.trimmed())
    }

    #[inline(always)]
    pub fn denominator(self) -> i64 {
        POWERS[self.scale.min(Self::MOST_SCALE) as usize]
    }

    #[inline(always)]
    pub fn ratio(self) -> Ratio {
        Ratio { numerator: self.digits, denominator: self.denominator() }
    }

    #[inline(always)]
    pub fn apply(self, operation: Operation, other: Self) -> Option<Self> {
        let result = match operation {
            Operation::Multiply => {
                Self { digits: self.digits.checked_mul(other.digits)?, scale: self.scale + other.scale }
            }
            Operation::Divide => self.divided(other)?,
            _ => {
                let (left, right, scale) = self.aligned(other)?;
                Self { digits: operation.on_ints(left, right)?, scale }
            }
        };
        Some(result.trimmed())
    }

    pub fn rounded(self, rounding: Rounding, scale: u32) -> Option<Self> {
        let Some(dropped) = self.scale.checked_sub(scale) else { return (scale <= Self::MOST_SCALE).then_some(self) };
        Some(Self { digits: rounding.quotient(&self.digits, &POWERS[dropped as usize]), scale }.trimmed())
    }

    /// Only a divisor of a million, as 2, 8 or 100 is, is sure to leave a decimal.
    fn divided(self, other: Self) -> Option<Self> {
        let factor = Operation::Divide.on_ints(POWERS[6], other.digits)?;
        Some(Self { digits: self.digits.checked_mul(factor)?, scale: (self.scale + 6).checked_sub(other.scale)? })
    }

    #[inline(always)]
    fn aligned(self, other: Self) -> Option<(i64, i64, u32)> {
        let scale = self.scale.max(other.scale);
        let scaled = |own: Self| own.digits.checked_mul(*POWERS.get((scale - own.scale) as usize)?);
        Some((scaled(self)?, scaled(other)?, scale))
    }

    #[inline(always)]
    fn trimmed(mut self) -> Self {
        while self.scale > 0 && self.digits % 10 == 0 {
            self = Self { digits: self.digits / 10, scale: self.scale - 1 };
        }
        self
    }
}

/// Of a decimal whose scale is at most [`Decimal::MOST_SCALE`].
impl From<Decimal> for Value {
    fn from(decimal: Decimal) -> Self {
        Ratio::of_decimal(decimal.digits, decimal.scale).into()
    }
}
