//! The warnings, by name. docs/warnings.md shows each one.

mod blocks;
mod failures;
mod links;
mod results;

use enigma_core::diagnostic::{Diagnostic, Severity, Span};

use crate::languages::enigma::model::Model;

#[derive(Clone, Copy)]
pub enum Warning {
    LinkedNames,
    ChangedInPlace,
    UnusedResult,
    EmptyArgs,
    EmptyTemp,
    UnusedReturn,
    LoopWithoutReturn,
    OutOfScope,
    SureToFail,
    UndefinedName,
    UnknownAllow,
}

impl Warning {
    pub const ALL: [Self; 11] = [
        Self::LinkedNames,
        Self::ChangedInPlace,
        Self::UnusedResult,
        Self::EmptyArgs,
        Self::EmptyTemp,
        Self::UnusedReturn,
        Self::LoopWithoutReturn,
        Self::OutOfScope,
        Self::SureToFail,
        Self::UndefinedName,
        Self::UnknownAllow,
    ];

    /// What a comment calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::LinkedNames => "linked-names",
            Self::ChangedInPlace => "changed-in-place",
            Self::UnusedResult => "unused-result",
            Self::EmptyArgs => "empty-args",
            Self::EmptyTemp => "empty-temp",
            Self::UnusedReturn => "unused-return",
            Self::LoopWithoutReturn => "loop-without-return",
            Self::OutOfScope => "out-of-scope",
            Self::SureToFail => "sure-to-fail",
            Self::UndefinedName => "undefined-name",
            Self::UnknownAllow => "unknown-allow",
        }
    }

    pub fn at(self, span: Span, message: impl Into<String>, hint: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Warning(self.name()), span, message).with_hint(hint)
    }
}

pub fn find(model: &Model) -> Vec<Diagnostic> {
    [links::find, results::find, blocks::find, failures::find].into_iter().flat_map(|find| find(model)).collect()
}
