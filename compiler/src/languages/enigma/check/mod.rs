//! Finds undefined names, and code that is legal but unlikely to do what was meant.
//!
//! Each file becomes a [`Model`], in which names are resolved and the calls that `act`, `loop` and their kin make are
//! spelt out. Each warning is then a question put to the model. Where the model cannot tell, the warning stays quiet.

mod model;
mod names;
mod program;
mod silence;
mod warnings;

use enigma_core::diagnostic::Severity;

use self::model::Model;
use self::program::Program;
use super::load::Modules;
use crate::source::Sources;

pub fn check(modules: &Modules, sources: &mut Sources) {
    let program = Program::survey(modules);
    for (file, body) in modules.files() {
        let text = &sources.file(file).text;
        let model = Model::build(body, text, &program);
        let mut diagnostics = names::check(&model, &program);
        if diagnostics.iter().all(|diagnostic| diagnostic.severity != Severity::Error) {
            diagnostics.extend(warnings::find(&model));
        }
        let diagnostics = silence::apply(diagnostics, body, sources.file(file));
        sources.report(file, diagnostics);
    }
}
