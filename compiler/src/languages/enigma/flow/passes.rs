//! Follows a short loop pass by pass, where it makes only a few passes. Widening would give up on a number that doubles.
//!
//! ```text
//! let place = 1; for _ in 8 { place.multiply(2) }    leaves    place in 1..=256
//! ```

use std::collections::{HashMap, HashSet};

use super::types::WHOLE;
use super::{Flow, Type};
use crate::languages::enigma::ir::{Kind, Program, Role, Statement, Var, each_statement, statement_count};

const MOST_PASSES: i128 = 64;
const MOST_STATEMENTS: usize = 24;

/// The variables that nothing but one `each` changes, and that are new each time that starts.
#[derive(Default)]
pub struct Accumulators {
    /// By the item of the loop, with those that its body defines.
    of_loop: HashMap<Var, Vec<Var>>,
    /// What each holds when the loop starts.
    pub initial: HashMap<Var, Type>,
}

impl Accumulators {
    /// Nothing in the program is captured any more.
    pub fn of(program: &Program) -> Self {
        let mut writes = HashMap::<Var, usize>::new();
        program.each_statement(|statement| {
            let written =
                statement.named().into_iter().filter(|(_, role)| matches!(role, Role::Changed | Role::Linked));
            written.for_each(|(var, _)| *writes.entry(*var).or_default() += 1);
        });
        let mut this = Self::default();
        program.functions.iter().for_each(|function| this.survey(program, &function.body, &writes));
        this
    }

    fn survey(&mut self, program: &Program, block: &[Statement], writes: &HashMap<Var, usize>) {
        let mut defined = HashSet::new();
        for statement in block {
            statement.blocks().for_each(|inner| self.survey(program, inner, writes));
            match &statement.kind {
                Kind::Let(var, _) => _ = defined.insert(*var),
                Kind::For { item, body, .. } if statement_count(body) <= MOST_STATEMENTS => {
                    let (mut own, mut inner, mut nests) = (HashMap::<Var, usize>::new(), Vec::new(), false);
                    each_statement(body, &mut |statement| match statement.kind {
                        Kind::Store(var, _) | Kind::Change { target: var, .. } => *own.entry(var).or_default() += 1,
                        Kind::Let(var, _) | Kind::Declare(var) => inner.push(var),
                        Kind::Loop(..) | Kind::For { .. } => nests = true,
                        _ => {}
                    });
                    let is_own = |var: &Var| !nests && !program.is_shared(*var) && own.get(var) == writes.get(var);
                    let outer: Vec<Var> =
                        own.keys().copied().filter(|var| defined.contains(var) && is_own(var)).collect();
                    self.initial.extend(outer.iter().map(|&var| (var, Type::NOTHING)));
                    if !outer.is_empty() {
                        self.of_loop.insert(*item, outer.into_iter().chain(inner.into_iter().filter(is_own)).collect());
                    }
                }
                _ => {}
            }
        }
    }
}

impl Flow {
    /// Lets types flow through the body of an `each` over something of the type `over`.
    pub(super) fn follow_passes(&mut self, program: &Program, item: Var, over: Type, body: &[Statement]) {
        let passes =
            over.as_whole().map(|range| range.high).filter(|&passes| passes <= MOST_PASSES && !self.heap.is_impatient);
        let Some((passes, variables)) = passes.zip(self.accumulators.of_loop.get(&item).cloned()) else {
            return self.block(program, body);
        };
        let is_whole = |var: &Var| self.held(*var).is_within(WHOLE);
        let before: Vec<(Var, Type)> =
            variables.into_iter().filter(is_whole).map(|var| (var, self.held(var))).collect();
        for &(var, _) in &before {
            let slot = self.slot(var);
            self.heap.slots[slot.0].held = self.accumulators.initial.get(&var).copied().unwrap_or(Type::NOTHING);
        }

        self.heap.unwatched = before.iter().map(|(var, _)| self.slot(*var)).collect();

        (0..passes.max(1)).for_each(|_| self.block(program, body));
        self.heap.unwatched.clear();
        for (var, old) in before {
            let slot = self.slot(var);
            let new = std::mem::replace(&mut self.heap.slots[slot.0].held, old);
            self.heap.define(slot, new);
        }
    }
}
