//! The warnings and notes, by name. docs/warnings.md shows each one.

mod arguments;
mod arithmetic;
mod blocks;
mod comparisons;
mod copies;
mod failures;
mod functions;
mod in_place;
mod links;
mod overwriting;
mod parameters;
mod results;
mod shared_results;
mod strings;
mod variables;

use std::collections::HashSet;

use enigma_core::diagnostic::{Diagnostic, Severity, Span};

pub use self::functions::early_creation;
use crate::languages::enigma::model::{Model, Survey, Typing};

macro_rules! warnings {
    ($($variant:ident $name:literal)*) => {
        #[derive(Clone, Copy)]
        pub enum Warning {
            $($variant),*
        }

        impl Warning {
            /// What a comment calls each.
            pub const NAMES: &[&str] = &[$($name),*];
        }
    };
}

warnings! {
    LinkedNames "linked-names"
    ChangedInPlace "changed-in-place"
    ChangedArgument "changed-argument"
    LostChange "lost-change"
    OverwrittenVariable "overwritten-variable"
    UncalledFunction "uncalled-function"
    MissingArgument "missing-argument"
    NeverEqual "never-equal"
    NoInterpolation "no-interpolation"
    UnusedResult "unused-result"
    UnusedVariable "unused-variable"
    MisspeltVariable "misspelt-variable"
    EmptyArgs "empty-args"
    OwnArgs "own-args"
    EmptyTemp "empty-temp"
    UnusedReturn "unused-return"
    LoopWithoutReturn "loop-without-return"
    OutOfScope "out-of-scope"
    SureToFail "sure-to-fail"
    UndefinedName "undefined-name"
    UnknownAllow "unknown-allow"
}

/// How sure a finding is. Code that a correct program might well hold gets only a note.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Note,
    Warning,
}

impl Warning {
    pub fn at(self, span: Span, message: impl Into<String>, hint: impl Into<String>) -> Diagnostic {
        self.at_level(Level::Warning, span, message, hint)
    }

    pub fn at_level(self, level: Level, span: Span, message: impl Into<String>, hint: impl Into<String>) -> Diagnostic {
        let name = Self::NAMES[self as usize];
        let severity = if level == Level::Note { Severity::Note(Some(name)) } else { Severity::Warning(name) };
        Diagnostic::new(severity, span, message).with_hint(hint)
    }
}

/// All that is known of one file.
pub struct Inspection<'a> {
    model: &'a Model<'a>,
    typing: Typing<'a>,
    program: &'a Survey<'a>,
}

/// Where two of these find fault with one step, the earlier has the better account.
const FINDERS: [fn(&Inspection) -> Vec<Diagnostic>; 14] = [
    functions::find,
    links::find,
    shared_results::find,
    arithmetic::find,
    arguments::find,
    copies::find,
    overwriting::find,
    parameters::find,
    comparisons::find,
    results::find,
    blocks::find,
    failures::find,
    strings::find,
    variables::find,
];

pub fn find(model: &Model, program: &Survey) -> Vec<Diagnostic> {
    let inspection = &Inspection { model, typing: Typing::infer(model), program };
    let mut taken = HashSet::new();
    let mut all: Vec<_> = FINDERS.into_iter().flat_map(|find| find(inspection)).collect();
    all.sort_by_key(|found| matches!(found.severity, Severity::Note(_)));
    // The code of a note may be right as it is, and then its cure would break it.
    all.iter_mut()
        .filter(|found| matches!(found.severity, Severity::Note(_)))
        .for_each(|note| note.edits = Box::default());
    all.retain(|found| taken.insert(found.span.end));
    all
}
