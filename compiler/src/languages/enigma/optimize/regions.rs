//! Chooses the loops and functions that get a fast version beside their general one.
//!
//! A function that is called over and over gets one, and so does each outermost loop of any other function. So does each
//! innermost loop, which lets the run get back to fast code soon after it has had to leave.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use enigma_runtime::catalog::{Builtin, Effect, Id, Yields};

use crate::languages::enigma::ir::{Expr, FunctionId, Kind, Op, Program, Statement, each_statement, statement_count};

/// The most statements in one fast version, since rustc's time grows faster than a function's length.
const LARGEST: usize = 400;

/// The most statements in all of them. The deepest loops are served first.
const BUDGET: usize = 4000;

/// About how many steps of general code take as long as one that writes, or makes a string.
const SLOW_STEP: usize = 3;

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
        let is_whole = is_hot && statement_count(body) <= LARGEST && is_worthwhile(body);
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
        let fits = size <= LARGEST && is_worthwhile(body);
        if fits && (!is_covered || (inside == 0 && does_arithmetic(body))) {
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

/// Whether a fast version would be noticed beside the slow steps, such as output, that the block always takes.
fn is_worthwhile(block: &[Statement]) -> bool {
    // A scope cannot be handed over to the general version.
    let (mut quick_steps, mut makes_scope) = (0, false);
    each_statement(block, &mut |statement| {
        makes_scope |= matches!(statement.kind, Kind::NewScope { .. });
        quick_steps += builtins(statement).filter(|builtin| !is_slow(builtin)).count();
    });
    let slow_steps = block.iter().flat_map(builtins).filter(|builtin| is_slow(builtin)).count();
    !makes_scope && quick_steps > SLOW_STEP * slow_steps
}

/// Without arithmetic, a fast version seldom leaves but for an error.
fn does_arithmetic(block: &[Statement]) -> bool {
    let mut does = false;
    each_statement(block, &mut |statement| does |= builtins(statement).any(Builtin::is_arithmetic));
    does
}

fn builtins(statement: &Statement) -> impl Iterator<Item = &'static Builtin> {
    let mut builtins = if let Kind::Change { builtin, .. } = statement.kind { vec![builtin] } else { Vec::new() };
    for expression in statement.expressions() {
        expression.each(&mut |part| {
            if let Expr::Op(operation) = part
                && let Op::Builtin(builtin) = operation.op
            {
                builtins.push(builtin);
            }
        });
    }
    builtins.into_iter()
}

fn is_slow(builtin: &Builtin) -> bool {
    let makes_text = matches!(builtin.yields, Yields::String | Yields::Strings);
    makes_text || (builtin.effect == Effect::Outside && !matches!(builtin.id, Id::Read | Id::Random))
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
