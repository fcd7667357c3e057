//! Executes steps.
//!
//! Recursion in a program is recursion here, so whatever a call does not pass through is kept out of line, and the
//! frames that it does pass through stay small.

mod builtins;
mod calls;
mod exits;
mod in_place;
mod variables;

use std::cell::Cell;
use std::rc::Rc;

use enigma_core::{Fault, Outcome};
use enigma_runtime::Value;
use enigma_runtime::builtins::debugging;
use enigma_runtime::call::Arguments;
use enigma_runtime::scope::Scope;
use enigma_runtime::value::Repr;

pub use self::builtins::calls_functions;
pub use self::variables::inspect;
use crate::source::{Location, placed};
use crate::step::{Action, Block, Destination, Operand, Slot, Step};
use crate::trace;

/// A call in progress.
pub struct Frame<'a> {
    scope: &'a Rc<Scope>,
    slots: &'a [Cell<Value>],
}

impl<'a> Frame<'a> {
    #[inline(always)]
    pub fn new(scope: &'a Rc<Scope>) -> Self {
        Self { scope, slots: &scope.variables }
    }

    #[inline(always)]
    fn slot(&self, slot: Slot) -> &'a Cell<Value> {
        &self.slots[slot.0 as usize]
    }

    /// Binds `args` and the header of `block` to the handles in `sent`.
    #[inline(always)]
    pub fn bind(&self, block: &Block, sent: &mut [Value]) {
        if block.args.is_some() || block.parameters.len() != sent.len() {
            return self.bind_unevenly(block, sent);
        }
        block.parameters.iter().zip(sent).for_each(|(&slot, handle)| self.slot(slot).set(handle.take()));
    }

    #[inline(never)]
    fn bind_unevenly(&self, block: &Block, sent: &mut [Value]) {
        if let Some(args) = block.args {
            self.slot(args).set(Arguments::all(sent).link());
        }
        let mut parameters = vec![Value::NONE; block.parameters.len()];
        Arguments::bind_into(sent, &mut parameters);
        block.parameters.iter().zip(parameters).for_each(|(&slot, handle)| self.slot(slot).set(handle));
    }

    /// Runs a block whose header is bound, and gives the handle of its `return`.
    #[inline(always)]
    pub fn run(&self, block: &Block) -> Outcome<Value> {
        match block.exit {
            None => self.run_steps(block),
            Some(target) => self.run_until_exit(block, target),
        }
    }

    fn run_steps(&self, block: &Block) -> Outcome<Value> {
        for step in &block.steps {
            if let Err(fault) = self.perform(&step.action, step) {
                return Err(self.failed(fault, block, step));
            }
        }
        Ok(self.result(block))
    }

    #[inline(always)]
    fn result(&self, block: &Block) -> Value {
        let result = block.result.map_or(Value::NONE, |slot| self.slot(slot).replace(Value::UNBOUND));
        if matches!(result.repr(), Repr::Unbound) { Value::NONE } else { result }
    }

    #[inline(always)]
    fn perform(&self, mut action: &Action, step: &Step) -> Outcome {
        let destination = &step.destination;
        loop {
            return match action {
                Action::Pass(operand) => self.pass(operand, destination),
                Action::Gather(operands) => self.gather(operands, destination),
                Action::Call(function, sent) => self.call(function, sent, step),
                Action::Builtin(builtin, operands) => self.builtin(builtin, operands, destination),
                Action::DivideBeforeFloor(operands) => self.divide_before_floor(operands, destination),
                Action::InPlace(in_place) => self.in_place(in_place, destination),
                Action::When(condition, acted) if self.truth(condition)? => {
                    action = acted;
                    continue;
                }
                Action::When(_, skipped) => self.skip(skipped, destination),
                Action::Breakable(target, action) => self.perform_until_break(action, step, *target),
                Action::NameDebugged(_) | Action::OfferEmbedded(_) | Action::NoteTry(_) | Action::Trace(_) => {
                    self.tell(action, step.location)
                }
            };
        }
    }

    #[inline(never)]
    fn pass(&self, operand: &Operand, destination: &Destination) -> Outcome {
        match destination {
            Destination::Copy(slot) => self.slot(*slot).set(self.copy(operand)?),
            _ => self.deliver_found(self.object(operand)?, destination),
        }
        Ok(())
    }

    #[inline(never)]
    fn gather(&self, operands: &[Operand], destination: &Destination) -> Outcome {
        let list = match destination {
            Destination::Copy(_) => operands.iter().map(|operand| self.copy(operand)).collect::<Outcome<_>>()?,
            _ => self.with_handles(operands, |handles| Ok(Value::linking(handles.iter_mut().map(Value::take))))?,
        };
        self.deliver(list, destination);
        Ok(())
    }

    /// Tells a built-in or the trace what only the text of a step shows.
    #[inline(never)]
    fn tell(&self, action: &Action, location: Location) -> Outcome {
        let file = self.scope.names.file();
        match (action, location) {
            (Action::NameDebugged(texts), _) => debugging::name(&texts.iter().collect::<Vec<_>>()),
            (Action::Trace(traced), _) => trace::show(&traced.0, &self.copy(&traced.1)?.excerpt(), file, location)?,
            (Action::OfferEmbedded(path), _) => crate::embedding::offer(file, path)?,
            (Action::NoteTry(function), Some(location)) => debugging::note_try(file, location, function.as_deref()),
            _ => {}
        }
        Ok(())
    }

    /// The objects of an `act` that does nothing must still exist.
    #[inline(never)]
    fn skip(&self, action: &Action, destination: &Destination) -> Outcome {
        match action {
            Action::Builtin(_, operands) => self.look_up(operands)?,
            Action::InPlace(in_place) => self.look_up(in_place.operands())?,
            _ => {}
        }
        self.deliver(Value::NONE, destination);
        Ok(())
    }

    /// Places the fault of a step of `block`, and shows it in the trace.
    #[cold]
    #[inline(never)]
    fn failed(&self, fault: Fault, block: &Block, step: &Step) -> Fault {
        let fault = self.placed(fault, step.location);
        let mut following = trace::is_on().then(|| block.steps.iter().skip_while(|other| !std::ptr::eq(*other, step)));
        match following.as_mut().and_then(|steps| steps.nth(1)) {
            Some(Step { action: Action::Trace(traced), location, .. }) => {
                trace::show_fault(&traced.0, fault, self.scope.names.file(), *location)
            }
            _ => fault,
        }
    }

    #[cold]
    #[inline(never)]
    fn placed(&self, fault: Fault, location: Location) -> Fault {
        placed(fault, self.scope.names.file(), location)
    }
}
