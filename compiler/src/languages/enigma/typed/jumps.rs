//! Makes `return` and `continue` of the breaks out of a loop that runs once, where that ends a function or another loop.
//!
//! ```text
//! let r; loop { for x in xs { if f(x) { r = x; break 'outer } } r = y; break } Ok(r)
//!     becomes    for x in xs { if f(x) { return Ok(x) } } Ok(y)
//! ```

use super::form::{Expr, Function, Local, Statement};
use crate::languages::enigma::ir::Label;

pub fn simplify(function: &mut Function) {
    for statement in &mut function.body {
        statement.each_mut(&mut |statement| {
            if let Statement::Loop(outer, body) | Statement::For { label: outer, body, .. } = statement
                && let Some(label) = unwrap_last(body)
            {
                replace_breaks(body, label, &|_| Statement::Continue(*outer));
            }
        });
    }
    match *function.body {
        [
            ..,
            Statement::Let(declared, None),
            Statement::Loop(..),
            Statement::Return(Expr::Local(result) | Expr::Move(result)),
        ] if declared == result => return_early(&mut function.body, result),
        _ if function.result.is_none() => {
            if let Some(label) = unwrap_last(&mut function.body) {
                replace_breaks(&mut function.body, label, &|_| Statement::ReturnEarly(None));
            }
        }
        _ => {}
    }
}

/// If the block ends in a loop that runs once, puts the body of that in its place, and gives its label.
fn unwrap_last(block: &mut Vec<Statement>) -> Option<Label> {
    let runs_once = |last: &mut Statement| matches!(last, Statement::Loop(label, body) if body.last() == Some(&Statement::Break(*label)));
    let Statement::Loop(label, mut body) = block.pop_if(runs_once)? else { return None };
    body.pop();
    block.extend(body);
    Some(label)
}

/// `jump` may take statements off the end of what comes before the break.
fn replace_breaks(block: &mut Vec<Statement>, label: Label, jump: &dyn Fn(&mut Vec<Statement>) -> Statement) {
    for mut statement in std::mem::take(block) {
        statement.parts_mut().1.into_iter().for_each(|inner| replace_breaks(inner, label, jump));
        let statement = if statement == Statement::Break(label) { jump(block) } else { statement };
        block.push(statement);
    }
}

/// `body` ends by declaring `result`, defining it in a loop, and returning it.
fn return_early(body: &mut Vec<Statement>, result: Local) {
    let declaration = body.len() - 3;
    let take_result = |before: &mut Vec<Statement>| match before
        .pop_if(|last| matches!(last, Statement::Assign(Expr::Local(local), _) if *local == result))
    {
        Some(Statement::Assign(_, value)) => value,
        _ => Expr::Move(result),
    };
    body.pop();
    if let Some(label) = unwrap_last(body) {
        replace_breaks(body, label, &|before| Statement::ReturnEarly(Some(take_result(before))));
    }
    let (last, mut is_needed) = (take_result(body), false);
    body.push(Statement::Return(last));
    for statement in &mut body[declaration..] {
        statement.each_part_mut(&mut |part| {
            is_needed |= matches!(*part, Expr::Local(local) | Expr::Move(local) if local == result)
        });
    }
    if !is_needed {
        body.remove(declaration);
    }
}
