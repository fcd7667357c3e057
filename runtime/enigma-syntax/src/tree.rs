//! The syntax tree. It mirrors the grammar, and every node knows its place in the text.

use std::rc::Rc;

use enigma_core::diagnostic::Span;

/// A file, a block, or a text given to `code`.
#[derive(Debug)]
pub struct Body {
    /// Marked with `*`, which makes every `=` in it a `*`. The parser has applied that, to nested blocks too.
    pub is_global: bool,
    /// The names of the header.
    pub parameters: Vec<Name>,
    pub commands: Vec<Command>,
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
    Name(Name),
    Block(Rc<Body>),
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: Rc<str>,
    pub span: Span,
}

impl Object {
    /// The whole object, with the quotes of a string or the braces of a block.
    pub fn span(&self) -> Span {
        match self {
            Self::Number(_, span) | Self::String(_, span) | Self::Name(Name { span, .. }) => *span,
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

    /// The name and reach of each assignment.
    pub fn assignments(&self) -> impl Iterator<Item = (&Name, Reach)> {
        self.steps.iter().filter_map(|step| match step {
            Step::Assign(name, reach) => Some((name, *reach)),
            Step::Call(_) => None,
        })
    }
}

impl Body {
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
