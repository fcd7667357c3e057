//! The range of a whole number.

use enigma_runtime::builtins::control::Walk;
use enigma_runtime::number::arithmetic::Operation;

/// Where a count starts at the latest.
const FIRST_COUNT: i128 = 1 << 52;

/// A count changes by at most this much a step.
const STRIDE: i128 = 8;

/// No run is long enough for a count to get here: it would take 2^57 steps, which is years at one a nanosecond.
const LAST_COUNT: i128 = Walk::MOST_PASSES as i128 + 1;

/// The powers of two that a growing range is widened to, which bounds how often it can grow.
const THRESHOLDS: [u32; 13] = [4, 8, 16, 24, 31, 32, 40, 48, 52, 60, 63, 64, 96];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Range {
    pub low: i128,
    pub high: i128,
    /// It starts small, and only ever changes by a few at a time.
    is_count: bool,
    /// It comes from a length or a count, so its values are likely to be far inside it.
    is_loose: bool,
}

impl Range {
    /// No bound is known.
    pub const ALL: Self = Self { low: i128::MIN, high: i128::MAX, is_count: false, is_loose: true };
    pub const MACHINE: Self = Self::between(i64::MIN as i128, i64::MAX as i128);
    pub const LENGTH: Self = Self { is_loose: true, ..Self::between(0, (1 << 48) - 1) };
    pub const POSITION: Self = Self { low: -1, ..Self::LENGTH };

    pub const fn between(low: i128, high: i128) -> Self {
        Self { low, high, is_count: -FIRST_COUNT <= low && high <= FIRST_COUNT, is_loose: false }
    }

    pub fn is_bounded(self) -> bool {
        self.low > i128::MIN && self.high < i128::MAX
    }

    pub fn fits_machine(self) -> bool {
        Self::MACHINE.holds(self)
    }

    /// Whether it is bounded, and likely to need more than 64 bits.
    pub fn is_wide(self) -> bool {
        self.is_bounded() && !self.fits_machine() && !self.is_loose
    }

    pub fn holds(self, other: Self) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    fn magnitude(self) -> i128 {
        self.low.saturating_abs().max(self.high.saturating_abs())
    }

    #[must_use]
    pub fn join(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
            is_count: self.is_count && other.is_count,
            is_loose: self.is_loose || other.is_loose,
        }
    }

    /// Rounds the bounds that have moved since `before` outwards.
    #[must_use]
    pub fn widened(self, before: Self) -> Self {
        let threshold = |size: i128| THRESHOLDS.iter().map(|bits| 1i128 << bits).find(|threshold| size <= *threshold);
        let low = match self.low {
            low if low == before.low => Some(low),
            0.. => Some(0),
            low => threshold(low.saturating_neg()).map(|size| -size),
        };
        let high = match self.high {
            high if high == before.high => Some(high),
            ..=0 => Some(0),
            high => threshold(high.saturating_add(1)).map(|size| size - 1),
        };
        low.zip(high).map_or(Self::ALL, |(low, high)| Self { low, high, ..self })
    }

    /// The passes of an `each` over a number in this range.
    #[must_use]
    pub fn below(self) -> Self {
        let high = self.high.saturating_sub(1).clamp(0, LAST_COUNT - 1);
        Self { low: 0, high, is_count: true, is_loose: self.is_loose }
    }

    /// The length of a `range` whose start, end and step are in these, where they are sure to be whole.
    pub fn steps(mut operands: impl Iterator<Item = Option<Self>>) -> Self {
        let [start, end] = [(); 2].map(|()| operands.next().flatten().unwrap_or(Self::ALL));
        let distance = end.apply(Operation::Subtract, start).absolute();
        Self { low: 0, high: distance.high.min(LAST_COUNT - 1), is_count: true, is_loose: distance.is_loose }
    }

    /// The range of `bit-and`, or else of `bit-or` or `bit-xor`.
    #[must_use]
    pub fn bitwise(self, is_and: bool, other: Self) -> Self {
        let masks = [self, other].into_iter().filter(|it| is_and && it.low >= 0 && it.is_bounded());
        if let Some(mask) = masks.min_by_key(|mask| mask.high) {
            return Self { is_loose: mask.is_loose, ..Self::between(0, mask.high) };
        }
        let both = self.join(other);
        match 128 - both.high.max(!both.low).leading_zeros() {
            bits @ ..127 => Self {
                is_loose: both.is_loose,
                ..Self::between(if both.low < 0 { -1 << bits } else { 0 }, (1 << bits) - 1)
            },
            _ => Self::ALL,
        }
    }

    /// The part of it between these bounds. Where there is none, the code cannot run, and the nearest number will do.
    #[must_use]
    pub fn clamped(self, low: i128, high: i128) -> Self {
        let (low, high) = (low.clamp(self.low, self.high), high.clamp(self.low, self.high));
        Self { low, high, is_count: self.is_count || Self::between(low, high).is_count, ..self }
    }

    /// What is left of it once a guard has shown that the number fits 64 bits.
    #[must_use]
    pub fn within_machine(self) -> Self {
        if self.fits_machine() { self } else { Self::MACHINE }
    }

    #[must_use]
    pub fn absolute(self) -> Self {
        if self.is_bounded() { Self { low: 0, high: self.magnitude(), ..self } } else { Self::ALL }
    }

    /// The range of the result. That of a division is of the quotient rounded down.
    #[must_use]
    pub fn apply(self, operation: Operation, other: Self) -> Self {
        let is_loose = self.is_loose || other.is_loose;
        match operation {
            Operation::Remainder if other.magnitude() <= self.magnitude() => self.within(other.magnitude() - 1, other),
            Operation::Remainder => self.within(self.magnitude(), self),
            _ if !self.is_bounded() => Self::ALL,
            Operation::Divide if other.low > 0 => Self {
                low: self.low.div_euclid(other.low).min(0),
                high: self.high.div_euclid(other.low).max(0),
                ..self
            },
            Operation::Divide => Self { low: -self.magnitude(), high: self.magnitude(), ..self },
            _ if !other.is_bounded() => Self::ALL,
            _ => {
                let step = match operation {
                    Operation::Add => i128::checked_add,
                    Operation::Subtract => i128::checked_sub,
                    _ => i128::checked_mul,
                };
                let corners = [self.low, self.high].map(|left| [other.low, other.high].map(|right| step(left, right)));
                let Some(corners) = corners.into_iter().flatten().collect::<Option<Vec<_>>>() else { return Self::ALL };
                let (low, high) =
                    corners.iter().fold((i128::MAX, i128::MIN), |(low, high), &it| (low.min(it), high.max(it)));
                let counts = |count: Self, stride: Self| count.is_count && stride.magnitude() <= STRIDE;
                match operation != Operation::Multiply && (counts(self, other) || counts(other, self)) {
                    true => {
                        let (low, high) = (low.max(-LAST_COUNT), high.min(LAST_COUNT - 1));
                        Self { low, high, is_count: true, is_loose: is_loose || low.abs().max(high) > 1 << 40 }
                    }
                    false => Self { is_loose, ..Self::between(low, high) },
                }
            }
        }
    }

    /// The numbers with the signs of this range and at most this size, which `source` has set.
    fn within(self, size: i128, source: Self) -> Self {
        if !source.is_bounded() {
            return Self::ALL;
        }
        let size = size.max(0);
        let range = Self::between(self.low.clamp(-size, 0), self.high.clamp(0, size));
        Self { is_count: range.is_count || self.is_count, is_loose: source.is_loose, ..range }
    }
}
