//! Replays the work that a write to a variable causes, while the dependencies stay as they are.
//!
//! A formula is evaluated when the last of its sources has been, so the queues always give the same order. If every formula on the
//! way is pure, nothing can see the marks and the queues meanwhile, and it is enough to compute each in that order. If a replay finds
//! that it does not apply, or meets a fault, the queues start over and come to the same values.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::linear::Linear;
use super::symbol::Symbol;
use super::{Definition, Global, Meaning, Model};
use crate::value::Value;

/// How many steps the schedules may have in all, for each name in the model.
const STEPS_FOR_A_NAME: usize = 64;

#[derive(Default)]
struct Schedule {
    formulas: Vec<(Global, Option<Linear>)>,
    /// The formulas that a stale source keeps from being evaluated.
    waiting: Vec<Global>,
    actions: Vec<Global>,
}

#[derive(Clone)]
enum Entry {
    /// The variable has been written once, which does not yet pay for a schedule.
    Written,
    /// It reaches something that is not pure, or there is no more room.
    Unfit,
    Ready(Rc<Schedule>),
}

#[derive(Default)]
pub struct Schedules {
    by_variable: HashMap<Global, Entry>,
    steps: usize,
}

impl Schedules {
    /// Call it when any definition or dependency changes.
    #[inline]
    pub fn outdate(&mut self) {
        if !self.by_variable.is_empty() {
            *self = Self::default();
        }
    }
}

impl Model {
    /// Brings the formulas that depend on `variable` up to date and enqueues its actions, unless it gives false.
    ///
    /// The variable must not be stale, and the queues must be empty.
    pub(super) fn replay(&mut self, variable: Global) -> bool {
        let entry = match self.schedules.by_variable.get(&variable) {
            None => Entry::Written,
            Some(Entry::Written) => self.schedule(variable),
            Some(Entry::Unfit) => return false,
            Some(Entry::Ready(schedule)) => {
                let schedule = schedule.clone();
                if self.follow(&schedule) {
                    return true;
                }
                self.schedules.steps -= schedule.steps();
                Entry::Written
            }
        };
        let is_ready = matches!(entry, Entry::Ready(_));
        self.schedules.by_variable.insert(variable, entry);
        is_ready && self.replay(variable)
    }

    #[inline(never)]
    fn follow(&mut self, schedule: &Schedule) -> bool {
        if !schedule.waiting.iter().all(|&formula| self.symbol(formula).is_waiting()) {
            return false;
        }
        let mut rest = &schedule.formulas[..];
        loop {
            rest = &rest[compute_linear(rest, &mut self.symbols)..];
            let Some(&(formula, _)) = rest.split_off_first() else { break };
            let symbol = self.symbol(formula);
            let Some(definition) = symbol.definition().filter(|_| symbol.is_settled()).cloned() else { return false };
            match definition.code.run(&[], self) {
                Ok(value) => self.symbol_mut(formula).value = value,
                Err(fault) => {
                    drop(fault.into_report());
                    return false;
                }
            }
        }
        for &action in &schedule.actions {
            self.symbol_mut(action).is_stale = true;
            self.enqueue(action);
        }
        true
    }

    /// Sorts all that depends on `variable` topologically, first come first served, as the queues would.
    fn schedule(&mut self, variable: Global) -> Entry {
        let (mut schedule, mut pure) = (Schedule::default(), HashSet::default());
        // How many of each name's sources have yet to be computed.
        let (mut unmet, mut pending) = (HashMap::<Global, u32>::default(), vec![variable]);
        while let Some(source) = pending.pop() {
            for target in self.targets(source) {
                if *unmet.entry(target).and_modify(|count| *count += 1).or_insert(1) > 1 {
                    continue;
                }
                let symbol = self.symbol(target);
                match &symbol.meaning {
                    Meaning::Function(_) if symbol.targets.is_empty() => {}
                    Meaning::Formula(_) if symbol.is_waiting() => schedule.waiting.push(target),
                    Meaning::Formula(_) if !symbol.is_settled() => return Entry::Written,
                    Meaning::Formula(definition) if self.is_pure(definition, &mut pure) => pending.push(target),
                    _ => return Entry::Unfit,
                }
            }
        }
        let (mut next, mut done) = (Some(variable), 0);
        while let Some(source) = next {
            for target in self.targets(source) {
                let (symbol, count) = (self.symbol(target), unmet.entry(target).or_default());
                *count -= 1;
                match &symbol.meaning {
                    Meaning::Formula(definition) if *count == 0 && !symbol.is_stale => {
                        schedule.formulas.push((target, Linear::of(&definition.code)));
                    }
                    Meaning::Function(_) if *count == 0 => schedule.actions.push(target),
                    _ => {}
                }
            }
            next = schedule.formulas.get(done).map(|(formula, _)| *formula);
            done += 1;
        }
        if self.schedules.steps + schedule.steps() > STEPS_FOR_A_NAME * self.symbols.len() {
            return Entry::Unfit;
        }
        self.schedules.steps += schedule.steps();
        Entry::Ready(Rc::new(schedule))
    }

    /// `seen` has the functions that have been looked at. If one of those is not pure, the caller gives up anyway.
    fn is_pure(&self, definition: &Definition, seen: &mut HashSet<Global>) -> bool {
        let (mut next, mut pending) = (Some(definition), Vec::new());
        while let Some(definition) = next.take().or_else(|| pending.pop()) {
            let Some(callees) = &definition.pure_but_for else { return false };
            for &callee in callees.iter().filter(|&&callee| seen.insert(callee)) {
                match &self.symbol(callee).meaning {
                    Meaning::Predefined(builtin) if builtin.is_pure => {}
                    Meaning::Function(function) if !self.symbol(callee).is_stale => pending.push(&**function),
                    _ => return false,
                }
            }
        }
        true
    }
}

/// Computes formulas from the first on, for as long as they are linear and take ints to ints, and says how many.
#[inline]
fn compute_linear(formulas: &[(Global, Option<Linear>)], symbols: &mut [Symbol]) -> usize {
    let mut compute = |(formula, linear): &(Global, Option<Linear>)| {
        let int = linear.as_ref()?.compute(symbols)?;
        let symbol = symbols.get_mut(formula.0 as usize)?;
        (symbol.is_settled() && symbol.value.as_int().is_some()).then(|| symbol.value = Value::int(int))
    };
    formulas.iter().take_while(|step| compute(step).is_some()).count()
}

impl Schedule {
    fn steps(&self) -> usize {
        self.formulas.len() + self.waiting.len() + self.actions.len()
    }
}
