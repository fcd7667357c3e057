//! Recognises the calls whose blocks can run in place: those given straight to a built-in of control, and which make
//! no closure, so that nothing can reach their variables once they end.

use enigma_runtime::catalog::{Builtin, Id};
use enigma_syntax::tree::{Body, Command, Object, Step};

use crate::survey::Survey;

pub enum Shape<'a> {
    /// Any block among these objects becomes a closure.
    Call(&'a Object, &'a [Object]),
    Builtin(&'static Builtin, &'a [Object]),
    When(&'a Object, Box<Shape<'a>>),
    Run(&'a Body, &'a [Object]),
    If(&'a Object, &'a Body, Option<&'a Body>),
    Loop(&'a Body),
    While(&'a Body, &'a Body),
    Each(&'a Object, &'a Body),
}

impl<'a> Shape<'a> {
    /// The shape of `sent ! function`.
    pub fn of(function: &'a Object, sent: &'a [Object], survey: &Survey) -> Self {
        use Object::Block;
        let is_plain = |body: &Body| is_self_contained(body, survey);
        let Some(builtin) = survey.builtin(function) else {
            return match function {
                Block(body) if is_plain(body) => Self::Run(body, sent),
                _ => Self::Call(function, sent),
            };
        };
        match (builtin.id, sent) {
            (Id::Act, [condition, acted, rest @ ..]) if survey.builtin(acted).is_none_or(|own| own.id != Id::Act) => {
                match Self::of(acted, rest, survey) {
                    Self::Call(..) => Self::Call(function, sent),
                    shape => Self::When(condition, Box::new(shape)),
                }
            }
            (Id::If, [condition, Block(yes)]) if is_plain(yes) => Self::If(condition, yes, None),
            (Id::If, [condition, Block(yes), Block(no)]) if is_plain(yes) && is_plain(no) => {
                Self::If(condition, yes, Some(no))
            }
            (Id::Loop, [Block(body)]) if is_plain(body) => Self::Loop(body),
            (Id::While, [Block(test), Block(body)]) if is_plain(test) && is_plain(body) => Self::While(test, body),
            (Id::Each, [walked, Block(body)]) if is_plain(body) => Self::Each(walked, body),
            _ if crate::execute::calls_functions(builtin) => Self::Call(function, sent),
            _ => Self::Builtin(builtin, sent),
        }
    }

    fn makes_closure(&self) -> bool {
        let is_block = |object: &Object| matches!(object, Object::Block(_));
        match self {
            Self::Call(function, sent) => is_block(function) || sent.iter().any(is_block),
            Self::Builtin(_, sent) | Self::Run(_, sent) => sent.iter().any(is_block),
            Self::When(condition, shape) => is_block(condition) || shape.makes_closure(),
            Self::If(object, ..) | Self::Each(object, _) => is_block(object),
            Self::Loop(_) | Self::While(..) => false,
        }
    }
}

/// Whether the variables of `body` can be reached only by its own steps and by blocks that run in place.
pub fn is_self_contained(body: &Body, survey: &Survey) -> bool {
    matches!(survey, Survey::Closed { .. }) && !body.commands.iter().any(|command| makes_closure(command, survey))
}

fn makes_closure(command: &Command, survey: &Survey) -> bool {
    let is_first_a_call = matches!(command.steps.first(), Some(Step::Call(_)));
    let by_step = command.steps.iter().enumerate().any(|(index, step)| match step {
        Step::Call(function) => {
            Shape::of(function, if index == 0 { &command.objects } else { &[] }, survey).makes_closure()
        }
        Step::Assign(..) => false,
    });
    by_step || !is_first_a_call && command.objects.iter().any(|object| matches!(object, Object::Block(_)))
}
