//! The texts that are evaluated, and their syntax errors as faults.

use std::rc::Rc;

use enigma_core::diagnostic::{Diagnostic, LineIndex, Span};
use enigma_core::fault::Position;
use enigma_core::{Fault, Outcome};
use enigma_syntax::tree::Body;

/// Where a step stands in its file. Text made at run time is in none, so its faults take the place of the step that called it.
pub type Location = Option<Position>;

pub struct Source {
    /// The path, from the main file's directory, of the file that the text is in or was made in.
    pub file: Rc<str>,
    pub text: String,
    lines: Option<LineIndex>,
}

impl Source {
    pub fn of_file(file: &str, text: &str) -> Rc<Self> {
        Rc::new(Self { file: file.into(), text: text.into(), lines: Some(LineIndex::new(text)) })
    }

    pub fn made_in(file: &str, text: String) -> Rc<Self> {
        Rc::new(Self { file: file.into(), text, lines: None })
    }

    pub fn location(&self, span: Span) -> Location {
        Some(self.lines.as_ref()?.position(span.start))
    }

    /// The fault for the first of the parser's errors.
    #[cold]
    pub fn syntax_fault(&self, errors: &[Diagnostic]) -> Fault {
        let Diagnostic { message, span, hint, .. } = &errors[0];
        let hint = hint.as_ref().map(|hint| format!(" ({hint})")).unwrap_or_default();
        if let Some(position) = self.location(*span) {
            return Fault::new(format!("{message}{hint}")).at(&self.file, position);
        }
        let Position { line, column } = LineIndex::new(&self.text).position(span.start);
        let text = enigma_runtime::Value::text(&self.text).excerpt();
        Fault::new(format!("syntax error at {line}:{column} of the code {text}: {message}{hint}"))
    }
}

pub fn parse_file(name: &str, text: &str) -> Outcome<(Rc<Source>, Rc<Body>)> {
    let source = Source::of_file(name, text);
    let body = enigma_syntax::parse(text).map_err(|errors| source.syntax_fault(&errors))?;
    Ok((source, body))
}

/// Gives `fault` its place, unless it has one.
#[cold]
pub fn placed(fault: Fault, file: &str, location: Location) -> Fault {
    match location {
        Some(position) => fault.at(file, position),
        None => fault,
    }
}
