//! Notations whose translator is written in EDEN.

use std::rc::Rc;

use enigma_core::Outcome;

use super::Arguments;
use crate::model::{Callee, Model, Translator};
use crate::value::{Value, View};

/// Each is a pointer to a function, or the function itself.
struct Procedures {
    enter: Value,
    feed: Value,
}

fn call(procedure: &Value, arguments: &[Value], model: &mut Model) -> Outcome {
    let callee = match procedure.view() {
        View::Pointer(pointer) => Callee { value: model.dereference(procedure)?, name: pointer.global() },
        _ => procedure.clone().into(),
    };
    model.call(&callee, arguments).map(drop)
}

impl Translator for Procedures {
    fn enter(&self, model: &mut Model) -> Outcome {
        call(&self.enter, &[], model)
    }

    fn feed(&self, byte: u8, model: &mut Model) -> Outcome {
        call(&self.feed, &[Value::char(byte)], model)
    }
}

/// The first argument, as the name of a notation.
pub fn name<'a>(arguments: Arguments<'a>) -> Outcome<&'a [u8]> {
    Some(arguments.string(0)?)
        .filter(|name| name.starts_with(b"%"))
        .ok_or_else(|| arguments.wrong(0, "a name that starts with `%`"))
}

pub fn new_notation(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let procedure = |index: usize| match arguments[index].view() {
        View::Pointer(_) | View::Function(_) => Ok(arguments[index].clone()),
        _ => Err(arguments.wrong(index, "a pointer to a procedure")),
    };
    let (name, procedures) = (name(arguments)?, Procedures { enter: procedure(1)?, feed: procedure(2)? });
    Ok(Value::int(model.install_notation(name, Rc::new(procedures)) as i32))
}
