//! Constant expressions, which give the lengths of arrays, the widths of bit-fields and the values of an enum.

use super::lexer::is_word;
use super::{Parsed, Parser};

/// From the loosest to the tightest.
const OPERATORS: [&[&str]; 6] = [&["|"], &["^"], &["&"], &["<<", ">>"], &["+", "-"], &["*", "/", "%"]];

impl Parser<'_> {
    pub(super) fn constant(&mut self) -> Parsed<i128> {
        self.operation(0)
    }

    /// An expression whose operators are at least as tight as those at `level`.
    fn operation(&mut self, level: usize) -> Parsed<i128> {
        let Some(operators) = OPERATORS.get(level) else { return self.nested(Self::operand) };
        let mut left = self.operation(level + 1)?;
        while operators.contains(&self.peek(0)) {
            let (operator, right) = (self.advance(), self.operation(level + 1)?);
            let shift = u32::try_from(right).ok().filter(|&shift| shift < 64);
            let result = match operator {
                "|" => Some(left | right),
                "^" => Some(left ^ right),
                "&" => Some(left & right),
                "<<" => shift.and_then(|shift| left.checked_mul(1 << shift)),
                ">>" => shift.map(|shift| left >> shift),
                "+" => left.checked_add(right),
                "-" => left.checked_sub(right),
                "*" => left.checked_mul(right),
                "/" => left.checked_div(right),
                _ => left.checked_rem(right),
            };
            left = result.ok_or_else(|| format!("`{left} {operator} {right}` has no value"))?;
        }
        Ok(left)
    }

    fn operand(&mut self) -> Parsed<i128> {
        if self.peek(0) == "(" && self.starts_type(self.peek(1)) {
            self.bracketed_type()?;
            return self.nested(Self::operand);
        }
        match self.advance() {
            "+" => self.nested(Self::operand),
            "-" => self.nested(Self::operand).map(i128::saturating_neg),
            "~" => self.nested(Self::operand).map(|operand| !operand),
            "(" => self.constant().and_then(|value| self.expect(")").map(|()| value)),
            "sizeof" => Ok(self.bracketed_type()?.kind.layout()?.size as i128),
            name if is_word(name) => self.constants.get(name).copied().ok_or_else(|| {
                format!("the constant `{name}` is unknown; write its value, or put a `#define` for it first")
            }),
            token => literal(token).ok_or_else(|| {
                self.position -= 1;
                self.unexpected("a whole number")
            }),
        }
    }
}

fn literal(token: &str) -> Option<i128> {
    match token.as_bytes() {
        [b'\'', b'\\', b'n', b'\''] => return Some(10),
        [b'\'', b'\\', b'r', b'\''] => return Some(13),
        [b'\'', b'\\', b't', b'\''] => return Some(9),
        [b'\'', b'\\', b'0', b'\''] => return Some(0),
        [b'\'', b'\\', byte @ (b'\\' | b'\'' | b'"'), b'\''] | [b'\'', byte, b'\''] => return Some((*byte).into()),
        _ => {}
    }
    let digits = token.trim_end_matches(['u', 'U', 'l', 'L']);
    let (digits, radix) = match digits.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&digits[2..], 16),
        [b'0', b'b' | b'B', ..] => (&digits[2..], 2),
        [b'0', ..] => (digits, 8),
        _ => (digits, 10),
    };
    u64::from_str_radix(digits, radix).ok().map(i128::from)
}
