//! Gives the items of a short list that never changes a variable each, and reads those in its place.
//!
//! A pair that an inlined function returns, or a vector on its way through a formula, is then seldom made at all.

use std::collections::HashMap;

use enigma_runtime::catalog::Id;

use crate::languages::enigma::ir::{Expr, Kind, Op, Program, Role, Statement, Var};

const MOST_ITEMS: usize = 8;

pub fn take_apart(program: &mut Program) {
    let mut items: HashMap<Var, Vec<Var>> = HashMap::new();
    for (list, count) in candidates(program) {
        let owner = program[list].owner;
        items.insert(list, (0..count).map(|_| program.variable_like(list, owner)).collect());
    }
    program.rewrite_blocks(|_, _, block| {
        for mut statement in std::mem::take(block) {
            for expression in statement.expressions_mut() {
                expression.each_mut(&mut |part| read_item(part, &items));
            }
            if let Kind::Let(list, Expr::Op(made)) = &mut statement.kind {
                for (operand, &item) in made.operands.iter_mut().zip(items.get(list).into_iter().flatten()) {
                    let kind = Kind::Let(item, std::mem::replace(operand, Expr::Var(item)));
                    block.push(Statement { kind, place: statement.place.clone(), position: 0 });
                }
            }
            block.push(statement);
        }
    });
}

/// The lists that are worth it, with their lengths.
fn candidates(program: &Program) -> Vec<(Var, usize)> {
    let (mut made, mut is_read) = (Vec::new(), vec![false; program.variables.len()]);
    let mut is_changed = is_read.clone();
    program.each_statement(|statement| {
        match &statement.kind {
            Kind::Let(list, Expr::Op(value)) if value.op == Op::List => made.push((*list, value.operands.len())),
            _ => {}
        }
        for (var, role) in statement.own_variables() {
            is_changed[var.0] |= matches!(role, Role::Changed | Role::Linked);
        }
        for expression in statement.expressions() {
            expression.each(&mut |part| fixed_item(part).into_iter().for_each(|(list, _)| is_read[list.0] = true));
        }
    });
    let is_fit = |list: Var| is_read[list.0] && !is_changed[list.0] && !program.is_shared(list);
    made.into_iter().filter(|&(list, count)| is_fit(list) && count <= MOST_ITEMS).collect()
}

/// The variable that `expression` takes an item of, and the index, if that is a literal.
fn fixed_item(expression: &Expr) -> Option<(Var, usize)> {
    let Expr::Op(operation) = expression else { return None };
    let index = match (&operation.op, expression.as_builtin()) {
        (Op::Parameter(index), _) => *index,
        (_, Some((Id::Get, [_, Expr::Constant(index), ..]))) => usize::try_from(index.as_int()?).ok()?,
        _ => return None,
    };
    Some((operation.operands[0].var()?, index))
}

fn read_item(expression: &mut Expr, items: &HashMap<Var, Vec<Var>>) {
    let Some(&item) = fixed_item(expression).and_then(|(list, index)| items.get(&list)?.get(index)) else { return };
    match expression {
        Expr::Op(get) if get.operands.len() > 2 => drop(get.operands.splice(..2, [Expr::Var(item)])),
        _ => *expression = Expr::Var(item),
    }
}
