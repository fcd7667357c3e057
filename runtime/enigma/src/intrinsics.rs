//! The parts of built-ins that lowering spells out around a call or a loop. Each works on values, as a built-in does.

use enigma_core::{Fault, Outcome};

use crate::builtins::{debugging, embedding, substitution};
use crate::value::Value;

pub struct Intrinsic;

impl Intrinsic {
    /// Whether its operand is a function.
    pub fn is_function(operands: &[&Value]) -> Outcome<Value> {
        Ok(Value::bool(operands[0].is_function()))
    }

    /// Raises the fault that a call has held back.
    pub fn raise_again(_: &[&Value]) -> Outcome<Value> {
        Err(Fault::again())
    }

    /// `substitute` with a string.
    pub fn substitute(operands: &[&Value]) -> Outcome<Value> {
        substitution::with_template(operands)
    }

    /// `substitute`, with a list of what takes the place of each match.
    pub fn substitute_each(operands: &[&Value]) -> Outcome<Value> {
        substitution::with_list(operands)
    }

    /// Tells `debug` the place where it is named, and then the source text of each object that it is sent there.
    pub fn name_debugged(operands: &[&Value]) -> Outcome<Value> {
        debugging::name(operands);
        Ok(Value::NONE)
    }

    /// What `debug` writes.
    pub fn debug(operands: &[&Value]) -> Outcome<Value> {
        debugging::show(operands).map(|()| Value::NONE)
    }

    /// Tells `backtrace` of the `try` that has just ended: its file, its line, and the name of its function or none.
    pub fn note_try(operands: &[&Value]) -> Outcome<Value> {
        let text = |operand: &Value| String::from_utf8_lossy(&operand.to_bytes()).into_owned();
        let function = Some(operands[3]).filter(|name| !name.is_none()).map(text);
        let [line, column] = [operands[1], operands[2]].map(|number| number.as_int().unwrap_or(0) as u32);
        debugging::note_try(&text(operands[0]), enigma_core::fault::Position { line, column }, function.as_deref());
        Ok(Value::NONE)
    }

    /// Gives the call of `embed` that comes next its result.
    pub fn offer_embedded(operands: &[&Value]) -> Outcome<Value> {
        embedding::offer(operands[0].clone());
        Ok(Value::NONE)
    }
}
