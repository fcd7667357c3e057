//! Runs the blocks and steps that an early exit may end.

use std::rc::Rc;

use enigma_core::Outcome;
use enigma_runtime::Value;
use enigma_runtime::exits::Exit;
use enigma_runtime::scope::Scope;

use super::Frame;
use crate::step::{Action, Block, Step, Target};

impl Frame<'_> {
    fn open(&self, Target(builtin, slot): Target) -> Rc<Scope> {
        let target = Scope::compiled(Exit::TARGET, None);
        self.slot(slot).set(Exit::function(builtin, &target));
        target
    }

    #[inline(never)]
    pub(super) fn run_until_exit(&self, block: &Block, target: Target) -> Outcome<Value> {
        let target = self.open(target);
        let finished = Exit::arrive(&target, self.run_steps(block))?;
        Ok(finished.or_else(|| Exit::take_result(&target)).unwrap_or_else(|| self.result(block)))
    }

    #[inline(never)]
    pub(super) fn perform_until_break(&self, action: &Action, step: &Step, target: Target) -> Outcome {
        let target = self.open(target);
        if Exit::arrive(&target, self.perform(action, step))?.is_none() {
            self.deliver(Value::NONE, &step.destination);
        }
        Ok(())
    }
}
