//! Splits a variable where it gets a new value, so that each part has a type and a range of its own.
//!
//! After `line ! num = line`, the string and the number are two variables. In the block that defines the variable, no branch or
//! later pass can bring the old value back. In any other, the last of a row of changes stores into the variable itself.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::effects::catches_faults;
use crate::languages::enigma::flow::types::{NONE, NUMBERS, STRAY};
use crate::languages::enigma::ir::{Expr, FunctionId, Kind, Program, Role, Statement, Var};

/// How many statements are searched for the next change.
const REACH: usize = 20;

pub fn split(program: &mut Program) {
    let (captured, catches) = (program.captured(), catches_faults(program));
    for function in program.function_ids() {
        let mut body = std::mem::take(&mut program[function].body);
        Splitter { program, function, captured: &captured, catches, latest: HashMap::new() }.block(&mut body);
        program[function].body = body;
    }
}

struct Splitter<'a> {
    program: &'a mut Program,
    function: FunctionId,
    captured: &'a BTreeSet<Var>,
    catches: bool,
    /// The newest part of each variable that has been split.
    latest: HashMap<Var, Var>,
}

impl Splitter<'_> {
    fn block(&mut self, block: &mut [Statement]) {
        // Each variable from outside that is split for now, with the part that stood for it before.
        let (mut own, mut suspended) = (HashSet::new(), HashMap::new());
        for index in 0..block.len() {
            let renewed = self.renewed(&block[index]).filter(|&var| !self.program.is_shared(var));
            let splits = renewed.is_some_and(|var| {
                (own.contains(&var) && !self.captured.contains(&var)) || self.is_renewed_again(var, &block[index + 1..])
            });
            let statement = &mut block[index];
            statement.rename(|var| self.latest(var));
            statement.blocks_mut().for_each(|inner| self.block(inner));
            match (renewed, &statement.kind) {
                (Some(var), _) if splits => {
                    if !own.contains(&var) || self.captured.contains(&var) {
                        suspended.entry(var).or_insert(self.latest(var));
                    }
                    let part = self.program.variable_like(var, self.function);
                    statement.kind = Kind::Let(part, new_value(statement));
                    self.latest.insert(var, part);
                }
                (Some(var), _) => {
                    if let Some(whole) = suspended.remove(&var) {
                        statement.kind = Kind::Store(whole, new_value(statement));
                        self.latest.insert(var, whole);
                    }
                }
                (_, Kind::Let(var, _) | Kind::Declare(var)) => own.extend([*var]),
                (_, Kind::Call(call)) => own.extend(call.result),
                (_, Kind::Change { result, .. }) => own.extend(*result),
                _ => {}
            }
        }
    }

    fn latest(&self, var: Var) -> Var {
        self.latest.get(&var).copied().unwrap_or(var)
    }

    /// The variable that the statement gives a whole new value.
    fn renewed(&self, statement: &Statement) -> Option<Var> {
        match &statement.kind {
            Kind::Store(var, _) => Some(*var),
            Kind::Change { builtin, target, .. } if builtin.is_arithmetic() => {
                Some(*target).filter(|&var| self.program[var].held.is(NUMBERS | NONE | STRAY))
            }
            _ => None,
        }
    }

    /// Whether `rest` is sure to give the number a new value, before anything but its own expressions can look at it.
    fn is_renewed_again(&self, var: Var, rest: &[Statement]) -> bool {
        let is_seen_after_faults =
            self.catches && (self.captured.contains(&var) || self.program.outlives(var, self.function));
        let is_in_the_way = |statement: &Statement| {
            let is_captured = |&function: &FunctionId| self.program[function].captures.contains(&var);
            matches!(statement.kind, Kind::Break(_))
                || statement.named().iter().any(|(other, role)| **other == var && *role != Role::Read)
                || statement.functions(self.program).iter().any(is_captured)
        };
        let next = rest.iter().take(REACH).find(|statement| statement.any(is_in_the_way));
        self.program[var].held.is(NUMBERS | NONE | STRAY)
            && !is_seen_after_faults
            && next.is_some_and(|next| self.renewed(next) == Some(var))
    }
}

/// What a statement that renews a variable leaves in it.
fn new_value(statement: &Statement) -> Expr {
    match &statement.kind {
        Kind::Change { builtin, target, operands, .. } => {
            Expr::changed(builtin, Expr::Var(*target), operands, &statement.place)
        }
        _ => statement.expressions()[0].clone(),
    }
}
