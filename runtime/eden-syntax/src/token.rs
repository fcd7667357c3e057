//! The tokens of EDEN.

use enigma_core::diagnostic::{Diagnostic, Span};

use crate::tree::Literal;

/// Defines a function that gives the first of these texts that passes the test. Spelt out, each test is a few comparisons.
macro_rules! finder {
    ($(#[$doc:meta])* $name:ident, $test:expr, $($text:literal)*) => {
        $(#[$doc])*
        pub fn $name(text: &[u8]) -> Option<&'static str> {
            $(if $test(text, $text.as_bytes()) {
                return Some($text);
            })*
            None
        }
    };
}

finder! {
    keyword, PartialEq::eq,
    "auto" "para" "return" "break" "continue" "if" "else" "do" "while" "for" "switch" "case" "default" "shift" "append" "insert"
    "delete" "func" "proc" "procmacro" "is" "and" "or" "not" "eval" "bitand" "bitor"
}

finder! {
    /// The sign that `text` starts with. Each comes before any other that it starts with.
    sign, <[u8]>::starts_with,
    ";" "(" ")" "," "==" "=" "++" "+=" "+" "--" "-=" "-" "*" "//" "/" "%" "[" "]" "{" "}" "!=" "!" "<=" "<" ">=" ">" "&&" "&"
    "||" "~>" "?" ":" "#" "`" "$"
}

#[derive(Clone, Debug, PartialEq)]
pub enum TokenKind<'a> {
    Name(&'a str),
    /// A keyword or a sign.
    Fixed(&'static str),
    Literal(Literal),
    /// `$3`
    Argument(i32),
    /// Text that is no token. It is an error only once the parser needs it, so the statement before it still runs.
    Invalid(Box<Diagnostic>),
    /// A string or comment that the text ends inside.
    Unclosed(Box<Diagnostic>),
    End,
}

#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub kind: TokenKind<'a>,
    pub span: Span,
    pub line: u32,
}

impl Token<'_> {
    /// The keyword or sign that this is, or else the empty string.
    pub fn fixed(&self) -> &'static str {
        if let TokenKind::Fixed(text) = self.kind { text } else { "" }
    }

    /// How a diagnostic refers to this token.
    pub fn description(&self) -> String {
        match &self.kind {
            TokenKind::Name(text) | TokenKind::Fixed(text) => format!("`{text}`"),
            TokenKind::Argument(number) => format!("`${number}`"),
            TokenKind::Literal(Literal::Undefined) => "`@`".into(),
            TokenKind::Literal(Literal::String(_)) => "a string".into(),
            TokenKind::Literal(Literal::Char(_)) => "a character".into(),
            TokenKind::Literal(_) => "a number".into(),
            TokenKind::Invalid(_) | TokenKind::Unclosed(_) | TokenKind::End => "the end of the text".into(),
        }
    }
}
