//! Splits a variable of mixed type where it gets a new value, so that each part has a type of its own.
//!
//! After `line ! num = line`, the string and the number are two variables. This is done only in the block that defines the
//! variable, where no branch or later pass can bring the old value back.

use std::collections::{HashMap, HashSet};

use super::inference::Types;
use super::types::{Class, LIST, NUMBERS, STRINGS};
use crate::languages::enigma::ir::{Expr, Kind, Program, Statement, Var};

pub fn split(program: &mut Program, types: &Types) {
    let captured: HashSet<Var> = program.functions.iter().flat_map(|function| &function.captures).copied().collect();
    for id in program.function_ids() {
        let mut body = std::mem::take(&mut program[id].body);
        let parameters = program[id].parameters.iter().copied().filter(|&var| !program.outlives(var, id)).collect();
        Splitter { program, types, captured: &captured, latest: HashMap::new() }.block(&mut body, parameters);
        program[id].body = body;
    }
}

struct Splitter<'a> {
    program: &'a mut Program,
    types: &'a Types,
    captured: &'a HashSet<Var>,
    /// The newest part of each variable that has been split.
    latest: HashMap<Var, Var>,
}

impl Splitter<'_> {
    /// `own` are the variables that this block defines.
    fn block(&mut self, block: &mut [Statement], mut own: HashSet<Var>) {
        for statement in block {
            let renewed = match &statement.kind {
                Kind::Store(var, _) => Some(*var),
                Kind::Change { builtin, target, .. } if builtin.is_arithmetic() && self.is_only_number(*target) => {
                    Some(*target)
                }
                _ => None,
            };
            statement.rename(|var| self.latest.get(&var).copied().unwrap_or(var));
            statement.blocks_mut().for_each(|inner| self.block(inner, HashSet::new()));
            match (renewed, &statement.kind) {
                (Some(var), _) if own.contains(&var) && self.is_mixed(var) => self.renew(var, statement),
                (_, Kind::Let(var, _)) => own.extend([*var]),
                (_, Kind::Call(call)) => own.extend(call.result),
                _ => {}
            }
        }
    }

    fn is_only_number(&self, var: Var) -> bool {
        self.types[var].has(NUMBERS) && !self.types[var].has(LIST | STRINGS)
    }

    fn is_mixed(&self, var: Var) -> bool {
        let is_free = !self.program.is_shared(var) && !self.captured.contains(&var);
        is_free
            && self.types[var].has(NUMBERS)
            && matches!(self.types[var].class(), None | Some(Class::Real | Class::Mixed))
    }

    fn renew(&mut self, var: Var, statement: &mut Statement) {
        let value = match &statement.kind {
            Kind::Store(_, value) => value.clone(),
            Kind::Change { builtin, target, operands, .. } => {
                Expr::changed(builtin, Expr::Var(*target), operands, &statement.place)
            }
            _ => return,
        };
        let part = self.program.variable_like(var, self.program[var].owner);
        statement.kind = Kind::Let(part, value);
        self.latest.insert(var, part);
    }
}
