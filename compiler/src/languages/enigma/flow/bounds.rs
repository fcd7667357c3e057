//! Narrows the range of a variable where a comparison has bounded it, until it next changes.
//!
//! ```text
//! if lesser(child, len(heap)) { least = child }    keeps `least` below 2^48, however far `child` may go
//! ```

use enigma_runtime::catalog::Id;

use super::{Flow, Purpose, Range, Type};
use crate::languages::enigma::ir::{Expr, Program, Role, Statement, Var};

/// The least and the most that a variable can be.
pub type Bound = (Var, i128, i128);

impl Flow {
    /// What the variable may hold at the statement that the analysis has reached.
    pub(super) fn current(&self, var: Var) -> Type {
        let held = self.held(var);
        let bounds = self.bounds.iter().filter(|(own, ..)| *own == var);
        held.as_whole()
            .map_or(held, |range| Type::whole(bounds.fold(range, |range, &(_, low, high)| range.clamped(low, high))))
    }

    /// Notes what follows from the truth of the condition, which has just been evaluated.
    pub(super) fn assume(&mut self, program: &Program, condition: &Expr, truth: bool) {
        let (less, more) = match condition.as_builtin() {
            // Until then, a change through another name would go unseen.
            _ if self.purpose != Purpose::Representation => return,
            Some((Id::Not, [only])) => return self.assume(program, only, !truth),
            Some((id @ (Id::And | Id::Or), all @ [_, _, ..])) if truth == (id == Id::And) => {
                return all.iter().for_each(|operand| self.assume(program, operand, truth));
            }
            Some((Id::Lesser, [less, more]) | (Id::Greater, [more, less])) => {
                if truth {
                    (less, more)
                } else {
                    (more, less)
                }
            }
            _ => return,
        };
        let [Some(lower), Some(upper)] = [less, more].map(|side| self.last_type(program, side).as_whole()) else {
            return;
        };
        let gap = i128::from(truth);
        let bounds = [(less, i128::MIN, upper.high), (more, lower.low, i128::MAX)];
        for (side, low, high) in bounds {
            let low = if low > i128::MIN { low.saturating_add(gap) } else { low };
            let high = if high < i128::MAX { high.saturating_sub(gap) } else { high };
            self.bounds.extend(side.var().filter(|&var| !program.is_shared(var)).map(|var| (var, low, high)));
        }
    }

    /// Drops the bounds of the variables that the statement itself changes.
    pub(super) fn forget_bounds(&mut self, program: &Program, statement: &Statement) {
        if self.bounds.is_empty() {
            return;
        }
        let variables = statement.variables(program);
        for (var, low, high) in &mut self.bounds {
            if variables.contains(&(*var, Role::Changed)) {
                (*low, *high) = (Range::ALL.low, Range::ALL.high);
            }
        }
    }
}
