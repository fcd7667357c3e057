//! Makes fetch, change and store back cost what a change in place does.
//!
//! An item that `set` is about to replace is dead from the last step that could look at it. Moving it out there leaves the
//! fetched copy as its only owner, so changing that copies nothing.
//!
//! ```text
//! let row = get(grid, i); row.set(j, 1); grid.set(i, row)    becomes    let row = extract grid[i]; ...
//! ```

use std::collections::BTreeSet;

use enigma_runtime::catalog::Id;

use super::effects::seen_after_faults;
use crate::languages::enigma::ir::{
    Call, CallGraph, Callee, Expr, FunctionId, Key, Kind, Op, Program, Role, Statement, Var, each_statement,
};

/// How many statements before a `set` are searched.
const REACH: usize = 100;

/// An item of a variable.
struct Slot {
    container: Var,
    path: Vec<Expr>,
}

pub fn move_items_out(program: &mut Program) {
    let (seen, is_hot) = (seen_after_faults(program), CallGraph::of(program).is_hot);
    for function in program.function_ids() {
        let mut body = std::mem::take(&mut program[function].body);
        let mut fetches = Vec::new();
        each_statement(&body, &mut |statement| {
            statement.each_part(&mut |part| {
                let whole = if let Kind::Let(var, value) = &statement.kind {
                    std::ptr::eq(value, part).then_some(*var)
                } else {
                    None
                };
                fetches.extend(Slot::fetched_by(part).map(|slot| (slot, whole)));
            })
        });
        Extraction { program, function, seen: &seen, fetches }.block(&mut body, is_hot[function.0]);
        program[function].body = body;
    }
}

impl Slot {
    fn fetched_by(expression: &Expr) -> Option<Self> {
        let (Id::Get, [container, path @ ..]) = expression.as_builtin()? else { return None };
        Some(Self { container: container.var()?, path: path.to_vec() }).filter(|_| !path.is_empty())
    }

    fn stored_by(statement: &Statement) -> Option<(Self, &Expr)> {
        let Kind::Change { builtin, target, operands, .. } = &statement.kind else { return None };
        let (value, path) = operands.split_last().filter(|_| builtin.id == Id::Set)?;
        Some((Self { container: *target, path: path.to_vec() }, value))
    }

    fn is(&self, other: &Self) -> bool {
        self.container == other.container
            && self.path.len() == other.path.len()
            && self.path.iter().zip(&other.path).all(|(own, other)| own.is_same(other))
    }

    /// Whether the paths part at two different keys. An index from the end could be any other.
    fn is_apart_from(&self, other: &Self) -> bool {
        let key = |index: &Expr| Key::of(index).filter(|key| !matches!(key, Key::Whole(..0)));
        self.path
            .iter()
            .zip(&other.path)
            .any(|(own, other)| key(own).zip(key(other)).is_some_and(|(own, other)| own != other))
    }

    /// How often the statement itself may look at the item or move it.
    fn mentions_in(&self, program: &Program, statement: &Statement) -> usize {
        let is_apart = |other: &Self| other.container == self.container && self.is_apart_from(other);
        let mut apart = usize::from(match &statement.kind {
            Kind::Extract { container, path, .. } => is_apart(&Self { container: *container, path: path.clone() }),
            _ => Self::stored_by(statement).is_some_and(|(other, _)| is_apart(&other)),
        });
        statement
            .each_part(&mut |part| apart += usize::from(Self::fetched_by(part).is_some_and(|other| is_apart(&other))));
        statement.variables(program).iter().filter(|(var, _)| *var == self.container).count() - apart
    }

    /// Whether the item may be needed, or the path mean another, before the end of the statement.
    fn is_live_in(&self, program: &Program, statement: &Statement) -> bool {
        let moves_path =
            |(var, role): &(Var, Role)| *role != Role::Read && self.path.iter().any(|index| index.var() == Some(*var));
        let mut loops = Vec::new();
        statement.any(|inner| {
            loops.extend(inner.label());
            matches!(inner.kind, Kind::Break(label) if !loops.contains(&label))
                || self.mentions_in(program, inner) > 0
                || inner.variables(program).iter().any(moves_path)
        })
    }
}

/// Whether the statement cannot fail.
fn is_sure(statement: &Statement) -> bool {
    let is_plain =
        matches!(statement.kind, Kind::Let(..) | Kind::Run(_) | Kind::Call(Call { callee: Callee::Held(_), .. }));
    is_plain && statement.expressions().iter().all(|expression| expression.all(Op::is_harmless))
}

struct Extraction<'a> {
    program: &'a mut Program,
    function: FunctionId,
    /// The variables in which a fault must not leave a gap.
    seen: &'a BTreeSet<Var>,
    /// The items that the function fetches, each with the variable that it gets, if any.
    fetches: Vec<(Slot, Option<Var>)>,
}

impl Extraction<'_> {
    fn block(&mut self, block: &mut Vec<Statement>, is_hot: bool) {
        for mut statement in std::mem::take(block) {
            let repeats = is_hot || statement.repeats();
            statement.blocks_mut().for_each(|inner| self.block(inner, repeats));
            if let Some((slot, value)) = Slot::stored_by(&statement)
                && self.program.type_of(value).has_storage()
                && self.fetches.iter().any(|(fetched, _)| fetched.is(&slot))
            {
                let fetched = value
                    .var()
                    .filter(|&var| self.fetches.iter().any(|(fetched, own)| *own == Some(var) && fetched.is(&slot)));
                let dead_from = self.move_out(&slot, &statement, block);
                if let Some(var) = fetched.filter(|_| is_hot) {
                    let writes = |statement: &Statement| statement.any(|inner| self.writes_items(inner, var, &slot));
                    let is_copied = block[..dead_from].iter().rev().take(REACH).any(writes);
                    self.program[var].is_copied_to_change |= is_copied;
                }
            }
            block.push(statement);
        }
    }

    /// Whether the statement changes `var` in a way that copies it if it is shared. Appending and popping do not, unless
    /// a fault may undo them: the original in `slot` then no longer ends where its storage does.
    fn writes_items(&self, statement: &Statement, var: Var, slot: &Slot) -> bool {
        let is_at_end = !self.seen.contains(&slot.container)
            && matches!(statement.kind, Kind::Change { builtin, .. } if !matches!(builtin.id, Id::Set | Id::Remove));
        !is_at_end
            && !matches!(statement.kind, Kind::Store(..))
            && statement.variables(self.program).contains(&(var, Role::Changed))
    }

    /// Moves the item out as early in `block` as it can, and says from which statement on it is out.
    fn move_out(&mut self, slot: &Slot, set: &Statement, block: &mut Vec<Statement>) -> usize {
        let is_plain =
            |index: &Expr| index.constant().is_some() || index.var().is_some_and(|var| !self.program.is_shared(var));
        if self.program.is_shared(slot.container) || !slot.path.iter().all(is_plain) {
            return block.len();
        }
        let is_seen = self.seen.contains(&slot.container);
        if is_seen && !set.expressions().iter().all(|operand| operand.all(Op::is_harmless)) {
            return block.len();
        }
        let is_dead_in =
            |statement: &&Statement| !slot.is_live_in(self.program, statement) && (!is_seen || is_sure(statement));
        let dead = block.iter().rev().take(REACH).take_while(is_dead_in).count();
        let start = block.len() - dead;
        let extract = |result, place| {
            Statement::new(Kind::Extract { container: slot.container, path: slot.path.clone(), result }, place)
        };
        if let Some(last) = start.checked_sub(1).filter(|&last| self.starts_with_fetch(slot, &block[last], is_seen)) {
            let place = block[last].place.clone();
            match &block[last].kind {
                Kind::Let(var, Expr::Op(get))
                    if Slot::fetched_by(&Expr::Op(get.clone())).is_some_and(|own| own.is(slot)) =>
                {
                    block[last] = extract(Some(*var), &get.place.clone())
                }
                _ => {
                    let (item, mut fetched_at) = (self.program.variable(self.function, &place), place);
                    block[last].each_part_mut(&mut |part| {
                        if let (Expr::Op(get), true) = (&*part, Slot::fetched_by(part).is_some_and(|own| own.is(slot)))
                        {
                            fetched_at = get.place.clone();
                            *part = Expr::Var(item);
                        }
                    });
                    block.insert(last, extract(Some(item), &fetched_at));
                }
            }
        } else if is_seen {
            return block.len();
        } else if dead > 0 {
            // The result of a choice is declared right before it.
            let start = start - usize::from(start > 0 && matches!(block[start - 1].kind, Kind::Declare(_)));
            block.insert(start, extract(None, &set.place));
        }
        start
    }

    /// Whether the statement's only use of the item is to fetch it, before anything that may fail. If a fault would show the
    /// gap, it must do nothing else.
    fn starts_with_fetch(&self, slot: &Slot, statement: &Statement, is_seen: bool) -> bool {
        if is_seen
            && !matches!(&statement.kind, Kind::Let(_, value) if Slot::fetched_by(value).is_some_and(|own| own.is(slot)))
        {
            return false;
        }
        let mut first = None;
        statement.each_part(&mut |part| {
            if first.is_none() && matches!(part, Expr::Op(operation) if !Op::is_harmless(&operation.op)) {
                first = Some(Slot::fetched_by(part).is_some_and(|own| own.is(slot)));
            }
        });
        let moves_path =
            statement.named().into_iter().any(|(var, _)| slot.path.iter().any(|index| index.var() == Some(*var)));
        first == Some(true)
            && !moves_path
            && statement.blocks().next().is_none()
            && slot.mentions_in(self.program, statement) == 1
    }
}
