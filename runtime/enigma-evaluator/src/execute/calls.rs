//! Calls of functions that are found when the step runs, and the call chain that their faults gather.

use enigma_core::{Fault, Outcome, interrupt};
use enigma_runtime::Value;
use enigma_runtime::builtins::control::first_that_holds;
use enigma_runtime::catalog::{Builtin, Id};
use enigma_runtime::value::Repr;

use super::{Frame, calls_functions};
use crate::step::{Operand, Step};

/// Up to this many arguments need no allocation.
const FEW_ARGUMENTS: usize = 4;

impl Frame<'_> {
    #[inline(never)]
    pub(super) fn call(&self, named: &Operand, sent: &[Operand], step: &Step) -> Outcome {
        let function = self.function(named, sent)?;
        let result = match *function.repr() {
            Repr::Builtin(builtin) if !calls_functions(builtin) => {
                return self.builtin(builtin, sent, &step.destination);
            }
            _ => self.with_handles(sent, |handles| match function.repr() {
                Repr::Builtin(builtin) => self.control(builtin, sent, handles, step),
                _ => self.call_value(&function, named, handles, step),
            })?,
        };
        self.deliver(result, &step.destination);
        Ok(())
    }

    /// The objects are written first, so one that is missing is reported before the function is.
    #[inline(never)]
    fn function(&self, named: &Operand, sent: &[Operand]) -> Outcome<Value> {
        self.value(named).or_else(|fault| self.look_up(sent).and(Err(fault)))
    }

    #[inline(always)]
    pub(super) fn with_handles<T>(
        &self,
        operands: &[Operand],
        work: impl FnOnce(&mut [Value]) -> Outcome<T>,
    ) -> Outcome<T> {
        let (mut few, mut many) = ([Value::NONE; FEW_ARGUMENTS], Vec::new());
        let handles = few.get_mut(..operands.len()).unwrap_or_else(|| {
            many.resize(operands.len(), Value::NONE);
            &mut many
        });
        for (handle, operand) in handles.iter_mut().zip(operands) {
            *handle = self.handle(operand)?;
        }
        work(handles)
    }

    #[inline(always)]
    fn call_value(&self, function: &Value, named: &Operand, handles: &mut [Value], step: &Step) -> Outcome<Value> {
        match function.repr() {
            Repr::Code(code) => code.call(handles),
            _ => function.call(handles, Some(self.scope)),
        }
        .map_err(|fault| self.called(fault, function, named, step))
    }

    /// The built-ins that take two functions are spelled out, so that a fault names the one that it came from.
    #[inline(never)]
    fn control(&self, builtin: &Builtin, sent: &[Operand], handles: &mut [Value], step: &Step) -> Outcome<Value> {
        let (position, rest) = match (builtin.id, &*handles) {
            (Id::Act, [condition, _, ..]) | (Id::If, [condition, _]) if !condition.is_true() => return Ok(Value::NONE),
            (Id::Act, [_, _, ..]) | (Id::If, [_, _]) => (1, 2),
            (Id::If, [condition, _, _]) => (if condition.is_true() { 1 } else { 2 }, 3),
            (Id::Cond, [_, ..]) => return self.choose_among(sent, handles, step),
            (Id::While, [_, _]) => return self.repeat_while(sent, handles, step),
            _ => return self.other_control(builtin, sent, handles, step),
        };
        let function = handles[position].peek();
        self.call_value(&function, &sent[position], &mut handles[rest..], step)
    }

    #[inline(never)]
    fn choose_among(&self, sent: &[Operand], handles: &[Value], step: &Step) -> Outcome<Value> {
        first_that_holds(handles, |position| self.call_value(&handles[position].peek(), &sent[position], &mut [], step))
    }

    #[inline(never)]
    fn repeat_while(&self, sent: &[Operand], handles: &[Value], step: &Step) -> Outcome<Value> {
        let (test, body) = (handles[0].copy(), handles[1].copy());
        while self.call_value(&test, &sent[0], &mut [], step)?.is_true() {
            self.call_value(&body, &sent[1], &mut [], step)?;
            interrupt::check()?;
        }
        Ok(Value::NONE)
    }

    #[inline(never)]
    fn other_control(&self, builtin: &Builtin, sent: &[Operand], handles: &mut [Value], step: &Step) -> Outcome<Value> {
        let position = builtin.called_position(handles.len()).unwrap_or(handles.len());
        let function = handles.get(position).map(Value::peek);
        builtin.call(handles, Some(self.scope)).map_err(|fault| match (&function, step.location) {
            (_, Some(location)) if builtin.id == Id::Import => {
                fault.called("import", self.scope.names.file(), location)
            }
            (Some(function), _) => self.called(fault, function, &sent[position], step),
            (None, _) => fault,
        })
    }

    /// Records a call of a user's function by its name.
    #[cold]
    #[inline(never)]
    fn called(&self, fault: Fault, function: &Value, named: &Operand, step: &Step) -> Fault {
        match (function.repr(), named, step.location) {
            (Repr::Code(_), Operand::Variable(variable) | Operand::Spent(variable), Some(location))
                if !variable.further.name.is_empty() =>
            {
                fault.called(&variable.further.name, self.scope.names.file(), location)
            }
            _ => fault,
        }
    }
}
