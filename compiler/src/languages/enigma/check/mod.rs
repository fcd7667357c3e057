//! Finds undefined names, and code that is legal but unlikely to do what was meant.
//!
//! Each warning is a question put to the semantic model. Where the model cannot tell, the warning stays quiet.

mod names;
mod silence;
mod warnings;

use enigma_core::diagnostic::{Diagnostic, Severity};

use super::model::{Model, Semantics};
use crate::source::{FileId, Sources};

pub fn check(semantics: &Semantics, sources: &Sources) -> Vec<(FileId, Vec<Diagnostic>)> {
    let check_file = |(file, model): &(FileId, Model)| {
        let mut diagnostics = names::check(model, &semantics.survey);
        if diagnostics.iter().all(|diagnostic| diagnostic.severity != Severity::Error) {
            diagnostics.extend(warnings::find(model, &semantics.survey));
        }
        (*file, silence::apply(diagnostics, model.file().body, sources.file(*file)))
    };
    semantics.files.iter().map(check_file).collect()
}
