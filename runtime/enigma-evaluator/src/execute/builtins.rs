//! Calls of the built-ins that call no function. They work on values where they can, so that their operands need no
//! identity, and the commonest cases are done on the spot.

use std::cmp::Ordering;

use enigma_core::Outcome;
use enigma_runtime::Value;
use enigma_runtime::catalog::declarations::DIVIDE;
use enigma_runtime::catalog::{Action, Builtin, Id, Yields};
use enigma_runtime::number::arithmetic::Operation;
use enigma_runtime::number::rounding::floor_quotient;
use enigma_runtime::number::whole;
use enigma_runtime::value::{Repr, Text, position};

use super::Frame;
use super::variables::Found;
use crate::step::{Destination, Operand};

/// A file is a function too.
pub fn calls_functions(builtin: &Builtin) -> bool {
    matches!(builtin.action, Action::Control(_)) || builtin.id == Id::Import
}

impl<'a> Frame<'a> {
    #[inline(always)]
    pub(super) fn builtin(&self, builtin: &Builtin, operands: &[Operand], destination: &Destination) -> Outcome {
        match (builtin.action, operands) {
            (Action::Fold(operation), [target, other]) => self.fold(builtin, operation, target, other, destination),
            (Action::Read(_) | Action::Map(_), [only]) => self.read_one(builtin, only, destination),
            (Action::Read(_), [first, second]) => self.read_two(builtin, first, second, destination),
            (Action::Read(_) | Action::Map(_), _) => self.read(builtin, operands, destination),
            (Action::Fold(_) | Action::Round(_) | Action::Change(_), [target, rest @ ..]) if !rest.is_empty() => {
                self.change(builtin, target, rest, destination)
            }
            _ => self.on_handles(builtin, operands, destination),
        }
    }

    #[inline(never)]
    fn on_handles(&self, builtin: &Builtin, operands: &[Operand], destination: &Destination) -> Outcome {
        let result = self.with_handles(operands, |handles| builtin.call(handles, Some(self.scope)))?;
        self.deliver(result, destination);
        Ok(())
    }

    #[inline(never)]
    fn read_one(&self, builtin: &Builtin, only: &Operand, destination: &Destination) -> Outcome {
        let only = self.value(only)?;
        let result = match (quickly_of_one(builtin.id, &only), only.repr()) {
            (Some(result), _) => result,
            (None, Repr::Standard(stream)) if builtin.id == Id::Read => {
                stream.read_char().map_err(|fault| fault.about("read"))?.map_or(Text::EMPTY, Text::character).into()
            }
            (None, _) => builtin.of(&[&only])?,
        };
        self.deliver(result, destination);
        Ok(())
    }

    #[inline(never)]
    fn read_two(&self, builtin: &Builtin, first: &Operand, second: &Operand, destination: &Destination) -> Outcome {
        let (first, second) = (self.value(first)?, self.value(second)?);
        let result = match quickly_of_two(builtin.id, &first, &second) {
            Some(result) => result,
            None => builtin.of(&[&first, &second])?,
        };
        self.deliver(result, destination);
        Ok(())
    }

    #[inline(never)]
    fn read(&self, builtin: &Builtin, operands: &[Operand], destination: &Destination) -> Outcome {
        let result = with_values(
            operands,
            |operand| self.value(operand),
            |values| quickly_of_more(builtin.id, values).map_or_else(|| builtin.of(values), Ok),
        )?;
        self.deliver(result, destination);
        Ok(())
    }

    #[inline(never)]
    fn fold(
        &self,
        builtin: &Builtin,
        operation: Operation,
        target: &Operand,
        other: &Operand,
        destination: &Destination,
    ) -> Outcome {
        let (mut target, other) = (self.object(target)?, self.value(other)?);
        if target.update(|value| quickly_folded(operation, value, &other).map(|result| *value = result)).is_some() {
            self.deliver_found(target, destination);
            return Ok(());
        }
        self.fold_in_general(builtin, target, other, destination)
    }

    #[inline(never)]
    fn fold_in_general(&self, builtin: &Builtin, mut target: Found<'a>, other: Value, to: &Destination) -> Outcome {
        let other = other.copy();
        target.update(|value| builtin.change(value, &[&other]))?;
        self.deliver_changed(builtin, target, to);
        Ok(())
    }

    #[inline(never)]
    pub(super) fn divide_before_floor(&self, [target, divisor]: &[Operand; 2], destination: &Destination) -> Outcome {
        let (mut target, divisor) = (self.object(target)?, self.value(divisor)?);
        if target.update(|value| floor_quotient(value, &divisor).map(|quotient| *value = quotient)).is_some() {
            self.deliver_found(target, destination);
            return Ok(());
        }
        self.fold_in_general(&DIVIDE, target, divisor, destination)
    }

    #[inline(never)]
    fn change(&self, builtin: &Builtin, target: &Operand, rest: &[Operand], destination: &Destination) -> Outcome {
        let mut target = self.object(target)?;
        let result = with_values(
            rest,
            |operand| self.copy(operand),
            |values| {
                target.update(|value| match quickly_change(builtin.id, value, values) {
                    Some(()) => Ok(Value::NONE),
                    None => builtin.change(value, values),
                })
            },
        )?;
        match builtin.yields {
            Yields::First => self.deliver_changed(builtin, target, destination),
            _ => self.deliver(result, destination),
        }
        Ok(())
    }

    /// A list of one item that stood for a number yields that item.
    #[inline(always)]
    fn deliver_changed(&self, builtin: &Builtin, mut target: Found<'a>, destination: &Destination) {
        if !matches!(builtin.id, Id::Add | Id::Append) && target.update(|value| value.as_list().is_some()) {
            target = Found::Handle(target.into_handle().into_sole_item());
        }
        self.deliver_found(target, destination);
    }
}

#[inline(always)]
fn with_values(
    operands: &[Operand],
    read: impl Fn(&Operand) -> Outcome<Value>,
    work: impl FnOnce(&[&Value]) -> Outcome<Value>,
) -> Outcome<Value> {
    const FEW: usize = 4;
    let mut few = [Value::NONE; FEW];
    if operands.len() > FEW {
        return work(&operands.iter().map(read).collect::<Outcome<Vec<_>>>()?.iter().collect::<Vec<_>>());
    }
    for (value, operand) in few.iter_mut().zip(operands) {
        *value = read(operand)?;
    }
    work(&few.each_ref()[..operands.len()])
}

#[inline(always)]
fn finite(number: f64) -> Option<Value> {
    number.is_finite().then(|| Value::float(number))
}

#[inline(always)]
fn item(container: &Value, index: &Value) -> Option<Value> {
    match container.repr() {
        Repr::Floats(items) => Some(Value::float(items[position(index.as_int()?, items.len())?])),
        _ => container.lend(index).map(|item| item.clone()),
    }
}

#[inline(always)]
fn quickly_of_one(id: Id, only: &Value) -> Option<Value> {
    match (id, only.repr()) {
        (Id::Not, _) => Some(Value::bool(!only.is_true())),
        (Id::Clone, _) => Some(only.copy()),
        (Id::Len, _) => only.length().map(|length| Value::int(length as i64)),
        (Id::Sqrt, &Repr::Float(bits)) => finite(f64::from_bits(bits).sqrt()),
        _ => None,
    }
}

#[inline(always)]
fn quickly_of_two(id: Id, first: &Value, second: &Value) -> Option<Value> {
    match id {
        Id::Equal => Some(Value::bool(first.equals(second))),
        Id::Lesser => first.order(second).map(|order| Value::bool(order == Ordering::Less)),
        Id::Greater => first.order(second).map(|order| Value::bool(order == Ordering::Greater)),
        Id::And => Some(Value::bool(first.is_true() && second.is_true())),
        Id::Or => Some(Value::bool(first.is_true() || second.is_true())),
        Id::Mod => first.as_int()?.checked_rem(second.as_int()?).map(Value::int),
        Id::Get => item(first, second),
        _ => None,
    }
}

#[inline(always)]
fn quickly_of_more(id: Id, values: &[&Value]) -> Option<Value> {
    match (id, values) {
        (Id::Get, [list, outer, inner]) => item(&*list.lend(outer)?, inner),
        (Id::And, _) => Some(Value::bool(values.iter().all(|value| value.is_true()))),
        (Id::Or, _) => Some(Value::bool(values.iter().any(|value| value.is_true()))),
        _ => None,
    }
}

#[inline(always)]
fn quickly_folded(operation: Operation, own: &Value, other: &Value) -> Option<Value> {
    match (own.repr(), other.repr()) {
        (&Repr::Int(own), &Repr::Int(other)) if operation == Operation::Divide => {
            whole::divide(own, other).map(Value::int)
        }
        (&Repr::Int(own), &Repr::Int(other)) => operation.on_ints(own, other).map(Value::int),
        (&Repr::Float(own), _) => finite(operation.on_floats(f64::from_bits(own), other.as_nearest_float()?)),
        _ => None,
    }
}

#[inline(always)]
fn quickly_change(id: Id, target: &mut Value, values: &[&Value]) -> Option<()> {
    match (id, values) {
        (Id::Set, [key, item]) if target.is_table() => target.set_entry(key, (*item).clone()),
        (Id::Set, [index, item]) => target.set_at(index.as_int()?, (*item).clone()),
        (Id::Append, [item]) => target.append((*item).clone()),
        _ => None,
    }
}
