//! Numbers, characters and strings as they are written.

use enigma_core::cursor::Cursor;

use super::number::{Constant, Precision};
use super::standard;
use crate::platform::Platform;
use crate::types::Integer;

/// It has the first type that holds it, among those that its base and suffix allow and have at least `least_bits`.
pub fn whole(token: &str, least_bits: u32, platform: Platform) -> Option<Constant> {
    let digits = token.trim_end_matches(['u', 'U', 'l', 'L']);
    let suffix = &token[digits.len()..];
    let length = suffix.strip_prefix(['u', 'U']).or(suffix.strip_suffix(['u', 'U']));
    let is_unsigned = length.is_some();
    let least_bits = least_bits.max(match length.unwrap_or(suffix) {
        "" => 32,
        "l" | "L" => 8 * platform.long().size as u32,
        "ll" | "LL" => 64,
        _ => return None,
    });
    let (digits, radix) = match digits.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&digits[2..], 16),
        [b'0', b'b' | b'B', ..] => (&digits[2..], 2),
        [b'0', ..] => (digits, 8),
        _ => (digits, 10),
    };
    let value = u64::from_str_radix(digits, radix).ok()?.into();
    // gcc has a wider type for a decimal that `long long` cannot hold, except in `#if`.
    let widest = if least_bits == 64 && suffix.is_empty() { Precision::unsigned(64) } else { Precision::signed(128) };
    let usual = [32, 64].into_iter().flat_map(|bits| [Precision::signed(bits), Precision::unsigned(bits)]);
    let is_allowed = |own: &Precision| if own.is_signed { !is_unsigned } else { is_unsigned || radix != 10 };
    let found = usual.filter(is_allowed).find(|own| own.bits >= least_bits && own.holds(value));
    Some(found.unwrap_or(widest).wrap(value))
}

/// A number with a fraction or an exponent, which only a cast can use.
pub fn real(token: &str) -> Option<f64> {
    if !token.starts_with(|first: char| first.is_ascii_digit()) || !token.contains(['.', 'e', 'E']) {
        return None;
    }
    match token.strip_suffix(['f', 'F']) {
        Some(digits) => digits.parse::<f32>().ok().map(f64::from),
        None => token.parse().ok(),
    }
}

pub fn character(token: &str, platform: Platform) -> Option<Constant> {
    let (prefix, inside) = token.strip_suffix('\'')?.split_once('\'')?;
    let precision = match prefix {
        "" => Precision::of(Integer::CHAR, platform),
        "L" => Precision::of(standard::wide_char(platform), platform),
        "u8" => Precision::unsigned(8),
        "u" => Precision::unsigned(16),
        _ => Precision::unsigned(32),
    };
    match (prefix, &units(inside, precision.bits)?[..]) {
        ("", &[only]) => Some(Precision::INT.wrap(precision.wrap(only.into()).value)),
        ("", bytes @ [_, ..]) if bytes.len() <= 4 => {
            Some(Precision::INT.wrap(bytes.iter().fold(0, |value, &byte| value << 8 | i128::from(byte))))
        }
        (_, &[only]) => Some(precision.wrap(only.into())),
        _ => None,
    }
}

/// How many bytes a string has before its NUL.
pub fn string_length(token: &str) -> Option<usize> {
    units(token.strip_prefix('"')?.strip_suffix('"')?, 8).map(|bytes| bytes.len())
}

/// The text between quotes as units of `bits` bits. Those of 8 are UTF-8.
fn units(text: &str, bits: u32) -> Option<Vec<u32>> {
    let (mut cursor, mut units) = (Cursor::new(text), Vec::new());
    while let Some(first) = cursor.advance() {
        let character = match first {
            '\\' if cursor.eat("u") => char::from_u32(digits(&mut cursor, 16, 4)?)?,
            '\\' if cursor.eat("U") => char::from_u32(digits(&mut cursor, 16, 8)?)?,
            '\\' => {
                units.push(escaped(&mut cursor)?);
                continue;
            }
            _ => first,
        };
        match bits {
            8 => units.extend(character.encode_utf8(&mut [0; 4]).bytes().map(u32::from)),
            _ => units.push(character.into()),
        }
    }
    units.iter().all(|&unit| u64::from(unit) < 1 << bits).then_some(units)
}

fn escaped(cursor: &mut Cursor) -> Option<u32> {
    if cursor.peek()?.is_digit(8) {
        return digits(cursor, 8, 3);
    }
    match cursor.advance()? {
        'x' => digits(cursor, 16, usize::MAX),
        'a' => Some(7),
        'b' => Some(8),
        't' => Some(9),
        'n' => Some(10),
        'v' => Some(11),
        'f' => Some(12),
        'r' => Some(13),
        'e' => Some(27),
        mark @ ('\\' | '\'' | '"' | '?') => Some(mark.into()),
        _ => None,
    }
}

fn digits(cursor: &mut Cursor, radix: u32, most: usize) -> Option<u32> {
    let mut count = 0;
    let digits = cursor.eat_while(|digit| {
        count += 1;
        count <= most && digit.is_digit(radix)
    });
    u32::from_str_radix(digits, radix).ok()
}
