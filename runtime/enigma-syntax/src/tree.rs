//! The syntax tree. It mirrors the grammar, and every node knows its place in the text.

use std::rc::Rc;

use enigma_core::diagnostic::Span;

use crate::exits::{Exits, Standing};

/// A file, a block, or a text given to `code`.
#[derive(Debug)]
pub struct Body {
    /// Marked with `*`, which makes every `=` in it a `*`. The parser has applied that, to nested blocks too.
    pub is_global: bool,
    /// The names of the header.
    pub parameters: Vec<Name>,
    pub commands: Vec<Command>,
    pub standing: Standing,
    pub exits: Exits,
    /// The text, without the braces of a block.
    pub span: Span,
}

/// Has at least one object or one step; a command with no objects starts with a call.
#[derive(Debug)]
pub struct Command {
    pub objects: Vec<Object>,
    pub steps: Vec<Step>,
    pub ending: Ending,
    /// Includes the ending.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Semicolon,
    Pipe,
}

#[derive(Debug)]
pub enum Step {
    /// `! name` or `! {block}`.
    Call(Object),
    /// `= name` or `* name`.
    Assign(Name, Reach),
}

/// Where an assignment creates its variable, if there is none yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    Local,
    Global,
}

#[derive(Debug)]
pub enum Object {
    /// The digits as written: `-12.5`.
    Number(Rc<str>, Span),
    /// The text, with its escapes resolved.
    String(Rc<str>, Span),
    /// A string whose escapes give bytes that are not UTF-8.
    Bytes(Rc<[u8]>, Span),
    Name(Name),
    Block(Rc<Body>),
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: Rc<str>,
    pub span: Span,
}

impl Step {
    /// The name after its `!`, if it has one.
    pub fn called_name(&self) -> Option<&str> {
        if let Self::Call(function) = self { function.name() } else { None }
    }
}

impl Object {
    pub fn name(&self) -> Option<&str> {
        if let Self::Name(name) = self { Some(&name.text) } else { None }
    }

    /// The whole object, with the quotes of a string or the braces of a block.
    pub fn span(&self) -> Span {
        match self {
            Self::Number(_, span) | Self::String(_, span) | Self::Bytes(_, span) | Self::Name(Name { span, .. }) => {
                *span
            }
            Self::Block(body) => Span { start: body.span.start - 1, end: body.span.end + 1 },
        }
    }
}

impl Command {
    /// The objects that the command starts with, then the function of each call.
    pub fn mentions(&self) -> impl Iterator<Item = &Object> {
        self.objects.iter().chain(self.steps.iter().filter_map(|step| match step {
            Step::Call(function) => Some(function),
            Step::Assign(..) => None,
        }))
    }

    /// Where the step at `index` names `debug`, and where each object is written that it sends straight to that.
    pub fn debugged(&self, index: usize) -> Option<(Span, Vec<Span>)> {
        let is_debug = |object: &&Object| object.name() == Some("debug");
        let Step::Call(function) = self.steps.get(index)? else { return None };
        if !is_debug(&function) {
            return self.objects.iter().filter(|_| index == 0).find(is_debug).map(|name| (name.span(), Vec::new()));
        }
        let sent = match index.checked_sub(1).map(|previous| &self.steps[previous]) {
            None => self.objects.iter().map(Object::span).collect(),
            Some(Step::Call(previous)) => vec![Span { start: self.span.start, end: previous.span().end }],
            Some(Step::Assign(name, _)) => vec![name.span],
        };
        Some((function.span(), sent))
    }

    /// Where its first step calls `try`, and the name of the function that it sends, if that has one.
    pub fn tried(&self) -> Option<(Span, Option<&str>)> {
        let Step::Call(function) = self.steps.first()? else { return None };
        (function.name() == Some("try")).then(|| (function.span(), self.objects.first().and_then(Object::name)))
    }

    /// The path of `"path" ! embed`.
    pub fn embedded_path(&self) -> Option<(&Rc<str>, Span)> {
        match (&*self.objects, self.steps.first()?.called_name()?) {
            ([Object::String(path, span)], "embed") => Some((path, *span)),
            _ => None,
        }
    }

    /// The name and reach of each assignment.
    pub fn assignments(&self) -> impl Iterator<Item = (&Name, Reach)> {
        self.steps.iter().filter_map(|step| match step {
            Step::Assign(name, reach) => Some((name, *reach)),
            Step::Call(_) => None,
        })
    }
}

impl Body {
    /// Every name that it takes, mentions or assigns, apart from those inside its blocks.
    pub fn names(&self) -> impl Iterator<Item = &Name> {
        let mentions = self.commands.iter().flat_map(Command::mentions);
        let mentioned = mentions.filter_map(|object| if let Object::Name(name) = object { Some(name) } else { None });
        let assigned = self.commands.iter().flat_map(Command::assignments).map(|(name, _)| name);
        self.parameters.iter().chain(mentioned).chain(assigned)
    }

    /// Calls `visit` with this body and every block inside it, outermost first.
    pub fn for_each_body<'a>(&'a self, visit: &mut impl FnMut(&'a Body)) {
        visit(self);
        for object in self.commands.iter().flat_map(Command::mentions) {
            if let Object::Block(block) = object {
                block.for_each_body(visit);
            }
        }
    }
}
