//! The built-in functions, apart from those on nums alone. The compiler has checked or proved their arguments' types.

use enigma_core::{Fault, Outcome, fail, stream};

use crate::item::View;
use crate::number::{self, position};
use crate::{Array, IS_COMMAS, Item, Text, casts, equal, printing};

#[inline(never)]
pub fn log(item: &impl Item) -> Outcome {
    print(item.view(), b"\n", "log")
}

#[inline(never)]
pub fn logl(item: &impl Item) -> Outcome {
    print(item.view(), b"", "logl")
}

pub fn log_empty_line() -> Outcome {
    stream::stdout().write(b"\n")
}

/// Stands between the lines that one `log` writes, which its arguments have done.
pub fn in_turn(_: &impl Item, _: &impl Item) {}

fn print(value: View, ending: &[u8], builtin: &str) -> Outcome {
    let mut written = Ok(());
    stream::stdout().write_with(|output| {
        let start = output.len();
        written = printing::write(value, printing::Purpose::Log, output);
        match written {
            Ok(()) => output.extend_from_slice(ending),
            Err(_) => output.truncate(start),
        }
    })?;
    written.map_err(|fault| fault.about(builtin))
}

#[inline(always)]
pub fn abs(num: f64) -> f64 {
    num.abs()
}

#[inline]
pub fn sqrt(num: f64) -> Outcome<f64> {
    if num < 0.0 {
        fail!("sqrt: {} is negative", number::text(num));
    }
    Ok(num.sqrt())
}

pub fn lowercase(text: &Text) -> Text {
    text.string().to_lowercase().as_str().into()
}

pub fn uppercase(text: &Text) -> Text {
    text.string().to_uppercase().as_str().into()
}

#[inline(always)]
pub fn get_char(text: &Text, index: f64) -> Outcome<Text> {
    let name = if IS_COMMAS { "getchar" } else { "getChar" };
    text.character(position(index)).ok_or_else(|| out_of_range(name, index, "a str", text.length()))
}

pub fn substring(text: &Text, start: f64, end: f64) -> Outcome<Text> {
    match text.part(position(start)..position(end)) {
        Some(part) => Ok(part),
        None => {
            let (start, end, length) = (number::text(start), number::text(end), text.length());
            fail!("substring: {start} to {end} is not a range within a str of length {length}")
        }
    }
}

#[inline(always)]
pub fn length(item: &impl Item) -> Outcome<f64> {
    match item.view() {
        View::Str(text) => Ok(number::from_length(text.length())),
        View::Arr(elements) => Ok(number::from_length(elements.length())),
        _ => Err(casts::mismatch(item, "length", "a str or an array")),
    }
}

#[inline(always)]
pub fn get<T: Item>(array: &Array<T>, index: f64) -> Outcome<T> {
    match array.element(position(index)) {
        Some(element) => Ok(element),
        None => Err(out_of_range("get", index, "an array", array.length())),
    }
}

#[inline(always)]
pub fn set<T: Item>(array: &Array<T>, element: T, index: f64) -> Outcome {
    match array.replace(position(index), element) {
        Some(_) => Ok(()),
        None => Err(out_of_range("set", index, "an array", array.length())),
    }
}

/// `add` with no index.
#[inline]
pub fn push<T: Item>(array: &Array<T>, element: T) {
    array.push(element);
}

#[inline(never)]
pub fn add<T: Item>(array: &Array<T>, element: T, index: f64) -> Outcome {
    if position(index) > array.length() {
        return Err(out_of_range("add", index, "an array", array.length()));
    }
    array.insert(position(index), element);
    Ok(())
}

#[inline]
pub fn remove<T: Item>(array: &Array<T>, index: f64) -> Outcome {
    if position(index) >= array.length() {
        return Err(out_of_range("remove", index, "an array", array.length()));
    }
    array.remove(position(index));
    Ok(())
}

#[inline(never)]
pub fn contains<T: Item>(array: &Array<T>, wanted: &impl Item) -> bool {
    array.elements().iter().any(|element| equal(element, wanted))
}

#[cold]
#[inline(never)]
fn out_of_range(builtin: &str, index: f64, subject: &str, length: usize) -> Fault {
    Fault::new(format!("{builtin}: index {} is out of range for {subject} of length {length}", number::text(index)))
}
