//! Cuts text into tokens. `/` and `,` are ordinary characters of a name everywhere but in a header, so the lexer keeps
//! track of where one may stand.

use enigma_core::diagnostic::{Diagnostic, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Number,
    String,
    Name,
    Bang,
    Equals,
    Star,
    Pipe,
    Semicolon,
    Open,
    Close,
    Slash,
    Comma,
    /// Text in typographic quotes. It has been reported, and stands in for the string that was meant.
    Misquoted,
    End,
}

impl Kind {
    pub fn starts_object(self) -> bool {
        matches!(self, Self::Number | Self::String | Self::Name | Self::Open | Self::Misquoted)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Default)]
pub struct Lexed {
    /// The last is [`Kind::End`].
    pub tokens: Vec<Token>,
    pub comments: Vec<Span>,
    pub errors: Vec<Diagnostic>,
    /// The quote that opens a string with no end.
    pub unclosed_string: Option<Span>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    BodyStart,
    Header,
    Commands,
}

const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// Whether a name outside a header can hold this character.
pub fn is_name_character(character: char) -> bool {
    !(character.is_whitespace() || "!=|*;{}\"#".contains(character) || is_typographic_quote(character))
}

fn is_typographic_quote(character: char) -> bool {
    matches!(character, '\u{2018}'..='\u{201f}' | '«' | '»' | '‹' | '›')
}

fn is_number(word: &str) -> bool {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = word.strip_prefix('-').unwrap_or(word);
    match unsigned.split_once('.') {
        Some((whole, fraction)) => (whole.is_empty() || is_digits(whole)) && is_digits(fraction),
        None => is_digits(unsigned),
    }
}

pub fn lex(text: &str) -> Lexed {
    let mut lexed = Lexed::default();
    let mut place = Place::BodyStart;
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let start = text.len() - rest.len();
        let spanning = |length: usize| Span::new(start, start + length);
        let length = if first == '#' {
            let length = rest.find(LINE_ENDS).unwrap_or(rest.len());
            lexed.comments.push(spanning(length));
            length
        } else if let Some((kind, length)) = token(first, rest, place) {
            if kind == Kind::Misquoted {
                let error = Diagnostic::error(spanning(length), format!("`{first}` is a typographic quote"));
                lexed.errors.push(error.with_hint("write a string between straight quotes: `\"`"));
            }
            lexed.tokens.push(Token { kind, span: spanning(length) });
            place = place.after(kind);
            length
        } else {
            lexed.unclosed_string = Some(spanning(1));
            break;
        };
        rest = rest[length..].trim_start();
    }
    lexed.tokens.push(Token { kind: Kind::End, span: Span::new(text.len(), text.len()) });
    lexed
}

impl Place {
    fn after(self, kind: Kind) -> Self {
        match (self, kind) {
            (_, Kind::Open) | (Self::BodyStart, Kind::Star) => Self::BodyStart,
            (Self::BodyStart, Kind::Slash) | (Self::Header, Kind::Name | Kind::Number | Kind::Comma) => Self::Header,
            _ => Self::Commands,
        }
    }
}

/// The kind and length of the token that `rest` starts with, or nothing for a string with no end.
fn token(first: char, rest: &str, place: Place) -> Option<(Kind, usize)> {
    let mark = match first {
        '!' => Kind::Bang,
        '=' => Kind::Equals,
        '*' => Kind::Star,
        '|' => Kind::Pipe,
        ';' => Kind::Semicolon,
        '{' => Kind::Open,
        '}' => Kind::Close,
        '/' if place != Place::Commands => Kind::Slash,
        ',' if place == Place::Header => Kind::Comma,
        '"' => return Some((Kind::String, string_length(rest)?)),
        _ if is_typographic_quote(first) => return Some((Kind::Misquoted, misquoted_length(first, rest))),
        _ => {
            let ends_word = |next| !is_name_character(next) || place == Place::Header && matches!(next, '/' | ',');
            let length = rest.find(ends_word).unwrap_or(rest.len());
            return Some((if is_number(&rest[..length]) { Kind::Number } else { Kind::Name }, length));
        }
    };
    Some((mark, 1))
}

fn string_length(rest: &str) -> Option<usize> {
    let mut bytes = rest.bytes().enumerate().skip(1);
    loop {
        match bytes.next()? {
            (offset, b'"') => return Some(offset + 1),
            (_, b'\\') => drop(bytes.next()),
            _ => {}
        }
    }
}

/// Reaches to the quote that was meant to close the string, if the line has one, so that a pair is one error.
fn misquoted_length(opening: char, rest: &str) -> usize {
    let inside = &rest[opening.len_utf8()..];
    let stop = inside.char_indices().find(|&(_, next)| {
        let is_apostrophe = next == '’' && opening != '‘';
        next == '"' || LINE_ENDS.contains(&next) || is_typographic_quote(next) && !is_apostrophe
    });
    let closed = stop.filter(|(_, next)| !LINE_ENDS.contains(next));
    opening.len_utf8() + closed.map_or(0, |(offset, closing)| offset + closing.len_utf8())
}
