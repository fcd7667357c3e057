//! Decides which calls are lowered in place.
//!
//! Blocks are, and so are the functions that take them, which is how a user's own `if` and `for` come to cost nothing.
//! Any other function becomes a Rust function, unless it is small, has no loop, and is called in one.

use std::rc::Rc;

use enigma_syntax::tree::{Body, Object, Reach, Step};

use super::functions::{Block, BlockId};
use super::{Lowering, Repetition};
use crate::languages::enigma::ir::Var;
use crate::languages::enigma::model::{reads, size};
use crate::source::FileId;

/// The most steps of a function that is inlined for speed alone, or more than once.
const SMALL: usize = 40;

/// The most steps of a recursive function that is unrolled once.
const TINY: usize = 24;

/// The most steps of a function of one command that is always inlined, and the most calls of those that are inlined in one another.
const WRAPPER: usize = 4;
const DEEPEST: usize = 32;

/// A call that is being lowered.
pub struct Activation {
    block: BlockId,
    /// The blocks with a lower id were made before it began.
    first_own_block: usize,
}

impl Lowering<'_> {
    /// Lowers one call of a block in place, as [`Self::body`] does.
    pub(super) fn block_body(&mut self, id: BlockId, inputs: &[Var]) -> Option<Var> {
        self.active.push(Activation { block: id, first_own_block: self.blocks.len() });
        let block = &self.blocks[id.0];
        let result = self.body(&block.body.clone(), Some(block.scope), block.home.clone(), inputs);
        self.active.pop();
        result
    }

    pub(super) fn should_inline(&self, id: BlockId, inputs: &[Var]) -> bool {
        let (block, repetition) = (&self.blocks[id.0], self.context.repetition);
        let size = size(&block.body);
        let indexed = inputs.iter().filter_map(|input| self.argument_lists.get(input)).flatten();
        match self.recursion_depth(id) {
            _ if self.budget < 0 => false,
            0 | 1 if block.name.is_none() => size <= SMALL || !self.inlined_blocks.contains(&id),
            0 if inputs.iter().chain(indexed).any(|&input| self.callable(input).is_some()) => true,
            // The variables of a `main` then exist once, as the file's do, and its closures need not hold them.
            0 if repetition == Repetition::Once && self.is_last_call(block) => true,
            0 if makes_functions_or_globals(&block.body) => repetition == Repetition::Once || size <= SMALL,
            0 if size <= WRAPPER && block.body.commands.len() == 1 => {
                std::iter::successors(self.context.inlined.as_ref(), |frame| frame.place.inlined.as_ref()).count()
                    < DEEPEST
            }
            0 => repetition == Repetition::InLoop && size <= SMALL && !loops(&block.body),
            1 => {
                let calls_itself = self.instances.unfinished.last().is_some_and(|(own, _)| *own == id);
                calls_itself && size <= TINY && repetition != Repetition::InLoop
            }
            _ => false,
        }
    }

    /// Whether the block is the one that the last command of the main file calls.
    fn is_last_call(&self, block: &Block) -> bool {
        let is_it = |object: &Object| matches!(object, Object::Name(name) if Some(&name.text) == block.name.as_ref());
        let last = self.modules.body(FileId::MAIN).commands.last();
        !self.mode.is_open && self.active.is_empty() && last.is_some_and(|command| command.mentions().any(is_it))
    }

    /// How many calls of this block's body the current step is inside of.
    ///
    /// A function that has called back a block it was given does not count, so one `for` in another is no recursion.
    pub(super) fn recursion_depth(&self, id: BlockId) -> usize {
        let (mut depth, mut earliest_callback) = (0, usize::MAX);
        for activation in self.active.iter().rev() {
            let (block, wanted) = (&self.blocks[activation.block.0], &self.blocks[id.0]);
            let counts =
                activation.first_own_block <= earliest_callback || (activation.block == id && block.name.is_none());
            depth += usize::from(counts && Rc::ptr_eq(&block.body, &wanted.body));
            if block.name.is_none() {
                earliest_callback = earliest_callback.min(activation.block.0);
            }
        }
        depth
    }
}

/// Whether inlining it lets its caller know a function that it returns, or a global that it creates.
fn makes_functions_or_globals(body: &Body) -> bool {
    body.commands.iter().any(|command| match (&*command.objects, &*command.steps) {
        ([Object::Block(_)], [Step::Assign(name, _)]) if &*name.text == "return" => true,
        _ => command.assignments().any(|(name, reach)| reach == Reach::Global && &*name.text != "return"),
    })
}

fn loops(body: &Body) -> bool {
    let mut loops = false;
    body.for_each_body(&mut |inner| {
        loops |= ["loop", "while", "each", "map", "filter", "fold"].iter().any(|name| reads(inner, name))
    });
    loops
}
