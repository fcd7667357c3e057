//! Keeps loops and recursion fast in a program that makes code at run time.
//!
//! Such code may replace any function in sight, or hide any built-in with a global, so every call in the program is
//! dynamic. But it seldom does. So a call that loops, and that itself runs nothing unknown, is lowered a second time as if
//! the program made no code, behind a test that all it assumes is still true.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use enigma_runtime::Value;
use enigma_runtime::catalog::Action;

use super::calls::Site;
use super::exits::ExitId;
use super::functions::Target;
use super::{Context, Lowering, Operand, Repetition};
use crate::languages::enigma::ir::{Budget, Expr, Guard, Kind, Lookup, Op, Var};

/// The most statements that are lowered behind guards.
const MOST_GUARDED: usize = 12_000;

/// A call that is being lowered behind guards.
#[derive(Default)]
pub struct Region {
    pub id: usize,
    /// The variables that must still hold their likely function.
    functions: RefCell<BTreeMap<Var, Target>>,
    /// The variables with a likely function that it changes or passes on.
    disturbed: RefCell<BTreeSet<Var>>,
    absent: RefCell<BTreeSet<Rc<str>>>,
    repeats: Cell<bool>,
    is_abandoned: Cell<bool>,
}

impl Lowering<'_> {
    pub(super) fn call_assuming(
        &mut self,
        function: &Operand,
        sent: &[Operand],
        breaks: Option<ExitId>,
        site: &Site,
    ) -> Var {
        let may_repeat = match self.likely.get(&function.var) {
            Some(Target::Builtin(builtin)) => matches!(builtin.action, Action::Control(_)),
            likely => likely.is_some(),
        };
        if !may_repeat || self.budget < 0 {
            return self.call_value(function, sent, site);
        }
        if self.guarded > MOST_GUARDED {
            self.program.fall_short(Budget::Guards, &site.place);
            return self.call_value(function, sent, site);
        }
        let budget = self.budget;
        let (region, result) =
            (Rc::new(Region { id: self.program.variables.len(), ..Region::default() }), self.variable(&site.place));
        let repetition = self.context.repetition.max(Repetition::Unknown);
        let then = self.within(Context { region: Some(region.clone()), repetition, ..self.context.clone() }, |this| {
            let own = this.jumped_out_of(breaks, &site.place, |this| this.call(function, sent, site).var);
            this.end_branch(result, own, site);
        });
        let is_undisturbed = region.functions.borrow().keys().all(|var| !region.disturbed.borrow().contains(var));
        if region.is_abandoned.get() || !region.repeats.get() || !is_undisturbed {
            return self.call_value(function, sent, site);
        }
        self.guarded += budget.abs_diff(self.budget);
        self.program.assumed_absent.extend(region.absent.take());
        let otherwise = self.nested(Repetition::Unknown, |this| {
            let own = this.call_value(function, sent, site);
            this.end_branch(result, own, site);
        });
        let condition = self.guards(&region, site);
        self.push_if(result, Kind::If { condition, then, otherwise }, site)
    }

    fn guards(&mut self, region: &Region, site: &Site) -> Expr {
        let test = |guard, operands| Expr::op(Op::Guard(guard), operands, &site.place);
        let holds = |(var, target)| match target {
            Target::Builtin(builtin) => test(Guard::Builtin(builtin), vec![Expr::Var(var)]),
            Target::Block(block) => {
                test(Guard::Closure(self.closure(block)), vec![Expr::Var(var), Expr::Var(self.surroundings(block))])
            }
            Target::Foreign(_) | Target::Exit(_) => Expr::Constant(Value::bool(false)),
        };
        test(Guard::All, region.functions.take().into_iter().map(holds).collect())
    }

    /// The function that a call of `var` runs, if that is known or may be assumed.
    pub(super) fn callable(&self, var: Var) -> Option<Target> {
        self.target(var).or_else(|| {
            let (region, likely) = (self.context.region.as_ref()?, *self.likely.get(&var)?);
            region.functions.borrow_mut().insert(var, likely);
            Some(likely)
        })
    }

    /// Gives up the current region, if there is one, because it would run unknown code or let a closure outlive it.
    pub(super) fn abandon_region(&self) -> bool {
        self.context.region.as_ref().inspect(|region| region.is_abandoned.set(true)).is_some()
    }

    /// Whether what is being lowered is sure to be thrown away.
    pub(super) fn is_wasted(&self) -> bool {
        self.context.region.as_ref().is_some_and(|region| region.is_abandoned.get())
    }

    pub(super) fn note_repetition(&self) {
        self.context.region.iter().for_each(|region| region.repeats.set(true));
    }

    pub(super) fn note_unforeseen_use(&self, var: Var) {
        if let Some(region) = self.context.region.as_ref().filter(|_| self.likely.contains_key(&var)) {
            region.disturbed.borrow_mut().insert(var);
        }
    }

    pub(super) fn assume_absent(&self, lookup: &Lookup) {
        if let (Some(region), None) = (&self.context.region, lookup.global) {
            region.absent.borrow_mut().insert(lookup.name.clone());
        }
    }
}
