//! Evaluates operands in statements of their own, where they read what their statement changes.
//!
//! Rust forbids the read while the change is under way. And a copy that is taken from an object would keep sharing its storage
//! until the statement ends, which would make a write copy all of it.

use enigma_runtime::catalog::Id;

use crate::languages::enigma::flow::types::NONE;
use crate::languages::enigma::ir::{Argument, Builder, Expr, Kind, Program, Role, Statement, Var};

pub fn evaluate_operands_first(program: &mut Program) {
    program.edit_blocks(|program, function, block| {
        for mut statement in std::mem::take(block) {
            let written = written(program, &statement);
            let is_in_the_way = |program: &Program, var: Var| {
                written.as_ref().is_some_and(|written| written.contains(&var) || program.is_shared(var))
            };
            let mut must_hoist = false;
            statement.each_part(&mut |part| must_hoist |= part.var().is_some_and(|var| is_in_the_way(program, var)));
            let place = statement.place.clone();
            // The way to the item may fail too, but only once all operands have been evaluated.
 must_hoist |= matches!(&statement.kind, Kind::Change { builtin, target, operands, .. }
 if program.is_shared(*target) || (operands.len() > 1 + usize::from(builtin.id == Id::Set)) || (program[*target].held.has(NONE) && !operands.is_empty()));
            // The function of a dynamic call is read once, and is no part of what the call changes.
            let skipped = usize::from(matches!(&statement.kind, Kind::Call(call) if call.callee.function().is_none()));
            for operand in
                statement.expressions_mut().into_iter().skip(skipped).filter(|_| must_hoist)
            {
                if matches!(operand, Expr::Op(_)) || operand.var().is_some_and(|var| is_in_the_way(program, var)) {
                    let value = std::mem::replace(operand, Expr::Constant(Default::default()));
                    let held = program.type_of(&value);
                    let copy = Builder { program, function, statements: block, place: &place }.define(value);
                    (program[copy].held, *operand) = (held, Expr::Var(copy));
                }
            }
            block.push(statement);
        }
    });
}

/// The variables that the statement changes while it reads its operands, if it is of a kind that does.
fn written(program: &Program, statement: &Statement) -> Option<Vec<Var>> {
    match &statement.kind {
        Kind::Change { .. } => Some(
            statement
                .variables(program)
                .into_iter()
                .filter(|(_, role)| *role == Role::Changed)
                .map(|(var, _)| var)
                .collect(),
        ),
        Kind::Call(call) => Some(call.arguments.iter().filter_map(Argument::link).collect()),
        _ => None,
    }
}
