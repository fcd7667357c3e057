//! Cuts long blocks and deep nests of loops into Rust functions of their own, because rustc's time grows faster than either.

use std::collections::{HashMap, HashSet};

use super::form::{Binding, Expr, Function, Local, Slot, Statement};
use crate::emit::split::runs;
use crate::languages::enigma::ir::Holding;

/// About how many statements one piece holds.
const PIECE: usize = 60;

/// The most loops inside one another in one piece.
const DEEPEST: usize = 6;

pub fn shorten(function: &mut Function) {
    // A fast version is short, and its guards must stay in it.
    if function.is_fast {
        return;
    }
    block(&mut function.body, &mut function.locals, 0);
}

/// Gives how many statements are left in the block, at any depth. `depth` counts the loops around it.
fn block(block: &mut Vec<Statement>, locals: &mut [Binding], depth: usize) -> usize {
    let mut weighed = Vec::new();
    for mut statement in std::mem::take(block) {
        let is_loop = matches!(statement, Statement::Loop(..) | Statement::For { .. });
        let is_too_deep = is_loop && depth == DEEPEST && can_move(&mut statement);
        let inner_depth = if is_too_deep { 1 } else { depth + usize::from(is_loop) };
        let skipped = usize::from(matches!(statement, Statement::Attempt { .. }));
        let weight: usize = statement
            .parts_mut()
            .1
            .into_iter()
            .skip(skipped)
            .map(|inner| self::block(inner, locals, inner_depth))
            .sum();
        let weight = weight + usize::from(!matches!(statement, Statement::Mark(..)));
        weighed.push(if is_too_deep { (outlined(vec![statement], locals), 1) } else { (statement, weight) });
    }
    // Loops are where time is spent, and their variables belong in registers.
    let total: usize = weighed.iter().map(|(_, weight)| weight).sum();
    if total <= if depth == 0 { 3 * PIECE } else { 8 * PIECE } {
        block.extend(weighed.into_iter().map(|(statement, _)| statement));
        return total;
    }
    cut(weighed, block, locals)
}

fn cut(mut weighed: Vec<(Statement, usize)>, block: &mut Vec<Statement>, locals: &mut [Binding]) -> usize {
    let mut last_uses = HashMap::new();
    for (index, (statement, _)) in weighed.iter_mut().enumerate() {
        statement.each_part_mut(&mut |part| {
            if let Expr::Local(local) | Expr::Move(local) = part {
                last_uses.insert(*local, index);
            }
        });
    }
    let numbered = weighed
        .into_iter()
        .enumerate()
        .map(|(index, (mut statement, weight))| (index, can_move(&mut statement), statement, weight));
    for run in runs(numbered, PIECE, |(_, can_move, _, weight)| if *can_move { *weight } else { PIECE + 1 }) {
        let (end, mut piece) = (run.last().map_or(0, |(index, ..)| *index), Vec::new());
        let is_used_later = |local: &Local| last_uses.get(local).is_some_and(|last| *last > end);
        // A reference, an array or a scope cannot be declared ahead.
        let is_bound_here = |local: &Local| {
            locals[local.0].holding != Holding::Owned || matches!(locals[local.0].slot, Slot::Array(_) | Slot::Other(_))
        };
        let must_stay = |(_, can_move, statement, _): &(_, bool, Statement, _)| {
            !can_move || matches!(statement, Statement::Let(local, _) if is_used_later(local) && is_bound_here(local))
        };
        let stays = run.iter().any(must_stay);
        for (.., statement, _) in run {
            match statement {
                _ if stays => block.push(statement),
                Statement::Let(local, value) if is_used_later(&local) => {
                    declare_ahead(local, block, locals);
                    piece.extend(value.map(|value| Statement::Assign(Expr::Local(local), value)));
                }
                _ => piece.push(statement),
            }
        }
        block.extend((!stays).then(|| outlined(piece, locals)));
    }
    // A piece cannot define a variable that has no value yet.
    for statement in block.iter_mut() {
        if let Statement::Let(local, value @ None) = statement {
            (*value, locals[local.0].is_mutable) = (Some(Expr::call("Default::default", [])), true);
        }
    }
    block.len()
}

fn declare_ahead(local: Local, block: &mut Vec<Statement>, locals: &mut [Binding]) {
    locals[local.0].is_mutable = true;
    block.push(Statement::Let(local, Some(Expr::call("Default::default", []))));
}

/// Whether it can run in another function: it does not return, nor break out of itself.
fn can_move(statement: &mut Statement) -> bool {
    let (mut loops, mut can_move) = (Vec::new(), true);
    statement.each_mut(&mut |inner| match inner {
        Statement::Loop(label, _) | Statement::For { label, .. } => loops.push(*label),
        Statement::Break(label) | Statement::Continue(label) => can_move &= loops.contains(label),
        Statement::Return(_) | Statement::ReturnEarly(_) => can_move = false,
        _ => {}
    });
    can_move
}

/// A piece only borrows the variables from outside it, so it takes from those in place of moving them.
fn outlined(mut piece: Vec<Statement>, locals: &mut [Binding]) -> Statement {
    let mut own = HashSet::new();
    for statement in &mut piece {
        statement
            .each_mut(&mut |inner| own.extend(if let Statement::Let(local, _) = inner { Some(*local) } else { None }));
        statement.each_part_mut(&mut |part| match *part {
            Expr::Move(local) if !own.contains(&local) => {
                locals[local.0].is_mutable = true;
                *part = Expr::Local(local).method("take", []);
            }
            _ => {}
        });
    }
    Statement::Outlined(piece)
}
