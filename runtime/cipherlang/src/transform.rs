//! The built-in transforms, each under its name in the language. All take time in proportion to the text.

use enigma_core::{Outcome, fail, utf8};

use crate::Text;
use crate::rail_fence::{self, Direction};

pub fn upper(text: &mut Text) -> Outcome {
    map_ascii("upper", text, |byte| byte.to_ascii_uppercase())
}

pub fn lower(text: &mut Text) -> Outcome {
    map_ascii("lower", text, |byte| byte.to_ascii_lowercase())
}

pub fn shift(text: &mut Text, distance: i64) -> Outcome {
    let forward = distance.rem_euclid(26) as u8;
    map_ascii("shift", text, |byte| {
        let position = (byte | 0x20).wrapping_sub(b'a');
        let step = if position < 26 - forward { forward } else { forward.wrapping_sub(26) };
        byte.wrapping_add(if position < 26 { step } else { 0 })
    })
}

pub fn trim_special(text: &mut Text) {
    keep(text, |byte| !byte.is_ascii_punctuation());
}

pub fn trim_numeric(text: &mut Text) {
    keep(text, |byte| !byte.is_ascii_digit());
}

pub fn trim_whitespace(text: &mut Text) {
    keep(text, |byte| !byte.is_ascii_whitespace());
}

pub fn trim_alpha(text: &mut Text) {
    keep(text, |byte| !byte.is_ascii_alphabetic());
}

pub fn prune(text: &mut Text) {
    keep(text, u8::is_ascii_alphabetic);
}

pub fn prune_numeric(text: &mut Text) {
    keep(text, u8::is_ascii_digit);
}

pub fn prune_ascii(text: &mut Text) {
    keep(text, u8::is_ascii);
}

pub fn rc(text: &mut Text, rails: i64) -> Outcome {
    fence("rc", text, rails, Direction::Encode)
}

pub fn rc_dec(text: &mut Text, rails: i64) -> Outcome {
    fence("rc_dec", text, rails, Direction::Decode)
}

/// Checks and changes one block at a time, so that a long text passes through the cache once.
fn map_ascii(transform: &str, text: &mut Text, change: impl Fn(u8) -> u8) -> Outcome {
    const BLOCK: usize = 16 << 10;
    for start in (0..text.len()).step_by(BLOCK) {
        let end = text.len().min(start + BLOCK);
        if !text[start..end].is_ascii() {
            return refuse_non_ascii(transform, text);
        }
        text[start..end].iter_mut().for_each(|byte| *byte = change(*byte));
    }
    Ok(())
}

#[cold]
fn refuse_non_ascii(transform: &str, text: &[u8]) -> Outcome {
    let before = text.iter().take_while(|byte| byte.is_ascii()).count();
    let character = char::from_u32(utf8::decode_first(&text[before..]).0).unwrap_or(char::REPLACEMENT_CHARACTER);
    fail!(
        "{transform}: the text must be ASCII, but character {} is {character:?}; `prune_ascii` removes such characters",
        before + 1
    )
}

/// No class tells one byte above 0x7F from another, so characters are kept or dropped whole.
fn keep(text: &mut Text, is_kept: impl Fn(&u8) -> bool) {
    const BLOCK: usize = 256;
    let steps: [u8; 256] = std::array::from_fn(|byte| is_kept(&(byte as u8)).into());
    let mut gathered = [0; BLOCK];
    let mut length = 0;
    for start in (0..text.len()).step_by(BLOCK) {
        let block = &text[start..text.len().min(start + BLOCK)];
        // With no early exit, this test takes many bytes at a time.
        if length == start && block.iter().fold(true, |all, byte| all & is_kept(byte)) {
            length += block.len();
            continue;
        }
        // Every byte is stored and only the kept ones are counted, which leaves no branch to mispredict.
        let mut count = 0;
        for &byte in block {
            gathered[count % BLOCK] = byte;
            count += usize::from(steps[usize::from(byte)]);
        }
        text[length..length + count].copy_from_slice(&gathered[..count]);
        length += count;
    }
    text.truncate(length);
}

fn fence(transform: &str, text: &mut Text, rails: i64, direction: Direction) -> Outcome {
    if rails < 1 {
        fail!("{transform}: a fence needs at least one rail, but has {rails}");
    }
    let rails = usize::try_from(rails).unwrap_or(usize::MAX);
    if text.is_ascii() {
        rail_fence::rearrange(text, rails, direction);
    } else {
        let mut characters: Vec<u32> = utf8::decode(text).collect();
        rail_fence::rearrange(&mut characters, rails, direction);
        text.clear();
        characters.into_iter().for_each(|character| utf8::encode(character, text));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shift_moves_every_letter_within_its_case_and_nothing_else() {
        for distance in (-27..=27).chain([i64::MIN, i64::MAX]) {
            let moved =
                |byte: u8, first: u8| first + (i128::from(byte - first) + i128::from(distance)).rem_euclid(26) as u8;
            let expected = (0..128).map(|byte| match byte {
                b'a'..=b'z' => moved(byte, b'a'),
                b'A'..=b'Z' => moved(byte, b'A'),
                _ => byte,
            });
            let mut text: Text = (0..128).collect();
            shift(&mut text, distance).unwrap();
            assert_eq!(text, expected.collect::<Text>(), "{distance}");
        }
    }

    #[test]
    fn filters_and_refusals_reach_across_blocks() {
        let mut text = format!("{}{}", "x".repeat(40_000), "é1 ".repeat(999)).into_bytes();
        trim_numeric(&mut text);
        assert_eq!(text, format!("{}{}", "x".repeat(40_000), "é ".repeat(999)).into_bytes());
        let message = upper(&mut text).unwrap_err().into_report().message;
        assert!(message.starts_with("upper: the text must be ASCII, but character 40001 is 'é'".as_bytes()));
    }
}
