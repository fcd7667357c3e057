//! The value of a string literal.

use enigma_core::diagnostic::{Diagnostic, Span};

/// Resolves the escapes of the string at `span`, which includes its quotes. An unknown escape goes to `report`.
pub fn unescape(text: &str, span: Span, mut report: impl FnMut(Diagnostic)) -> String {
    let start = span.start as usize + 1;
    let mut characters = text[start..span.end as usize - 1].char_indices().peekable();
    let mut value = String::new();
    while let Some((offset, first)) = characters.next() {
        let escaped = if first == '\\' { characters.next().map(|(_, second)| second) } else { None };
        // A file has had its line endings made LF, but the text of `code` has not.
        if escaped.unwrap_or(first) == '\r' {
            characters.next_if(|&(_, next)| next == '\n');
        }
        match escaped {
            None => value.push(if first == '\r' { '\n' } else { first }),
            Some(literal @ ('"' | '\\')) => value.push(literal),
            Some('n') => value.push('\n'),
            Some('t') => value.push('\t'),
            Some('r') => value.push('\r'),
            Some('\n' | '\r') => {}
            Some(other) => report(unknown_escape(other, start + offset)),
        }
    }
    value
}

fn unknown_escape(character: char, backslash: usize) -> Diagnostic {
    let hint = match character {
        '\'' => "an apostrophe needs no backslash",
        'u' | 'x' | 'e' | '0'..='9' => "make a character from its number with `chr`, or write `\\\\` for a backslash",
        _ => "the escapes are `\\\"`, `\\\\`, `\\n`, `\\t` and `\\r`; write `\\\\` for a backslash",
    };
    let span = Span::new(backslash, backslash + 1 + character.len_utf8());
    Diagnostic::error(span, format!("`\\{character}` is not an escape")).with_hint(hint)
}
