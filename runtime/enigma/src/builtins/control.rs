//! The built-ins that call functions. The compiler turns them into Rust control flow wherever it knows it is them.

use enigma_core::{Fault, Outcome, fail, interrupt, process};

use super::debugging;
use super::operand::{expected, joined_text};
use crate::call::Caller;
use crate::value::{Repr, Text, Value};

pub fn act(arguments: &mut [Value], caller: Caller) -> Outcome<Value> {
    match arguments {
        [condition, function, sent @ ..] if condition.is_true() => function.call(sent, caller),
        _ => Ok(Value::NONE),
    }
}

pub fn choose(arguments: &mut [Value], caller: Caller) -> Outcome<Value> {
    let chosen = arguments.get(if arguments[0].is_true() { 1 } else { 2 });
    chosen.map_or(Ok(Value::NONE), |function| function.call(&mut [], caller))
}

pub fn choose_among(arguments: &mut [Value], caller: Caller) -> Outcome<Value> {
    first_that_holds(arguments, |position| arguments[position].call(&mut [], caller))
}

/// `cond`, where `call` calls the argument at a position.
pub fn first_that_holds(arguments: &[Value], call: impl Fn(usize) -> Outcome<Value>) -> Outcome<Value> {
    for (position, test) in arguments.iter().enumerate().step_by(2) {
        if position + 1 == arguments.len() {
            return call(position);
        }
        if if test.is_function() { call(position)?.is_true() } else { test.is_true() } {
            return call(position + 1);
        }
    }
    Ok(Value::NONE)
}

/// The `leave` of the main file. Any other is tied to its call, as [`crate::exits`] describes.
pub fn leave(_: &mut [Value], _: Caller) -> Outcome<Value> {
    process::exit(0)
}

/// A `break` or `continue` that has no loop block to end.
pub fn without_loop(name: &str) -> Outcome<Value> {
    fail!("{name}: it is not written in the block of a `loop`, `while` or `each`")
}

pub fn repeat(arguments: &mut [Value], caller: Caller) -> Outcome<Value> {
    let function = arguments[0].copy();
    loop {
        let mut sent: Vec<Value> = arguments[1..].iter_mut().map(|handle| handle.identify().link()).collect();
        if !function.call(&mut sent, caller)?.is_true() {
            return Ok(Value::NONE);
        }
        interrupt::check()?;
    }
}

pub fn repeat_while(arguments: &mut [Value], caller: Caller) -> Outcome<Value> {
    let (condition, body) = (arguments[0].copy(), arguments[1].copy());
    while condition.call(&mut [], caller)?.is_true() {
        body.call(&mut [], caller)?;
        interrupt::check()?;
    }
    Ok(Value::NONE)
}

pub fn each(arguments: &mut [Value], caller: Caller) -> Outcome<Value> {
    let (walked, function) = (Walk::over(arguments[0].copy())?, arguments[1].copy());
    for index in 0..Walk::passes(&walked) {
        function.call(&mut [Walk::item(&walked, index)], caller)?;
        interrupt::check()?;
    }
    Ok(Value::NONE)
}

/// The steps of `each`.
pub struct Walk;

impl Walk {
    /// What is walked for a copy of the first operand: a list, a string or a small whole number.
    #[inline]
    pub fn over(operand: Value) -> Outcome<Value> {
        match operand.finished().repr() {
            Repr::Int(_) => Ok(operand),
            Repr::Table(table) => Ok(table.iter().map(|(key, _)| key.clone()).collect()),
            _ if operand.length().is_some() => Ok(operand.finished().clone()),
            _ => match operand.number().and_then(|number| number.clamped_whole()) {
                Some(count) => Ok(Value::int(count)),
                None => Err(expected("a list, a string, a table or a whole number", &operand).about("each")),
            },
        }
    }

    #[inline]
    pub fn passes(walked: &Value) -> i64 {
        walked.as_int().unwrap_or_else(|| walked.length().unwrap_or(0) as i64)
    }

    /// `index` is less than the number of passes.
    #[inline]
    pub fn item(walked: &Value, index: i64) -> Value {
        match walked.as_list() {
            Some(list) => list.item(index as usize),
            None => walked.chars().map_or(Value::int(index), |chars| Text::character(chars.at(index as usize)).into()),
        }
    }
}

pub fn attempt(arguments: &mut [Value], caller: Caller) -> Outcome<Value> {
    let (function, sent) = arguments.split_at_mut(1);
    let outcome = function[0].call(sent, caller);
    interrupt::check()?;
    Value::tried(outcome)
}

impl Value {
    /// What `try` yields after a call that ended with this handle or fault. An exit passes through.
    pub fn tried(outcome: Outcome<Self>) -> Outcome<Self> {
        Self::caught(outcome).map(|(has_worked, result)| Self::list([Self::bool(has_worked), result]))
    }

    /// The two items of [`Self::tried`].
    #[inline]
    pub fn caught(outcome: Outcome<Self>) -> Outcome<(bool, Self)> {
        match outcome {
            Ok(result) => Ok((true, result.into_copy())),
            Err(fault) => debugging::catch(fault).map(|message| (false, message)),
        }
    }
}

pub fn fail(operands: &[&Value]) -> Outcome<Value> {
    Err(Fault::new(joined_text(operands)))
}
