//! Once [`super::objects`] has found the shared variables, every link from a plain value is a copy or a move.

use super::dead::use_counts;
use crate::languages::enigma::ir::{Argument, Call, Callee, Expr, Kind, Linkage, Op, Place, Program, Statement, Var};

pub fn turn_into_copies(program: &mut Program) {
    program.rewrite_blocks(|program, _, block| {
        for Statement { kind, place, position } in std::mem::take(block) {
            block.extend(rewrite(program, kind, &place).into_iter().map(|kind| Statement {
                kind,
                place: place.clone(),
                position,
            }));
        }
    });
}

/// The results of unknown functions that only the next statement reads, and whole. They need not become objects.
pub fn results_copied_at_once(program: &mut Program) -> Vec<Var> {
    let (uses, mut results) = (use_counts(program), Vec::new());
    program.rewrite_blocks(|program, _, block| {
        for (statement, next) in block.iter().zip(block.iter().skip(1)) {
            let Kind::Call(Call { callee: Callee::Dynamic { .. }, result: Some(result), .. }) = statement.kind else {
                continue;
            };
            // Storing an object in itself keeps the links of its items, and storing a copy does not.
            let may_store_in_itself = matches!(next.kind, Kind::Store(var, _) if program.is_shared(var));
            let is_read = next.expressions().iter().any(|expression| expression.var() == Some(result));
            results.extend((uses[result.0] == 1 && is_read && !may_store_in_itself).then_some(result));
        }
    });
    results
}

fn rewrite(program: &Program, mut kind: Kind, place: &Place) -> Vec<Kind> {
    let is_plain = |var: &Var| !program.is_shared(*var);
    let copy = |var, op, sources: &[Var]| {
        Kind::Let(var, Expr::op(op, sources.iter().copied().map(Expr::Var).collect(), place))
    };
    match kind {
        Kind::Link(var, Linkage::Same(from)) if is_plain(&from) => kind = Kind::Define(var, Expr::Var(from)),
        Kind::Link(var, Linkage::List(ref items)) if items.iter().all(is_plain) => kind = copy(var, Op::List, items),
        Kind::Link(var, Linkage::SoleItem(from)) if is_plain(&from) => kind = copy(var, Op::SoleItem, &[from]),
        Kind::Link(var, Linkage::LoneResult(builtin, from)) if is_plain(&from) => {
            kind = copy(var, Op::LoneResult(builtin), &[from])
        }
        Kind::Spread { from, into } if is_plain(&from) => {
            return into.into_iter().enumerate().map(|(index, var)| copy(var, Op::Parameter(index), &[from])).collect();
        }
        Kind::Return(Argument::Link(var)) if is_plain(&var) => kind = Kind::Return(Argument::Value(Expr::Var(var))),
        Kind::Call(Call { ref callee, ref mut arguments, .. }) => {
            for (index, argument) in arguments.iter_mut().enumerate() {
                let Argument::Link(var) = *argument else { continue };
                let stays_linked = match callee.function().map(|id| (&program[id], program[id].parameters[index])) {
                    Some((function, parameter)) if is_plain(&parameter) => function.changes.contains(&parameter),
                    _ => !is_plain(&var),
                };
                if !stays_linked {
                    *argument = Argument::Value(Expr::Var(var));
                }
            }
        }
        _ => {}
    }
    vec![kind]
}
