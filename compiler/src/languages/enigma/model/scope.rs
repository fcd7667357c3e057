//! Which variable a name means. That depends on what exists at the moment, but a body has no branches, so the order of
//! the text settles nearly every case.

use std::collections::HashMap;

use super::{BlockId, Model, VariableId};

/// The names that a block assigns or takes, each with the offset from which it exists.
#[derive(Default)]
pub struct Scope<'a>(HashMap<&'a str, (VariableId, u32)>);

pub enum Lookup {
    Found(VariableId),
    /// It is created after this block is made, but perhaps before it is called.
    Later(VariableId),
    Missing,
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

    /// Where `block` itself first assigns `name`, or takes it.
    pub fn declares(&self, block: BlockId, name: &str) -> Option<VariableId> {
        self[block].scope.0.get(name).map(|&(variable, _)| variable)
    }

    /// The names of `block` and of those around it.
    pub fn names_around(&self, block: BlockId) -> impl Iterator<Item = &'a str> {
        self.outwards(block).flat_map(|around| self[around].scope.0.keys().copied())
    }
}
