//! Clocks: the variables that the list `edenclocks` says to keep incrementing.
//!
//! The list is the truth, and a program may change it directly. The running clocks follow it between tasks.

use std::time::{Duration, Instant};

use enigma_core::{Outcome, fail};

use super::{CLOCKS, Model, Task};
use crate::value::operators::are_equal;
use crate::value::{Change, Value, View};

/// Names one run of a clock, so that a tick left in the queue by an earlier run does nothing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ClockId(u64);

struct Clock {
    id: ClockId,
    variable: Value,
    interval: Duration,
    due: Instant,
    /// The token of the timer for the next tick. A clock with an interval has stopped if there is none.
    timer: Option<i32>,
}

#[derive(Default)]
pub struct Clocks {
    running: Vec<Clock>,
    /// The value of `edenclocks` that `running` was made from.
    followed: Option<Value>,
    is_paused: bool,
    started: u64,
    /// Whether a library follows the list instead, with an action of its own.
    pub are_the_librarys: bool,
}

impl Clocks {
    pub fn forget_timers(&mut self) {
        self.running.iter_mut().for_each(|clock| clock.timer = None);
    }
}

/// The variable and the interval of one item of `edenclocks`. The interval of a paused clock is `None`.
fn read_entry(entry: &Value) -> Outcome<(&Value, Option<Duration>)> {
    let Some([variable, millis]) = entry.as_list() else {
        fail!("an item of `edenclocks` must be [pointer, milliseconds], not {}", entry.description());
    };
    if !matches!(variable.view(), View::Pointer(_)) {
        fail!("a clock must be a pointer to a variable, not {}", variable.description());
    }
    match millis.as_number() {
        Some(millis @ 0.0..=4e12) => Ok((variable, Some(Duration::from_secs_f64(millis / 1000.0)))),
        None if millis.is_undefined() => Ok((variable, None)),
        _ => fail!("a clock's interval must be `@` or at least 0, not {}", millis.description()),
    }
}

fn entries(list: &Value) -> Outcome<&[Value]> {
    match list.view() {
        View::Undefined => Ok(&[]),
        View::List(entries) => Ok(entries),
        _ => fail!("`edenclocks` must be a list, not {}", list.description()),
    }
}

impl Model {
    /// Gives the clock on `variable` a new interval, or with `None` removes it.
    pub(crate) fn set_clock(&mut self, variable: &Value, millis: Option<&Value>) -> Outcome {
        let new = millis.map(|millis| Value::list([variable.clone(), millis.clone()]));
        new.as_ref().map(read_entry).transpose()?;
        let mut list = entries(&self.get(CLOCKS)?)?.to_vec();
        let old = list.iter().position(|entry| entry.element(1).is_some_and(|its| are_equal(&its, variable)));
        list.splice(old.map_or(list.len()..list.len(), |index| index..index + 1), new);
        self.events.clocks.running.retain(|clock| clock.timer.is_some() || !is_stopped_run_of(clock, variable));
        self.edit(CLOCKS, &[], Change::Set(Value::list(list)))?;
        if millis.is_some() {
            self.zero_if_undefined(variable)?;
        }
        self.follow_clock_list()
    }

    pub(crate) fn pause_clocks(&mut self, is_paused: bool) -> Outcome {
        (self.events.clocks.is_paused, self.events.clocks.followed) = (is_paused, None);
        self.follow_clock_list()
    }

    fn zero_if_undefined(&mut self, variable: &Value) -> Outcome {
        if self.dereference(variable)?.is_undefined() { self.store(variable, Value::int(0)) } else { Ok(()) }
    }

    /// Starts and stops clocks until they match `edenclocks`. One that has not changed keeps its phase.
    pub(super) fn follow_clock_list(&mut self) -> Outcome {
        let list = self.symbol(CLOCKS).value.clone();
        let clocks = &mut self.events.clocks;
        if clocks.followed.replace(list.clone()).is_some_and(|old| old.is_identical(&list)) {
            return Ok(());
        }
        let wanted = if clocks.is_paused || clocks.are_the_librarys { &[] } else { entries(&list)? };
        let wanted: Vec<_> = wanted.iter().map(read_entry).collect::<Outcome<_>>()?;
        let (mut old, mut due_now) = (std::mem::take(&mut clocks.running), Vec::new());
        for (variable, interval) in wanted.into_iter().filter_map(|(variable, interval)| Some((variable, interval?))) {
            match old.iter().position(|clock| clock.interval == interval && are_equal(&clock.variable, variable)) {
                Some(index) => self.events.clocks.running.push(old.swap_remove(index)),
                None => due_now.extend(self.start_clock(variable, interval)),
            }
        }
        old.into_iter().filter_map(|clock| clock.timer).for_each(|token| self.events.cancel(token));
        due_now.into_iter().map(|clock| self.tick(clock)).fold(Ok(()), Result::and)
    }

    /// Gives the new clock if it has no interval, and so is to tick at once.
    fn start_clock(&mut self, variable: &Value, interval: Duration) -> Option<ClockId> {
        self.events.clocks.started += 1;
        let (id, due) = (ClockId(self.events.clocks.started), Instant::now() + interval);
        let timer = (!interval.is_zero()).then(|| self.events.schedule(due, Task::Tick(id)));
        self.events.clocks.running.push(Clock { id, variable: variable.clone(), interval, due, timer });
        interval.is_zero().then_some(id)
    }

    /// Increments a clock's variable, and arranges its next tick.
    pub(super) fn tick(&mut self, id: ClockId) -> Outcome {
        let find = |model: &Self| model.events.clocks.running.iter().position(|clock| clock.id == id);
        let Some(index) = find(self) else { return Ok(()) };
        let variable = self.events.clocks.running[index].variable.clone();
        // A variable that cannot be incremented would fail at every tick, so its clock stops.
        let is_sound = self.dereference(&variable).is_ok_and(|value| value.is_undefined() || value.as_code().is_some());
        let outcome = self.zero_if_undefined(&variable).and_then(|()| {
            let pointer = self.pointee(&variable)?;
            self.edit_through(pointer, &[], Change::StepAfter(1)).map(drop)
        });
        match find(self) {
            Some(index) if is_sound => self.arrange_tick(index),
            Some(index) => drop(self.events.clocks.running.remove(index)),
            None => {}
        }
        outcome
    }

    fn arrange_tick(&mut self, index: usize) {
        let Clock { id, interval, due, timer, .. } = self.events.clocks.running[index];
        if interval.is_zero() {
            self.events.ready.push_back(Task::Tick(id));
        } else if timer.is_some() {
            // Counting from when the tick was due keeps a clock from drifting. Missed ticks are not made up.
            let due = (due + interval).max(Instant::now());
            let timer = Some(self.events.schedule(due, Task::Tick(id)));
            let clock = &mut self.events.clocks.running[index];
            (clock.due, clock.timer) = (due, timer);
        }
    }
}

/// Whether `clock`, which has no timer, is one on `variable` that `deletealltimers` stopped.
fn is_stopped_run_of(clock: &Clock, variable: &Value) -> bool {
    !clock.interval.is_zero() && are_equal(&clock.variable, variable)
}
