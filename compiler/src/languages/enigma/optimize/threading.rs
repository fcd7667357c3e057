//! Jump threading: where a choice is made only to be tested, the test moves into its branches.
//!
//! That is how a program writes an `and` that does not evaluate its second operand:
//!
//! ```text
//! if a { t = b } else { t = none }; if t { x }    becomes    if a { if b { x } }
//! ```

use super::dead::use_counts;
use crate::languages::enigma::ir::{Expr, Kind, Program, Statement, Var};

pub fn thread(program: &mut Program) {
    let uses = use_counts(program);
    let is_only_tested = |program: &Program, var: Var| uses[var.0] == 1 && !program.is_shared(var);
    program.rewrite_blocks(|program, _, block| {
        for statement in std::mem::take(block) {
            push(block, statement, &|var| is_only_tested(program, var));
        }
    });
}

/// Adds the statement to the block, or to the branches of the choice that the block ends in.
fn push(block: &mut Vec<Statement>, test: Statement, is_only_tested: &dyn Fn(Var) -> bool) {
    let Kind::If { condition, then, otherwise } = &test.kind else { return block.push(test) };
    let can_thread = match (&**block, condition) {
        ([.., Statement { kind: Kind::Declare(var), .. }, choice], Expr::Var(tested)) if var == tested => {
            let may_run = |branch: &Vec<Statement>, truth| {
                result_of(branch, *var).is_none_or(|it| it.constant().is_none_or(|it| it.is_true() == truth))
            };
            let is_small = |branch: &[Statement]| matches!(branch, [] | [Statement { kind: Kind::Break(_), .. }]);
            let stays_small =
                |branch, truth| is_small(branch) || choice.blocks().filter(|it| may_run(it, truth)).count() < 2;
            is_only_tested(*var)
                && choice.blocks().all(|branch| result_of(branch, *var).is_some())
                && stays_small(then, true)
                && stays_small(otherwise, false)
        }
        _ => false,
    };
    if !can_thread {
        return block.push(test);
    }
    block.remove(block.len() - 2);
    for branch in block.last_mut().into_iter().flat_map(Statement::blocks_mut) {
        match branch.pop().map(|definition| definition.kind) {
            Some(Kind::Define(_, Expr::Constant(truth))) => {
                branch.extend_from_slice(if truth.is_true() { then } else { otherwise })
            }
            Some(Kind::Define(_, condition)) => {
                let kind = Kind::If { condition, then: then.clone(), otherwise: otherwise.clone() };
                push(branch, Statement::new(kind, &test.place), is_only_tested);
            }
            _ => {}
        }
    }
}

fn result_of(branch: &[Statement], var: Var) -> Option<&Expr> {
    match &branch.last()?.kind {
        Kind::Define(own, value) if *own == var => Some(value),
        _ => None,
    }
}
