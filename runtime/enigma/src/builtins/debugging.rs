//! The built-ins for testing and debugging.

use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;

use enigma_core::fault::{Position, Report};
use enigma_core::{Fault, Outcome, fail, stream};

use super::operand::joined_text;
use crate::call::Caller;
use crate::value::Value;

thread_local! {
    static TESTER: Cell<Option<&'static dyn Tester>> = const { Cell::new(None) };
    /// The error that `try` last caught, and whether that `try` has yet to be added to it.
    static CAUGHT: ManuallyDrop<RefCell<Option<Report>>> = const { ManuallyDrop::new(RefCell::new(None)) };
    static IS_NEWLY_CAUGHT: Cell<bool> = const { Cell::new(false) };
    /// Where `debug` was last named, and then the source text of each object that it is about to be sent.
    static DEBUGGED: ManuallyDrop<RefCell<Vec<Value>>> = const { ManuallyDrop::new(RefCell::new(Vec::new())) };
}

pub fn assert(operands: &[&Value]) -> Outcome<Value> {
    match operands {
        [holds, ..] if holds.is_true() => Ok(Value::NONE),
        [_] => fail!("the condition does not hold"),
        _ => Err(Fault::new(joined_text(&operands[1..]))),
    }
}

pub fn expect(operands: &[&Value]) -> Outcome<Value> {
    let pair = [operands[0], operands[1]];
    if pair[0].equals(pair[1]) {
        return Ok(Value::NONE);
    }
    TESTER.get().inspect(|tester| tester.mismatch(pair[0], pair[1]));
    let [actual, expected] = match pair.map(Value::excerpt) {
        // The difference lies past the excerpts.
        [one, other] if one == other => pair.map(|value| String::from_utf8_lossy(&value.to_repr()).into_owned()),
        excerpts => excerpts,
    };
    fail!("expected {expected}, but got {actual}")
}

/// What `enigma test` puts behind the built-ins.
pub trait Tester {
    /// Takes the place of a call of `test`.
    fn test(&self, name: &Value, function: &Value, caller: Caller) -> Outcome;

    /// Learns what an `expect` that is about to fail has compared.
    fn mismatch(&self, actual: &Value, expected: &Value);
}

pub fn test_with(tester: &'static dyn Tester) {
    TESTER.set(Some(tester));
}

pub fn test(arguments: &mut [Value], caller: Caller) -> Outcome<Value> {
    if let Some(tester) = TESTER.get() {
        tester.test(&arguments[0].copy(), &arguments[1].copy(), caller)?;
    }
    Ok(Value::NONE)
}

pub fn debug(arguments: &mut [Value], _: Caller) -> Outcome<Value> {
    show(&arguments.iter().map(Value::peek).collect::<Vec<_>>().iter().collect::<Vec<_>>())?;
    Ok(Value::together(arguments))
}

/// A place as `debug` shows it. The text of `code` has no lines.
pub fn place(file: &str, line: Option<u32>) -> Value {
    Value::text(&line.map_or_else(|| format!("code in {file}"), |line| format!("{file}:{line}")))
}

/// See [`crate::intrinsics::Intrinsic::name_debugged`].
pub fn name(place_and_texts: &[&Value]) {
    DEBUGGED.with(|debugged| debugged.replace(place_and_texts.iter().copied().cloned().collect()));
}

/// The place stays for later calls, as when `debug` is given to `each`.
pub(crate) fn show(objects: &[&Value]) -> Outcome {
    let mut texts = DEBUGGED.with(|debugged| debugged.take());
    let place = texts.first().map(Value::to_bytes).unwrap_or_default();
    let mut shown = Vec::new();
    for (index, object) in objects.iter().enumerate() {
        let repr = object.to_repr();
        let text = texts.get(index + 1).map(Value::to_bytes).filter(|text| *text != repr);
        shown.push([text.map(|text| [&text, &b" = "[..]].concat()).unwrap_or_default(), repr].concat());
    }
    texts.truncate(1);
    DEBUGGED.with(|debugged| debugged.replace(texts));
    let gap = if shown.is_empty() { "]" } else { "] " };
    stream::stderr().write(&[b"[", &*place, gap.as_bytes(), &shown.join(&b", "[..]), b"\n"].concat())
}

/// Handles the fault of a function that `try` has called, and gives its message.
#[cold]
pub(crate) fn catch(fault: Fault) -> Outcome<Value> {
    let report = fault.into_report();
    if report.jump.is_some() {
        return Err(report.raise());
    }
    let message = Value::decode(&report.message);
    CAUGHT.with(|caught| caught.replace(Some(report)));
    IS_NEWLY_CAUGHT.set(true);
    Ok(message)
}

/// Ends the call chain of the error that a `try` at this place has just caught, if any, with its call of `function`.
pub fn note_try(file: &str, position: Position, function: Option<&str>) {
    let Some(report) = IS_NEWLY_CAUGHT.take().then(|| CAUGHT.with(|caught| caught.take())).flatten() else { return };
    let fault = match function {
        Some(function) => report.raise().called(function, file, position),
        None => report.raise().at(file, position),
    };
    CAUGHT.with(|caught| caught.replace(Some(fault.into_report())));
}

pub fn backtrace(_: &[&Value]) -> Outcome<Value> {
    Ok(CAUGHT.with(|caught| caught.borrow().as_ref().map_or(Value::NONE, |report| Value::text(&report.trace("")))))
}
