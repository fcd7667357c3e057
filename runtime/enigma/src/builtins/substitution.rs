//! `substitute`, which may call a function. The library crate does the searching.

use enigma_core::Outcome;

use super::operand;
use crate::call::Caller;
use crate::catalog::{Id, supplied};
use crate::value::Value;

pub fn substitute(arguments: &mut [Value], caller: Caller) -> Outcome<Value> {
    let [text, pattern, replacement] = [0, 1, 2].map(|index| arguments[index].copy());
    if !replacement.unwrapped().is_function() {
        return with_template(&[&text, &pattern, &replacement]);
    }
    let found = supplied(Id::Matches, &[&text, &pattern]).map_err(|fault| fault.about("substitute"))?;
    let found = found.as_list().into_iter().flat_map(|list| list.iter());
    let texts =
        found.map(|groups| Ok(replacement.call(&mut [groups], caller)?.into_copy())).collect::<Outcome<Value>>()?;
    with_list(&[&text, &pattern, &texts])
}

pub fn with_template(operands: &[&Value]) -> Outcome<Value> {
    let template = operand::string(operands[2])
        .map_err(|_| operand::expected("a string or a function", operands[2]).about("substitute"))?;
    with_list(&[operands[0], operands[1], &template])
}

pub fn with_list(operands: &[&Value]) -> Outcome<Value> {
    supplied(Id::Substitute, operands).map_err(|fault| fault.about("substitute"))
}
