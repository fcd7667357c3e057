//! Takes an item anew where a branch starts to change the copy that was fetched before it.
//!
//! ```text
//! let task = get(tasks, i); if busy(task) { extract tasks[i]; task.set(..); tasks.set(i, task) }
//! ```
//!
//! The `extract` gets the variable's place for the rest of its block. The first fetch is then only read, and so needs no copy.

use std::collections::HashMap;

use enigma_runtime::catalog::Id;

use super::uses::Uses;
use crate::languages::enigma::ir::{Expr, Kind, Program, Statement, Var, each_statement_mut};

pub fn refetch(program: &mut Program) {
    for function in program.function_ids() {
        let (uses, mut body) = (Uses::of(program, function), std::mem::take(&mut program[function].body));
        block(program, &uses, &mut body, &mut HashMap::new());
        program[function].body = body;
    }
}

/// `fetches` has, for each container, the variables in scope that were fetched from it, with their paths.
fn block(
    program: &mut Program,
    uses: &Uses,
    statements: &mut [Statement],
    fetches: &mut HashMap<Var, Vec<(Var, Vec<Expr>)>>,
) {
    let (end, mut own, mut renamed) = (statements.last().map_or(0, Statement::last_position), Vec::new(), Vec::new());

    for (index, statement) in statements.iter_mut().enumerate() {
        statement.blocks_mut().for_each(|inner| block(program, uses, inner, fetches));
        match &statement.kind {
            Kind::Let(var, value) if !program.is_shared(*var) => {
                if let Some((Id::Get, [Expr::Var(container), path @ ..])) = value.as_builtin() {
                    fetches.entry(*container).or_default().push((*var, path.to_vec()));
                    own.push(*container);
                }
            }
            Kind::Extract { container, path, result: None } => {
                let is_current = |(var, fetched): &&(Var, Vec<Expr>)| {
                    let mut inputs = path.iter().filter_map(Expr::var).chain([*var, *container]);
                    fetched.len() == path.len()
                        && fetched.iter().zip(path).all(|(own, other)| own.is_same(other))
                        && inputs.all(|input| !uses.is_changed_before(input, *var, statement.position))
                        && uses.is_dead_after(*var, statement.position, end)
                };
                renamed.extend(
                    fetches.get(container).into_iter().flatten().find(is_current).map(|(var, _)| (index, *var)),
                );
            }
            _ => {}
        }
    }
    own.into_iter().for_each(|container| _ = fetches.entry(container).or_default().pop());
    for (index, var) in renamed {
        let anew = program.variable_like(var, program[var].owner);
        if let Kind::Extract { result, .. } = &mut statements[index].kind {
            *result = Some(anew);
        }
        each_statement_mut(&mut statements[index + 1..], &mut |statement| {
            statement.rename(|other| if other == var { anew } else { other })
        });
    }
}
