//! Runs text that does not exist until run time, by walking its syntax tree. It also serves `--interpret` and the prompt.

mod arithmetic;
mod expression;
mod frame;
mod statement;

use std::rc::Rc;

use enigma_core::diagnostic::Diagnostic;
use enigma_core::limits::SOURCE_BYTES;
use enigma_core::{Fault, Outcome, fail, stack};
use enigma_eden_syntax::tree::{ExpressionKind, GlobalId, Statement, Unit};
use enigma_eden_syntax::{Names, Reader, Section};

use self::frame::{Context, Frame};
use crate::model::{Global, Model};
use crate::value::Value;

impl Names for Model {
    fn mention(&mut self, name: &str) -> GlobalId {
        GlobalId(self.mention_name(name.as_bytes()).0)
    }

    fn is_fixed(&self, global: GlobalId) -> bool {
        self.symbol(global.into()).kind().is_fixed()
    }
}

impl From<GlobalId> for Global {
    fn from(global: GlobalId) -> Self {
        Self(global.0)
    }
}

/// Runs `text` one statement at a time, up to its first error. Gives the value of the last, if that only computes one.
pub fn run(name: Rc<str>, text: &[u8], model: &mut Model) -> Outcome<Value> {
    stack::check()?;
    if text.len() > SOURCE_BYTES {
        fail!("this text is larger than the limit of {} MiB", SOURCE_BYTES >> 20);
    }
    model.read_from(name, |model| run_rest(Reader::new(text), text, 1, model))
}

/// Runs the section that `text` starts with, in this `line` of the current file, unless no notation has its name.
pub fn run_section(text: &[u8], line: u32, model: &mut Model) -> Outcome<bool> {
    let section = Section::at(text, 0, line);
    if !model.feed_section(&section.name, &text[section.body.clone()], line, false)? {
        return Ok(false);
    }
    let mut reader = Reader::at(text, text.len(), line);
    reader.skip(&section);
    run_rest(reader, text, line, model).map(|_| true)
}

fn run_rest(mut reader: Reader, text: &[u8], first_line: u32, model: &mut Model) -> Outcome<Value> {
    let (name, mut last) = (model.texts.input.name.clone(), Value::UNDEFINED);
    // The section that is being read as EDEN for want of its notation.
    let mut unclaimed = None;
    loop {
        while let Some(section) = reader.next_section() {
            unclaimed = None;
            if section.is_eden() {
                continue;
            }
            match model.feed_section(&section.name, &text[section.body.clone()], section.line, false)? {
                true => reader.skip(&section),
                false => unclaimed = Some(section),
            }
        }
        let Some(unit) = reader.next_unit(model) else { return Ok(last) };
        // Holding on to a list would make the next write to it a copy.
        drop(last);
        let unit = unit.map_err(|errors| {
            let error = unclaimed.as_ref().map_or(errors[0].clone(), |section| section.refusal(&errors[0]));
            let lines = text[..error.span.start as usize].iter().filter(|byte| **byte == b'\n').count();
            Fault::new(message_of(&error)).at(&name, first_line + lines as u32)
        })?;
        last = run_unit(&unit, &name, model)?;
    }
}

/// A result of [`run`] as the prompt shows it.
pub fn show(value: &Value, model: &Model) -> Option<Vec<u8>> {
    (!value.is_undefined()).then(|| value.quoted(model))
}

/// A static error as a running program reports it.
pub fn message_of(error: &Diagnostic) -> String {
    error.hint.as_ref().map_or(error.message.clone(), |hint| format!("{}: {hint}", error.message))
}

fn run_unit(unit: &Unit, name: &Rc<str>, model: &mut Model) -> Outcome<Value> {
    let context = Rc::new(Context { file: name.clone(), frozen: Default::default() });
    let mut frame = Frame::top_level(&context, model);
    for operand in &unit.frozen {
        frame.model.texts.input.line = operand.line;
        let value = frame.evaluate(operand)?.frozen().map_err(|fault| fault.at(name, operand.line))?;
        context.frozen.borrow_mut().push(value);
    }
    frame.model.texts.input.line = unit.last_line;
    match &unit.statement {
        Statement::Expression(value) if !matches!(value.kind, ExpressionKind::Change(..)) => frame.evaluate(value),
        Statement::Formula(subject, formula) => {
            let outcome = frame.define_formula_once(subject, formula);
            frame.at(formula.line, outcome).map(|()| Value::UNDEFINED)
        }
        statement => frame.execute(statement).map(|_| Value::UNDEFINED),
    }
}
