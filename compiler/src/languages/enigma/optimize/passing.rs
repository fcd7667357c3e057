//! Decides how each plain value reaches a function: moved, borrowed, or borrowed to be changed.

use std::collections::{BTreeSet, HashSet};

use enigma_runtime::catalog::Id;

use super::effects::seen_after_faults;
use super::liveness::{Live, Liveness, Visitor};
use crate::languages::enigma::flow::types::{NONE, TEXT};
use crate::languages::enigma::ir::{
    Argument, Call, CallGraph, Expr, Holding, Kind, Op, Program, Statement, Var, each_statement, each_statement_mut,
};

/// Finds the parameters that some call sends a variable which is needed afterwards.
struct Needed<'a> {
    program: &'a Program,
    /// Each with the variable.
    found: Vec<(Var, Var)>,
    always: &'a dyn Fn(Var) -> bool,
}

impl Visitor for Needed<'_> {
    fn statement(&mut self, statement: &mut Statement, _: &[Var], after: &Live) {
        let Kind::Call(Call { callee, arguments, .. }) = &statement.kind else { return };
        let parameters = callee.function().into_iter().flat_map(|id| &self.program[id].parameters);
        let sent = parameters.zip(arguments).filter_map(|(parameter, argument)| Some((*parameter, argument.link()?)));
        self.found.extend(sent.filter(|(_, var)| after.contains(var) || (self.always)(*var)));
    }
}

/// Lets a function own a parameter that it changes, if no caller looks at the argument again.
pub fn own_spent_arguments(program: &mut Program) {
    let changed = program.functions.iter().flat_map(|function| &function.changes);
    let mut owned: BTreeSet<Var> = changed.copied().filter(|&var| !program.is_shared(var)).collect();
    // An argument that the caller must hand back in turn is spent only if the caller owns it.
    let (seen, mut needs) = (seen_after_faults(program), Vec::new());
    program.rewrite_bodies(|program, id, body| {
        let mut needed = |at_end: Live, always: &dyn Fn(Var) -> bool| {
            let mut visitor = Needed { program, found: Vec::new(), always };
            Liveness::walk(program, body, at_end, &mut visitor);
            visitor.found
        };
        needed(Live::new(), &|var| program.is_shared(var))
            .iter()
            .for_each(|(parameter, _)| _ = owned.remove(parameter));
        needs.extend(needed(program[id].changes.clone(), &|var| seen.contains(&var)));
    });
    loop {
        let before = owned.len();
        needs.iter().for_each(|(parameter, needed)| _ = !owned.contains(needed) && owned.remove(parameter));
        if owned.len() == before {
            break;
        }
    }
    owned.iter().for_each(|&parameter| program[parameter].holding = Holding::Owned);
    program.rewrite_bodies(|program, _, body| {
        each_statement_mut(body, &mut |statement| {
            let Kind::Call(Call { callee, arguments, .. }) = &mut statement.kind else { return };
            for (parameter, argument) in callee.function().iter().flat_map(|&id| &program[id].parameters).zip(arguments)
            {
                if let Some(var) = argument.link().filter(|_| owned.contains(parameter)) {
                    *argument = Argument::Value(Expr::Var(var));
                }
            }
        });
    });
}

/// Chooses for the parameters that are only read. One is borrowed unless it is a scalar, or the function keeps it.
pub fn choose(program: &mut Program) {
    let held: HashSet<Var> = program.closures.iter().flat_map(|closure| &closure.environment).copied().collect();
    for id in CallGraph::of(program).order {
        let mut kept = HashSet::new();
        each_statement(&program[id].body, &mut |statement| kept.extend(kept_by(program, statement)));
        for var in program[id].parameters.clone() {
            if program[var].holding == Holding::Mutable && !program[id].changes.contains(&var) {
                let own = program[var].held;
                let is_scalar = !own.has_storage() && own.code.is_none();
                let is_kept = kept.contains(&var) && !held.contains(&var) && !own.is(TEXT | NONE);
                program[var].holding =
                    if (is_scalar || is_kept) && !program.is_shared(var) { Holding::Owned } else { Holding::Borrowed };
            }
        }
    }
}

/// The variables whose whole value the statement keeps.
fn kept_by(program: &Program, statement: &Statement) -> Vec<Var> {
    let mut kept: Vec<&Expr> = match &statement.kind {
        Kind::Let(_, value) | Kind::Define(_, value) | Kind::Store(_, value) | Kind::Return(Argument::Value(value)) => {
            vec![value]
        }
        Kind::Change { builtin, operands, .. } if matches!(builtin.id, Id::Set | Id::Append) => {
            Vec::from_iter(operands.last())
        }
        Kind::Call(call) => {
            let parameters = call.callee.function().into_iter().flat_map(|id| &program[id].parameters);
            let owned =
                parameters.zip(&call.arguments).filter(|(parameter, _)| program[**parameter].holding == Holding::Owned);
            owned
                .filter_map(|(_, argument)| if let Argument::Value(value) = argument { Some(value) } else { None })
                .collect()
        }
        _ => Vec::new(),
    };
    statement.each_part(&mut |part| match part {
        Expr::Op(operation) if matches!(operation.op, Op::List | Op::Table(_)) => kept.extend(&operation.operands),
        _ => {}
    });
    kept.into_iter().filter_map(Expr::var).collect()
}
