//! Makes a table whole where it is filled right after it is made, which proves that those keys are always there.
//!
//! ```text
//! let t = table(); t.set("x", a); t.set("y", b)    becomes    let t = Table["x", "y"](a, b)
//! ```

use std::collections::HashMap;

use enigma_runtime::catalog::Id;

use crate::languages::enigma::ir::{Expr, FunctionId, Key, Kind, Op, Place, Program, Statement, Var};

const MOST_KEYS: usize = 64;

/// A table that nothing has looked at yet.
struct Draft {
    site: Place,
    keys: Vec<Key>,
    values: Vec<Expr>,
    /// Where in the block its last step stands.
    last: usize,
}

pub fn gather(program: &mut Program) {
    program.edit_blocks(gather_in);
}

fn gather_in(program: &mut Program, function: FunctionId, block: &mut Vec<Statement>) {
    let (mut open, mut done) = (HashMap::<Var, Draft>::new(), HashMap::new());
    let mut kept = Vec::with_capacity(block.len());
    for mut statement in std::mem::take(block) {
        match &statement.kind {
            Kind::Let(table, value) if matches!(value.as_builtin(), Some((Id::Table, []))) => {
                open.insert(
                    *table,
                    Draft { site: statement.place.clone(), keys: Vec::new(), values: Vec::new(), last: kept.len() },
                );
                kept.push((None, statement.place));
                continue;
            }
            Kind::Change { builtin, target, operands, .. } if builtin.id == Id::Set => {
                if let (Some(draft), [key, value]) = (open.get_mut(target), &**operands)
                    && let Some(key) =
                        Key::of(key).filter(|key| !draft.keys.contains(key) && draft.keys.len() < MOST_KEYS)
                    && !value.mentions(*target)
                {
                    let copy = program.variable(function, &statement.place);
                    draft.keys.push(key);
                    draft.values.push(Expr::Var(copy));
                    draft.last = kept.len();
                    statement.kind = Kind::Let(copy, value.clone());
                }
            }
            _ => {}
        }
        if !open.is_empty() {
            statement.each(&mut |inner| {
                let finished = inner.variables(program).into_iter().filter_map(|(var, _)| open.remove_entry(&var));
                done.extend(finished.map(|(table, draft)| (draft.last, (table, draft))));
            });
        }
        kept.push((Some(statement.kind), statement.place));
    }
    done.extend(open.into_iter().map(|(table, draft)| (draft.last, (table, draft))));
    for (index, (kind, place)) in kept.into_iter().enumerate() {
        let table = done
            .remove(&index)
            .map(|(table, draft)| Kind::Let(table, Expr::op(Op::Table(draft.keys), draft.values, &draft.site)));
        block.extend(kind.into_iter().chain(table).map(|kind| Statement::new(kind, &place)));
    }
}
