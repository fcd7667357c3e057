//! Running text, ending the program, steering the queues, timers and clocks.

use std::time::Duration;

use enigma_core::{Fault, Outcome, stream};

use super::Arguments;
use crate::model::{Model, survive};
use crate::value::{Floats, Value};

const NOTHING: Outcome<Value> = Ok(Value::UNDEFINED);

pub fn apply(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    model.call(&arguments[0].clone().into(), arguments.list(1)?)
}

pub fn execute(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    survive(model.run_string("execute", arguments.string(0)?)).map(Value::flag)
}

pub fn todo(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    arguments.string(0)?;
    model.todo(arguments[0].clone());
    NOTHING
}

pub fn include(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    enigma_core::stack::check()?;
    let mut has_failed = false;
    for index in 0..arguments.len() {
        has_failed = survive(model.include(arguments.string(index)?)?)?;
    }
    Ok(Value::flag(has_failed))
}

pub fn exit(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    model.exit(arguments.first().and_then(Value::as_int).unwrap_or(0) as u8)
}

fn message(arguments: Arguments, model: &Model) -> Vec<u8> {
    let mut text = Vec::new();
    arguments.iter().for_each(|part| part.show(Floats::Shortest, model, &mut text));
    text
}

pub fn error(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    Err(Fault::new(message(arguments, model)))
}

pub fn warning(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    stream::stderr().write(&[b"warning: ", &*message(arguments, model), b"\n"].concat()).and(NOTHING)
}

pub fn eager(_: Arguments, model: &mut Model) -> Outcome<Value> {
    model.settle_now().and(NOTHING)
}

pub fn touch(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    for index in 0..arguments.len() {
        if let Some(global) = model.global_of(arguments.pointer(index)?)? {
            model.disturb_targets(global);
        }
    }
    model.settle().and(NOTHING)
}

pub fn inpdevlineno(_: Arguments, model: &mut Model) -> Outcome<Value> {
    Ok(Value::int(model.texts.input.line as i32))
}

pub fn inpdevname(_: Arguments, model: &mut Model) -> Outcome<Value> {
    Ok(Value::string(model.texts.input.name.as_bytes()))
}

pub fn trace(_: Arguments, model: &mut Model) -> Outcome<Value> {
    let names: Vec<_> = model.calls.stack.iter().map(|&frame| model.name_of_frame(frame)).collect();
    stream::stderr().write(&[b"\n", &*names.join(&b"->"[..]), b"\n"].concat()).map(|()| Value::int(0))
}

pub fn debug(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let bits = arguments[0].as_int().unwrap_or(0);
    (model.calls.are_texts_shown, model.calls.are_shown) = (bits & 256 != 0, bits & 512 != 0);
    NOTHING
}

pub fn createtimer(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    arguments.string(0)?;
    let Some(millis @ 1..) = arguments[1].as_int() else { return Err(arguments.wrong(1, "an int of at least 1")) };
    Ok(Value::int(model.create_timer(arguments[0].clone(), Duration::from_millis(millis as u64))))
}

pub fn deletetimer(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    model.delete_timer(arguments.int(0)?);
    NOTHING
}

pub fn deletealltimers(_: Arguments, model: &mut Model) -> Outcome<Value> {
    model.delete_all_timers();
    NOTHING
}

pub fn setedenclock(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    model.set_clock(&arguments[0], Some(&arguments[1])).and(NOTHING)
}

pub fn removeedenclock(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    arguments.pointer(0)?;
    model.set_clock(&arguments[0], None).and(NOTHING)
}

pub fn pauseedenclocks(_: Arguments, model: &mut Model) -> Outcome<Value> {
    model.pause_clocks(true).and(NOTHING)
}

pub fn unpauseedenclocks(_: Arguments, model: &mut Model) -> Outcome<Value> {
    model.pause_clocks(false).and(NOTHING)
}
