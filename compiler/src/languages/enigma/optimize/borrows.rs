//! Lets a variable refer to an item in place of copying it, where neither changes while it is in use.

use std::collections::HashMap;

use super::uses::Uses;
use crate::languages::enigma::ir::{Holding, Kind, Program, Var, each_statement};

pub fn borrow(program: &mut Program) {
    for id in program.function_ids() {
        let (uses, mut lenders) = (Uses::of(program, id), HashMap::<Var, Var>::new());
        let mut borrowed = Vec::new();
        each_statement(&program[id].body, &mut |statement| match &statement.kind {
            Kind::For { item, .. } => borrowed.push(*item),
            Kind::Let(var, value) if program[*var].held.has_storage() || program[*var].held.code.is_some() => {
                let Some(root) = value.root() else { return };
                let mut owners = std::iter::successors(Some(root), |owner| lenders.get(owner).copied());
                let is_steady = |owner| !program.is_shared(owner) && !uses.is_changed_during(owner, *var);
                if !program.is_shared(*var) && !uses.is_changed(*var) && owners.all(is_steady) {
                    lenders.insert(*var, root);
                    borrowed.push(*var);
                }
            }
            _ => {}
        });
        borrowed.into_iter().for_each(|var| program[var].holding = Holding::Borrowed);
    }
}
