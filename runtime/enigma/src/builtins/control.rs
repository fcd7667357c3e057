//! The built-ins that call functions. The compiler turns them into Rust control flow wherever it knows it is them.

use enigma_core::{Fault, Outcome, interrupt};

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
    Ok(Value::tried(outcome))
}

impl Value {
    /// What `try` yields after a call that ended with this handle or fault.
    pub fn tried(outcome: Outcome<Self>) -> Self {
        let (has_worked, result) = Self::caught(outcome);
        Self::list([Self::bool(has_worked), result])
    }

    /// The two items of [`Self::tried`].
    #[inline]
    pub fn caught(outcome: Outcome<Self>) -> (bool, Self) {
        match outcome {
            Ok(result) => (true, result.into_copy()),
            Err(fault) => (false, Self::decode(&fault.into_report().message)),
        }
    }
}

pub fn fail(operands: &[&Value]) -> Outcome<Value> {
    Err(Fault::new(joined_text(operands)))
}
