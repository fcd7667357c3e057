//! The built-ins of lists and tables, and those that strings share with them.

use std::rc::Rc;

use enigma_core::{Fault, Outcome, fail, stack};

use super::operand::{expected, whole, with_chars};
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

pub fn table(_: &[&Value]) -> Outcome<Value> {
    Ok(Repr::Table(Rc::default()).into())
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
    if let [path @ .., item] = operands {
        store_at(target, path, item)?;
    }
    Ok(Value::NONE)
}

fn store_at(target: &mut Value, path: &[&Value], item: &Value) -> Outcome {
    let [index, deeper @ ..] = path else {
        *target = item.clone();
        return Ok(());
    };
    if let Some(list) = target.as_list() {
        let position = position("list", list.len(), index)?;
        return stack::with_room(|| target.update_item(position, |inner| store_at(inner, deeper, item)));
    }
    if !target.is_table() {
        return Err(expected("a list or a table", target));
    }
    let key = key(index)?;
    if deeper.is_empty() {
        target.set_entry(&key, item.clone());
        return Ok(());
    }
    match target.place(&key) {
        Some(inner) => stack::with_room(|| store_at(inner, deeper, item)),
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
    if !target.is_table() {
        return Err(expected("a table", target));
    }
    let key = key(operands[0])?;
    Ok(target.table_mut().and_then(|table| table.remove(&key)).unwrap_or_default())
}

pub fn keys(operands: &[&Value]) -> Outcome<Value> {
    operands[0].keys().ok_or_else(|| expected("a table", operands[0]))
}

pub fn slice(operands: &[&Value]) -> Outcome<Value> {
    let (start, end) = (whole(operands[1])?, operands.get(2).map_or(Ok(i64::MAX), |end| whole(end))?);
    operands[0].slice(start, end).ok_or_else(|| expected("a list or a string", operands[0]))
}

pub fn find(operands: &[&Value]) -> Outcome<Value> {
    let position = match (operands[0].as_list(), operands[0].chars()) {
        (Some(list), _) => list.iter().position(|item| item.equals(operands[1])),
        (_, Some(chars)) => with_chars(operands[1], |needle| Ok(chars.find(needle)))?,
        _ => return Err(expected("a list or a string", operands[0])),
    };
    Ok(Value::int(position.map_or(-1, |position| position as i64)))
}
