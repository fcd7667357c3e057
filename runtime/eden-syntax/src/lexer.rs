//! Splits text into tokens. It reads bytes, because `execute` may be given a string that is not UTF-8.

use enigma_core::diagnostic::{Diagnostic, Span};
use enigma_core::utf8;

use crate::token::{Token, TokenKind, keyword, sign};
use crate::tree::Literal;

pub struct Lexer<'a> {
    pub text: &'a [u8],
    offset: usize,
    line: u32,
    /// The offset and line of the first `%` line between the last token and the one before.
    pub heading: Option<(usize, u32)>,
}

/// Whether `text` ends inside a string, a comment or brackets.
pub fn is_unfinished(text: &[u8]) -> bool {
    let (mut lexer, mut depth) = (Lexer::new(text), 0);
    loop {
        match lexer.next_token().kind {
            TokenKind::Fixed("(" | "[" | "{") => depth += 1,
            TokenKind::Fixed(")" | "]" | "}") => depth -= 1,
            TokenKind::Unclosed(_) => return true,
            TokenKind::End => return depth > 0,
            _ => {}
        }
    }
}

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// The value of `digits`, wrapped to 32 bits. A digit counts at face value even if it is too large for the base.
fn wrapped(digits: &str, base: u32) -> i32 {
    let digits = digits.chars().filter_map(|digit| digit.to_digit(16));
    digits.fold(0u32, |total, digit| total.wrapping_mul(base).wrapping_add(digit)) as i32
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self::at(text, 0, 1)
    }

    pub fn at(text: &'a [u8], offset: usize, line: u32) -> Self {
        Self { text, offset, line, heading: None }
    }

    pub fn next_token(&mut self) -> Token<'a> {
        self.heading = None;
        let unclosed_comment = self.skip_blanks();
        let (start, line) = (self.offset, self.line);
        let kind = unclosed_comment.unwrap_or_else(|| self.token_kind());
        Token { kind, span: Span::new(start, self.offset), line }
    }

    fn rest(&self) -> &'a [u8] {
        &self.text[self.offset..]
    }

    fn next_byte(&mut self) -> Option<u8> {
        let byte = *self.rest().first()?;
        self.offset += 1;
        self.line += u32::from(byte == b'\n');
        Some(byte)
    }

    #[inline]
    fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text.as_bytes());
        self.offset += if found { text.len() } else { 0 };
        found
    }

    /// `test` must refuse a newline. The result is empty unless it is UTF-8.
    #[inline]
    fn take_while(&mut self, test: impl Fn(u8) -> bool) -> &'a str {
        let start = self.offset;
        self.offset += self.rest().iter().take_while(|&&byte| test(byte)).count();
        self.since(start)
    }

    fn since(&self, start: usize) -> &'a str {
        std::str::from_utf8(&self.text[start..self.offset]).unwrap_or_default()
    }

    fn invalid(&self, start: usize, message: String, hint: &str) -> TokenKind<'a> {
        TokenKind::Invalid(Box::new(Diagnostic::error(Span::new(start, self.offset), message).with_hint(hint)))
    }

    fn unclosed(opening: Span, what: &str, hint: &str) -> TokenKind<'a> {
        TokenKind::Unclosed(Box::new(
            Diagnostic::error(opening, format!("this {what} is never closed")).with_hint(hint),
        ))
    }

    /// Skips spaces, comments and the lines that start sections.
    fn skip_blanks(&mut self) -> Option<TokenKind<'a>> {
        loop {
            let start = self.offset;
            match self.rest() {
                [b' ' | b'\t'..=b'\r', ..] => drop(self.next_byte()),
                [0xC2, 0xA0, ..] => self.offset += 2,
                [b'#', b'#', ..] => self.skip_line(),
                [b'#', b'!', ..] if start == 0 => self.skip_line(),
                [b'%', ..] if start == 0 || self.text[start - 1] == b'\n' => {
                    self.heading.get_or_insert((start, self.line));
                    self.skip_line();
                }
                [b'/', b'*', ..] => {
                    if !self.skip_comment() {
                        let hint = "comments nest, so each `/*` needs its own `*/`";
                        return Some(Self::unclosed(Span::new(start, start + 2), "comment", hint));
                    }
                }
                _ => return None,
            }
        }
    }

    fn skip_line(&mut self) {
        self.offset += self.rest().iter().take_while(|&&byte| byte != b'\n').count();
    }

    /// Gives false if the text ends first.
    fn skip_comment(&mut self) -> bool {
        let mut depth = 0;
        loop {
            if self.eat("/*") {
                depth += 1;
            } else if self.eat("*/") {
                depth -= 1;
                if depth == 0 {
                    return true;
                }
            } else if self.next_byte().is_none() {
                return false;
            }
        }
    }

    fn token_kind(&mut self) -> TokenKind<'a> {
        match self.rest() {
            [] => TokenKind::End,
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => self.number(),
            [first, ..] if is_name_byte(*first) => {
                let word = self.take_while(is_name_byte);
                keyword(word.as_bytes()).map_or(TokenKind::Name(word), TokenKind::Fixed)
            }
            // With no virtual agents, a name in the root context is that name.
            [b'~', b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                self.offset += 1;
                TokenKind::Name(self.take_while(is_name_byte))
            }
            [b'"', ..] => self.string(),
            [b'\'', ..] => self.character(),
            [b'@', ..] => {
                self.offset += 1;
                TokenKind::Literal(Literal::Undefined)
            }
            [b'$', b'0'..=b'9', ..] => {
                self.offset += 1;
                TokenKind::Argument(self.take_while(|byte| byte.is_ascii_digit()).parse().unwrap_or(i32::MAX))
            }
            rest => match sign(rest) {
                Some(sign) => {
                    self.offset += sign.len();
                    TokenKind::Fixed(sign)
                }
                None => self.stray(),
            },
        }
    }

    fn stray(&mut self) -> TokenKind<'a> {
        let start = self.offset;
        let (code, length) = utf8::decode_first(self.rest());
        self.offset += length;
        let character = char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER);
        let hint = match character {
            '|' => "write `||`, `or` or `bitor`",
            '^' => "write `pow(x, y)` for a power",
            '~' => "`~` stands only before a name, or in `~>`",
            '“' | '”' | '‘' | '’' => "write straight quotes",
            _ => "it can only stand in a string or a comment",
        };
        self.invalid(start, format!("unexpected character `{}`", character.escape_debug()), hint)
    }

    fn number(&mut self) -> TokenKind<'a> {
        let start = self.offset;
        let literal = if self.eat("0x") || self.eat("0X") {
            let digits = self.take_while(|byte| byte.is_ascii_hexdigit());
            (!digits.is_empty()).then(|| Literal::Int(wrapped(digits, 16)))
        } else {
            let whole = self.take_while(|byte| byte.is_ascii_digit());
            if self.eat(".") {
                self.take_while(|byte| byte.is_ascii_digit());
            }
            if self.eat("e") || self.eat("E") {
                let _ = self.eat("+") || self.eat("-");
                self.take_while(|byte| byte.is_ascii_digit());
            }
            match self.since(start) == whole {
                true => Some(Literal::Int(wrapped(whole, if whole.starts_with('0') { 8 } else { 10 }))),
                false => self.since(start).parse().ok().map(Literal::Float),
            }
        };
        let excess = self.take_while(|byte| is_name_byte(byte) || byte == b'.');
        match literal {
            Some(literal) if excess.is_empty() => TokenKind::Literal(literal),
            _ => {
                let message = format!("`{}` is not a number", self.since(start));
                self.invalid(start, message, "numbers look like 12, 017, 0x1F, 1.5 or 1e-3")
            }
        }
    }

    /// What stands between a pair of quotes, or nothing if the closing one is missing.
    fn quoted(&mut self, quote: u8) -> Option<Vec<u8>> {
        self.offset += 1;
        let mut bytes = Vec::new();
        loop {
            match self.next_byte()? {
                byte if byte == quote => return Some(bytes),
                b'\n' if quote == b'\'' && !bytes.is_empty() => return None,
                b'\\' => bytes.push(self.escape()?),
                byte => bytes.push(byte),
            }
        }
    }

    fn escape(&mut self) -> Option<u8> {
        let (start, digits) = (self.offset, self.rest().iter().take(3).take_while(|it| it.is_ascii_digit()).count());
        if digits > 0 {
            self.offset += digits;
            return Some(wrapped(self.since(start), 8) as u8);
        }
        Some(match self.next_byte()? {
            b'b' => 0x08,
            b'f' => 0x0C,
            b'n' => b'\n',
            b'r' => b'\r',
            b't' => b'\t',
            other => other,
        })
    }

    fn string(&mut self) -> TokenKind<'a> {
        let opening = Span::new(self.offset, self.offset + 1);
        let Some(mut bytes) = self.quoted(b'"') else { return Self::unclosed(opening, "string", "end it with `\"`") };
        bytes.truncate(bytes.iter().position(|&byte| byte == 0).unwrap_or(bytes.len()));
        TokenKind::Literal(Literal::String(bytes))
    }

    fn character(&mut self) -> TokenKind<'a> {
        let start = self.offset;
        match self.quoted(b'\'').as_deref() {
            Some(&[byte]) => TokenKind::Literal(Literal::Char(byte)),
            Some(_) => self.invalid(start, "a character is exactly one byte".into(), "a string takes double quotes"),
            None => {
                let error = Diagnostic::error(Span::new(start, start + 1), "this character is never closed");
                TokenKind::Invalid(Box::new(error.with_hint("end it with `'`")))
            }
        }
    }
}
