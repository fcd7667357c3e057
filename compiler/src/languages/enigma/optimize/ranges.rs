//! Makes a loop over `range` count, so that no list is made.
//!
//! ```text
//! for i in range(a, b) { ... }    becomes    for pass in RangeLength(a, b) { let i = add(a, pass); ... }
//! ```

use std::collections::HashMap;

use enigma_runtime::catalog::Id;
use enigma_runtime::catalog::declarations::{ADD, FLOOR, MULTIPLY, RANGE};

use super::dead::use_counts;
use super::expansion::number;
use crate::languages::enigma::flow::Type;
use crate::languages::enigma::flow::types::WHOLE;
use crate::languages::enigma::ir::{Builder, Expr, Kind, Op, Place, Program, Statement, Var};

#[derive(Clone)]
struct Counting {
    length: Var,
    start: Var,
    step: Option<Var>,
    place: Place,
}

pub fn count(program: &mut Program) {
    let mut walks = HashMap::<Var, usize>::new();
    program.each_statement(|statement| {
        if let Kind::For { over: Expr::Var(var), .. } = statement.kind {
            *walks.entry(var).or_default() += 1;
        }
    });
    let (uses, mut countings) = (use_counts(program), HashMap::new());
    program.edit_blocks(|program, function, block| {
        for mut statement in std::mem::take(block) {
            let place = statement.place.clone();
            let mut builder = Builder { program, function, statements: block, place: &place };
            match &mut statement.kind {
                Kind::Let(var, value) if is_range(value) && walks.get(var) == Some(&uses[var.0]) => {
                    countings.insert(*var, prepare(&mut builder, value));
                    continue;
                }
                Kind::For { over, .. } if is_range(over) => {
                    let counting = prepare(&mut builder, over);
                    *over = Expr::Var(builder.variable());
                    countings.extend(over.var().map(|var| (var, counting)));
                }
                _ => {}
            }
            block.push(statement);
        }
    });
    program.edit_blocks(|program, function, block| {
        for Statement { kind, place, .. } in block {
            let Kind::For { item, over, body, .. } = kind else { continue };
            let Some(Counting { length, start, step, place: site }) = over.var().and_then(|var| countings.get(&var))
            else {
                continue;
            };
            let pass = program.variable(function, place);
            (program[pass].purpose, program[pass].held) = ("pass", Type::of(WHOLE));
            let offset = step
                .iter()
                .fold(Expr::Var(pass), |pass, step| Expr::changed(&MULTIPLY, pass, &[Expr::Var(*step)], site));
            body.insert(
                0,
                Statement::new(Kind::Let(*item, Expr::changed(&ADD, Expr::Var(*start), &[offset], site)), place),
            );
            (*item, *over) = (pass, Expr::Var(*length));
        }
    });
}

fn is_range(expression: &Expr) -> bool {
    matches!(expression.as_builtin(), Some((Id::Range, _)))
}

/// Checks the operands of a `range` as it does, and keeps what a loop needs of them.
fn prepare(builder: &mut Builder, range: &Expr) -> Counting {
    let Expr::Op(range) = range else { unreachable!("a range is an operation") };
    let place = range.place.for_part_of(&RANGE);
    let define = |builder: &mut Builder, value: Expr, held, purpose| {
        let var = builder.define(value);
        (builder.program[var].held, builder.program[var].purpose) = (held, purpose);
        var
    };
    let evaluated = |operand: &Expr| match operand {
        Expr::Op(_) => Expr::Var(define(builder, operand.clone(), builder.program.type_of(operand), "bound")),
        _ => operand.clone(),
    };
    let operands: Vec<Expr> = range.operands.iter().map(evaluated).collect();
    let length = Expr::op(Op::RangeLength, operands.clone(), &place);
    let length = define(builder, length, Type::of(WHOLE), "length");
    // A float that is whole counts as exact.
    let mut exact = |operand: &Expr, purpose| {
        let whole = Expr::changed(&FLOOR, number(builder.program, operand, &place), &[], &place);
        define(builder, whole, Type::of(WHOLE), purpose)
    };
    Counting {
        length,
        start: exact(&operands[0], "start"),
        step: operands.get(2).map(|step| exact(step, "step")),
        place,
    }
}
