//! The casts that a program writes, and the checks that an operand has the type that its place needs.

use enigma_core::{Fault, Outcome};

use crate::item::View;
use crate::{Array, Item, Text, Value, printing};

#[inline(always)]
fn castable<'a>(item: &'a impl Item, target: &str) -> Outcome<View<'a>> {
    match item.view() {
        function @ View::Func(_) => Err(uncastable(function, target)),
        view => Ok(view),
    }
}

#[cold]
fn uncastable(function: View, target: &str) -> Fault {
    Fault::new(format!("cannot cast {} to {target}", function.describe()))
}

#[inline]
pub fn to_num(item: &impl Item) -> Outcome<f64> {
    Ok(castable(item, "num")?.size().unwrap_or(0.0))
}

#[inline]
pub fn to_tf(item: &impl Item) -> Outcome<bool> {
    Ok(castable(item, "tf")?.is_truthy())
}

#[inline]
pub fn to_str(item: &impl Item) -> Outcome<Text> {
    item.text().map_or_else(|| text_of(castable(item, "str")?), Ok)
}

fn text_of(value: View) -> Outcome<Text> {
    if let View::Num(num) = value {
        return Ok(Text::default().join(&num));
    }
    let mut bytes = Vec::new();
    printing::write(value, printing::Purpose::Str, &mut bytes).map_err(|fault| fault.about("cannot cast to str"))?;
    Ok(Text::from(&*String::from_utf8_lossy(&bytes)))
}

pub fn to_arr(value: &Value) -> Outcome<Array<Value>> {
    Ok(match (castable(value, "arr")?, value.array()) {
        (_, Some(array)) => array.clone(),
        (View::Nothing, _) => Array::default(),
        _ => [value.clone()].into(),
    })
}

/// `user` is the built-in or statement that needs the num.
#[inline(always)]
pub fn expect_num(item: &impl Item, user: &str) -> Outcome<f64> {
    item.num().ok_or_else(|| mismatch(item, user, "a num"))
}

#[inline(always)]
pub fn expect_str(item: &impl Item, user: &str) -> Outcome<Text> {
    item.text().ok_or_else(|| mismatch(item, user, "a str"))
}

#[inline(always)]
pub fn expect_arr<'a>(value: &'a Value, user: &str) -> Outcome<&'a Array<Value>> {
    value.array().ok_or_else(|| mismatch(value, user, "an array"))
}

#[cold]
#[inline(never)]
pub(crate) fn mismatch(item: &impl Item, user: &str, wanted: &str) -> Fault {
    Fault::new(format!("{user}: expected {wanted}, but got {}", item.view().describe()))
}

/// Guards a use of the variable `name` that may come before its declaration.
#[inline(always)]
pub fn expect_declared(is_declared: bool, name: &str) -> Outcome {
    if is_declared { Ok(()) } else { Err(undeclared(name)) }
}

#[cold]
#[inline(never)]
fn undeclared(name: &str) -> Fault {
    Fault::new(format!("`{name}` is used before its declaration has run"))
}

/// An error that the compiler saw coming. It is raised only if the program reaches it.
#[cold]
#[inline(never)]
pub fn raise(message: &str) -> Outcome<Value> {
    Err(Fault::new(message))
}
