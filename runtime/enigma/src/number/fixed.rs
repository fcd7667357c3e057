//! Numbers as text with a given number of decimals. Small ones need no large arithmetic.

use enigma_core::Outcome;

use super::decimal::with_decimals;
use super::rounding::{Rounding, digit_count};
use super::{BRAKE, Number, Ratio};

/// The decimals of a fraction whose denominator divides [`BRAKE`].
const MOST_SMALL_DECIMALS: u32 = BRAKE.ilog10();

impl Number<'_> {
    /// Appends the number with exactly this many decimals.
    pub fn write_fixed(self, decimals: i64, output: &mut Vec<u8>) -> Outcome {
        let decimals = digit_count(decimals)?;
        match self.scaled(decimals) {
            Some(scaled) => {
                let (magnitude, scale) = (scaled.unsigned_abs(), 10u64.pow(decimals));
                write_parts(scaled < 0, magnitude / scale, magnitude % scale, decimals, output);
            }
            None => output.extend_from_slice(with_decimals(&self.parts(), decimals).as_bytes()),
        }
        Ok(())
    }

    /// The nearest whole number to this one times ten to the power of `decimals`, if that is small and beyond doubt.
    fn scaled(self, decimals: u32) -> Option<i64> {
        let scale = (decimals <= MOST_SMALL_DECIMALS).then(|| 10i64.pow(decimals))?;
        if let Self::Float(number) = self {
            // A float rounds by the digits that it prints. Those and this product are each off by at most one part in 2^53,
            // so they round alike unless a half is nearer than that.
            let product = number * scale as f64;
            let rounded = Rounding::Nearest.of_float(product)?;
            let distance_to_half = 0.5 - (product - rounded as f64).abs();
            return (distance_to_half > product.abs() * 4.0 * f64::EPSILON).then_some(rounded);
        }
        let Ratio { numerator, denominator } = self.small_parts()?;
        Rounding::Nearest.quotient(&(i128::from(numerator) * i128::from(scale)), &denominator.into()).try_into().ok()
    }
}

impl Ratio {
    /// Appends all the decimals of a fraction whose denominator divides [`BRAKE`].
    pub(super) fn write_terminating(self, output: &mut Vec<u8>) {
        let (magnitude, denominator) = (self.numerator.unsigned_abs(), self.denominator.unsigned_abs());
        let (mut rest, mut decimals) = (magnitude % denominator * (BRAKE as u64 / denominator), MOST_SMALL_DECIMALS);
        while decimals > 0 && rest.is_multiple_of(10) {
            (rest, decimals) = (rest / 10, decimals - 1);
        }
        write_parts(self.numerator < 0, magnitude / denominator, rest, decimals, output);
    }
}

/// `rest` has at most `decimals` digits.
fn write_parts(is_negative: bool, whole: u64, rest: u64, decimals: u32, output: &mut Vec<u8>) {
    let mut digits = itoa::Buffer::new();
    output.extend(is_negative.then_some(b'-'));
    output.extend_from_slice(digits.format(whole).as_bytes());
    if decimals > 0 {
        let rest = digits.format(rest).as_bytes();
        output.push(b'.');
        output.resize(output.len() + decimals as usize - rest.len(), b'0');
        output.extend_from_slice(rest);
    }
}
