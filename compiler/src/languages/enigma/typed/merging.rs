//! Merges the clones of a function that have come out alike.

use super::form::{Expr, Function, Item, Unit};
use super::partition::representatives;
use crate::languages::enigma::ir::FunctionId;

fn each_callee(function: &mut Function, mut visit: impl FnMut(&mut FunctionId)) {
    for statement in &mut function.body {
        statement.each_part_mut(&mut |part| {
            if let Expr::Call(Item::Function(callee), _) = part {
                visit(callee);
            }
        });
    }
}

/// Nothing calls the others afterwards, so they are never printed.
pub fn merge_functions(unit: &mut Unit) {
    let (mut outlines, mut callees) = (unit.functions.clone(), Vec::new());
    for outline in &mut outlines {
        let mut own = Vec::new();
        each_callee(outline, |callee| own.push(std::mem::take(callee).0));
        callees.push(own);
    }
    let first = representatives(outlines, &callees);
    unit.functions.iter_mut().for_each(|function| each_callee(function, |callee| callee.0 = first[callee.0]));
}
