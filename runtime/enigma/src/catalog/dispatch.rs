//! Runs a built-in as its declaration says: spreads a lone list, counts the operands, and names it in any fault.
//!
//! Compiled code knows which built-in it calls and what that changes, so it passes values. [`Builtin::call`] serves the
//! rest, with handles.

use enigma_core::{Fault, Outcome, fail};

use super::{Action, Arity, Builtin, Changes, Id, LoneList, Yields};
use crate::builtins::numbers;
use crate::call::Caller;
use crate::value::Value;

impl Builtin {
    /// The result of a built-in that changes nothing. The operands may hold linked items, but are not links.
    #[inline(never)]
    pub fn of(&self, operands: &[&Value]) -> Outcome<Value> {
        match operands {
            [only] if self.lone_list == LoneList::ItsItems && only.as_list().is_some() => {
                let items: Vec<Value> = only.as_list().into_iter().flat_map(|list| list.iter()).collect();
                self.read(&items.iter().collect::<Vec<_>>())
            }
            _ => self.read(operands),
        }
        .map_err(|fault| self.blame(fault))
    }

    /// Runs a built-in that changes its first operand, `target`. The other operands hold no link.
    ///
    /// It gives none where the built-in yields its first operand.
    #[inline(never)]
    pub fn change(&self, target: &mut Value, operands: &[&Value]) -> Outcome<Value> {
        match target.as_list() {
            Some(_) if operands.is_empty() && self.lone_list == LoneList::ItsItems => self.change_items(target),
            _ => self.write(target, operands),
        }
        .map_err(|fault| self.blame(fault))
    }

    /// What this gives for one of several operands, so that a list is not spread. One that stores its result gives that.
    pub fn of_one(&self, mut operand: Value) -> Outcome<Value> {
        match self.changes() {
            Changes::Nothing => self.read(&[&operand]),
            _ => self.write(&mut operand, &[]).map(|_| operand),
        }
        .map_err(|fault| self.blame(fault))
    }

    /// [`Self::change`], for its effect.
    pub fn update(&self, target: &mut Value, operands: &[&Value]) -> Outcome {
        self.change(target, operands).map(drop)
    }

    /// What [`Self::change`] leaves in `target`.
    #[inline(never)]
    pub fn changed(&self, mut target: Value, operands: &[&Value]) -> Outcome<Value> {
        self.change(&mut target, operands)?;
        Ok(target)
    }

    /// Runs any built-in. The arguments and the result are handles.
    pub fn call(&self, arguments: &mut [Value], caller: Caller) -> Outcome<Value> {
        let linked = match self.changes() {
            Changes::Nothing => 0,
            Changes::First => 1,
            Changes::Each | Changes::Unknown => usize::MAX,
        };
        let mut items = match arguments {
            [only] if self.lone_list == LoneList::ItsItems => only.spread(linked, usize::MAX),
            _ => None,
        };
        self.run(items.as_deref_mut().unwrap_or(arguments), caller).map_err(|fault| self.blame(fault))
    }

    /// A handle to what a numeric built-in yields, once [`Self::change`] has run on `target` and nothing else.
    pub fn lone_result(&self, mut target: Value) -> Value {
        let count = if self.changes() == Changes::Each { usize::MAX } else { 1 };
        match target.spread(count, count) {
            Some(items) => self.yielded(items),
            None => target,
        }
    }

    fn yielded(&self, mut changed: Vec<Value>) -> Value {
        match changed.len() {
            1 if matches!(self.id, Id::Add | Id::Append) => changed.swap_remove(0),
            1 => changed.swap_remove(0).into_sole_item(),
            _ => Value::linking(changed.into_iter().map(Value::into_sole_item)),
        }
    }

    #[inline(always)]
    fn read(&self, operands: &[&Value]) -> Outcome<Value> {
        self.count(operands.len())?;
        match (self.action, operands) {
            (Action::Read(read), _) => read(operands),
            (Action::Map(map), [only]) => map(only),
            (Action::Map(map), _) => operands.iter().map(|operand| map(operand)).collect(),
            _ => fail!("it cannot be called on values"),
        }
    }

    #[inline(always)]
    fn write(&self, target: &mut Value, operands: &[&Value]) -> Outcome<Value> {
        self.count(1 + operands.len())?;
        match self.action {
            Action::Change(change) => return change(target, operands),
            Action::Fold(operation) => numbers::fold(operation, target, operands)?,
            Action::Round(rounding) => numbers::round(rounding, target, operands)?,
            Action::StoreEach(store) => numbers::with_number(target, &mut |number| store(number))?,
            _ => fail!("it cannot be called on values"),
        }
        Ok(Value::NONE)
    }

    fn change_items(&self, list: &mut Value) -> Outcome<Value> {
        let length = list.length().unwrap_or(0);
        self.count(length)?;
        if self.changes() == Changes::Each {
            (0..length).try_for_each(|index| list.update_item(index, |item| self.write(item, &[]).map(drop)))?;
            return Ok(Value::NONE);
        }
        let rest: Vec<Value> = list.as_list().into_iter().flat_map(|list| list.iter().skip(1)).collect();
        list.update_item(0, |first| self.write(first, &rest.iter().collect::<Vec<_>>()))
    }

    fn run(&self, arguments: &mut [Value], caller: Caller) -> Outcome<Value> {
        self.count(arguments.len())?;
        match self.action {
            Action::Control(control) => control(arguments, caller),
            Action::Provided(provider) => provider.run(self.id, arguments, caller),
            _ => self.run_on_values(arguments),
        }
    }

    /// Apart from [`Self::run`], so that recursion through `act` and `if` does not pay for its stack frame.
    #[inline(never)]
    fn run_on_values(&self, arguments: &mut [Value]) -> Outcome<Value> {
        match (self.changes(), arguments) {
            (Changes::Each, arguments) => {
                arguments.iter_mut().try_for_each(|handle| handle.update(|value| self.write(value, &[]).map(drop)))?;
                Ok(self.yielded(arguments.iter_mut().map(Value::take).collect()))
            }
            (Changes::First, [first, rest @ ..]) => {
                let result =
                    with_operands(rest, Value::copy, |operands| first.update(|target| self.write(target, operands)))?;
                Ok(match (self.yields, self.id) {
                    (Yields::First, Id::Add | Id::Append) => first.take(),
                    (Yields::First, _) => first.take().into_sole_item(),
                    _ => result,
                })
            }
            (_, arguments) => with_operands(arguments, Value::peek, |operands| self.read(operands)),
        }
    }

    #[inline(always)]
    fn count(&self, sent: usize) -> Outcome {
        if self.arity.allows(sent) { Ok(()) } else { Err(self.miscounted(sent)) }
    }

    /// [`Self::blame`] passes over the built-ins that call functions, so they are named here.
    #[cold]
    fn miscounted(&self, sent: usize) -> Fault {
        let fault = Fault::new(self.miscount_message(sent));
        if matches!(self.action, Action::Control(_)) { fault.about(self.name) } else { fault }
    }

    /// What is wrong with sending this many arguments.
    #[cold]
    pub fn miscount_message(&self, sent: usize) -> String {
        let (wanted, last) = match self.arity {
            Arity::AtLeast(least) => (format!("at least {least}"), least),
            Arity::Between(least, most) if least == most => (most.to_string(), most),
            Arity::Between(least, most) => (format!("{least} to {most}"), most),
        };
        let is_of_a_list = sent == 0 && self.lone_list == LoneList::ItsItems && matches!(self.arity, Arity::AtLeast(1));
        let sent = if is_of_a_list { "none, or an empty list".into() } else { sent.to_string() };
        format!("takes {wanted} argument{}, but was sent {sent}", if last == 1 { "" } else { "s" })
    }

    /// The message of `fail` is the program's own, and a fault that passes through `act` is not about `act`.
    #[cold]
    fn blame(&self, fault: Fault) -> Fault {
        if self.id == Id::Fail || matches!(self.action, Action::Control(_)) { fault } else { fault.about(self.name) }
    }
}

fn with_operands<T>(handles: &[Value], read: impl Fn(&Value) -> Value, work: impl FnOnce(&[&Value]) -> T) -> T {
    match handles {
        [first] => work(&[&read(first)]),
        [first, second] => work(&[&read(first), &read(second)]),
        [first, second, third] => work(&[&read(first), &read(second), &read(third)]),
        _ => work(&handles.iter().map(read).collect::<Vec<_>>().iter().collect::<Vec<_>>()),
    }
}
