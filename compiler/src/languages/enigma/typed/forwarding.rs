//! Puts a value straight where it goes, if a local only passes it on: `let temp = f()?; Ok(temp)` becomes `Ok(f()?)`.

use super::form::{Expr, Function, Statement};
use crate::languages::enigma::ir::Holding;

pub fn forward(function: &mut Function) {
    let mut uses = vec![0; function.locals.len()];
    for statement in &mut function.body {
        statement.each_part_mut(&mut |part| {
            if let Expr::Local(local) | Expr::Move(local) = part {
                uses[local.0] += 1;
            }
        });
    }
    let passes_on: Vec<bool> = uses
        .into_iter()
        .zip(&function.locals)
        .map(|(uses, local)| uses == 1 && local.holding == Holding::Owned)
        .collect();
    block(&mut function.body, &passes_on);
}

fn block(statements: &mut Vec<Statement>, passes_on: &[bool]) {
    for mut statement in std::mem::take(statements) {
        statement.parts_mut().1.into_iter().for_each(|inner| block(inner, passes_on));
        if let Statement::Assign(Expr::Local(_), value) | Statement::Return(value) = &mut statement
            && let Expr::Local(local) | Expr::Move(local) = *value
            && let Some(Statement::Let(_, Some(first))) = statements
                .pop_if(|last| passes_on[local.0] && matches!(last, Statement::Let(own, Some(_)) if *own == local))
        {
            *value = first;
        }
        statements.push(statement);
    }
}
