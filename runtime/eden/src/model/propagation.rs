//! Keeps formulas up to date and runs actions, in the order that the language fixes.
//!
//! Nothing here recurses along dependencies, and every step costs a constant for each edge that it crosses.

use std::mem;

use enigma_core::{Fault, Outcome, interrupt, stack};

use super::{AUTOCALC, Author, Global, Meaning, Model};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Queue {
    Formulas,
    Actions,
}

impl Model {
    /// Records that `global` was written, and settles what follows from that.
    pub(super) fn written(&mut self, global: Global) -> Outcome {
        let symbol = self.symbol(global);
        let is_plain = matches!(symbol.meaning, Meaning::Variable) && !symbol.is_stale && !symbol.targets.is_empty();
        let is_at_rest = !self.is_busy && self.is_on(AUTOCALC) && self.queues.iter().all(|queue| queue.is_empty());
        match is_plain && is_at_rest && !self.calls.are_shown && self.replay(global) {
            true => self.settle_now(),
            false => self.changed(global, false),
        }
    }

    /// Records that `global` was written or defined, and settles what follows from that.
    #[inline]
    pub(super) fn changed(&mut self, global: Global, is_stale: bool) -> Outcome {
        self.set_stale(global, is_stale);
        self.enqueue(global);
        self.disturb_targets(global);
        if !self.is_busy && self.is_on(AUTOCALC) { self.settle() } else { Ok(()) }
    }

    /// Marks and enqueues the direct targets of `source`.
    #[inline]
    pub(crate) fn disturb_targets(&mut self, source: Global) {
        let mut targets = self.first_target(source);
        while let Some(target) = targets.next(self) {
            if !self.symbol(target).is_stale {
                self.spread_staleness(target);
            }
            self.enqueue(target);
        }
    }

    #[inline]
    pub(super) fn set_stale(&mut self, global: Global, is_stale: bool) {
        if mem::replace(&mut self.symbol_mut(global).is_stale, is_stale) != is_stale {
            let mut targets = self.first_target(global);
            while let Some(target) = targets.next(self) {
                let count = &mut self.symbol_mut(target).stale_sources;
                *count = if is_stale { *count + 1 } else { *count - 1 };
            }
        }
    }

    /// Marks `start`, which is not stale yet, and all that depends on it, as far as names that are stale already.
    fn spread_staleness(&mut self, start: Global) {
        self.symbol_mut(start).is_stale = true;
        // One name waits outside the list, so that following a chain allocates nothing.
        let (mut next, mut waiting) = (Some(start), Vec::new());
        while let Some(source) = next.take().or_else(|| waiting.pop()) {
            let mut targets = self.first_target(source);
            while let Some(target) = targets.next(self) {
                let symbol = self.symbol_mut(target);
                symbol.stale_sources += 1;
                if !mem::replace(&mut symbol.is_stale, true) {
                    waiting.extend(next.replace(target));
                }
            }
        }
    }

    /// Moves `global` to the back of the queue that it belongs in, if there is one. What is redefined while it waits still runs.
    #[inline]
    pub(super) fn enqueue(&mut self, global: Global) {
        let was_queued = self.symbol(global).queue.is_some();
        self.dequeue(global);
        let queue = match self.symbol(global).meaning {
            Meaning::Formula(_) => Queue::Formulas,
            Meaning::Function(_) | Meaning::Predefined(_) if was_queued || self.has_sources(global) => Queue::Actions,
            _ => return,
        };
        self.symbol_mut(global).queue = Some(queue);
        self.queue_links.push(&mut self.queues[queue as usize], global.0);
    }

    #[inline]
    pub(super) fn dequeue(&mut self, global: Global) {
        if let Some(queue) = self.symbol_mut(global).queue.take() {
            self.queue_links.remove(&mut self.queues[queue as usize], global.0);
        }
    }

    #[inline]
    fn pop(&mut self, queue: Queue) -> Option<Global> {
        let global = Global(self.queues[queue as usize].first()?);
        self.dequeue(global);
        Some(global)
    }

    pub(crate) fn queued(&self, queue: Queue) -> impl Iterator<Item = Global> {
        self.queue_links.items(self.queues[queue as usize]).map(Global)
    }

    pub(super) fn empty_queues(&mut self) {
        while self.pop(Queue::Formulas).or_else(|| self.pop(Queue::Actions)).is_some() {}
    }

    /// Works off both queues, unless that is already going on.
    pub(crate) fn settle(&mut self) -> Outcome {
        if self.is_busy { Ok(()) } else { self.settle_now() }
    }

    /// Works off both queues, even from inside an action. After a fault, whoever catches it restores the flags.
    pub(crate) fn settle_now(&mut self) -> Outcome {
        let was_busy = mem::replace(&mut self.is_busy, true);
        while self.queues.iter().any(|queue| !queue.is_empty()) {
            while let Some(formula) = self.pop(Queue::Formulas) {
                let symbol = self.symbol(formula);
                if symbol.is_stale && symbol.stale_sources == 0 {
                    self.evaluate(formula)?;
                }
            }
            while let Some(action) = self.pop(Queue::Actions) {
                if self.symbol(action).stale_sources == 0 {
                    self.run_action(action)?;
                }
            }
        }
        self.is_busy = was_busy;
        Ok(())
    }

    fn run_action(&mut self, action: Global) -> Outcome {
        interrupt::check()?;
        let outer = mem::replace(&mut self.author, Author(action));
        self.call_function(action, &[]).map_err(|fault| self.blame(action, fault))?;
        self.author = outer;
        Ok(())
    }

    /// Computes `global` afresh, if it is a formula.
    pub(super) fn evaluate(&mut self, global: Global) -> Outcome {
        let Meaning::Formula(definition) = &self.symbol(global).meaning else { return Ok(()) };
        let definition = definition.clone();
        let value =
            stack::check().and_then(|()| definition.code.run(&[], self)).map_err(|it| self.blame(global, it))?;
        // A function that the formula called may have redefined the name.
        if !matches!(self.symbol(global).meaning, Meaning::Function(_)) {
            self.symbol_mut(global).value = value;
        }
        self.changed(global, false)
    }

    /// Adds the formula or action that `fault` came out of to its call chain.
    #[cold]
    fn blame(&self, global: Global, fault: Fault) -> Fault {
        let Some(definition) = self.symbol(global).definition() else { return fault };
        let (file, line) = definition.site.locate();
        fault.at(file, line).called(&self.label(global), file, line)
    }
}
