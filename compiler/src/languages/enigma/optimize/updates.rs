//! Makes a sum or product that starts from a literal a new variable, which is then sure to be a number when it is added to.
//!
//! ```text
//! let t = 0; t.add(a, b)    becomes    let t = add(add(0, a), b)
//! ```
//!
//! The flow analysis gives a variable one type throughout. Without this pass, storing a block in the result later would make
//! the `add` look as if it could join blocks, which takes the evaluator.

use std::collections::HashMap;

use enigma_runtime::catalog::Action;

use crate::languages::enigma::ir::{Expr, Kind, Program, Statement};

pub fn start_from_literals(program: &mut Program) {
    program.rewrite_blocks(|program, _, block| {
        let (mut untouched, mut kept) = (HashMap::new(), Vec::<Option<Statement>>::new());
        for mut statement in std::mem::take(block) {
            if let Kind::Change { builtin, target, operands, .. } = &statement.kind
                && matches!(builtin.action, Action::Fold(_))
                && !operands.is_empty()
                && operands.iter().all(|operand| !matches!(operand, Expr::Op(_)) && !operand.mentions(*target))
                && let Some(Kind::Let(_, literal)) =
                    untouched.remove(target).and_then(|index: usize| kept[index].take()).map(|it| it.kind)
            {
                let step =
                    |left, right: &Expr| Expr::changed(builtin, left, std::slice::from_ref(right), &statement.place);
                statement.kind = Kind::Let(*target, operands.iter().fold(literal, step));
            }
            if !untouched.is_empty() {
                statement
                    .each(&mut |inner| inner.variables(program).iter().for_each(|(var, _)| _ = untouched.remove(var)));
            }
            if let Kind::Let(var, Expr::Constant(literal)) = &statement.kind {
                untouched.extend(literal.number().map(|_| (*var, kept.len())));
            }
            kept.push(Some(statement));
        }
        block.extend(kept.into_iter().flatten());
    });
}
