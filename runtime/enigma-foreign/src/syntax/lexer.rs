//! Cuts C text into tokens, and those into directives and the text between them.

use enigma_core::cursor::{Cursor, is_blank};

use super::Parsed;

/// Stands for the `(` that follows a macro's name with no gap, and so opens its parameters.
pub const PARAMETERS: &str = "#(";

const LONG_MARKS: [&str; 12] = ["...", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "++", "--", "##"];

pub enum Piece<'a> {
    /// Without its `#`.
    Directive(Vec<&'a str>),
    Text(Vec<&'a str>),
}

pub fn is_word(token: &str) -> bool {
    token.starts_with(|first: char| first.is_alphabetic() || first == '_') && token.chars().all(is_of_word)
}

/// Whether a word looks like one of the macros that decorate headers: `SQLITE_API`, `__THROW`.
pub fn is_decoration(token: &str) -> bool {
    is_word(token) && (token.starts_with("__") || !token.contains(char::is_lowercase))
}

/// Whether `word` is one of `words`, which spaces separate.
pub fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

fn is_of_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

pub fn pieces(text: &str) -> Parsed<Vec<Piece<'_>>> {
    let (mut cursor, mut pieces, mut tokens) = (Cursor::new(text), Vec::new(), Vec::new());
    let mut is_directive = false;
    loop {
        match next_token(&mut cursor)? {
            token @ ("\n" | "") => {
                if std::mem::take(&mut is_directive) {
                    pieces.push(Piece::Directive(std::mem::take(&mut tokens)));
                }
                if token.is_empty() {
                    pieces.push(Piece::Text(tokens));
                    return Ok(pieces);
                }
            }
            "#" if !is_directive => {
                pieces.extend((!tokens.is_empty()).then(|| Piece::Text(std::mem::take(&mut tokens))));
                is_directive = true;
            }
            name if is_directive && tokens == ["define"] && cursor.eat("(") => tokens.extend([name, PARAMETERS]),
            token => tokens.push(token),
        }
    }
}

/// A word, number, literal or mark; a newline, which ends a directive; or nothing at the end.
fn next_token<'a>(cursor: &mut Cursor<'a>) -> Parsed<&'a str> {
    let eat_splice = |cursor: &mut Cursor| cursor.eat("\\\n") || cursor.eat("\\\r\n");
    loop {
        cursor.eat_while(|character| character != '\n' && is_blank(character));
        if cursor.eat("/*") {
            cursor.eat_through("*/").ok_or("a comment is never closed")?;
        } else if cursor.eat("//") {
            while eat_splice(cursor) || (cursor.peek() != Some('\n') && cursor.advance().is_some()) {}
        } else if !eat_splice(cursor) {
            break;
        }
    }
    let start = cursor.offset();
    let word = cursor.eat_while(is_of_word);
    if word.starts_with(|first: char| first.is_ascii_digit()) {
        cursor.eat_while(|character| is_of_word(character) || character == '.');
    } else if let ("" | "L" | "u" | "U" | "u8", Some(quote @ ('"' | '\''))) = (word, cursor.peek()) {
        cursor.advance();
        while cursor.peek().is_some_and(|next| next != '\n') {
            match cursor.advance() {
                Some('\\') => drop(cursor.advance()),
                Some(closing) if closing == quote => break,
                _ => {}
            }
        }
    } else if word.is_empty() && !LONG_MARKS.iter().any(|mark| cursor.eat(mark)) {
        cursor.advance();
    }
    Ok(cursor.text_from(start))
}

/// Splits `tokens`, which start with an opening bracket, after the one that closes it.
pub fn split_group<'t, 'a>(tokens: &'t [&'a str]) -> Parsed<(&'t [&'a str], &'t [&'a str])> {
    let mut depth = 0_usize;
    let closing = tokens.iter().position(|token| {
        match *token {
            "(" | "[" => depth += 1,
            ")" | "]" => depth -= 1,
            _ => {}
        }
        depth == 0
    });
    closing.map(|closing| tokens.split_at(closing + 1)).ok_or_else(|| format!("a `{}` is never closed", tokens[0]))
}
