//! Moves a value out of its variable at the last use, and frees a copy as soon as it is done with.
//!
//! Copies share storage until one is written. Without this pass a dead copy of a list would make the next `append` to the
//! original copy all of it.

use std::collections::HashMap;

use enigma_runtime::catalog::Id;

use super::effects::catches_faults;
use super::inference::Types;
use super::liveness::Liveness;
use crate::languages::enigma::ir::{
    Expr, FunctionId, Kind, Program, Role, Statement, Var, each_statement, each_statement_mut,
};

pub fn insert(program: &mut Program, types: &Types) {
    let catches = catches_faults(program);
    let livenesses: Vec<Liveness> = program.function_ids().map(|id| Liveness::of(program, id)).collect();
    program.rewrite_bodies(|program, id, body| {
        let liveness = &livenesses[id.0];
        each_statement_mut(body, &mut |statement| {
            let mentions = statement.variables(program);
            let (position, stored) =
                (statement.position, if let Kind::Store(var, _) = statement.kind { Some(var) } else { None });
            let is_last_use = |var: Var| match mentions.iter().filter(|(other, _)| *other == var).count() {
                1 => !program.outlives(var, id) && !liveness.is_used_after(var, position),
                2 => stored == Some(var) && !(catches && program.outlives(var, id)),
                _ => false,
            };
            for expression in statement.expressions_mut() {
                expression.each_mut(&mut |part| match *part {
                    Expr::Var(var) if !program.is_shared(var) && is_last_use(var) => *part = Expr::Take(var),
                    _ => {}
                });
            }
        });
        Releases { program, types, liveness, is_main: id == FunctionId::MAIN }.insert(body, false);
    });
}

struct Releases<'a> {
    program: &'a Program,
    types: &'a Types,
    liveness: &'a Liveness,
    is_main: bool,
}

impl Releases<'_> {
    /// `writes_again` says that the block is in a loop that writes to a list, string or table.
    fn insert(&self, block: &mut Vec<Statement>, writes_again: bool) {
        let last_write = block.iter().rposition(|statement| self.writes_storage(statement));
        let mut after: HashMap<usize, Vec<Var>> = HashMap::new();
        for statement in block.iter() {
            let Some(var) = self.defined_copy(statement, writes_again || !self.is_main) else { continue };
            let Some(last_use) = self.liveness.last_use(var) else { continue };
            let index = block.partition_point(|other| other.position <= last_use) - 1;
            let is_moved = matches!(block[index].kind, Kind::Let(_, Expr::Take(taken)) | Kind::Store(_, Expr::Take(taken)) if taken == var);
            let is_end = matches!(block[index].kind, Kind::Return(_));
            if !is_moved && !is_end && (writes_again || last_write.is_some_and(|write| write > index)) {
                after.entry(index).or_default().push(var);
            }
        }
        for (index, mut statement) in std::mem::take(block).into_iter().enumerate() {
            let writes_again =
                writes_again || (matches!(statement.kind, Kind::Loop(_)) && self.writes_storage(&statement));
            statement.blocks_mut().for_each(|inner| self.insert(inner, writes_again));
            let (place, position) = (statement.place.clone(), statement.position);
            block.push(statement);
            let releases = after.remove(&index).into_iter().flatten();
            block.extend(releases.map(|var| Statement { kind: Kind::Release(var), place: place.clone(), position }));
        }
    }

    /// The variable that the statement defines, if that may share its storage with another.
    ///
    /// Of the objects, only those that pass from step to step count, and only in code that `may_repeat`.
    fn defined_copy(&self, statement: &Statement, may_repeat: bool) -> Option<Var> {
        let var = match &statement.kind {
            Kind::Let(_, value) if is_new(value) => return None,
            Kind::Let(var, _) | Kind::Declare(var) => *var,
            Kind::Call(call) => call.result?,
            _ => return None,
        };
        let counts = !self.program.is_shared(var) || (may_repeat && self.program[var].name.is_none());
        (counts && self.types[var].has_storage()).then_some(var)
    }

    fn writes_storage(&self, statement: &Statement) -> bool {
        let mut writes = false;
        each_statement(std::slice::from_ref(statement), &mut |inner| {
            let is_written = |&(var, role): &(Var, Role)| {
                role != Role::Read && role != Role::Defined && self.types[var].has_storage()
            };
            writes |= !matches!(inner.kind, Kind::Store(..)) && inner.variables(self.program).iter().any(is_written);
        });
        writes
    }
}

/// Whether the value has storage of its own.
fn is_new(value: &Expr) -> bool {
    match (value, value.as_builtin()) {
        (_, Some((id, operands))) => operands.is_empty() || !matches!(id, Id::Get | Id::Str | Id::Slice | Id::List),
        (Expr::Op(operation), _) => operation.operands.is_empty(),
        _ => value.var().is_none(),
    }
}
