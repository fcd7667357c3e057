//! Gives each caller its own copy of a function that is sent different types, so that one does not slow the others.

use std::collections::{BTreeMap, HashMap};

use super::inference::Types;
use super::regions::hot_functions;
use super::types::{FLOAT, INT, LIST, STRINGS, TABLE};
use crate::languages::enigma::ir::{Call, Callee, FunctionId, Kind, Origin, Program, each_statement, statement_count};

const MOST_COPIES: usize = 8;

/// The most statements that copies may add in one round.
const BUDGET: usize = 2000;

/// Adds to `variants` the call sites that should get a copy, and says whether there were any.
pub fn propose(program: &Program, types: &Types, variants: &mut HashMap<Origin, u32>) -> bool {
    let mut sites: BTreeMap<FunctionId, Vec<Origin>> = BTreeMap::new();
    let mut is_busy = hot_functions(program);
    for id in program.function_ids() {
        each_statement(&program[id].body, &mut |statement| match statement.kind {
            Kind::Call(Call { callee: Callee::Direct { function, site }, .. }) if function != id => {
                let known = sites.entry(function).or_default();
                known.extend((!known.contains(&site)).then_some(site));
            }
            Kind::Loop(_) => is_busy[id.0] = true,
            _ => {}
        });
    }
    let (before, mut budget) = (variants.len(), BUDGET);
    for (id, sites) in sites {
        let cost = statement_count(&program[id].body) * sites.len();
        if is_busy[id.0]
            && (2..=MOST_COPIES).contains(&sites.len())
            && cost <= budget
            && serves_several_types(program, types, id)
        {
            budget -= cost;
            for site in sites {
                let next = variants.len() as u32 + 1;
                variants.entry(site).or_insert(next);
            }
        }
    }
    variants.len() > before
}

fn serves_several_types(program: &Program, types: &Types, id: FunctionId) -> bool {
    program[id]
        .parameters
        .iter()
        .flat_map(|&parameter| [types[parameter], types[parameter].only(LIST).items()])
        .any(|held| [INT, FLOAT, STRINGS, LIST, TABLE].into_iter().filter(|&family| held.has(family)).count() > 1)
}
