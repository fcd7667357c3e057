//! Groups the functions into parts, which rustc optimises in parallel, and after an edit only if they have changed.
//!
//! A call is *hot* if it stands in a loop, or in a function that is recursive or has a hot call. Functions that hot calls join
//! stay in one part, where they can be inlined. Nothing is lost by parting the others.

use std::collections::BTreeMap;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::unionfind::UnionFind;

use super::form::{Expr, Item, Statement, Unit};
use crate::languages::enigma::ir::FunctionId;

/// The size of a part, in expressions. A smaller one costs rustc more than it saves, and a larger one is cut anywhere.
const SMALLEST: usize = 300;
const LARGEST: usize = 17_000;

/// A large program has about this many parts, unless they would be too large.
const USUAL_COUNT: usize = 16;

#[derive(Default)]
struct Summary {
    size: usize,
    /// Each function that it calls, and whether it does so in a loop.
    calls: Vec<(usize, bool)>,
}

/// `roots` are the functions that run without a call in the unit.
pub fn group(unit: &mut Unit, roots: impl Iterator<Item = FunctionId>) {
    let mut summaries = BTreeMap::new();
    let mut waiting: Vec<usize> = roots.chain(unit.entries.iter().flatten().copied()).map(|id| id.0).collect();
    while let Some(id) = waiting.pop() {
        summaries.entry(id).or_insert_with(|| {
            let mut summary = Summary::default();
            summarise(&mut unit.functions[id].body, false, &mut summary);
            waiting.extend(summary.calls.iter().map(|(callee, _)| callee));
            summary
        });
    }
    let calls =
        || summaries.iter().flat_map(|(&id, own)| own.calls.iter().map(move |&(to, in_loop)| (id, to, in_loop)));
    let is_hot = hot_functions(unit, calls());
    let mut joined = UnionFind::new(unit.functions.len());
    calls()
        .filter(|&(caller, _, in_loop)| in_loop || is_hot[caller])
        .for_each(|(one, other, _)| _ = joined.union(one, other));

    let mut groups: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    summaries.keys().for_each(|&id| groups.entry(joined.find(id)).or_default().push(id));
    let size = |group: &[usize]| group.iter().map(|id| summaries[id].size).sum::<usize>();
    let enough = (groups.values().map(|group| size(group)).sum::<usize>() / USUAL_COUNT).clamp(SMALLEST, LARGEST);
    // The small groups share parts, and come first.
    let mut groups = Vec::from_iter(groups.into_values().map(|group| (size(&group) >= enough, group)));
    groups.sort();
    let (mut part, mut filled) = (0, 0);
    unit.parts = vec![0; unit.functions.len()];
    for (is_large, group) in groups {
        let mut most = if is_large { 1 } else { enough };
        for id in group {
            if filled >= std::mem::replace(&mut most, LARGEST) {
                (part, filled) = (part + 1, 0);
            }
            (unit.parts[id], filled) = (part, filled + summaries[&id].size);
        }
    }
    // Inlining it would make the caller's part depend on the callee's.
    for (caller, callee, _) in calls().filter(|&(_, callee, _)| !is_hot[callee]) {
        unit.functions[callee].is_never_inlined |= unit.parts[caller] != unit.parts[callee];
    }
}

fn summarise(block: &mut [Statement], in_loop: bool, summary: &mut Summary) {
    for statement in block {
        let repeats = matches!(statement, Statement::Loop(..) | Statement::For { .. });
        let (expressions, blocks) = statement.parts_mut();
        for expression in expressions {
            expression.each_mut(&mut |part| {
                summary.size += 1;
                if let Expr::Call(Item::Function(callee), _) | Expr::Item(Item::Function(callee)) = part {
                    summary.calls.push((callee.0, in_loop));
                }
            });
        }
        blocks.into_iter().for_each(|inner| summarise(inner, in_loop || repeats, summary));
    }
}

/// Unknown code may call an entry any number of times.
fn hot_functions(unit: &Unit, calls: impl Iterator<Item = (usize, usize, bool)>) -> Vec<bool> {
    let mut is_hot = vec![false; unit.functions.len()];
    unit.entries.iter().flatten().for_each(|entry| is_hot[entry.0] = true);
    let mut graph = DiGraph::<(), ()>::new();
    unit.functions.iter().for_each(|_| _ = graph.add_node(()));
    for (caller, callee, in_loop) in calls {
        is_hot[callee] |= in_loop || caller == callee;
        graph.add_edge(NodeIndex::new(caller), NodeIndex::new(callee), ());
    }
    // Callers come before their callees.
    for cycle in kosaraju_scc(&graph).into_iter().rev() {
        if cycle.len() > 1 || is_hot[cycle[0].index()] {
            cycle.iter().flat_map(|&member| graph.neighbors(member)).for_each(|callee| is_hot[callee.index()] = true);
        }
    }
    is_hot
}
