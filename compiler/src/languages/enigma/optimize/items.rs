//! Settles the steps that depend on whether an object is a list, wherever it cannot be one.
//!
//! `x 1 ! subtract` yields `x`, unless that is a list of one number; and one object sent to a header of several names
//! is the first of them, unless it is a list.

use std::collections::BTreeMap;

use enigma_runtime::Value;
use enigma_runtime::catalog::declarations::AND;
use enigma_runtime::catalog::{Action, Id};

use crate::languages::enigma::flow::Type;
use crate::languages::enigma::flow::types::{NONE, NUMBERS, STRAY};
use crate::languages::enigma::ir::{Builder, Expr, Kind, Linkage, Op, Program, Statement};

fn may_spread(held: Type) -> bool {
    held.may_be_list() || held.has(STRAY)
}

pub fn resolve(program: &mut Program) {
    let mut same = BTreeMap::new();
    program.edit_blocks(|program, function, block| {
        for mut statement in std::mem::take(block) {
            statement.each_part_mut(&mut |part| simplify(program, part));
            match statement.kind {
                Kind::Link(var, Linkage::SoleItem(from)) if !program[from].held.may_be_list() => {
                    _ = same.insert(var, from)
                }
                Kind::Link(var, Linkage::LoneResult(_, from)) if !may_spread(program[from].held) => {
                    _ = same.insert(var, from)
                }
                Kind::Spread { from, into } if !may_spread(program[from].held) => {
                    same.insert(into[0], from);
                    let nones = into[1..].iter().map(|&var| Kind::Let(var, Expr::Constant(Value::NONE)));
                    block.extend(nones.map(|kind| Statement::new(kind, &statement.place)));
                }
                // The count is a number unless the program got several arguments, so the passes are worth counting.
                Kind::For { label, item, over, mut body }
                    if program.type_of(&over).has(STRAY) && program.type_of(&over).is(NUMBERS | STRAY) =>
                {
                    let mut builder = Builder { program, function, statements: block, place: &statement.place };
                    let (walked, index) = (Expr::Var(builder.define(over)), builder.variable());
                    let pass = Expr::op(Op::Pass, vec![walked.clone(), Expr::Var(index)], builder.place);
                    body.insert(0, Statement::new(Kind::Let(item, pass), builder.place));
                    builder.push(Kind::For {
                        label,
                        item: index,
                        over: Expr::op(Op::Passes, vec![walked], builder.place),
                        body,
                    });
                    program[index].purpose = "pass";
                }
                _ => block.push(unchained(program, statement)),
            }
        }
    });
    program.replace_variables(&same);
    // `x 1 ! subtract = x` has now turned out to store an object in itself.
    program
        .remove_statements(|statement| matches!(statement.kind, Kind::Store(var, Expr::Var(source)) if var == source));
}

fn simplify(program: &Program, expression: &mut Expr) {
    let Expr::Op(operation) = expression else { return };
    if operation.operands.iter().any(|operand| may_spread(program.type_of(operand))) {
        return;
    }
    let are_numbers = operation.operands.iter().all(|it| !matches!(it, Expr::Op(_)) && program.type_of(it).is(NUMBERS));
    match operation.op {
        Op::Builtin(builtin)
            if matches!(builtin.id, Id::Lesser | Id::Greater | Id::Equal)
                && are_numbers
                && operation.operands.len() > 2 =>
        {
            let (first, place) = (&operation.operands[0], &operation.place);
            let tests = operation.operands[1..]
                .iter()
                .map(|other| Expr::op(Op::Builtin(builtin), vec![first.clone(), other.clone()], place));
            *expression = Expr::op(Op::Builtin(&AND), tests.collect(), place);
        }
        Op::Builtin(builtin) if builtin.id == Id::List => operation.op = Op::List,
        // The step that stores comes next, and fails in the same way.
        Op::Single(builtin) if builtin.is_arithmetic() => *expression = Expr::Constant(Value::NONE),
        Op::Single(builtin) => operation.op = Op::Builtin(builtin),
        _ => {}
    }
}

/// Arithmetic on a number and several operands, as a formula of steps that have two.
fn unchained(program: &Program, mut statement: Statement) -> Statement {
    if let Kind::Change { builtin, target, operands, .. } = &statement.kind
        && let (Action::Fold(_), [first, _, ..]) = (builtin.action, &**operands)
        && program[*target].held.is_within(NUMBERS | NONE | if program.type_of(first).is(NUMBERS) { STRAY } else { 0 })
    {
        let step = |left, right: &Expr| Expr::changed(builtin, left, std::slice::from_ref(right), &statement.place);
        statement.kind = Kind::Store(*target, operands.iter().fold(Expr::Var(*target), step));
    }
    statement
}
