//! Diagnostics as editors read them: one JSON object a line. `docs/command-line.md` lists the fields.

use std::path::Path;

use enigma_core::diagnostic::{Diagnostic, Severity, Span};
use serde_json::{Value, json};

use super::covered;
use crate::source::{SourceFile, Sources};

/// Everything reported to `sources`.
pub fn json(sources: &Sources) -> String {
    sources.diagnostics().iter().map(|(file, diagnostic)| line(sources.file(*file), diagnostic)).collect()
}

/// An error at the start of a file that could not be read.
pub fn json_unreadable(path: &Path, message: &str) -> String {
    let sources = Sources::single(&path.to_string_lossy(), "");
    line(sources.main(), &Diagnostic::error(Span::default(), message))
}

fn line(file: &SourceFile, diagnostic: &Diagnostic) -> String {
    let severity = match diagnostic.severity {
        Severity::Error => "error",
        Severity::Warning(_) => "warning",
        Severity::Note(_) => "note",
    };
    let mut object = placed(file, diagnostic.span, "message", &diagnostic.message);
    object["file"] = file.path.to_string_lossy().into();
    object["severity"] = severity.into();
    object["code"] = diagnostic.severity.name().into();
    object["hint"] = diagnostic.hint.as_deref().into();
    object["related"] = diagnostic.related.iter().map(|(span, label)| placed(file, *span, "message", label)).collect();
    object["edits"] = diagnostic.edits.iter().map(|(span, text)| placed(file, *span, "text", text)).collect();
    format!("{object}\n")
}

fn placed(file: &SourceFile, span: Span, field: &str, text: &str) -> Value {
    let range = covered(&file.text, span);
    let [start, end] = [range.start, range.end].map(|offset| file.lines.position(offset as u32));
    json!({
        field: text,
        "line": start.line,
        "column": start.column,
        "end_line": end.line,
        "end_column": end.column,
    })
}
