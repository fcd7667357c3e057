//! Gives the jumps of an early exit their target, in the plainest form that will do.
//!
//! ```text
//! if c { r = a; break }; r = b; break    becomes    if c { r = a } else { r = b }
//! ```

use enigma_runtime::catalog::Id;

use crate::languages::enigma::ir::{Kind, Label, Place, Statement, Var, each_statement_mut};

/// The most choices that are put in one another's branches.
const DEEPEST: usize = 8;

/// `statements` end in a break of `label`, and define `result` before each such break. The result runs them, and goes on.
pub fn enclose(mut statements: Vec<Statement>, exit: Id, label: Label, result: Var, place: &Place) -> Vec<Statement> {
    drop_unreachable(&mut statements);
    let Some(first) = statements.iter().position(|statement| statement.breaks(label)) else {
        statements.insert(0, Statement::new(Kind::Declare(result), place));
        return statements;
    };
    let mut inside = statements.split_off(first - usize::from(is_declared(&statements[..first])));
    if let Kind::Break(_) = inside[0].kind {
        inside.splice(..0, statements.pop());
    }
    if exit != Id::Break || !merge_with_loop(&mut inside, label, result) {
        let mut nested = inside.clone();
        fall_through(&mut nested, label, DEEPEST);
        let needs_label = nested.len() > 1 || nested[0].breaks(label);
        inside = if needs_label { vec![Statement::new(Kind::Loop(label, inside), place)] } else { nested };
        statements.push(Statement::new(Kind::Declare(result), place));
    }
    statements.extend(inside);
    statements
}

/// Whether the statement after these has a result.
fn is_declared(before: &[Statement]) -> bool {
    matches!(before.last(), Some(Statement { kind: Kind::Declare(_), .. }))
}

fn drop_unreachable(block: &mut Vec<Statement>) {
    block.iter_mut().flat_map(Statement::blocks_mut).for_each(drop_unreachable);
    if let Some(last) = block.iter().position(Statement::jumps) {
        block.truncate(last + 1);
    }
}

/// A loop that yields none either way is its own target. Says whether `inside` is just that.
fn merge_with_loop(inside: &mut Vec<Statement>, label: Label, result: Var) -> bool {
    let [repetition, none, _, _] = &mut **inside else { return false };
    let (Some(own), Kind::Let(_, value)) = (repetition.label(), &none.kind) else { return false };
    if !repetition.repeats() || !value.constant().is_some_and(|value| value.is_none()) {
        return false;
    }
    let nothing = Statement::new(Kind::Let(result, value.clone()), &none.place);
    each_statement_mut(std::slice::from_mut(repetition), &mut |statement| {
        statement
            .blocks_mut()
            .for_each(|block| block.retain(|it| !matches!(it.kind, Kind::Link(var, _) if var == result)));
        if matches!(statement.kind, Kind::Break(broken) if broken == label) {
            statement.kind = Kind::Break(own);
        }
    });
    inside.splice(1.., [nothing]);
    true
}

/// Drops the breaks that end the block, after moving what follows a choice into its only branch that goes on.
fn fall_through(block: &mut Vec<Statement>, label: Label, depth: usize) {
    let Some(first) = block.iter().position(|statement| statement.breaks(label)) else { return };
    let goes_on = |branch: &Vec<Statement>| !branch.last().is_some_and(Statement::jumps);
    let has_one_way_on = block[first].blocks().filter(|branch| goes_on(branch)).count() < 2;
    match block[first].kind {
        Kind::Break(_) => block.truncate(first),
        Kind::If { .. } if depth > 0 && has_one_way_on && !is_declared(&block[..first]) => {
            let mut rest = block.split_off(first + 1);
            for branch in block[first].blocks_mut() {
                if goes_on(branch) {
                    branch.append(&mut rest);
                }
                fall_through(branch, label, depth - 1);
            }
        }
        _ => {}
    }
}
