//! The built-ins of lists and tables, and those that strings share with them.

use std::rc::Rc;

use enigma_core::{Fault, Outcome, fail, stack};

use super::operand::{expected, whole, with_chars};
use super::sequences;
use crate::number::Number;
use crate::number::rounding::Rounding;
use crate::value::{Repr, Table, Text, Value};

pub fn list(operands: &[&Value]) -> Outcome<Value> {
    let mut list = Value::list([]);
    for operand in operands {
        match operand.as_list() {
            Some(items) => items.iter().for_each(|item| list.push(item)),
            None => list.push(operand.copy()),
        }
    }
    Ok(list)
}

pub fn table(operands: &[&Value]) -> Outcome<Value> {
    let (entries, odd) = operands.as_chunks();
    if let [last] = odd {
        fail!("expected keys and objects in pairs, but nothing follows {}", last.described());
    }
    let mut table = Table::default();
    for [own, value] in entries {
        table.insert(&key(own)?, value.copy());
    }
    Ok(Repr::Table(Rc::new(table)).into())
}

pub fn len(operand: &Value) -> Outcome<Value> {
    let length = operand.length().ok_or_else(|| expected("a list, a string or a table", operand))?;
    Ok(Value::int(length as i64))
}

pub fn get(operands: &[&Value]) -> Outcome<Value> {
    let mut found = part(operands[0], operands[1])?;
    for index in &operands[2..] {
        found = part(&found.peek(), index)?;
    }
    Ok(if let Repr::Link(object) = found.repr() { object.get_settling() } else { found })
}

/// A handle to the item, since only the last step of a path needs a copy.
fn part(container: &Value, index: &Value) -> Outcome<Value> {
    if let Some(list) = container.as_list() {
        Ok(list.handle(position("list", list.len(), index)?))
    } else if let Some(chars) = container.chars() {
        Ok(Text::character(chars.at(position("string", chars.len(), index)?)).into())
    } else if container.is_table() {
        Ok(container.value_of(&key(index)?).unwrap_or_default())
    } else {
        Err(expected("a list, a string or a table", container))
    }
}

/// The position that `index` means in a list or a string, as `kind` says, of this length.
pub(crate) fn position(kind: &str, length: usize, index: &Value) -> Outcome<usize> {
    match crate::value::position(whole(index)?, length) {
        Some(position) => Ok(position),
        None => fail!("the index {} is out of range for a {kind} of length {length}", index.excerpt()),
    }
}

pub(crate) fn missing_key(key: &Value) -> Fault {
    Fault::new(format!("the table has no key {}", key.excerpt()))
}

/// The key that `operand` stands for.
pub(crate) fn key(operand: &Value) -> Outcome<Value> {
    let key = operand.unwrapped();
    match key.number() {
        _ if Table::is_key(&key) => Ok(key),
        Some(number @ Number::Float(float)) if float.fract() == 0.0 => Rounding::Down.apply(number, 0),
        _ => Err(expected("a string or a whole number as the key", operand)),
    }
}

pub fn set(target: &mut Value, operands: &[&Value]) -> Outcome<Value> {
    let [path @ .., index, item] = operands else { return Ok(Value::NONE) };
    descend(target, path, &|container| match container.as_list().map(|list| list.len()) {
        Some(length) => {
            position("list", length, index).map(|at| container.update_item(at, |place| *place = (*item).clone()))
        }
        None => key_in(container, index).map(|key| _ = container.set_entry(&key, (*item).clone())),
    })
}

pub fn push(target: &mut Value, operands: &[&Value]) -> Outcome<Value> {
    let add = |list: &mut Value| append(list, &operands[operands.len() - 1..]).map(drop);
    let [path @ .., index, item] = operands else { return descend(target, &[], &add) };
    descend(target, path, &|container| {
        if !container.is_table() {
            return descend(container, &[index], &add).map(drop);
        }
        let key = key(index)?;
        match container.place(&key) {
            Some(list) if !list.is_none() => add(list)?,
            _ => _ = container.set_entry(&key, Value::list([(*item).clone()])),
        }
        Ok(())
    })
}

/// The key that `index` stands for in `container`, which is no list.
fn key_in(container: &Value, index: &Value) -> Outcome<Value> {
    if container.is_table() { key(index) } else { Err(expected("a list or a table", container)) }
}

/// Lets `change` work on what lies at `path`, and gives none.
fn descend(target: &mut Value, path: &[&Value], change: &dyn Fn(&mut Value) -> Outcome) -> Outcome<Value> {
    let [index, deeper @ ..] = path else { return change(target).map(|()| Value::NONE) };
    if let Some(list) = target.as_list() {
        let position = position("list", list.len(), index)?;
        return stack::with_room(|| target.update_item(position, |inner| descend(inner, deeper, change)));
    }
    let key = key_in(target, index)?;
    match target.place(&key) {
        Some(inner) => stack::with_room(|| descend(inner, deeper, change)),
        None => Err(missing_key(&key)),
    }
}

pub fn append(target: &mut Value, operands: &[&Value]) -> Outcome<Value> {
    target.as_list().ok_or_else(|| expected("a list", target))?;
    operands.iter().for_each(|&operand| target.push(operand.clone()));
    Ok(Value::NONE)
}

pub fn pop(target: &mut Value, _: &[&Value]) -> Outcome<Value> {
    target.pop().ok_or_else(|| expected("a list that is not empty", target))
}

pub fn remove(target: &mut Value, operands: &[&Value]) -> Outcome<Value> {
    if let Some(length) = target.as_list().map(|list| list.len()) {
        return sequences::remove(target, length, operands[0]);
    }
    let key = key_in(target, operands[0])?;
    Ok(target.table_mut().and_then(|table| table.remove(&key)).unwrap_or_default())
}

pub fn keys(operands: &[&Value]) -> Outcome<Value> {
    operands[0].keys().ok_or_else(|| expected("a table", operands[0]))
}

pub fn values(operands: &[&Value]) -> Outcome<Value> {
    let table = operands[0].as_table().ok_or_else(|| expected("a table", operands[0]))?;
    Ok(table.iter().map(|(_, value)| value.clone()).collect())
}

pub fn contains(operands: &[&Value]) -> Outcome<Value> {
    let [container, wanted] = [operands[0], operands[1]];
    Ok(Value::bool(match container.length() {
        None => return Err(expected("a list, a string or a table", container)),
        Some(_) if container.is_table() => container.value_of(&key(wanted)?).is_some(),
        Some(_) => find(operands)?.as_int() != Some(-1),
    }))
}

pub fn slice(operands: &[&Value]) -> Outcome<Value> {
    let (start, end) = (whole(operands[1])?, operands.get(2).map_or(Ok(i64::MAX), |end| whole(end))?);
    operands[0].slice(start, end).ok_or_else(|| expected("a list or a string", operands[0]))
}

pub fn find(operands: &[&Value]) -> Outcome<Value> {
    let rest =
        |length| Ok(crate::value::clamped(operands.get(2).map_or(Ok(0), |start| whole(start))?, i64::MAX, length));
    let position = match (operands[0].as_list(), operands[0].chars()) {
        (Some(list), _) => rest(list.len())?.find(|&index| list.item(index).equals(operands[1])),
        (_, Some(chars)) => {
            let rest = rest(chars.len())?;
            with_chars(operands[1], |needle| Ok(chars.part(rest.clone()).find(needle)))?.map(|found| rest.start + found)
        }
        _ => return Err(expected("a list or a string", operands[0])),
    };
    Ok(Value::int(position.map_or(-1, |position| position as i64)))
}
