//! Uses the original in place of a copy, where neither changes while the copy is in use.

use std::collections::BTreeMap;

use super::uses::Uses;
use crate::languages::enigma::ir::{Expr, Kind, Program, Statement, Var, each_statement};

pub fn remove(program: &mut Program) {
    let mut originals: BTreeMap<Var, Var> = BTreeMap::new();
    let captured = program.captured();
    for id in program.function_ids() {
        let uses = Uses::of(program, id);
        each_statement(&program[id].body, &mut |statement| {
            let Kind::Let(copy, Expr::Var(source)) = statement.kind else { return };
            let original = originals.get(&source).copied().unwrap_or(source);
            let are_values = !program.is_shared(copy) && !program.is_shared(original);
            // A closure holds a variable as it is when it is made, but sees a static one as it is when it runs.
            let is_seen_later = captured.contains(&copy) && program.statics.contains(&original);
            if are_values
                && !is_seen_later
                && !uses.is_changed(copy)
                && [source, original].iter().all(|&var| !uses.is_changed_during(var, copy))
            {
                originals.insert(copy, original);
            }
        });
    }
    let is_replaced =
        |statement: &Statement| matches!(statement.kind, Kind::Let(copy, _) if originals.contains_key(&copy));
    program.remove_statements(is_replaced);
    program.replace_variables(&originals);
}
