//! What a name means, and which statements are allowed, at the place that the parser has reached.

use std::collections::{HashMap, HashSet};

use enigma_core::diagnostic::{Diagnostic, Span};

use super::{Parsed, Parser};
use crate::token::TokenKind;
use crate::tree::{Expression, ExpressionKind, FunctionKind, GlobalId, Local, Name, Place, Root};

#[derive(Default)]
pub struct Scope<'a> {
    /// The kind of the innermost function.
    pub function: Option<FunctionKind>,
    pub locals: HashMap<&'a str, (Local, Span)>,
    pub can_break: bool,
    pub can_continue: bool,
    pub formula: Option<Uses>,
    pub is_in_eval: bool,
}

/// What the formula that is being read has named so far.
#[derive(Default)]
pub struct Uses {
    pub sources: DistinctGlobals,
    pub captures: Vec<Expression>,
}

/// Globals in order of first appearance.
#[derive(Default)]
pub struct DistinctGlobals {
    list: Vec<GlobalId>,
    /// Holds the items of `list` after the first [`Self::SEARCHED`], since most statements name only a few.
    later: Option<HashSet<GlobalId>>,
}

impl DistinctGlobals {
    const SEARCHED: usize = 16;

    pub fn add(&mut self, global: GlobalId) {
        let is_new = !self.list.iter().take(Self::SEARCHED).any(|known| *known == global)
            && (self.list.len() < Self::SEARCHED || self.later.get_or_insert_default().insert(global));
        if is_new {
            self.list.push(global);
        }
    }

    pub fn into_list(self) -> Vec<GlobalId> {
        self.list
    }
}

impl<'a> Parser<'a, '_> {
    pub(super) fn name(&mut self) -> Parsed<&'a str> {
        match self.peek().kind {
            TokenKind::Name(name) => {
                self.advance();
                Ok(name)
            }
            TokenKind::Fixed(word) if word.starts_with(char::is_alphabetic) => {
                Err(self.expected("a name").with_hint("this word is reserved").into())
            }
            _ => Err(self.expected("a name")),
        }
    }

    pub(super) fn global(&mut self, name: &str) -> GlobalId {
        let global = self.names.mention(name);
        self.mentions.add(global);
        global
    }

    /// Global names with commas between them, each once.
    pub(super) fn globals_until(&mut self, closing: &str) -> Parsed<Vec<GlobalId>> {
        let mut globals = DistinctGlobals::default();
        self.separated(closing, |parser| parser.name().map(|name| globals.add(parser.global(name))))?;
        Ok(globals.into_list())
    }

    /// The variable that `name`, the token just taken, stands for.
    pub(super) fn variable(&mut self, name: &str) -> Root {
        if let Some(&(local, _)) = self.scope.locals.get(name) {
            return self.local(local, name);
        }
        let global = self.global(name);
        if let Some(Uses { sources, .. }) = &mut self.scope.formula
            && !self.scope.is_in_eval
            && !self.names.is_fixed(global)
        {
            sources.add(global);
        }
        Root::Global(Name::Written(global))
    }

    /// Checks that `local`, the token just taken, can be used here.
    pub(super) fn local(&mut self, local: Local, name: &str) -> Root {
        let span = self.previous_span();
        if self.scope.function.is_none() {
            self.complain(span, "`$` is used outside a function", "only a function has arguments");
        } else if self.scope.is_in_eval {
            let hint = "`eval` is computed before the function is even defined";
            self.complain(span, format!("`eval` cannot use the local `{name}`"), hint);
        } else if let Some(Uses { captures, .. }) = &mut self.scope.formula {
            let here = |kind| Expression { kind, span, line: self.reader.previous.1 };
            captures.push(here(ExpressionKind::Address(Place { root: Root::Local(local), indexes: Vec::new() })));
            return Root::Pointee(here(ExpressionKind::Captured(captures.len() - 1)).into());
        }
        Root::Local(local)
    }

    pub(super) fn declare(&mut self, local: Local) -> Parsed<String> {
        let (name, span) = (self.name()?, self.previous_span());
        if let Some((_, first)) = self.scope.locals.insert(name, (local, span)) {
            let error = Diagnostic::error(span, format!("`{name}` is declared twice"));
            self.errors.push(error.with_related(first, "first declared here"));
        }
        Ok(name.into())
    }
}
