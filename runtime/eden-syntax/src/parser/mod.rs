//! The parser's state, its steps over tokens, and its recovery from errors.

mod definition;
mod expression;
mod scope;
mod statement;

use std::mem;

use enigma_core::diagnostic::{Diagnostic, Span};
use enigma_core::limits::NESTING;
use enigma_core::stack;

use self::scope::{DistinctGlobals, Scope};
use crate::lexer::Lexer;
use crate::section::Section;
use crate::token::{Token, TokenKind};
use crate::tree::{Expression, GlobalId, Statement, Unit};

/// The table of global names, which outlives any one text.
pub trait Names {
    /// The number of `name`, which comes into being if it is new.
    fn mention(&mut self, name: &str) -> GlobalId;

    /// Whether this is a built-in or C function, which cannot be redefined and is no formula's source.
    fn is_fixed(&self, global: GlobalId) -> bool;
}

/// Reads a text one top-level statement at a time.
pub struct Reader<'a> {
    lexer: Lexer<'a>,
    next: Token<'a>,
    /// The span and line of the token before `next`.
    previous: (Span, u32),
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self::at(text, 0, 1)
    }

    /// Starts at `offset`, which is in this `line`.
    pub fn at(text: &'a [u8], offset: usize, line: u32) -> Self {
        let mut lexer = Lexer::at(text, offset, line);
        Self { next: lexer.next_token(), lexer, previous: (Span::new(offset, offset), line) }
    }

    /// The section that starts before the next statement, if one does. Reading goes on in it as EDEN, unless it is skipped.
    ///
    /// A `%` line inside a statement starts none.
    pub fn next_section(&mut self) -> Option<Section> {
        let (text, (offset, line)) = (self.lexer.text, self.lexer.heading?);
        let section = Section::at(text, offset, line);
        *self = Self::at(text, section.body.start, line + 1);
        Some(section)
    }

    pub fn skip(&mut self, section: &Section) {
        let text = self.lexer.text;
        let lines = text[section.body.clone()].iter().filter(|byte| **byte == b'\n').count() as u32;
        *self = Self::at(text, section.body.end, section.line + 1 + lines);
    }

    pub fn is_at_section(&self) -> bool {
        self.lexer.heading.is_some()
    }

    /// Where the next section or statement starts.
    pub fn position(&self) -> usize {
        self.lexer.heading.map_or(self.next.span.start as usize, |(offset, _)| offset)
    }

    /// The next statement, or the errors in it, of which there is at least one. Reading can go on after either.
    pub fn next_unit(&mut self, names: &mut dyn Names) -> Option<Result<Unit, Vec<Diagnostic>>> {
        if self.next.kind == TokenKind::End {
            return None;
        }
        let mut parser = Parser {
            reader: self,
            names,
            scope: Scope::default(),
            depth: 0,
            frozen: Vec::new(),
            holes: Vec::new(),
            mentions: DistinctGlobals::default(),
            errors: Vec::new(),
        };
        let statement = parser.statement_or_recover();
        let Parser { frozen, mentions, errors, .. } = parser;
        let unit = Unit { statement, frozen, mentions: mentions.into_list(), last_line: self.previous.1 };
        Some(if errors.is_empty() { Ok(unit) } else { Err(errors) })
    }
}

type Parsed<T> = Result<T, Box<Diagnostic>>;

/// Parses one top-level statement.
struct Parser<'a, 'r> {
    reader: &'r mut Reader<'a>,
    names: &'r mut dyn Names,
    scope: Scope<'a>,
    depth: usize,
    frozen: Vec<Expression>,
    /// Each outermost `eval(...)` so far, with its index in `frozen`.
    holes: Vec<(Span, usize)>,
    mentions: DistinctGlobals,
    errors: Vec<Diagnostic>,
}

impl<'a> Parser<'a, '_> {
    fn peek(&self) -> &Token<'a> {
        &self.reader.next
    }

    fn advance(&mut self) -> Token<'a> {
        let token = mem::replace(&mut self.reader.next, self.reader.lexer.next_token());
        self.reader.previous = (token.span, token.line);
        token
    }

    fn previous_span(&self) -> Span {
        self.reader.previous.0
    }

    #[inline(always)]
    fn at(&self, fixed: &str) -> bool {
        self.peek().fixed() == fixed
    }

    fn eat(&mut self, fixed: &str) -> bool {
        let found = self.at(fixed);
        if found {
            self.advance();
        }
        found
    }

    fn expect(&mut self, fixed: &str) -> Parsed<Span> {
        if self.eat(fixed) { Ok(self.previous_span()) } else { Err(self.expected(&format!("`{fixed}`"))) }
    }

    /// Takes the partner of the bracket at `opening`.
    fn close(&mut self, fixed: &str, opening: Span) -> Parsed<Span> {
        self.expect(fixed).map_err(|error| match self.peek().kind {
            TokenKind::End => {
                Diagnostic::error(opening, "this is never closed").with_hint(format!("it needs a `{fixed}`")).into()
            }
            TokenKind::Invalid(_) | TokenKind::Unclosed(_) => error,
            _ => error.with_related(opening, "to close this").into(),
        })
    }

    /// Takes the `;` that ends a statement. One that is missing at the end of a line does not stop the parse.
    fn end_statement(&mut self) -> Parsed<()> {
        let is_sound = !matches!(self.peek().kind, TokenKind::Invalid(_) | TokenKind::Unclosed(_));
        let is_over = self.peek().line > self.reader.previous.1 || self.at("}") || self.peek().kind == TokenKind::End;
        if is_sound && is_over && !self.at(";") {
            self.complain(self.previous_span(), "this statement has no `;`", "add `;` after this");
            return Ok(());
        }
        self.expect(";").map(drop)
    }

    fn expected(&self, wanted: &str) -> Box<Diagnostic> {
        let token = self.peek();
        let span = match &token.kind {
            TokenKind::Invalid(error) | TokenKind::Unclosed(error) => return error.clone(),
            TokenKind::End => self.previous_span(),
            _ => token.span,
        };
        Diagnostic::error(span, format!("expected {wanted}, found {}", token.description())).into()
    }

    /// Records an error that does not stop the parse.
    fn complain(&mut self, span: Span, message: impl Into<String>, hint: impl Into<String>) {
        self.errors.push(Diagnostic::error(span, message).with_hint(hint));
    }

    /// Counts one more level of nesting. [`Self::nested`] takes it back.
    fn deepen(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth <= NESTING {
            return Ok(());
        }
        let error = Diagnostic::error(self.previous_span(), format!("this is nested more than {NESTING} deep"));
        Err(error.with_hint("move the inner part into a function or a variable").into())
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let depth = self.depth;
        let result = self.deepen().and_then(|()| stack::with_room(|| parse(self)));
        self.depth = depth;
        result
    }

    /// Items with commas between them, up to but not including `closing`.
    fn separated<T>(&mut self, closing: &str, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        if !self.at(closing) {
            items.push(item(self)?);
            while self.eat(",") {
                items.push(item(self)?);
            }
        }
        Ok(items)
    }

    fn statement_or_recover(&mut self) -> Statement {
        let (start, is_for) = (self.peek().span, self.at("for"));
        self.statement().unwrap_or_else(|error| {
            self.errors.push(*error);
            if self.peek().span == start && self.at("}") {
                self.advance();
            } else {
                self.skip_statement(is_for);
            }
            Statement::Block(Vec::new())
        })
    }

    /// Skips to where the next statement is likely to start. The head of a `for` has `;` inside it.
    fn skip_statement(&mut self, mut is_in_head: bool) {
        let mut depth = 0;
        while self.peek().kind != TokenKind::End && !(depth == 0 && self.at("}")) {
            let fixed = self.advance().fixed();
            depth += i32::from(fixed == "{") - i32::from(fixed == "}");
            is_in_head &= !matches!(fixed, ")" | "{");
            if depth == 0 && !is_in_head && matches!(fixed, ";" | "}") && !self.at("else") {
                return;
            }
        }
    }
}
