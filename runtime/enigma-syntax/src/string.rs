//! The value of a string literal.

use enigma_core::diagnostic::{Diagnostic, Span};

/// Resolves the escapes of the string at `span`, which includes its quotes. A bad escape goes to `report`.
pub fn unescape(text: &str, span: Span, mut report: impl FnMut(Diagnostic)) -> Vec<u8> {
    let end = span.end as usize - 1;
    let (mut rest, mut value) = (&text[span.start as usize + 1..end], Vec::new());
    while let Some(special) = rest.find(['\\', '\r']) {
        value.extend_from_slice(&rest.as_bytes()[..special]);
        rest = &rest[special..];
        let length = resolve(rest, &mut value).unwrap_or_else(|(length, problem, hint)| {
            let span = Span::new(end - rest.len(), end - rest.len() + length);
            report(Diagnostic::error(span, format!("`{}` {problem}", &rest[..length])).with_hint(hint));
            length
        });
        rest = &rest[length..];
    }
    value.extend_from_slice(rest.as_bytes());
    value
}

/// The length of a bad escape, what is wrong with it, and a hint.
type Mistake = (usize, &'static str, &'static str);

/// Appends what the escape or line ending at the start of `text` stands for, and gives its length.
fn resolve(text: &str, value: &mut Vec<u8>) -> Result<usize, Mistake> {
    let (byte, length) = match text.as_bytes() {
        // A file has had its line endings made LF, but the text of `code` has not.
        [b'\r', b'\n', ..] => (b'\n', 2),
        [b'\r', ..] => (b'\n', 1),
        [_, b'\r', b'\n', ..] => return Ok(3),
        [_, b'\r' | b'\n', ..] => return Ok(2),
        [_] => return Ok(1),
        [_, literal @ (b'"' | b'\\'), ..] => (*literal, 2),
        [_, b'n', ..] => (b'\n', 2),
        [_, b't', ..] => (b'\t', 2),
        [_, b'r', ..] => (b'\r', 2),
        [_, b'e', ..] => (0x1B, 2),
        [_, b'0', ..] => (0, 2),
        [_, b'x', ..] => {
            let mistake = (2, "needs two hexadecimal digits", "write a byte as `\\x1b`, or `\\\\` for a backslash");
            (text.get(2..4).and_then(hexadecimal).ok_or(mistake)? as u8, 4)
        }
        [_, b'u', ..] => {
            let (character, length) = code_point(text)?;
            value.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
            return Ok(length);
        }
        _ => return Err(unknown(text)),
    };
    value.push(byte);
    Ok(length)
}

fn hexadecimal(digits: &str) -> Option<u32> {
    u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
}

fn code_point(text: &str) -> Result<(char, usize), Mistake> {
    let braced = || {
        let inside = text.strip_prefix("\\u{")?;
        let digits = &inside[..inside.bytes().take_while(u8::is_ascii_hexdigit).count()];
        Some((hexadecimal(digits)?, digits.len() + 4)).filter(|_| inside[digits.len()..].starts_with('}'))
    };
    let hint = "write a character as `\\u{e9}`, or `\\\\` for a backslash";
    let (code, length) = braced().ok_or((2, "needs hexadecimal digits in braces", hint))?;
    let hint = "characters go up to 10ffff, and leave out d800 to dfff";
    Ok((char::from_u32(code).ok_or((length, "is not a character", hint))?, length))
}

fn unknown(text: &str) -> Mistake {
    let character = text[1..].chars().next().unwrap_or_default();
    let hint = match character {
        '\'' => "an apostrophe needs no backslash",
        'd' | 'w' | 's' | 'b' | '.' | '(' | ')' | '[' | ']' => "in a pattern, write each backslash twice: `\\\\d`",
        _ => "the escapes are `\\\"`, `\\\\`, `\\n`, `\\t`, `\\r`, `\\e`, `\\0`, `\\xNN` and `\\u{N}`",
    };
    (1 + character.len_utf8(), "is not an escape", hint)
}
