//! Output, casts and lists.

use enigma_core::{Outcome, fail, stream};

use super::Arguments;
use super::numerals::{Source, Whole, read_float, read_whole, skip_spaces};
use crate::model::Model;
use crate::value::operators::are_equal;
use crate::value::{Floats, Value, View};

/// The most items that `array`, `sublist` or `substr` will make.
const LARGEST_SIZE: usize = 1 << 28;

fn print(arguments: Arguments, ending: &[u8], model: &Model) -> Outcome<Value> {
    stream::stdout().write_with(|output| {
        arguments.iter().for_each(|value| value.show(Floats::Shortest, model, output));
        output.extend_from_slice(ending);
    })?;
    model.library.system.after_printing().map(|()| Value::UNDEFINED)
}

pub fn write(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    print(arguments, b"", model)
}

pub fn writeln(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    print(arguments, b"\n", model)
}

pub fn type_of(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    Ok(Value::string(arguments[0].type_name(model).as_bytes()))
}

/// The number that `text` starts with, or else zero.
fn leading<T: Default>(mut text: &[u8], read: impl Fn(&mut dyn Source) -> Outcome<Option<T>>) -> Outcome<T> {
    skip_spaces(&mut text)?;
    Ok(read(&mut text)?.unwrap_or_default())
}

pub fn int(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    Ok(Value::int(match arguments[0].view() {
        View::Int(number) => number,
        View::Char(byte) => byte.into(),
        View::Float(number) => number as i32,
        View::String(text) => leading(text, |text| Ok(read_whole(text, Some(10))?.map(Whole::wrapped)))?,
        _ => return Ok(Value::UNDEFINED),
    }))
}

pub fn float(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    Ok(Value::float(match arguments[0].view() {
        View::Int(number) => number.into(),
        View::Char(byte) => byte.into(),
        View::Float(number) => number,
        View::String(text) => leading(text, |text| read_float(text, false))?,
        _ => return Ok(Value::UNDEFINED),
    }))
}

pub fn char(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    Ok(Value::char(match arguments[0].view() {
        View::Int(number) => number as u8,
        View::Char(byte) => byte,
        View::Float(number) => number as i32 as u8,
        View::String(text) => text.first().copied().unwrap_or(0),
        _ => return Ok(Value::UNDEFINED),
    }))
}

pub fn str(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    Ok(match arguments[0].view() {
        View::String(_) => arguments[0].clone(),
        View::Function(_) => Value::UNDEFINED,
        _ => {
            let mut text = Vec::new();
            arguments[0].show(Floats::SixDecimals, model, &mut text);
            Value::string(&text)
        }
    })
}

pub fn nameof(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    Ok(Value::string(model.name_of(arguments.pointer(0)?)))
}

fn checked_size(size: usize) -> Outcome<usize> {
    if size > LARGEST_SIZE {
        fail!("a size of {size} is more than the limit of {LARGEST_SIZE}");
    }
    Ok(size)
}

/// The items between the positions in arguments 2 and 3, with `padding` for those past the end.
pub fn section<T: Clone>(items: &[T], arguments: Arguments, padding: T) -> Outcome<impl Iterator<Item = T>> {
    let (first, last) = (arguments.int(1)?, arguments.int(2)?);
    if first < 1 {
        return Err(arguments.wrong(1, "at least 1"));
    }
    let (start, end) = (first as usize - 1, usize::try_from(last).unwrap_or(0));
    checked_size(end.saturating_sub(start))?;
    Ok((start..end).map(move |index| items.get(index).unwrap_or(&padding).clone()))
}

pub fn sublist(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    section(arguments.list(0)?, arguments, Value::UNDEFINED).map(Value::list)
}

pub fn listcat(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    let lists: Vec<_> = (0..arguments.len()).map(|index| arguments.list(index)).collect::<Outcome<_>>()?;
    Ok(Value::list(lists.into_iter().flatten().cloned()))
}

pub fn array(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    let item = arguments.get(1).cloned().unwrap_or(Value::UNDEFINED);
    Ok(Value::list(std::iter::repeat_n(item, checked_size(arguments.count(0)?)?)))
}

/// Where a text first occurs in a string, or an item in a list, counted from 0.
pub fn indexof(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    let index = match arguments[0].as_list() {
        Some(items) => items.iter().position(|item| are_equal(item, &arguments[1])),
        None => {
            let (whole, part) = (arguments.text(0)?, arguments.text(1)?);
            (0..=whole.len()).find(|&start| whole[start..].starts_with(part))
        }
    };
    Ok(Value::int(index.map_or(-1, |index| index as i32)))
}
