//! Builds the tree by recursive descent. After an error it carries on with the next command, so that one pass reports
//! every independent mistake.

use std::collections::BTreeMap;
use std::rc::Rc;

use enigma_core::diagnostic::{Diagnostic, Span};
use enigma_core::limits::{NESTING, SOURCE_BYTES};

use crate::exits::{Exits, Standing};
use crate::lexer::{self, Kind, Token};
use crate::mistakes::Tokens;
use crate::string::unescape;
use crate::tree::{Body, Command, Ending, Name, Object, Reach, Step};

/// Past this many errors the text is hardly Enigma, and more would only bury the first.
const MOST_ERRORS: usize = 50;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LastSemicolon {
    Required,
    Optional,
}

pub fn parse(text: &str, reach: Reach, last_semicolon: LastSemicolon) -> (Rc<Body>, Vec<Diagnostic>) {
    if text.len() > SOURCE_BYTES {
        let message = format!("the text is longer than {} MiB", SOURCE_BYTES >> 20);
        return (parse("", reach, last_semicolon).0, vec![Diagnostic::error(Span::default(), message)]);
    }
    let lexed = lexer::lex(text);
    let tokens = Tokens { text, all: &lexed.tokens };
    let mut parser = Parser { tokens, position: 0, depth: 0, last_semicolon, errors: Vec::new() };
    let body = parser.body(0, reach);
    let mut errors = parser.errors;
    errors.extend(lexed.errors);
    if let Some(quote) = lexed.unclosed_string {
        // Strings and code have changed places from there on, so what was found there means nothing.
        let (unclosed, command_start) = tokens.unclosed_string(quote);
        errors.retain(|error| error.span.end <= command_start);
        errors.push(unclosed);
    } else {
        errors.extend(tokens.unclosed_block());
    }
    errors.sort_by_key(|error| error.span.start);
    errors.truncate(MOST_ERRORS);
    (Rc::new(body), errors)
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    position: usize,
    /// How many blocks are open.
    depth: usize,
    last_semicolon: LastSemicolon,
    errors: Vec<Diagnostic>,
}

impl Parser<'_> {
    fn peek(&self) -> Token {
        self.tokens.at(self.position)
    }

    fn advance(&mut self) -> Token {
        self.position += 1;
        self.previous()
    }

    fn previous(&self) -> Token {
        self.tokens.at(self.position - 1)
    }

    fn accept(&mut self, kind: Kind) -> Option<Token> {
        (self.peek().kind == kind).then(|| self.advance())
    }

    /// Finding the likely cause of an error takes time, which is not spent on those that will not be shown.
    fn report(&mut self, explain: impl FnOnce(Tokens) -> Diagnostic) {
        if self.errors.len() < MOST_ERRORS {
            self.errors.push(explain(self.tokens));
        }
    }

    fn name(&self, token: Token) -> Name {
        Name { text: self.tokens.source(token.span).into(), span: token.span }
    }

    /// Parses up to the `}` of a block, or to the end of the text.
    fn body(&mut self, start: u32, outer_reach: Reach) -> Body {
        let marked_before = self.accept(Kind::Star).is_some();
        let parameters = self.header();
        let marked_after = self.accept(Kind::Star).is_some();
        let reach = if marked_before || marked_after { Reach::Global } else { outer_reach };
        let mut commands = Vec::new();
        loop {
            match self.peek().kind {
                Kind::End => break,
                Kind::Close if self.depth > 0 => break,
                Kind::Close => {
                    let brace = self.advance().span;
                    self.report(|_| Diagnostic::error(brace, "this `}` closes no block").with_hint("remove it"));
                    self.steps(self.position, reach, &mut Vec::new());
                }
                Kind::Semicolon => self.position += 1,
                _ => commands.extend(self.command(reach)),
            }
        }
        let span = Span { start, end: self.peek().span.start };
        let (standing, exits) = (Standing::Function, Exits::of(&commands));
        Body { is_global: reach == Reach::Global, parameters, commands, standing, exits, span }
    }

    fn header(&mut self) -> Vec<Name> {
        let opening = self.position;
        let mut names = Vec::new();
        if self.accept(Kind::Slash).is_none() || self.accept(Kind::Slash).is_some() {
            return names;
        }
        let mut first_places = BTreeMap::new();
        while let Some(token) = self.accept(Kind::Name) {
            let name = self.name(token);
            let first = *first_places.entry(name.text.clone()).or_insert(name.span);
            if first != name.span {
                self.report(|_| {
                    Diagnostic::error(name.span, format!("`{}` stands twice in this header", name.text))
                        .with_hint("give each parameter a name of its own")
                        .with_related(first, "first named here")
                });
            }
            names.push(name);
            if self.accept(Kind::Slash).is_some() {
                return names;
            }
            if self.accept(Kind::Comma).is_none() {
                break;
            }
        }
        let fault = self.position;
        self.report(|tokens| tokens.malformed_header(opening, fault));
        self.position = self.tokens.header_end(fault).map_or(fault, |slash| slash + 1);
        names
    }

    /// Always consumes a token.
    fn command(&mut self, reach: Reach) -> Option<Command> {
        let first = self.position;
        let mut objects = Vec::new();
        while self.peek().kind.starts_object() {
            objects.push(self.object(reach));
        }
        if objects.is_empty() && self.peek().kind != Kind::Bang {
            self.report(|tokens| tokens.nothing_before(first));
            self.skip_command(reach);
            return None;
        }
        let mut steps = Vec::new();
        let ending = self.steps(first, reach, &mut steps).and_then(|()| self.ending(first, reach));
        if objects.is_empty() && steps.is_empty() {
            return None;
        }
        let ending = ending.unwrap_or(Ending::Semicolon);
        let mut command = Command { objects, steps, ending, span: self.tokens.at(first).span.to(self.previous().span) };
        command.mark_blocks();
        Some(command)
    }

    /// Gives nothing after an error.
    fn steps(&mut self, command_start: usize, reach: Reach, steps: &mut Vec<Step>) -> Option<()> {
        while matches!(self.peek().kind, Kind::Bang | Kind::Equals | Kind::Star) {
            let operator = self.position;
            steps.push(match (self.advance().kind, self.peek().kind) {
                (Kind::Bang, Kind::Name | Kind::Open) => Step::Call(self.object(reach)),
                (kind, Kind::Name) => {
                    let target = self.advance();
                    Step::Assign(self.name(target), if kind == Kind::Star { Reach::Global } else { reach })
                }
                _ => {
                    self.report(|tokens| tokens.malformed_step(command_start, operator));
                    self.skip_command(reach);
                    return None;
                }
            });
        }
        Some(())
    }

    fn ending(&mut self, command_start: usize, reach: Reach) -> Option<Ending> {
        if self.accept(Kind::Pipe).is_some() {
            return Some(Ending::Pipe);
        }
        // A block that the text leaves open has an error of its own.
        let may_end_bare = self.depth > 0 || self.last_semicolon == LastSemicolon::Optional;
        if self.accept(Kind::Semicolon).is_some() || self.peek().kind == Kind::End && may_end_bare {
            return Some(Ending::Semicolon);
        }
        let next = self.position;
        self.report(|tokens| tokens.missing_semicolon(command_start, next));
        if !self.tokens.starts_line(next) {
            self.skip_command(reach);
        }
        None
    }

    /// Drops the rest of a broken command, but still looks inside its blocks.
    fn skip_command(&mut self, reach: Reach) {
        loop {
            match self.peek().kind {
                Kind::End | Kind::Close => return,
                Kind::Open => drop(self.block(reach)),
                Kind::Semicolon | Kind::Pipe => return self.position += 1,
                _ => self.position += 1,
            }
        }
    }

    fn object(&mut self, reach: Reach) -> Object {
        if self.peek().kind == Kind::Open {
            return Object::Block(Rc::new(self.block(reach)));
        }
        let token = self.advance();
        match token.kind {
            Kind::Number => Object::Number(self.tokens.source(token.span).into(), token.span),
            Kind::String => {
                let value = unescape(self.tokens.text, token.span, |error| self.report(|_| error));
                match String::from_utf8(value) {
                    Ok(text) => Object::String(text.into(), token.span),
                    Err(error) => Object::Bytes(error.into_bytes().into(), token.span),
                }
            }
            _ => Object::Name(self.name(token)),
        }
    }

    fn block(&mut self, reach: Reach) -> Body {
        let brace = self.advance().span;
        if self.depth == NESTING {
            self.report(|_| {
                Diagnostic::error(brace, format!("blocks are nested more than {NESTING} deep"))
                    .with_hint("give some of the inner blocks names, and define them further out")
            });
            self.position = self.tokens.block_end(self.position);
        }
        self.depth += 1;
        let body = self.body(brace.end, reach);
        self.depth -= 1;
        if self.accept(Kind::Close).is_none() {
            self.last_semicolon = LastSemicolon::Optional;
        }
        body
    }
}
