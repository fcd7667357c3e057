//! The built-ins that call a function on the items of a container. The compiler spells them out wherever it knows it is them.

use enigma_core::{Outcome, interrupt};

use super::collections;
use super::control::Walk;
use crate::call::Caller;
use crate::value::Value;

fn items(name: &str, sequence: &Value) -> Outcome<impl Iterator<Item = Outcome<Value>> + use<>> {
    let items = Walk::items(sequence.copy()).map_err(|fault| fault.instead_about(name))?;
    Ok(items.map(|item| interrupt::check().map(|()| item)))
}

pub fn map(arguments: &mut [Value], caller: Caller) -> Outcome<Value> {
    let function = arguments[1].copy();
    items("map", &arguments[0])?.map(|item| Ok(function.call(&mut [item?], caller)?.into_copy())).collect()
}

pub fn filter(arguments: &mut [Value], caller: Caller) -> Outcome<Value> {
    let (function, mut passed) = (arguments[1].copy(), Value::list([]));
    for item in items("filter", &arguments[0])? {
        let item = item?;
        if function.call(&mut [item.clone()], caller)?.is_true() {
            passed.push(item);
        }
    }
    Ok(passed)
}

pub fn fold(arguments: &mut [Value], caller: Caller) -> Outcome<Value> {
    let (start, function) = (arguments[1].take().into_copy(), arguments[2].copy());
    items("fold", &arguments[0])?
        .try_fold(start, |so_far, item| Ok(function.call(&mut [so_far, item?], caller)?.into_copy()))
}

pub fn update(arguments: &mut [Value], caller: Caller) -> Outcome<Value> {
    let [container, path @ .., function] = arguments else { return Ok(Value::NONE) };
    let path: Vec<Value> = path.iter().map(Value::copy).collect();
    let fetched = collections::get(&[&container.peek()].into_iter().chain(&path).collect::<Vec<_>>());
    let item = fetched.map_err(|fault| fault.about("update"))?.into_object();
    let result = function.copy().call(&mut [item.link()], caller).map(Value::into_copy);
    let changed = item.get();
    drop(item);
    let operands: Vec<&Value> = path.iter().chain([&changed]).collect();
    container.update(|target| collections::set(target, &operands)).map_err(|fault| fault.about("update"))?;
    result
}
