//! Cuts source text into tokens.

use enigma_core::cursor::{Cursor, is_blank};
use enigma_core::diagnostic::{Diagnostic, Span};

use crate::languages::sigma::Dialect;

pub const TERMINATOR: &str = "‼";

const KEYWORDS: [&str; 23] = [
    "var", "func", "for", "foreach", "when", "loop", "of", "if", "butif", "but", "change", "case", "nocase", "and",
    "or", "not", "nand", "nor", "xor", "xnor", "true", "fals", "nothing",
];

/// In the later dialect these are names.
const FIRST_KEYWORDS: [&str; 8] = ["implies", "num", "str", "tf", "arr", "take", "end", "fall"];

/// Each comes before those that it starts with.
const SYMBOLS: [&str; 39] = [
    "//<-", "+<-", "-<-", "*<-", "/<-", "%<-", "^<-", "!??", "<-", "<?", ">?", "??", "!?", "!~", "++", "--", "//", "+",
    "-", "*", "/", "%", "^", "<", ">", "≤", "≥", "?", "~", "!", ".", "{", "}", "(", ")", "[", "]", "»", "«",
];

/// What other languages write, the symbol that Sigma has for it, and the purpose of that symbol.
const FOREIGN: [(&str, &str, &str); 15] = [
    ("==", "?", "to compare"),
    ("!=", "!?", "to compare"),
    ("<=", "<?", "for \"at most\""),
    (">=", ">?", "for \"at least\""),
    ("+=", "+<-", "to add and assign"),
    ("-=", "-<-", "to subtract and assign"),
    ("*=", "*<-", "to multiply and assign"),
    ("/=", "/<-", "to divide and assign"),
    ("%=", "%<-", "to assign the remainder"),
    ("^=", "^<-", "to assign the power"),
    ("&&", "and", "to require both"),
    ("||", "or", "to require either"),
    (">>", "»", "to open a block"),
    ("<<", "«", "to close a block"),
    (";", TERMINATOR, "to end a statement"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    Number,
    Str,
    /// A keyword or a symbol.
    Fixed,
    /// Text that has been reported already.
    Invalid,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    /// For a str, what lies between the quotes.
    pub text: &'a str,
    pub span: Span,
    /// Whether a blank or a comment comes before it.
    pub is_spaced: bool,
}

impl Token<'_> {
    pub fn is(&self, fixed: &str) -> bool {
        self.kind == Kind::Fixed && self.text == fixed
    }

    pub fn is_keyword(&self) -> bool {
        self.kind == Kind::Fixed && self.text.starts_with(|first: char| first.is_ascii_alphabetic())
    }
}

/// The tokens, of which the last is [`Kind::End`], and the errors.
pub fn tokens(text: &str, dialect: Dialect) -> (Vec<Token<'_>>, Vec<Diagnostic>) {
    let mut lexer = Lexer { cursor: Cursor::new(text), dialect, errors: Vec::new() };
    if lexer.cursor.eat("#!") {
        lexer.cursor.eat_through("\n");
    }
    let mut tokens = Vec::new();
    loop {
        let is_spaced = lexer.skip_blanks();
        let start = lexer.cursor.offset();
        let Some((kind, text)) = lexer.token(start) else { continue };
        tokens.push(Token { kind, text, span: lexer.cursor.span_from(start), is_spaced });
        if kind == Kind::End {
            return (tokens, lexer.errors);
        }
    }
}

struct Lexer<'a> {
    cursor: Cursor<'a>,
    dialect: Dialect,
    errors: Vec<Diagnostic>,
}

impl<'a> Lexer<'a> {
    fn report(&mut self, span: Span, message: impl Into<String>, hint: impl Into<String>) {
        if self.errors.len() < super::MOST_ERRORS {
            self.errors.push(Diagnostic::error(span, message).with_hint(hint));
        }
    }

    fn skip_blanks(&mut self) -> bool {
        let start = self.cursor.offset();
        loop {
            self.cursor.eat_while(is_blank);
            let opening = self.cursor.offset();
            if self.cursor.eat("\\.") {
                if self.cursor.eat_through(".\\").is_none() {
                    self.report(Span::new(opening, opening + 2), "this comment is never closed", "close it with `.\\`");
                }
            } else if self.cursor.eat("\\") {
                self.cursor.eat_through("\n");
            } else {
                return self.cursor.offset() > start;
            }
        }
    }

    /// Gives no token for text that the program reads best without.
    fn token(&mut self, start: usize) -> Option<(Kind, &'a str)> {
        let Some(first) = self.cursor.peek() else { return Some((Kind::End, "")) };
        if first.is_ascii_alphabetic() || first == '_' {
            let word = self.cursor.eat_while(|character| character.is_ascii_alphanumeric() || character == '_');
            let is_keyword =
                KEYWORDS.contains(&word) || self.dialect == Dialect::Spaces && FIRST_KEYWORDS.contains(&word);
            return Some((if is_keyword { Kind::Fixed } else { Kind::Name }, word));
        }
        if first.is_ascii_digit() {
            return Some(self.number(start));
        }
        if self.cursor.eat("\"") {
            return Some(self.string(start));
        }
        if self.cursor.eat(TERMINATOR) {
            self.cursor.eat("\u{FE0F}");
            return Some((Kind::Fixed, TERMINATOR));
        }
        if self.dialect == Dialect::Commas && self.cursor.eat(",") {
            return Some((Kind::Fixed, ","));
        }
        if let Some((foreign, own, purpose)) = FOREIGN.into_iter().find(|(foreign, ..)| self.cursor.eat(foreign)) {
            let span = self.cursor.span_from(start);
            self.report(span, format!("Sigma has no `{foreign}`"), format!("write `{own}` {purpose}"));
            return Some((Kind::Fixed, own));
        }
        match SYMBOLS.into_iter().find(|symbol| self.cursor.eat(symbol)) {
            Some(symbol) => Some((Kind::Fixed, symbol)),
            None => self.stray(start, first),
        }
    }

    fn number(&mut self, start: usize) -> (Kind, &'a str) {
        let mut points = 0;
        self.cursor.eat_while(|character| character.is_ascii_digit());
        while self.cursor.peek_second().is_some_and(|second| second.is_ascii_digit()) && self.cursor.eat(".") {
            self.cursor.eat_while(|character| character.is_ascii_digit());
            points += 1;
        }
        if points > 1 {
            self.report(self.cursor.span_from(start), "this number has several points", "a number has at most one");
            return (Kind::Invalid, "");
        }
        (Kind::Number, self.cursor.text_from(start))
    }

    fn string(&mut self, start: usize) -> (Kind, &'a str) {
        let Some(inside) = self.cursor.eat_through("\"") else {
            self.report(Span::new(start, start + 1), "this string is never closed", "close it with `\"`");
            return (Kind::Invalid, "");
        };
        (Kind::Str, inside)
    }

    fn stray(&mut self, start: usize, character: char) -> Option<(Kind, &'a str)> {
        self.cursor.advance();
        let span = self.cursor.span_from(start);
        let hint = match character {
            ',' => "separate items with spaces alone",
            '=' => "write `<-` to assign, or `?` to compare",
            '“' | '”' | '‘' | '’' | '\'' => "write a string between plain `\"` quotes",
            '#' => "a comment starts with `\\`",
            _ if character.is_alphabetic() => "a name has only ASCII letters, digits and `_`",
            _ => "it may stand only in a string or a comment",
        };
        let shown = match character.escape_debug().len() > 2 {
            true => format!("U+{:04X}", u32::from(character)),
            false => format!("`{character}`"),
        };
        self.report(span, format!("Sigma has no {shown}"), hint);
        match character {
            ',' => None,
            '#' => self.cursor.eat_through("\n").and(None),
            _ => Some((Kind::Invalid, "")),
        }
    }
}
