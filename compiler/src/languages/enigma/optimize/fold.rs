//! Builds expressions out of chains of steps: `n | temp 1 ! subtract ! fib` becomes `fib(subtract(n, 1))`.
//!
//! Only neighbours are joined, and only so that whatever may fail still does so in the same order.

use std::collections::HashSet;

use enigma_runtime::catalog::{Action, Id, LoneList};

use super::dead::use_counts;
use super::effects::catches_faults;
use crate::languages::enigma::ir::{Expr, FunctionId, Kind, Op, Program, Statement, Var};

/// Larger expressions would only be harder to read.
const LARGEST: usize = 24;

pub fn expressions(program: &mut Program) {
    let (mut uses, catches) = (use_counts(program), catches_faults(program));
    let mut results = HashSet::new();
    program.each_statement(|statement| {
        if let Kind::Call(call) = &statement.kind {
            results.extend(call.result);
        }
    });
    program.rewrite_blocks(|program, function, block| {
        let mut folder = Folder { program, function, uses: &mut uses, results: &results, catches };
        for mut statement in std::mem::take(block) {
            // The result of a choice is declared right before it.
            let declaration = block.pop_if(|last| matches!(last.kind, Kind::Declare(_)));
            while block.last().is_some_and(|previous| folder.absorb(previous, &mut statement)) {
                block.pop();
            }
            statement.each_part_mut(&mut send_items);
            block.extend(declaration);
            block.push(statement);
        }
    });
}

struct Folder<'a> {
    program: &'a Program,
    function: FunctionId,
    uses: &'a mut [usize],
    results: &'a HashSet<Var>,
    catches: bool,
}

impl Folder<'_> {
    /// Makes `statement` do the work of `previous` too, if it can.
    fn absorb(&mut self, previous: &Statement, statement: &mut Statement) -> bool {
        match &previous.kind {
            Kind::Let(var, value) if self.is_movable(*var, value) => {
                if let Some(changed) = changed(statement, *var, value) {
                    statement.kind = Kind::Let(*var, changed);
                    self.uses[var.0] -= 1;
                    return true;
                }
                let is_shared_copy = value.var().is_some_and(|source| self.program.is_shared(source));
                self.uses[var.0] == 1
                    && (self.program[*var].name.is_none() || is_spread(statement, *var) || is_view(value))
                    && !is_shared_copy
                    && !self.delays_release(value, statement)
                    && substitute(statement, *var, value)
            }
            Kind::Store(var, value) => self.join_updates(*var, value, statement),
            Kind::Change { target, .. } => changed(previous, *target, &Expr::Var(*target))
                .is_some_and(|value| self.join_updates(*target, &value, statement)),
            _ => false,
        }
    }

    /// The result of a call may be a copy of the list that `statement` writes to, so it must be freed before that.
    fn delays_release(&self, value: &Expr, statement: &Statement) -> bool {
        let may_write = match &statement.kind {
            Kind::Change { builtin, .. } => matches!(builtin.action, Action::Change(_)),
            other => matches!(other, Kind::Call(_)),
        };
        let mut reads_result = false;
        value.each(&mut |part| reads_result |= part.var().is_some_and(|var| self.results.contains(&var)));
        may_write && reads_result && matches!(value, Expr::Op(_))
    }

    fn is_movable(&self, var: Var, value: &Expr) -> bool {
        !self.program.is_shared(var) && value.all(Op::is_pure) && value.size() < LARGEST
    }

    /// Joins two updates of a number, so that a quotient is rounded, or a product reduced, without being stored first.
    fn join_updates(&self, var: Var, value: &Expr, statement: &mut Statement) -> bool {
        let Some((first, _)) = value.as_builtin() else { return false };
        // Whoever catches a fault of the second update would see that the first is missing.
        let may_be_seen = self.catches && self.program.outlives(var, self.function) && !is_sure_after(value, statement);
        if !self.is_movable(var, value) || may_be_seen {
            return false;
        }
        match (first, &statement.kind) {
            (Id::Divide, Kind::Change { builtin, .. }) if matches!(builtin.action, Action::Round(_)) => {}
            (Id::Multiply, Kind::Change { builtin, .. }) if builtin.id == Id::Add => {}
            (Id::Add | Id::Multiply, Kind::Store(target, stored)) if *target == var => {
                let is_reduced = matches!(stored.as_builtin(), Some((Id::Mod, [_, modulus])) if !modulus.mentions(var));
                return is_reduced
                    && matches!(stored.as_builtin(), Some((_, [Expr::Var(_), _])))
                    && substitute(statement, var, value);
            }
            _ => return false,
        }
        changed(statement, var, value).map(|changed| statement.kind = Kind::Store(var, changed)).is_some()
    }
}

/// Whether the value is a list that need not be made, if its one use can be seen.
fn is_view(value: &Expr) -> bool {
    matches!(value.as_builtin(), Some((Id::Keys, _)))
}

/// Whether `statement` takes the result of a built-in out of `var`, which was its only operand.
fn is_spread(statement: &Statement, var: Var) -> bool {
    let mut found = false;
    statement.each_part(&mut |part| {
        found |= matches!(part, Expr::Op(it) if matches!(it.op, Op::LoneResult(_)) && it.operands[0].var() == Some(var))
    });
    found
}

/// Whether `statement` rounds or reduces a product or quotient, which cannot fail.
fn is_sure_after(value: &Expr, statement: &Statement) -> bool {
    let is_modulus = |modulus: &Expr| matches!(modulus, Expr::Constant(it) if it.as_int().is_some_and(|it| it != 0));
    match (value.as_builtin(), &statement.kind) {
        (Some((Id::Divide, [_, _])), Kind::Change { builtin, operands, .. }) => {
            matches!(builtin.action, Action::Round(_)) && operands.is_empty()
        }
        (Some((Id::Multiply, [_, _])), Kind::Store(_, stored)) => {
            matches!(stored.as_builtin(), Some((Id::Mod, [_, modulus])) if is_modulus(modulus))
        }
        _ => false,
    }
}

/// What `statement` would leave in `var` if that held `value`, where it is arithmetic on `var`.
fn changed(statement: &Statement, var: Var, value: &Expr) -> Option<Expr> {
    let Kind::Change { builtin, target, operands, .. } = &statement.kind else { return None };
    (*target == var && builtin.is_arithmetic() && !operands.iter().any(|operand| operand.mentions(var)))
        .then(|| Expr::changed(builtin, value.clone(), operands, &statement.place))
}

/// Puts `value` in place of the first read of `var`, unless something that may fail comes before that.
fn substitute(statement: &mut Statement, var: Var, value: &Expr) -> bool {
    let (mut is_blocked, mut is_done) = (false, false);
    // A path is followed as its indexes are evaluated, so only the first of those comes before all that can fail.
    let is_late = |path: &[Expr]| !value.all(Op::is_harmless) && path.iter().skip(1).any(|index| index.mentions(var));
    statement.each_part(&mut |part| {
        is_blocked |= matches!(part.as_builtin(), Some((Id::Get, [_, path @ ..])) if is_late(path))
    });
    for expression in statement.expressions_mut() {
        expression.each_mut(&mut |part| match part {
            Expr::Var(read) if *read == var && !is_blocked => {
                (*part, is_blocked, is_done) = (value.clone(), true, true)
            }
            Expr::Op(operation) => is_blocked |= !operation.op.is_harmless() && !value.all(Op::is_harmless),
            _ => {}
        });
    }
    is_done
}

/// A list that is made only to be spread is its items.
fn send_items(expression: &mut Expr) {
    let Expr::Op(operation) = expression else { return };
    if let (Op::Builtin(builtin), [Expr::Op(list)]) = (&operation.op, &mut *operation.operands)
        && list.op == Op::List
        && matches!(builtin.action, Action::Read(_))
        && builtin.lone_list == LoneList::ItsItems
        && list.operands.len() > 1
        && builtin.arity.allows(list.operands.len())
    {
        operation.operands = std::mem::take(&mut list.operands);
    }
}
