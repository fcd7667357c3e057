//! Moves a value out of its variable at the last use, and frees a copy as soon as it is done with.
//!
//! Copies share storage until one is written. Without this pass a dead copy of a list would make the next write to the
//! original copy all of it.

use std::collections::{BTreeSet, HashMap};

use super::effects::seen_after_faults;
use super::liveness::{Live, Liveness, Visitor};
use crate::languages::enigma::flow::types::{NONE, TEXT};
use crate::languages::enigma::ir::{CallGraph, Expr, FunctionId, Holding, Kind, Program, Role, Statement, Var};

pub fn insert(program: &mut Program) {
    let (seen, is_hot) = (seen_after_faults(program), CallGraph::of(program).is_hot);
    program.rewrite_bodies(|program, id, body| {
        let mut moves = Moves { program, seen: &seen, in_the_way: HashMap::new() };
        let parameters = program[id].parameters.iter().copied().filter(|&var| !program.is_shared(var)).collect();
        moves.survey(body, parameters, is_hot[id.0] || id != FunctionId::MAIN);
        Liveness::walk(program, body, program[id].changes.clone(), &mut moves);
    });
}

struct Moves<'a> {
    program: &'a Program,
    seen: &'a BTreeSet<Var>,
    /// For each variable that may share its storage, the position of the last write in its scope.
    in_the_way: HashMap<Var, u32>,
}

impl Moves<'_> {
    /// Gives the position of the last write in the block. One in a loop may come after all else in that.
    fn survey(&mut self, block: &[Statement], mut copies: Vec<Var>, may_repeat: bool) -> u32 {
        let mut last_write = 0;
        for statement in block {
            let is_loop = statement.repeats();
            for inner in statement.blocks() {
                let write = self.survey(inner, Vec::new(), may_repeat || is_loop);
                last_write = last_write.max(if is_loop && write > 0 { statement.last_position() + 1 } else { write });
            }
            if self.writes_storage(statement) {
                last_write = last_write.max(statement.position);
            }
            // Of the objects, only those that pass from step to step count, and only in code that may repeat.
            let counts = |var: &Var| !self.program.is_shared(*var) || (may_repeat && self.program[*var].name.is_none());
            copies.extend(defined_copy(statement).filter(counts));
        }
        self.in_the_way.extend(copies.into_iter().map(|var| (var, last_write)));
        last_write
    }

    /// A string that ends where its storage does grows in place, shared or not.
    fn may_be_copied(&self, var: Var) -> bool {
        let held = self.program[var].held;
        held.has_storage() && !held.is(TEXT | NONE)
    }

    fn writes_storage(&self, statement: &Statement) -> bool {
        let is_written =
            |&(var, role): &(Var, Role)| matches!(role, Role::Changed | Role::Linked) && self.may_be_copied(var);
        let is_moved = |value: &Expr| value.var().is_some_and(|var| self.may_be_copied(var));
        match &statement.kind {
            Kind::Store(..) => false,
            Kind::Call(_) if statement.expressions().into_iter().any(is_moved) => true,
            _ => statement.variables(self.program).iter().any(is_written),
        }
    }

    fn can_move(&self, var: Var) -> bool {
        self.program[var].holding != Holding::Borrowed && !self.seen.contains(&var) && !self.program.is_shared(var)
    }
}

/// The variable that the statement defines, if that may share its storage with another.
fn defined_copy(statement: &Statement) -> Option<Var> {
    match &statement.kind {
        Kind::Let(_, Expr::Constant(_)) => None,
        Kind::Let(_, Expr::Op(operation)) if operation.operands.is_empty() => None,
        Kind::Let(var, _) | Kind::Declare(var) => Some(*var),
        Kind::Call(call) => call.result,
        _ => None,
    }
}

impl Visitor for Moves<'_> {
    fn statement(&mut self, statement: &mut Statement, mentions: &[Var], after: &Live) {
        let mut counts = HashMap::<Var, usize>::new();
        mentions.iter().for_each(|var| *counts.entry(*var).or_default() += 1);
        statement.each_part_mut(&mut |part| match *part {
            Expr::Var(var) if self.can_move(var) && !after.contains(&var) && counts[&var] == 1 => {
                *part = Expr::Take(var)
            }
            _ => {}
        });
    }

    fn ended(&mut self, ended: Live, at: &Statement) -> Vec<Statement> {
        let is_in_the_way = |var: &Var| {
            let is_own = self.program[*var].holding == Holding::Owned
                && !matches!(at.kind, Kind::Store(stored, _) if stored == *var);
            is_own && self.may_be_copied(*var) && self.in_the_way.get(var).is_some_and(|write| *write > at.position)
        };
        let release = |var| Statement { kind: Kind::Release(var), place: at.place.clone(), position: at.position };
        ended.into_iter().filter(is_in_the_way).map(release).collect()
    }
}
