//! Which body or step each early exit ends. That is decided from the text alone, whatever the names hold.

use std::rc::Rc;

use crate::tree::{Body, Command, Object, Step};

/// How a body stands in the text around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// A file, or a block that is not inline. `leave` ends it.
    Function,
    /// An object of a command that starts by calling `act`, `if`, `cond` or `try`.
    Inline,
    /// The same for `loop`, `while` or `each`. `continue` ends its call, and `break` that step.
    Loop,
}

/// The exits that a body names, itself or in inline blocks that do not end them.
#[derive(Clone, Copy, Debug, Default)]
pub struct Exits {
    pub leaves: bool,
    pub breaks: bool,
    pub continues: bool,
}

impl Exits {
    pub(crate) fn of(commands: &[Command]) -> Self {
        let mut exits = Self::default();
        for object in commands.iter().flat_map(Command::mentions) {
            match object {
                Object::Name(name) => {
                    exits.leaves |= &*name.text == "leave";
                    exits.breaks |= &*name.text == "break";
                    exits.continues |= &*name.text == "continue";
                }
                Object::Block(block) => {
                    exits.leaves |= block.exits.leaves && block.standing != Standing::Function;
                    exits.breaks |= block.exits.breaks && block.standing == Standing::Inline;
                    exits.continues |= block.exits.continues && block.standing == Standing::Inline;
                }
                _ => {}
            }
        }
        exits
    }
}

impl Body {
    /// Whether it names a `leave` that would end it.
    pub fn may_be_left(&self) -> bool {
        self.standing == Standing::Function && self.exits.leaves
    }

    /// Whether it names a `continue` that would end it.
    pub fn may_be_continued(&self) -> bool {
        self.standing == Standing::Loop && self.exits.continues
    }
}

impl Command {
    /// The blocks that name a `break` which would end its first step.
    pub fn breaking_blocks(&self) -> impl Iterator<Item = &Rc<Body>> {
        self.objects.iter().filter_map(|object| match object {
            Object::Block(block) if block.standing == Standing::Loop && block.exits.breaks => Some(block),
            _ => None,
        })
    }

    /// Gives the blocks among its objects, which nothing else holds yet, their standing.
    pub(crate) fn mark_blocks(&mut self) {
        let standing = match self.steps.first().and_then(Step::called_name) {
            Some("act" | "if" | "cond" | "try") => Standing::Inline,
            Some("loop" | "while" | "each") => Standing::Loop,
            _ => return,
        };
        for object in &mut self.objects {
            if let Object::Block(block) = object
                && let Some(block) = Rc::get_mut(block)
            {
                block.standing = standing;
            }
        }
    }
}
