//! Moves the test that a loop's floats are finite out of the loop.
//!
//! A float that is not finite *spoils* every sum, product and root that it goes into. So a total need only be tested at the end,
//! and a variable need not be tested where the next pass is sure to test something that it has spoilt.

use crate::languages::enigma::ir::Label;
use crate::languages::enigma::typed::form::{Expr, Item, Local, Statement};

/// Takes the last test out of the body of a loop, if it does as well after the loop, and gives the locals that it tested.
/// `carried` are the locals from outside the loop.
///
/// A loop with no end in sight must still fail within a pass, since a fault may be what ends it.
pub fn defer(body: &mut Vec<Statement>, carried: &[Local], is_counted: bool) -> Option<Vec<Local>> {
    let (position, sum) = body.iter().enumerate().rev().find_map(|(position, statement)| match statement {
        Statement::Run(test) => Some((position, tested_by(test)?)),
        _ => None,
    })?;
    let terms = terms(sum).filter(|terms| terms.iter().all(|term| carried.contains(term)))?;
    let mut rest = body[position + 1..].to_vec();
    // A count may end between two passes, as a break does.
    rest.extend(is_counted.then_some(Statement::Break(Label(0))));
    rest.extend_from_slice(&body[..position]);
    terms.iter().all(|&term| is_noticed(term, &terms, &mut rest, is_counted)).then_some(())?;
    body.remove(position);
    Some(terms)
}

/// What the expression tests, if it is such a test.
fn tested_by(expression: &Expr) -> Option<&Expr> {
    let Expr::Guard(call) = expression else { return None };
    if let Expr::Call(Item::Runtime("Fast::finite"), operands) = &**call { operands.first() } else { None }
}

fn terms(sum: &Expr) -> Option<Vec<Local>> {
    match sum {
        Expr::Local(local) => Some(vec![*local]),
        Expr::Binary(left, "+", right) => Some([terms(left)?, terms(right)?].concat()),
        _ => None,
    }
}

/// Whether one round of the loop is sure to fail a test if `local` is spoilt, or to leave one of `tested_after` spoilt wherever
/// the loop may end.
fn is_noticed(local: Local, tested_after: &[Local], round: &mut [Statement], is_counted: bool) -> bool {
    let mut spoilt = vec![local];
    let would_show = |spoilt: &[Local]| spoilt.iter().any(|local| tested_after.contains(local));
    for statement in round {
        let mut fails = false;
        for expression in statement.parts_mut().0 {
            expression.each_mut(&mut |part| fails |= tested_by(part).is_some_and(|number| is_spoilt(number, &spoilt)));
        }
        if fails {
            return true;
        }
        if let Statement::Let(local, Some(value)) | Statement::Assign(Expr::Local(local), value) = statement
            && is_spoilt(value, &spoilt)
        {
            spoilt.push(*local);
            continue;
        }
        let mut may_end = false;
        statement.each_mut(&mut |inner| match inner {
            Statement::Assign(Expr::Local(local), _) => spoilt.retain(|other| other != local),
            Statement::Break(_) => may_end = true,
            _ => {}
        });
        if may_end && !would_show(&spoilt) {
            return false;
        }
    }
    is_counted && would_show(&spoilt)
}

fn is_spoilt(number: &Expr, spoilt: &[Local]) -> bool {
    match number {
        Expr::Local(local) => spoilt.contains(local),
        Expr::Binary(left, "+" | "-" | "*", right) => is_spoilt(left, spoilt) || is_spoilt(right, spoilt),
        Expr::Binary(inner, "/", _) | Expr::Method(inner, "sqrt" | "abs", _) => is_spoilt(inner, spoilt),
        Expr::Call(Item::Runtime("Fast::square"), operands) => is_spoilt(&operands[0], spoilt),
        _ => false,
    }
}
