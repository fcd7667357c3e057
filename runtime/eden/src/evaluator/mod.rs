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
use enigma_eden_syntax::{Names, Reader};

use self::frame::{Context, Frame};
use crate::model::{Global, Model};
use crate::value::{Floats, Value};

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
    model.read_from(name.clone(), |model| {
        let (mut reader, mut last) = (Reader::new(text), Value::UNDEFINED);
        while let Some(unit) = reader.next_unit(model) {
            // Holding on to a list would make the next write to it a copy.
            drop(last);
            last = run_unit(&unit.map_err(|errors| static_error(&errors[0], &name, text))?, &name, model)?;
        }
        Ok(last)
    })
}

/// A result of [`run`] as the prompt shows it.
pub fn show(value: &Value, model: &Model) -> Option<Vec<u8>> {
    let mut text = Vec::new();
    value.show_quoted(Floats::Shortest, model, &mut text);
    (!value.is_undefined()).then_some(text)
}

/// A static error as a running program reports it.
pub fn message_of(error: &Diagnostic) -> String {
    error.hint.as_ref().map_or(error.message.clone(), |hint| format!("{}: {hint}", error.message))
}

fn static_error(error: &Diagnostic, name: &str, text: &[u8]) -> Fault {
    let line = text[..error.span.start as usize].iter().filter(|byte| **byte == b'\n').count() + 1;
    Fault::new(message_of(error)).at(name, line as u32)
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
