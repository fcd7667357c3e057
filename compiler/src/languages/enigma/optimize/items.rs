//! Settles the links that depend on whether an object is a list, wherever it cannot be one.
//!
//! `x 1 ! subtract` yields `x`, unless that is a list of one number; and one object sent to a header of several names
//! is the first of them, unless it is a list.

use std::collections::{BTreeMap, HashSet};

use enigma_runtime::Value;
use enigma_runtime::catalog::declarations::LIST;

use super::inference::Types;
use crate::languages::enigma::ir::{Expr, Kind, Linkage, Op, Origin, Program, Statement};

/// Adds the steps that were wrong to take their operands singly, and says whether there were any.
pub fn keep_steps_whole(program: &Program, types: &Types, steps: &mut HashSet<Origin>) -> bool {
    let is_wrong = program.taken_singly.iter().any(|(operand, _)| types[*operand].may_be_list());
    // Keeping one step whole can make another wrong, so the second time all are.
    let keeps_all = is_wrong && !steps.is_empty();
    let kept = program.taken_singly.iter().filter(|(operand, _)| keeps_all || types[*operand].may_be_list());
    steps.extend(kept.map(|(_, step)| *step));
    is_wrong
}

pub fn resolve(program: &mut Program, types: &Types) {
    let mut same = BTreeMap::new();
    program.rewrite_blocks(|program, _, block| {
        for mut statement in std::mem::take(block) {
            make_list(program, types, &mut statement);
            match statement.kind {
                Kind::Link(var, Linkage::SoleItem(from) | Linkage::LoneResult(_, from))
                    if !types[from].may_be_list() =>
                {
                    same.insert(var, from);
                }
                Kind::Spread { from, into } if !types[from].may_be_list() => {
                    same.insert(into[0], from);
                    let nones = into[1..].iter().map(|&var| Kind::Let(var, Expr::Constant(Value::NONE)));
                    block.extend(nones.map(|kind| Statement { kind, place: statement.place.clone(), position: 0 }));
                }
                _ => block.push(statement),
            }
        }
    });
    program.replace_variables(&same);
    // `x 1 ! subtract = x` has now turned out to store an object in itself.
    program
        .remove_statements(|statement| matches!(statement.kind, Kind::Store(var, Expr::Var(source)) if var == source));
}

/// `list` has nothing to splice in if no operand is a list.
fn make_list(program: &Program, types: &Types, statement: &mut Statement) {
    if let Kind::Let(_, Expr::Op(operation)) = &mut statement.kind
        && operation.op == Op::Builtin(&LIST)
        && !operation.operands.iter().any(|operand| types.of(program, operand).may_be_list())
    {
        operation.op = Op::List;
    }
}
