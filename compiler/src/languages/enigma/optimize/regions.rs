//! Chooses the loops and functions that get a fast version beside their general one.
//!
//! A function that is called over and over gets one, and so does each outermost loop of any other function. So does each
//! innermost loop, which lets the run get back to fast code soon after it has had to leave.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use crate::languages::enigma::ir::{FunctionId, Kind, Program, Statement, each_statement, statement_count};

/// The most statements in one fast version, since rustc's time grows faster than a function's length.
const LARGEST: usize = 400;

/// The most statements in all of them. The deepest loops are served first.
const BUDGET: usize = 4000;

#[derive(Default)]
pub struct Regions {
    pub functions: BTreeSet<FunctionId>,
    /// By the position of the loop.
    pub loops: BTreeSet<(FunctionId, u32)>,
}

struct Candidate {
    function: FunctionId,
    position: Option<u32>,
    size: usize,
    /// How many loops deep its work lies. Recursion counts as two.
    depth: usize,
    /// It serves only to get back into fast code.
    is_reentry: bool,
}

pub fn choose(program: &Program) -> Regions {
    let mut candidates = Vec::new();
    for (function, is_hot) in program.function_ids().zip(hot_functions(program)) {
        let body = &program[function].body;
        let repeats = usize::from(is_hot) + usize::from(program[function].is_recursive);
        let is_whole = is_hot && statement_count(body) <= LARGEST && can_be_fast(body);
        if is_whole {
            candidates.push(Candidate {
                function,
                position: None,
                size: statement_count(body),
                depth: repeats + depth(body),
                is_reentry: false,
            });
        }
        find_loops(function, body, repeats, is_whole, &mut candidates);
    }
    candidates.sort_by_key(|candidate| (candidate.is_reentry, Reverse(candidate.depth)));
    let (mut regions, mut budget) = (Regions::default(), BUDGET);
    for Candidate { function, position, size, .. } in candidates {
        let Some(left) = budget.checked_sub(size) else { continue };
        budget = left;
        match position {
            Some(position) => regions.loops.insert((function, position)),
            None => regions.functions.insert(function),
        };
    }
    regions
}

fn find_loops(
    function: FunctionId,
    block: &[Statement],
    around: usize,
    is_covered: bool,
    candidates: &mut Vec<Candidate>,
) {
    for statement in block {
        let Kind::Loop(body) = &statement.kind else {
            statement.blocks().for_each(|inner| find_loops(function, inner, around, is_covered, candidates));
            continue;
        };
        let (size, inside) = (statement_count(body), depth(body));
        let fits = size <= LARGEST && can_be_fast(body);
        if fits && (!is_covered || inside == 0) {
            let position = Some(statement.position);
            candidates.push(Candidate { function, position, size, depth: around + 1 + inside, is_reentry: is_covered });
        }
        find_loops(function, body, around + 1, is_covered || fits, candidates);
    }
}

fn depth(block: &[Statement]) -> usize {
    let of_statement = |statement: &Statement| {
        statement.blocks().map(|inner| depth(inner)).max().unwrap_or(0)
            + usize::from(matches!(statement.kind, Kind::Loop(_)))
    };
    block.iter().map(of_statement).max().unwrap_or(0)
}

/// A scope cannot be handed over to the general version, and code that needs one has little to gain.
fn can_be_fast(block: &[Statement]) -> bool {
    let mut makes_scope = false;
    each_statement(block, &mut |statement| makes_scope |= matches!(statement.kind, Kind::NewScope { .. }));
    !makes_scope
}

/// For each function, whether it may be called over and over.
pub fn hot_functions(program: &Program) -> Vec<bool> {
    let mut pending: Vec<FunctionId> = program.function_ids().filter(|&id| program[id].is_recursive).collect();
    pending.extend(program.closures.iter().map(|closure| closure.function).filter(|_| !program.is_open));
    program.each_statement(|statement| {
        if let Kind::Loop(body) = &statement.kind {
            each_statement(body, &mut |inner| pending.extend(inner.functions(program)));
        }
    });
    let mut is_hot = vec![false; program.functions.len()];
    while let Some(id) = pending.pop() {
        if !program[id].is_unreachable && !std::mem::replace(&mut is_hot[id.0], true) {
            each_statement(&program[id].body, &mut |statement| pending.extend(statement.functions(program)));
        }
    }
    is_hot
}
