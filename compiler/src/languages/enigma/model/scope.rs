//! Which variable a name means. That depends on what exists at the moment, but a body has no branches, so the order of
//! the text settles nearly every case.

use std::collections::HashMap;

use enigma_syntax::tree::Name;

use super::{Block, BlockId, Model, VariableId};

/// The names that a block assigns or takes, each with the offset from which it exists.
#[derive(Default)]
pub struct Scope<'a>(HashMap<&'a str, (VariableId, u32)>);

pub enum Lookup {
    Found(VariableId),
    /// It is created after this block is made, but perhaps before it is called.
    Later(VariableId),
    Missing,
}

impl Lookup {
    fn variable(self) -> Option<VariableId> {
        if let Self::Found(variable) | Self::Later(variable) = self { Some(variable) } else { None }
    }
}

impl<'a> Scope<'a> {
    pub fn declare(&mut self, name: &'a str, variable: VariableId, offset: u32) {
        self.0.entry(name).or_insert((variable, offset));
    }
}

impl<'a> Model<'a> {
    /// Looks for `name` as it is written at `offset` in `block`.
    pub(super) fn lookup(&self, name: &str, block: BlockId, offset: u32) -> Lookup {
        let mut may_run_later = false;
        for around in self.outwards(block) {
            match self[around].scope.0.get(name) {
                Some(&(variable, from)) if from < offset => return Lookup::Found(variable),
                Some(&(variable, _)) if may_run_later => return Lookup::Later(variable),
                _ => may_run_later |= !self[around].is_inline,
            }
        }
        Lookup::Missing
    }

    /// The variable that a name of `block` means, whether it is read, assigned or taken there.
    pub fn meaning(&self, name: &Name, block: BlockId) -> Option<VariableId> {
        self.lookup(&name.text, block, name.span.start + 1).variable()
    }

    /// The variables that a name could mean at `offset` in `block`.
    pub fn visible(&self, block: BlockId, offset: u32) -> impl Iterator<Item = VariableId> {
        self.names_around(block).filter_map(move |name| self.lookup(name, block, offset).variable())
    }

    /// The innermost block whose body holds `offset`.
    pub fn block_at(&self, offset: u32) -> BlockId {
        let holds = |block: &Block| (block.body.span.start..=block.body.span.end).contains(&offset);
        self.blocks().filter(|(_, block)| holds(block)).last().map_or(BlockId(0), |(id, _)| id)
    }

    /// Where `block` itself first assigns `name`, or takes it.
    pub fn declares(&self, block: BlockId, name: &str) -> Option<VariableId> {
        self[block].scope.0.get(name).map(|&(variable, _)| variable)
    }

    /// The names of `block` and of those around it.
    pub fn names_around(&self, block: BlockId) -> impl Iterator<Item = &'a str> {
        self.outwards(block).flat_map(|around| self[around].scope.0.keys().copied())
    }
}
