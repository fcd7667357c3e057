//! The life of a program after its last statement: the `todo` queue, timers and Ctrl-C.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, VecDeque};
use std::time::{Duration, Instant};

use enigma_core::{Outcome, interrupt, process, stream};

use super::clocks::{ClockId, Clocks};
use super::definition::INTERRUPT_HOOK;
use super::{Author, Model, survive};
use crate::value::Value;

/// How long output may stay in its buffer while the queue is busy, and so about how much Ctrl-C can lose.
const FLUSH_INTERVAL: Duration = Duration::from_millis(20);

/// The status of a program whose main text was cut short by Ctrl-C, as a shell would give it.
const INTERRUPTED_STATUS: u8 = 130;

pub enum Task {
    Text(Value, Author),
    Tick(ClockId),
}

#[derive(Default)]
pub struct Events {
    pub(super) ready: VecDeque<Task>,
    /// The task of each timer that has neither fired nor been deleted, by its token.
    timers: HashMap<i32, Task>,
    /// When each token is due. A deleted timer stays here until it is the first.
    deadlines: BinaryHeap<Reverse<(Instant, i32)>>,
    last_token: i32,
    pub(super) clocks: Clocks,
    has_failed: bool,
}

impl Events {
    /// Has `task` join the queue at `deadline`, and gives the token that can stop that.
    pub(super) fn schedule(&mut self, deadline: Instant, task: Task) -> i32 {
        self.last_token = self.last_token % i32::MAX + 1;
        self.timers.insert(self.last_token, task);
        self.deadlines.push(Reverse((deadline, self.last_token)));
        self.last_token
    }

    pub(super) fn cancel(&mut self, token: i32) {
        self.timers.remove(&token);
    }

    /// Moves the timers that are due to the queue, and gives the deadline of the next.
    fn collect_due(&mut self, now: Instant) -> Option<Instant> {
        loop {
            let &Reverse((deadline, token)) = self.deadlines.peek()?;
            if deadline > now && self.timers.contains_key(&token) {
                return Some(deadline);
            }
            self.deadlines.pop();
            self.ready.extend(self.timers.remove(&token));
        }
    }
}

impl Model {
    /// Runs the main text and then all that it leaves pending, and ends the process.
    pub fn run_to_end(&mut self, main: impl FnOnce(&mut Self) -> Outcome) -> ! {
        let mut status = 0;
        if let Err(fault) = self.contain(main) {
            if interrupt::check().is_ok() {
                process::report(fault);
                self.exit(1);
            }
            status = INTERRUPTED_STATUS;
        }
        while self.serve().is_err() {
            self.answer_interrupt();
        }
        self.exit(if self.events.has_failed { 1 } else { status })
    }

    pub(crate) fn exit(&mut self, status: u8) -> ! {
        match self.library.shut_down() {
            Ok(()) => process::exit(status),
            Err(fault) => process::exit_with(fault),
        }
    }

    /// Runs tasks and sleeps until none is pending. It fails only on Ctrl-C.
    fn serve(&mut self) -> Outcome {
        let mut flushed = None;
        loop {
            interrupt::check()?;
            self.survive_task(Self::follow_clock_list)?;
            let now = Instant::now();
            let deadline = self.events.collect_due(now);
            let task = self.events.ready.pop_front();
            if task.is_none() || flushed.is_none_or(|then| now - then > FLUSH_INTERVAL) {
                stream::flush_all().unwrap_or_else(|fault| process::exit_with(fault));
                flushed = Some(now);
            }
            match (task, deadline) {
                (Some(task), _) => self.survive_task(|model| model.perform(task))?,
                (None, Some(deadline)) => sleep(deadline.saturating_duration_since(Instant::now())),
                (None, None) => return Ok(()),
            }
        }
    }

    /// Runs what is queued or due, and the `todo` text that this queues, without waiting. No clock ticks twice.
    pub fn catch_up(&mut self) -> Outcome {
        self.survive_task(Self::follow_clock_list)?;
        self.events.collect_due(Instant::now());
        let mut first_round = self.events.ready.len();
        let is_text = |task: &Task| matches!(task, Task::Text(..));
        while let Some(index) = if first_round > 0 { Some(0) } else { self.events.ready.iter().position(is_text) } {
            first_round = first_round.saturating_sub(1);
            interrupt::check()?;
            if let Some(task) = self.events.ready.remove(index) {
                self.survive_task(|model| model.perform(task))?;
            }
        }
        Ok(())
    }

    fn survive_task(&mut self, task: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        self.events.has_failed |= survive(self.contain(task))?;
        Ok(())
    }

    fn perform(&mut self, task: Task) -> Outcome {
        match task {
            Task::Tick(clock) => self.tick(clock),
            Task::Text(text, author) => {
                let outer = std::mem::replace(&mut self.author, author);
                self.run_string("todo", text.as_string().unwrap_or_default()).map(|()| self.author = outer)
            }
        }
    }

    /// Drops the queued texts, since they may be what Ctrl-C was meant to stop. Timers and clocks go on.
    pub fn drop_todo(&mut self) {
        self.events.ready.retain(|task| matches!(task, Task::Tick(_)));
    }

    fn answer_interrupt(&mut self) {
        interrupt::take();
        self.drop_todo();
        match self.lookup(INTERRUPT_HOOK.as_bytes()).filter(|hook| self.symbol(*hook).definition().is_some()) {
            Some(hook) if self.survive_task(|model| model.call_function(hook, &[]).map(drop)).is_ok() => {}
            _ => self.exit(INTERRUPTED_STATUS),
        }
    }

    pub(crate) fn todo(&mut self, text: Value) {
        self.events.ready.push_back(Task::Text(text, self.author));
    }

    pub(crate) fn create_timer(&mut self, text: Value, delay: Duration) -> i32 {
        self.events.schedule(Instant::now() + delay, Task::Text(text, self.author))
    }

    pub(crate) fn delete_timer(&mut self, token: i32) {
        if matches!(self.events.timers.get(&token), Some(Task::Text(..))) {
            self.events.cancel(token);
        }
    }

    /// This also stops the clocks that have an interval, until they are set again.
    pub(crate) fn delete_all_timers(&mut self) {
        self.events.timers.clear();
        self.events.clocks.forget_timers();
    }
}

/// Sleeps for at most `time`. Ctrl-C wakes it, though one that comes just before is seen only at the next waking.
fn sleep(time: Duration) {
    let time = time.min(Duration::from_millis(500));
    #[cfg(unix)]
    #[allow(unsafe_code)]
    // SAFETY: there are no descriptors to read or write.
    unsafe {
        libc::poll(std::ptr::null_mut(), 0, time.as_micros().div_ceil(1000) as libc::c_int);
    }
    #[cfg(not(unix))]
    std::thread::sleep(time);
}
