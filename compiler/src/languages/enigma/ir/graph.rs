//! Who calls whom, and how often.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::{FunctionId, Program, Statement, each_statement};

/// The strongly connected components of a graph, each after all that it leads to, and whether each has a cycle.
pub fn components(successors: &[Vec<usize>]) -> Vec<(Vec<usize>, bool)> {
    let mut graph = DiGraph::<(), (), usize>::default();
    for _ in successors {
        graph.add_node(());
    }
    graph
        .extend_with_edges(successors.iter().enumerate().flat_map(|(from, all)| all.iter().map(move |&to| (from, to))));
    let component = |nodes: Vec<NodeIndex<usize>>| {
        let mut nodes: Vec<usize> = nodes.into_iter().map(NodeIndex::index).collect();
        nodes.sort_unstable();
        let is_cyclic = nodes.len() > 1 || successors[nodes[0]].contains(&nodes[0]);
        (nodes, is_cyclic)
    };
    kosaraju_scc(&graph).into_iter().map(component).collect()
}

/// Making a closure counts as calling it.
pub struct CallGraph {
    /// Callees before their callers.
    pub order: Vec<FunctionId>,
    /// For each function, a number that it shares with those that it is recursive with.
    pub cycle: Vec<Option<usize>>,
    /// Whether each function may be called over and over.
    pub is_hot: Vec<bool>,
}

impl CallGraph {
    pub fn of(program: &Program) -> Self {
        let callees = |block: &[Statement]| {
            let mut callees = Vec::new();
            each_statement(block, &mut |statement| {
                callees.extend(statement.functions(program).into_iter().map(|id| id.0))
            });
            callees
        };
        let successors: Vec<Vec<usize>> = program.functions.iter().map(|function| callees(&function.body)).collect();
        let (mut order, mut cycle, mut pending) = (Vec::new(), vec![None; successors.len()], Vec::new());
        for (number, (members, is_cyclic)) in components(&successors).into_iter().enumerate() {
            order.extend(members.iter().rev().copied().map(FunctionId));
            for member in members.into_iter().filter(|_| is_cyclic) {
                cycle[member] = Some(number);
                pending.push(member);
            }
        }
        program.each_statement(|statement| {
            pending.extend(statement.blocks().filter(|_| statement.repeats()).flat_map(|body| callees(body)));
        });
        let is_dynamic = program.mode.is_open || program.mode.is_plain;
        pending.extend(
            program.closures.iter().filter(|closure| closure.escapes && !is_dynamic).map(|closure| closure.function.0),
        );
        let mut is_hot = vec![false; successors.len()];
        while let Some(function) = pending.pop() {
            if !std::mem::replace(&mut is_hot[function], true) {
                pending.extend(&successors[function]);
            }
        }
        Self { order, cycle, is_hot }
    }
}
