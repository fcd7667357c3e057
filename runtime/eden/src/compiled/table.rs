//! Constants and statements as data, which costs rustc far less than code.

use enigma_core::Outcome;
use enigma_core::fault::Line;

use super::{Global, Model, Value};
use crate::value::operators::are_equal;

pub enum Constant {
    Undefined,
    Int(i32),
    Char(u8),
    Float(f64),
    String(&'static [u8]),
    List(&'static [Constant]),
}

#[inline(never)]
pub fn constant(constant: &Constant) -> Value {
    match *constant {
        Constant::Undefined => Value::UNDEFINED,
        Constant::Int(number) => Value::int(number),
        Constant::Char(byte) => Value::char(byte),
        Constant::Float(number) => Value::float(number),
        Constant::String(bytes) => Value::from_bytes(bytes.into()),
        Constant::List(items) => Value::list(items.iter().map(self::constant)),
    }
}

/// The section of a `switch` at which `subject` starts, if it equals a label.
#[inline]
pub fn select(subject: Value, cases: &[(Constant, usize)]) -> Option<usize> {
    let matches = |label: &Constant| match (label, subject.as_int()) {
        (Constant::Int(label), Some(subject)) => *label == subject,
        (Constant::String(label), _) => subject.as_string() == Some(label),
        _ => are_equal(&constant(label), &subject),
    };
    cases.iter().find(|(label, _)| matches(label)).map(|(_, section)| *section)
}

/// A top-level statement of a large model: the function for statements of its shape, then its line, the globals and
/// constants that it mentions, and the text of its formula.
pub struct Row(
    pub fn(&'static Row, &mut Model) -> Outcome,
    pub Line,
    pub &'static [u32],
    pub &'static [Constant],
    pub &'static str,
);

impl Row {
    /// What a formula is given that is not in a table.
    pub const NONE: &'static Self = &Self(|_, _| Ok(()), 0, &[], &[], "");

    #[inline]
    pub fn line(&self) -> Line {
        self.1
    }

    #[inline(never)]
    pub fn global(&self, index: usize) -> Global {
        Global(self.2[index])
    }

    #[inline(never)]
    pub fn constant(&self, index: usize) -> Value {
        constant(&self.3[index])
    }

    #[inline]
    pub fn text(&self) -> &'static str {
        self.4
    }
}

pub fn run_rows(rows: &'static [Row], model: &mut Model) -> Outcome {
    for row in rows {
        model.texts.input.line = row.line() as u32;
        row.2.iter().for_each(|&global| model.mention(Global(global)));
        row.0(row, model)?;
    }
    Ok(())
}
