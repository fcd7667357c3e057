//! Cuts one line of a script into tokens.

use enigma_core::cursor::{Cursor, is_blank};
use enigma_core::diagnostic::{Diagnostic, Span};

pub struct Token<'a> {
    /// As written.
    pub text: &'a str,
    pub span: Span,
    pub kind: Kind<'a>,
}

pub enum Kind<'a> {
    Word,
    /// A string constant, decoded.
    String(String),
    /// `name<a,b>`.
    Call(&'a str, Vec<Argument>),
}

pub struct Argument {
    pub text: String,
    pub span: Span,
}

type Lexed<T> = Result<T, Diagnostic>;

/// The tokens from `cursor` to the end of its line or to a comment. The cursor stays within the line.
pub fn tokens<'a>(cursor: &mut Cursor<'a>) -> Lexed<Vec<Token<'a>>> {
    let mut tokens = Vec::new();
    loop {
        skip_blanks(cursor);
        let start = cursor.offset();
        let kind = match cursor.peek() {
            None | Some('\n' | '#') => return Ok(tokens),
            Some('"') => Kind::String(string(cursor)?),
            Some(_) => word_or_call(cursor)?,
        };
        if let Some(next) = cursor.peek().filter(|&next| !is_blank(next)) {
            let hint = match (&kind, next) {
                (Kind::Word, '>') => "no `<` opens this",
                _ => "put a space before this",
            };
            return Err(Diagnostic::error(next_span(*cursor), format!("unexpected `{next}`")).with_hint(hint));
        }
        tokens.push(Token { text: cursor.text_from(start), span: cursor.span_from(start), kind });
    }
}

fn skip_blanks(cursor: &mut Cursor) {
    cursor.eat_while(|character| character != '\n' && is_blank(character));
}

fn next_span(mut cursor: Cursor) -> Span {
    let start = cursor.offset();
    cursor.advance();
    cursor.span_from(start)
}

fn is_word_character(character: char) -> bool {
    !is_blank(character) && !matches!(character, '"' | '<' | '>')
}

fn word_or_call<'a>(cursor: &mut Cursor<'a>) -> Lexed<Kind<'a>> {
    let name = cursor.eat_while(is_word_character);
    let opening = next_span(*cursor);
    if !cursor.eat("<") {
        return Ok(Kind::Word);
    }
    if name.is_empty() {
        return Err(Diagnostic::error(opening, "unexpected `<`")
            .with_hint("arguments follow a transform's name with no space, as in `shift<3>`"));
    }
    let mut arguments = Vec::new();
    skip_blanks(cursor);
    while !(arguments.is_empty() && cursor.eat(">")) {
        let start = cursor.offset();
        let text = match cursor.peek() {
            Some('"') => Some(string(cursor)?),
            _ => Some(cursor.eat_while(|character| is_word_character(character) && character != ',').to_owned())
                .filter(|text| !text.is_empty()),
        };
        let span = cursor.span_from(start);
        skip_blanks(cursor);
        match (text, cursor.peek()) {
            (Some(text), Some(',' | '>')) => arguments.push(Argument { text, span }),
            (None, Some(',' | '>')) => {
                return Err(Diagnostic::error(next_span(*cursor), "an argument is missing")
                    .with_hint("an empty one is written `\"\"`"));
            }
            _ if !cursor.rest().lines().next().is_some_and(|line| line.contains('>')) => {
                return Err(
                    Diagnostic::error(opening, "this `<` is never closed").with_hint("add `>` after the arguments")
                );
            }
            _ => {
                return Err(Diagnostic::error(next_span(*cursor), "expected `,` or `>`")
                    .with_hint("quote an argument that holds spaces, `<` or `\"`"));
            }
        }
        if cursor.advance() == Some('>') {
            break;
        }
        skip_blanks(cursor);
    }
    Ok(Kind::Call(name, arguments))
}

fn string(cursor: &mut Cursor) -> Lexed<String> {
    let opening = next_span(*cursor);
    cursor.advance();
    let mut value = String::new();
    loop {
        value += cursor.eat_while(|character| !matches!(character, '"' | '\\' | '\n'));
        match (cursor.peek(), cursor.peek_second()) {
            (Some('"'), _) => break,
            (Some('\\'), Some(next)) if next != '\n' => value.push(escape(cursor)?),
            _ => {
                return Err(Diagnostic::error(opening, "this string is never closed")
                    .with_hint("add `\"` before the end of the line"));
            }
        }
    }
    cursor.advance();
    Ok(value)
}

fn escape(cursor: &mut Cursor) -> Lexed<char> {
    let start = cursor.offset();
    cursor.advance();
    Ok(match cursor.advance() {
        Some('n') => '\n',
        Some('r') => '\r',
        Some('t') => '\t',
        Some('a') => '\x07',
        Some('b') => '\x08',
        Some('f') => '\x0C',
        Some('v') => '\x0B',
        Some('e' | 'E') => '\x1B',
        Some(itself @ ('\\' | '"' | '\'' | '$' | '`' | ' ')) => itself,
        Some('u') => scalar(cursor).ok_or_else(|| {
            Diagnostic::error(cursor.span_from(start), format!("`{}` is not a character", cursor.text_from(start)))
                .with_hint("write a Unicode scalar in 1 to 6 hexadecimal digits, as in `\\u{e9}`")
        })?,
        _ => {
            let message = format!("`{}` is not an escape", cursor.text_from(start));
            return Err(Diagnostic::error(cursor.span_from(start), message).with_hint("a backslash is written `\\\\`"));
        }
    })
}

/// The `{HEX}` after `\u`.
fn scalar(cursor: &mut Cursor) -> Option<char> {
    let digits = cursor.eat("{").then(|| cursor.eat_while(|digit| digit.is_ascii_hexdigit()))?;
    (cursor.eat("}") && digits.len() <= 6).then(|| char::from_u32(u32::from_str_radix(digits, 16).ok()?))?
}
