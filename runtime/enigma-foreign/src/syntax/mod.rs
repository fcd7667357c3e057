//! Reads C declarations, as people paste them from a manual page or a header. An error is a sentence for the user.
//!
//! ```text
//! text → lexer → preprocessor → stream → parser → types
//! ```
//!
//! gcc is the reference. What would bear on a layout or a call, and is not understood, is refused.

mod attributes;
mod constant;
mod declaration;
mod declarator;
mod enumeration;
mod lexer;
mod literal;
mod macros;
mod number;
mod predefined;
mod preprocessor;
mod readings;
mod record;
mod specifiers;
mod standard;
mod stream;

use std::cell::Cell;
use std::collections::BTreeMap;

use enigma_core::limits::NESTING;
use enigma_core::stack;
use number::Constant;
use readings::Reader;
pub(crate) use standard::wide_char;
use stream::Stream;

use crate::format::Formatted;
use crate::platform::Platform;
use crate::types::{Layout, Type};

type Parsed<T = ()> = Result<T, String>;

const NOTHING_DECLARED: &str = "no function or variable is declared";

/// A function or a variable.
pub struct Declared {
    pub name: String,
    /// What the library calls it, which `asm("...")` can make different.
    pub symbol: String,
    pub kind: Type,
    /// Whether it is of the family of `printf` or `scanf`.
    pub formatted: Option<Formatted>,
}

/// Reads one function or variable, and the definitions of types around it.
pub fn parse_declaration(text: &str, platform: Platform) -> Parsed<Declared> {
    let agree = |one: &Declared, other: &Declared| one.symbol == other.symbol && one.kind.agrees_with(&other.kind);
    Reader { parse: |parser| parser.sole_declaration(), agree }.read(text, platform)
}

/// Reads a type, which definitions may precede. If there are only definitions, the last one is meant.
pub fn parse_type(text: &str, platform: Platform) -> Parsed<Type> {
    Reader { parse: |parser| parser.last_type(), agree: Type::agrees_with }.read(text, platform)
}

#[derive(Clone)]
struct Qualified {
    kind: Type,
    is_const: bool,
    /// What an attribute has put in place of the type's own alignment.
    align: Option<usize>,
}

impl From<Type> for Qualified {
    fn from(kind: Type) -> Self {
        Self { kind, is_const: false, align: None }
    }
}

impl Qualified {
    fn layout_on(&self, platform: Platform) -> Parsed<Layout> {
        self.kind.layout_on(platform).map(|own| Layout { align: self.align.unwrap_or(own.align), ..own })
    }
}

/// Bounds the work for one text, which macros and typedefs can multiply. The unit is a step to one part of a type.
#[derive(Default)]
struct Budget {
    spent: Cell<usize>,
}

impl Budget {
    fn spend(&self, steps: usize) -> Parsed {
        self.spent.set(self.spent.get().saturating_add(steps));
        if self.spent.get() > 1 << 24 { Err("the C text is too long".into()) } else { Ok(()) }
    }

    fn spend_tokens(&self, count: usize) -> Parsed {
        self.spend(count.saturating_mul(16))
    }
}

struct Parser<'b, 'a> {
    platform: Platform,
    budget: &'b Budget,
    stream: Stream<'a>,
    depth: usize,
    /// How many bodies of structs and unions enclose the next token.
    records_open: usize,
    typedefs: BTreeMap<&'a str, Qualified>,
    /// By their whole names: `struct tm`.
    tags: BTreeMap<String, Type>,
    constants: BTreeMap<&'a str, Constant>,
}

impl<'b, 'a> Parser<'b, 'a> {
    fn new(platform: Platform, budget: &'b Budget) -> Self {
        let (stream, typedefs, tags, constants) = Default::default();
        Self { platform, budget, stream, depth: 0, records_open: 0, typedefs, tags, constants }
    }

    /// The token that many places ahead, which is empty past the end.
    fn peek(&self, ahead: usize) -> &'a str {
        self.stream.tokens.get(self.stream.position + ahead).copied().unwrap_or_default()
    }

    /// The last token that was read, which is empty at the start.
    fn previous(&self) -> &'a str {
        self.stream.tokens.get(self.stream.position.wrapping_sub(1)).copied().unwrap_or_default()
    }

    fn is_at_end(&self) -> bool {
        self.peek(0).is_empty()
    }

    fn advance(&mut self) -> &'a str {
        let token = self.peek(0);
        self.stream.position += 1;
        token
    }

    fn eat(&mut self, token: &str) -> bool {
        let is_next = self.peek(0) == token;
        self.stream.position += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, token: &str) -> Parsed {
        if self.eat(token) { Ok(()) } else { Err(self.unexpected(&format!("`{token}`"))) }
    }

    fn unexpected(&self, wanted: &str) -> String {
        let after = if self.previous().is_empty() { String::new() } else { format!(" after `{}`", self.previous()) };
        match self.peek(0) {
            "" => format!("expected {wanted}{after}, but the C text ends"),
            found => format!("expected {wanted}{after}, but found `{found}`"),
        }
    }

    /// Moves past the bracket that comes next and all that it encloses, and gives those tokens.
    fn group(&mut self) -> Parsed<&[&'a str]> {
        let (group, _) = lexer::split_group(&self.stream.tokens[self.stream.position..])?;
        self.budget.spend(group.len())?;
        self.stream.position += group.len();
        Ok(group)
    }

    /// Every recursion of the parser passes through here.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == NESTING {
            return Err(too_complex());
        }
        self.depth += 1;
        let parsed = stack::with_room(|| parse(self));
        self.depth -= 1;
        parsed
    }
}

fn too_complex() -> String {
    "the C text is nested too deeply".into()
}

#[cfg(test)]
mod tests;
