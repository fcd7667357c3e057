//! The operations that have only one form.

use enigma_core::Outcome;
pub use enigma_core::interrupt::check as poll;
pub use enigma_core::stack::check as enter;

pub use super::definitions::{define_formula, define_function, freeze, frozen};
pub use super::table::{constant, run_rows, select};
use super::{Callee, Change, Global, Model, Value};
#[cfg(feature = "evaluator")]
pub use crate::evaluator::run_section;
use crate::model::Frame;
pub use crate::value::join::join;
pub use crate::value::operators::logical;
use crate::value::{Pointer, missing_argument};

#[inline(always)]
pub fn int(number: i32) -> Value {
    Value::int(number)
}

#[inline(always)]
pub fn float(number: f64) -> Value {
    Value::float(number)
}

#[inline(always)]
pub fn char(byte: u8) -> Value {
    Value::char(byte)
}

/// A literal holds no NUL.
#[inline(never)]
pub fn string(bytes: &[u8]) -> Value {
    Value::from_bytes(bytes.into())
}

#[inline(never)]
pub fn list<const N: usize>(items: [Value; N]) -> Value {
    Value::from_items(items.into())
}

/// `$`, for a function that needs it as a list.
pub fn gather(arguments: &[Value]) -> Value {
    Value::from_items(arguments.into())
}

/// The first `N` arguments, for a function that holds them in Rust variables.
#[inline]
pub fn spread<const N: usize>(arguments: &[Value]) -> [Value; N] {
    std::array::from_fn(|index| arguments.get(index).cloned().unwrap_or(Value::MISSING))
}

/// Fails unless the parameter that has this number was passed.
#[inline(always)]
pub fn require(parameter: &Value, number: i32) -> Outcome {
    if parameter.is_missing() { Err(missing_argument(number)) } else { Ok(()) }
}

/// Fails unless `$` has an item with this number.
pub fn require_in(arguments: Value, number: i32) -> Outcome {
    require(&arguments.element(number).unwrap_or(Value::MISSING), number)
}

/// `$[number]`
pub fn argument(arguments: Value, number: i32, model: &Model) -> Outcome<Value> {
    model.argument(&arguments, number)
}

/// Calls `function` directly if it is still what `name` means, which is so while the symbol holds its `number`.
#[inline(always)]
pub fn call_known<const N: usize>(
    (name, number): (Global, u32),
    function: impl FnOnce([Value; N], &mut Model) -> Outcome<Value>,
    arguments: [Value; N],
    model: &mut Model,
) -> Outcome<Value> {
    if model.symbol(name).compiled == number { function(arguments, model) } else { call_other(name, arguments, model) }
}

/// [`call_known`], in a program that may reach `trace` or `debug`.
#[inline(always)]
pub fn call_traced<const N: usize>(
    (name, number): (Global, u32),
    function: impl FnOnce([Value; N], &mut Model) -> Outcome<Value>,
    arguments: [Value; N],
    model: &mut Model,
) -> Outcome<Value> {
    match model.symbol(name).compiled == number && !model.calls.are_shown {
        true => model.in_frame(Frame::Defined(name), |model| function(arguments, model)),
        false => call_other(name, arguments, model),
    }
}

#[cold]
#[inline(never)]
fn call_other<const N: usize>(name: Global, arguments: [Value; N], model: &mut Model) -> Outcome<Value> {
    let passed = arguments.iter().take_while(|argument| !argument.is_missing()).count();
    callee(name, model).and_then(|callee| model.call(&callee, &arguments[..passed]))
}

/// Calls a function with `arguments`, and lets go of them at once.
#[inline(never)]
pub fn call<const N: usize>(callee: Callee, arguments: [Value; N], model: &mut Model) -> Outcome<Value> {
    model.call(&callee, &arguments)
}

/// Calls a built-in with `arguments`, and lets go of them at once.
#[inline(never)]
pub fn builtin<const N: usize>(
    builtin: &'static crate::library::Builtin,
    arguments: [Value; N],
    model: &mut Model,
) -> Outcome<Value> {
    builtin.call(&arguments, model)
}

pub fn callee(global: Global, model: &mut Model) -> Outcome<Callee> {
    model.callee(global)
}

/// The global that backticks name.
pub fn named(name: Value, model: &mut Model) -> Outcome<Global> {
    model.named(&name)
}

pub fn get_named(name: Value, model: &mut Model) -> Outcome<Value> {
    model.get_named(&name)
}

pub fn dereference(pointer: Value, model: &mut Model) -> Outcome<Value> {
    model.dereference(&pointer)
}

/// Mentions what `pointer` points to as the target of a change.
pub fn pointee(pointer: Value, model: &mut Model) -> Outcome<Pointer> {
    model.pointee(&pointer).cloned()
}

pub fn pointer_to(global: Global, model: &Model) -> Pointer {
    model.pointer_to(global)
}

pub fn peek(pointer: &Pointer, model: &Model) -> Outcome<Value> {
    model.peek(pointer)
}

pub fn edit_through(pointer: Pointer, path: &[i32], change: Change, model: &mut Model) -> Outcome<Value> {
    model.edit_through(&pointer, path, change)
}

/// Fails unless `path` leads to an element of `whole`.
pub fn find(whole: Value, path: &[i32]) -> Outcome {
    whole.find(path).map(drop)
}

/// The stored value of `global`, stale or not.
pub fn stored(global: Global, model: &Model) -> Value {
    model.symbol(global).value.clone()
}

pub fn address(start: Pointer, path: &[i32], model: &Model) -> Outcome<Value> {
    model.address(start, path)
}

pub fn destination(address: Value, model: &mut Model) -> Outcome<Value> {
    model.destination(address)
}

pub fn link(source: Global, targets: &[Global], model: &mut Model) -> Outcome {
    model.link(source, targets)
}

pub fn query(global: Global, model: &mut Model) -> Outcome {
    crate::library::query(global, model)
}

/// `?*pointer;`, and `?local;` by way of its address.
pub fn query_pointee(pointer: Value, model: &mut Model) -> Outcome {
    crate::library::query_pointee(&pointer, model)
}

pub fn settle(model: &mut Model) -> Outcome {
    model.settle_now()
}

/// Starts a top-level statement, for a program that can ask which names exist or which line it is on.
pub fn reach(line: u32, mentions: &[Global], model: &mut Model) {
    model.texts.input.line = line;
    mentions.iter().for_each(|global| model.mention(*global));
}

/// Raises the static error at which an included file stops.
pub fn refuse(message: &str) -> Outcome {
    Err(enigma_core::Fault::new(message))
}
