//! Reads C declarations, as people paste them from a manual page or a header. An error is a sentence for the user.

mod constant;
mod declarator;
mod lexer;
mod specifiers;
mod standard;

use std::collections::BTreeMap;

use declarator::Naming;
use enigma_core::limits::NESTING;
use enigma_core::stack;

use crate::types::Type;

type Parsed<T = ()> = Result<T, String>;

/// A function or a variable.
pub struct Declared {
    pub name: String,
    /// What the library calls it, which `asm("...")` can make different.
    pub symbol: String,
    pub kind: Type,
}

/// Reads one function or variable, and the definitions of types around it.
pub fn parse_declaration(text: &str) -> Parsed<Declared> {
    let mut parser = Parser::new(text)?;
    let mut found: Option<Declared> = None;
    while !parser.is_at_end() {
        let specifiers = parser.specifiers()?;
        if specifiers.is_typedef {
            parser.typedefs(&specifiers.base)?;
        } else if !(specifiers.has_tag && matches!(parser.peek(0), ";" | "")) {
            let (name, Qualified { kind, .. }) = parser.declarator(&specifiers.base, Naming::Required)?;
            let name = name.unwrap_or_default();
            let symbol = parser.trailers()?.unwrap_or_else(|| name.into());
            if let Some(first) = found.replace(Declared { name: name.into(), symbol, kind }) {
                return Err(format!("both `{}` and `{name}` are declared; give each its own `foreign`", first.name));
            }
        }
        parser.end_declaration()?;
    }
    let declared = found.ok_or("no function or variable is declared")?;
    if let Type::Function(signature) = &declared.kind {
        signature.check()?;
    }
    Ok(declared)
}

/// Reads a type, which definitions may precede. If there are only definitions, the last one is meant.
pub fn parse_type(text: &str) -> Parsed<Type> {
    let mut parser = Parser::new(text)?;
    loop {
        let specifiers = parser.specifiers()?;
        let kind = match specifiers.is_typedef {
            true => parser.typedefs(&specifiers.base)?,
            false => parser.declarator(&specifiers.base, Naming::Absent)?.1.kind,
        };
        parser.end_declaration()?;
        if parser.is_at_end() {
            return kind.layout().map(|_| kind);
        }
    }
}

#[derive(Clone)]
struct Qualified {
    kind: Type,
    is_const: bool,
}

struct Parser<'a> {
    tokens: Vec<&'a str>,
    position: usize,
    depth: usize,
    typedefs: BTreeMap<&'a str, Qualified>,
    /// By their whole names: `struct tm`.
    tags: BTreeMap<String, Type>,
    constants: BTreeMap<&'a str, i128>,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str) -> Parsed<Self> {
        let (typedefs, tags, constants) = Default::default();
        Ok(Self { tokens: lexer::tokens(text)?, position: 0, depth: 0, typedefs, tags, constants })
    }

    /// The token that many places ahead, which is empty past the end.
    fn peek(&self, ahead: usize) -> &'a str {
        self.tokens.get(self.position + ahead).copied().unwrap_or_default()
    }

    fn is_at_end(&self) -> bool {
        self.position >= self.tokens.len()
    }

    fn advance(&mut self) -> &'a str {
        let token = self.peek(0);
        self.position += 1;
        token
    }

    fn eat(&mut self, token: &str) -> bool {
        let is_next = self.peek(0) == token;
        self.position += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, token: &str) -> Parsed {
        if self.eat(token) { Ok(()) } else { Err(self.unexpected(&format!("`{token}`"))) }
    }

    fn unexpected(&self, wanted: &str) -> String {
        let previous = self.position.checked_sub(1).and_then(|position| self.tokens.get(position));
        let after = previous.map(|token| format!(" after `{token}`")).unwrap_or_default();
        match self.peek(0) {
            "" => format!("expected {wanted}{after}, but the C text ends"),
            found => format!("expected {wanted}{after}, but found `{found}`"),
        }
    }

    /// Moves past the bracket that comes next and all that it encloses, and gives those tokens.
    fn group(&mut self) -> Parsed<&[&'a str]> {
        let (group, _) = lexer::split_group(&self.tokens[self.position..])?;
        self.position += group.len();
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

    fn end_declaration(&mut self) -> Parsed {
        if !self.is_at_end() {
            self.expect(";")?;
        }
        while self.eat(";") {}
        Ok(())
    }

    /// Defines each name of a `typedef`, and gives the type of the last.
    fn typedefs(&mut self, base: &Qualified) -> Parsed<Type> {
        loop {
            let (name, defined) = self.declarator(base, Naming::Required)?;
            self.typedefs.insert(name.unwrap_or_default(), defined.clone());
            if !self.eat(",") {
                return Ok(defined.kind);
            }
        }
    }

    /// Passes over the macros after a declarator, and gives the symbol that an `asm` label among them names.
    fn trailers(&mut self) -> Parsed<Option<String>> {
        let mut symbol = None;
        while lexer::is_decoration(self.peek(0)) || matches!(self.peek(0), "asm" | "noexcept") {
            let is_label = self.advance().trim_matches('_') == "asm";
            if self.peek(0) == "(" {
                let pieces = self.group()?.iter().filter_map(|token| token.strip_prefix('"')?.strip_suffix('"'));
                symbol = Some(pieces.collect()).filter(|_| is_label).or(symbol);
            }
        }
        Ok(symbol)
    }
}

fn too_complex() -> String {
    "the C text is nested too deeply".into()
}

#[cfg(test)]
mod tests;
