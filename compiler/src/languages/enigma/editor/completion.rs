//! Help with what is being typed: the names that would fit, and the parameters of the function.

use std::collections::BTreeMap;

use enigma_core::diagnostic::Span;
use enigma_runtime::catalog::Builtin;
use enigma_syntax::is_name_character;
use enigma_syntax::lexer::{self, Kind};
use enigma_syntax::tree::{Object, Step};

use super::{Analysis, Meaning, Sort, heading};
use crate::languages::enigma::reference;
use crate::source::FileId;

pub struct Completion {
    pub name: String,
    pub sort: Sort,
    /// The heading of a function.
    pub detail: Option<String>,
    pub documentation: Option<String>,
    /// The program's own names are offered first.
    pub is_builtin: bool,
}

pub struct Signature {
    pub heading: String,
    pub parameters: Vec<String>,
    /// The index of the one that is being typed.
    pub active: usize,
    pub documentation: String,
}

impl Analysis<'_> {
    /// The part of a name before `offset`, and the names in scope there. A string or a comment gets none.
    pub fn completions(&self, file: FileId, offset: u32) -> (Span, Vec<Completion>) {
        let (model, before) = (self.model(file), &self.text(file)[..offset as usize]);
        let lexed = lexer::lex(before);
        let typed = lexed.tokens.iter().rev().find(|token| token.kind == Kind::Name && token.span.end == offset);
        let typed = typed.map_or(Span { start: offset, end: offset }, |token| token.span);
        if lexed.unclosed_string.is_some() || lexed.comments.last().is_some_and(|comment| comment.end == offset) {
            return (typed, Vec::new());
        }
        let builtins = reference::names().map(|name| (name, Meaning::Builtin(name)));
        let globals = self.globals.keys().map(|name| (*name, Meaning::Global(name)));
        let variables = model.visible(model.block_at(offset), typed.start);
        let variables = variables.map(|id| (model[id].name, Meaning::Variable(file, id)));
        let names: BTreeMap<_, _> = builtins.chain(globals).chain(variables).collect();
        let complete = |(name, meaning): (&str, Meaning)| {
            let is_builtin = matches!(meaning, Meaning::Builtin(_));
            let detail = match is_builtin {
                true => Builtin::named(name).map(reference::signature),
                false => self.defined(meaning).first().and_then(|it| it.block).map(|block| heading(name, block)),
            };
            let sort = if detail.is_some() { Sort::Function } else { Sort::Variable };
            let documentation = reference::entry(name).filter(|_| is_builtin);
            Completion { name: name.into(), sort, detail, documentation, is_builtin }
        };
        (typed, names.into_iter().map(complete).collect())
    }

    /// The function of the step that `offset` is in. Its arguments stand before it, so it must have been typed.
    pub fn signature(&self, file: FileId, offset: u32) -> Option<Signature> {
        let (model, text) = (self.model(file), self.text(file));
        let commands = &model[model.block_at(offset)].body.commands;
        let command = commands.iter().take_while(|command| command.span.start <= offset).last()?;
        // A command that has no end yet goes on as far as the white space after it.
        let passed = text.get(command.span.end as usize - 1..offset as usize).unwrap_or_default();
        if !passed.chars().all(|it| it.is_whitespace() || is_name_character(it)) {
            return None;
        }
        let mut calls = command.steps.iter().enumerate().filter_map(|(index, step)| match step {
            Step::Call(Object::Name(name)) => Some((index, name)),
            _ => None,
        });
        let (index, function) =
            calls.clone().find(|(_, name)| offset <= name.span.end).or_else(|| calls.next_back())?;
        let (heading, documentation) = match self.at(file, function.span.start)?.1 {
            Meaning::Builtin(name) => Builtin::named(name).map(|it| (reference::signature(it), it.summary.into()))?,
            meaning => {
                let definition = *self.defined(meaning).first()?;
                (heading(&function.text, definition.block?), self.comment_above(definition))
            }
        };
        let list = &heading[function.text.len() + 1..heading.len() - 1];
        let parameters: Vec<String> = list.split(", ").filter(|name| !name.is_empty()).map(Into::into).collect();
        let sent = if index == 0 { &command.objects[..] } else { &[] };
        let active = sent.iter().filter(|object| object.span().end < offset).count();
        Some(Signature { active: active.min(parameters.len().saturating_sub(1)), heading, parameters, documentation })
    }
}
