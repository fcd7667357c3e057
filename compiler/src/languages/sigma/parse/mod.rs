//! Turns source text into a syntax tree. After an error it goes on at the next statement, to report several at once.

mod expression;
mod lexer;
mod statement;

use enigma_core::diagnostic::{Diagnostic, Span};
use enigma_core::limits::NESTING;
use lexer::{Kind, TERMINATOR, Token};

use super::Dialect;
use super::syntax::{Block, Name};

/// Past this many, further errors would tell the user nothing more.
const MOST_ERRORS: usize = 50;

/// The program with its warnings, or else its errors.
pub fn parse(text: &str, dialect: Dialect) -> Result<(Block<'_>, Vec<Diagnostic>), Vec<Diagnostic>> {
    let (tokens, errors) = lexer::tokens(text, dialect);
    let mut parser =
        Parser { dialect, tokens, position: 0, depth: 0, function_tokens: 0, errors, warnings: Vec::new() };
    let mut program = parser.statements();
    while parser.peek().kind != Kind::End {
        let stray = parser.advance();
        parser.report(Diagnostic::error(stray.span, "this `«` closes no block").with_hint("remove it"));
        parser.eat(TERMINATOR);
        program.extend(parser.statements());
    }
    if parser.errors.is_empty() { Ok((program, parser.warnings)) } else { Err(parser.errors) }
}

/// Proof that an error has been reported.
struct Reported;

type Parsed<T> = Result<T, Reported>;

struct Parser<'a> {
    dialect: Dialect,
    tokens: Vec<Token<'a>>,
    position: usize,
    depth: usize,
    /// How many of the tokens so far lie in the bodies of functions that have ended.
    function_tokens: usize,
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
}

impl<'a> Parser<'a> {
    fn ahead(&self, distance: usize) -> Token<'a> {
        self.tokens[(self.position + distance).min(self.tokens.len() - 1)]
    }

    fn peek(&self) -> Token<'a> {
        self.ahead(0)
    }

    fn previous(&self) -> Token<'a> {
        self.tokens[self.position.saturating_sub(1)]
    }

    fn advance(&mut self) -> Token<'a> {
        let token = self.peek();
        self.position += usize::from(token.kind != Kind::End);
        token
    }

    fn eat(&mut self, fixed: &str) -> bool {
        let is_next = self.peek().is(fixed);
        self.position += usize::from(is_next);
        is_next
    }

    fn report(&mut self, error: Diagnostic) -> Reported {
        // Whatever goes wrong at invalid text, or at an end that an earlier error hid, follows from that error.
        let is_knock_on = match self.peek().kind {
            Kind::Invalid => true,
            Kind::End => self.previous().kind == Kind::Invalid || self.errors.iter().any(|e| e.span == error.span),
            _ => false,
        };
        if !is_knock_on && self.errors.len() < MOST_ERRORS {
            self.errors.push(error);
        }
        Reported
    }

    /// An error at the next token.
    fn unexpected(&self, wanted: &str) -> Diagnostic {
        let token = self.peek();
        let (span, found) = match token.kind {
            Kind::End => (self.previous().span, "the end of the file".into()),
            Kind::Str => (token.span, "a string".into()),
            _ => (token.span, format!("`{}`", token.text)),
        };
        Diagnostic::error(span, format!("expected {wanted}, but found {found}"))
    }

    fn expect(&mut self, fixed: &str, hint: &str) -> Parsed<Span> {
        match self.peek().is(fixed) {
            true => Ok(self.advance().span),
            false => Err(self.report(self.unexpected(&format!("`{fixed}`")).with_hint(hint))),
        }
    }

    /// Expects the `closer` that matches the token at `opening`.
    fn close(&mut self, closer: &str, opening: Span) -> Parsed<()> {
        if self.eat(closer) {
            return Ok(());
        }
        let error = match self.peek().kind {
            Kind::End => {
                Diagnostic::error(opening, "this is never closed").with_hint(format!("close it with `{closer}`"))
            }
            _ => self.unexpected(&format!("`{closer}`")).with_related(opening, "to close this"),
        };
        Err(self.report(error))
    }

    /// In the later dialect, takes the comma after an item. One that `is_last` may do without.
    fn separator(&mut self, is_last: bool) -> Parsed<()> {
        match self.dialect == Dialect::Spaces || is_last {
            true => Ok(()),
            false => self.expect(",", "commas separate items in this dialect").map(drop),
        }
    }

    fn name(&mut self) -> Parsed<Name<'a>> {
        let token = self.peek();
        if token.kind == Kind::Name {
            self.advance();
            return Ok(Name { text: token.text, span: token.span });
        }
        let mut error = self.unexpected("a name");
        error.hint = token.is_keyword().then(|| format!("`{}` is a reserved word", token.text));
        Err(self.report(error))
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == NESTING {
            let error = Diagnostic::error(self.peek().span, format!("this is nested more than {NESTING} levels deep"));
            return Err(self.report(error.with_hint("move a part of it into a variable or a function")));
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    /// Skips the rest of the statement that began at token `start`.
    fn recover(&mut self, start: usize) {
        let has_terminators_in_header = self.tokens[start].is("for") || self.tokens[start].is("foreach");
        let level = |token: &Token| isize::from(token.is("»")) - isize::from(token.is("«"));
        let mut open_blocks: isize = self.tokens[start..self.position].iter().map(level).sum();
        while self.peek().kind != Kind::End && (open_blocks > 0 || !self.peek().is("«")) {
            let token = self.advance();
            open_blocks += level(&token);
            if open_blocks > 0 {
                continue;
            }
            if token.is(TERMINATOR) && !has_terminators_in_header {
                return;
            }
            if token.is("«") && !self.peek().is("but") && !self.peek().is("butif") {
                self.eat(TERMINATOR);
                return;
            }
        }
    }
}
