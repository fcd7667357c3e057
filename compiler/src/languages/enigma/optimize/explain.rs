//! `--explain`: tells which variables in loops and much-called functions stayed dynamic, and why.

use std::collections::{BTreeSet, HashSet};

use enigma_core::diagnostic::{Diagnostic, Severity};

use super::Optimized;
use super::objects::Reason;
use super::regions::hot_functions;
use super::types::{BOOL, CODE, FRACTION, LARGE, LIST, NONE, NUMBERS, OTHER, STRINGS, TABLE, Type};
use crate::languages::enigma::ir::{Kind, Statement, Var, each_statement};
use crate::source::FileId;

pub fn notes(optimized: &Optimized) -> Vec<(FileId, Diagnostic)> {
    let program = &optimized.program;
    let mut busy: BTreeSet<Var> = BTreeSet::new();
    let mut note_all = |block: &[Statement]| {
        each_statement(block, &mut |statement| busy.extend(statement.own_variables().into_iter().map(|(var, _)| var)));
    };
    for (function, is_hot) in program.functions.iter().zip(hot_functions(program)) {
        each_statement(&function.body, &mut |statement| match &statement.kind {
            Kind::Loop(body) => note_all(body),
            _ if is_hot => note_all(std::slice::from_ref(statement)),
            _ => {}
        });
    }
    // Inlining makes several variables of one in the source.
    let mut explained = HashSet::new();
    let notes = busy.into_iter().filter_map(|var| Some((program[var].place.file, note(optimized, var)?)));
    notes.filter(|(file, note)| explained.insert((*file, note.span))).collect()
}

fn note(Optimized { program, types, sharing, .. }: &Optimized, var: Var) -> Option<Diagnostic> {
    let variable = &program[var];
    let name = variable.name.as_ref()?;
    let note = |why: &str| {
        Diagnostic::new(Severity::Note, variable.place.span, format!("`{name}` stays dynamic, because {why}"))
    };
    let Some((reason, place)) = sharing.get(&var) else {
        return mixture(types[var]).map(|(why, hint)| note(&why).with_hint(hint));
    };
    let (why, here) = match reason {
        Reason::FoundAtRunTime if program.is_open => ("code made at run time can see it", "it comes to exist here"),
        Reason::FoundAtRunTime => ("whether it exists yet is known only at run time", "it is looked up here"),
        Reason::Captured => ("a block that is kept as a value uses it", "the block becomes a value here"),
        Reason::SentToUnknown => ("it is sent to a function that is known only at run time", "send a `clone` here"),
        Reason::FromUnknown => {
            ("it comes from a call that is known only at run time", "`clone` it to get a plain value")
        }
        Reason::ChangedWhileLinked => {
            ("it is changed while something linked to it is still in use", "it is changed here")
        }
        Reason::LinkedToShared => ("it is linked to an object that is dynamic", "it is linked here"),
    };
    Some(match place.file == variable.place.file && place.span != variable.place.span {
        true => note(why).with_related(place.span, here),
        false => note(why),
    })
}

/// Why a plain value cannot be kept as one kind of machine value, and what to do about it.
fn mixture(held: Type) -> Option<(String, &'static str)> {
    let families = [
        (NUMBERS, "numbers"),
        (STRINGS, "strings"),
        (BOOL, "booleans"),
        (LIST, "lists"),
        (TABLE, "tables"),
        (CODE, "code"),
        (OTHER, "files"),
        (NONE, "none"),
    ];
    let names: Vec<&str> = families.iter().filter(|(atoms, _)| held.has(*atoms)).map(|(_, name)| *name).collect();
    match names.split_last()? {
        _ if !held.has(NUMBERS | BOOL) => None,
        (_, []) if held.has(FRACTION | LARGE) => Some((
            "it may hold an exact fraction".into(),
            "`float` makes a number approximate, and `floor` makes it whole",
        )),
        (_, []) => None,
        (last, others) => {
            Some((format!("it may hold {} or {last}", others.join(", ")), "a variable for each type is faster"))
        }
    }
}
