//! The compiled forms of `is`, `func` and `eval`.

use std::borrow::Cow;
use std::mem;

use enigma_core::Outcome;
use enigma_core::fault::Line;

use super::{Global, Kind, Model, Row, Value};
use crate::model::{Code, Definition, Origin, Site, splice};

/// Where in a text the value of each `eval` belongs, and the slot that holds it.
type Holes = &'static [(usize, usize)];

pub struct Formula<'a> {
    /// The number of a statement that can run more than once.
    pub statement: Option<u32>,
    pub line: Line,
    pub text: &'static str,
    pub holes: Holes,
    /// What `code` is given, so that formulas of one shape can share it.
    pub row: &'static Row,
    pub pure_but_for: Option<&'a [Global]>,
    /// Pointers to the locals that it reads.
    pub captured: &'a [Value],
    pub code: fn(&'static Row, &[Value], &mut Model) -> Outcome<Value>,
}

pub struct Function {
    /// The number of the statement, which is not zero.
    pub statement: u32,
    pub kind: Kind,
    pub line: Line,
    pub text: &'static str,
    pub holes: Holes,
    pub pure_but_for: Option<&'static [Global]>,
    pub code: fn(&[Value], &mut Model) -> Outcome<Value>,
}

pub fn define_formula(name: Global, sources: &[Global], formula: &Formula, model: &mut Model) -> Outcome {
    let &Formula { statement, line, text, holes, row, pure_but_for, captured, code } = formula;
    let code = match (holes, captured.to_vec()) {
        ([], none) if none.is_empty() => Code::closure(move |_, model| code(row, &[], model)),
        (_, captured) => with_present_values(holes, move |_, model| code(row, &captured, model), model),
    };
    let (origin, text) = (statement.map(|statement| origin(statement, line, model)), fill(text, holes, model));
    let (site, pure_but_for) = (Site::Compiled(line), pure_but_for.map(Box::from));
    model.define(name, sources, Definition { code, kind: Kind::Formula, text, site, origin, pure_but_for }, 0)
}

pub fn define_function(name: Global, triggers: &[Global], function: &Function, model: &mut Model) -> Outcome {
    let &Function { statement, kind, line, text, holes, pure_but_for, code } = function;
    let code = if holes.is_empty() { Code::closure(code) } else { with_present_values(holes, code, model) };
    let (origin, text) = (Some(origin(statement, line, model)), fill(text, holes, model));
    let (site, pure_but_for) = (Site::Compiled(line), pure_but_for.map(Box::from));
    model.define(name, triggers, Definition { code, kind, text, site, origin, pure_but_for }, statement)
}

fn origin(statement: u32, line: Line, model: &Model) -> Origin {
    Origin::Compiled { statement, inclusion: model.texts.inclusions((line >> 32) as u32) }
}

fn fill(text: &'static str, holes: Holes, model: &Model) -> Cow<'static, [u8]> {
    match holes {
        [] => text.as_bytes().into(),
        _ => splice(text.as_bytes(), holes.iter().map(|&(offset, slot)| (offset, &model.frozen[slot])), model).into(),
    }
}

/// Code that always sees what the slots of `holes` hold now, even after its file has been included again.
fn with_present_values(
    holes: Holes,
    code: impl Fn(&[Value], &mut Model) -> Outcome<Value> + 'static,
    model: &Model,
) -> Code {
    let own: Vec<_> = holes.iter().map(|&(_, slot)| (slot, frozen(slot, model))).collect();
    Code::closure(move |arguments, model| {
        let put = |(slot, value): &(usize, Value)| (*slot, mem::replace(&mut model.frozen[*slot], value.clone()));
        let displaced: Vec<_> = own.iter().map(put).collect();
        let result = code(arguments, model);
        displaced.into_iter().for_each(|(slot, value)| model.frozen[slot] = value);
        result
    })
}

pub fn freeze(slot: usize, value: Value, model: &mut Model) -> Outcome {
    model.frozen.resize(model.frozen.len().max(slot + 1), Value::UNDEFINED);
    value.frozen().map(|value| model.frozen[slot] = value)
}

pub fn frozen(slot: usize, model: &Model) -> Value {
    model.frozen[slot].clone()
}
