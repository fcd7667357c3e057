//! `--explain`: names what costs time in loops and much-called functions, why, and what to write instead.

use std::collections::{BTreeSet, HashSet};

use enigma_core::diagnostic::{Diagnostic, Severity};

use super::Optimized;
use super::objects::Reason;
use crate::languages::enigma::flow::types::{BOOL, FLOAT, FRACTION, NUMBERS, OTHER, TEXT, UNKNOWN};
use crate::languages::enigma::flow::{Cause, Exposure, Part, Type};
use crate::languages::enigma::ir::{Budget, CallGraph, Callee, Kind, Place, Statement, Var, each_statement};
use crate::source::FileId;

type Note = (FileId, Diagnostic);

fn note(place: &Place, message: impl Into<String>, hint: &str) -> Note {
    (place.file, Diagnostic::new(Severity::Note(None), place.span, message.into()).with_hint(hint))
}

/// Points at the cause too, if that is elsewhere in the file.
fn because((file, note): Note, cause: &Place, label: &str) -> Note {
    (file, if cause.file == file && cause.span != note.span { note.with_related(cause.span, label) } else { note })
}

pub fn notes(optimized: &Optimized) -> Vec<Note> {
    let program = &optimized.program;
    let mut busy: Vec<&Statement> = Vec::new();
    for (function, is_hot) in program.functions.iter().zip(CallGraph::of(program).is_hot) {
        let mut until = if is_hot { u32::MAX } else { 0 };
        each_statement(&function.body, &mut |statement| {
            busy.extend((statement.position <= until).then_some(statement));
            if statement.repeats() {
                until = until.max(statement.last_position());
            }
        });
    }
    let variables: BTreeSet<Var> =
        busy.iter().flat_map(|statement| statement.own_variables()).map(|(var, _)| var).collect();
    let mut notes: Vec<Note> = program.shortfalls.iter().map(|(place, budget)| shortfall(place, *budget)).collect();
    notes.extend(program.makes_code.iter().map(|place| {
        let message = "this may make code at run time, which could change any variable, so only loops that call nothing unknown are fast";
        note(place, message, "give `code` and `import` literal text; and start a sum with `0`, so that `add` cannot be sent two blocks")
    }));
    notes.extend(variables.iter().filter_map(|&var| table(optimized, var)));
    notes.extend(variables.iter().filter_map(|&var| variable(optimized, var)));
    notes.extend(busy.iter().filter(|_| !program.mode.is_open).filter_map(|statement| call(statement)));
    // Inlining and specialising make several of one thing in the source.
    let mut explained = HashSet::new();
    notes.retain(|(file, note)| explained.insert((*file, note.span)));
    notes
}

fn shortfall(place: &Place, budget: Budget) -> Note {
    let (what, hint) = match budget {
        Budget::Inlining => (
            "inlining ran out here, so later blocks are called as functions",
            "give a block that is used many times a name",
        ),
        Budget::Specialisation => (
            "specialising ran out here, so callers now share one function and its types",
            "send each function one type",
        ),
        Budget::Dispatch => {
            ("direct calls of function values ran out here, so this call is dynamic", "call them from one function")
        }
        Budget::Captures => (
            "passing outer variables to functions ran out, so nothing is optimised",
            "keep related variables in one table",
        ),
        Budget::Guards => (
            "optimising a program that makes code ran out here, so later loops stay dynamic",
            "put the busiest functions first",
        ),
        Budget::FastVersions => {
            ("fast versions ran out here, so later arithmetic tests each step", "put the busiest functions first")
        }
    };
    note(place, format!("the budget for {what}"), hint)
}

fn call(statement: &Statement) -> Option<Note> {
    let Kind::Call(call) = &statement.kind else { return None };
    let Callee::Dynamic { .. } = call.callee else { return None };
    let subject = call.name.as_ref().map_or("this call".into(), |name| format!("the call of `{name}`"));
    let message = format!("{subject} has unknown targets, so all that it is sent stays dynamic");
    Some(note(
        &statement.place,
        message,
        "call a variable that holds only functions, and wrap a built-in such as `if` or `each` in a block",
    ))
}

/// A table that is made as a record would be, but is searched by key.
fn table(Optimized { program, heap, .. }: &Optimized, var: Var) -> Option<Note> {
    let shape = heap.shape(program[var].held.table?);
    let note = |why: &str, hint| note(&shape.site, format!("this table cannot be a record, because {why}"), hint);
    let Some((place, cause)) = &shape.collapse else {
        let why = "it shares a variable or a container with another kind of value";
        return (shape.items.is_none() && shape.exposure != Exposure::Typed)
            .then(|| note(why, "keep one kind of value in each variable and field, or none"));
    };
    let (why, hint, label) = match cause {
        Cause::ComputedKey => {
            ("a key of it is computed", "if its keys are fixed, write each as a literal", "the key is computed here")
        }
        Cause::UsedWhole => {
            ("its keys are listed or removed", "if its keys are fixed, name them one by one", "that happens here")
        }
        Cause::TooManyKeys => (
            "it meets tables with many other keys",
            "keep each kind of record in variables of its own",
            "they meet here",
        ),
    };
    Some(because(note(why, hint), place, label))
}

fn variable(Optimized { program, heap, sharing }: &Optimized, var: Var) -> Option<Note> {
    let variable = &program[var];
    let note = |what: &str, hint| Some(note(&variable.place, format!("`{}` {what}", variable.name.as_ref()?), hint));
    let is_collection = |part| matches!(part, Part::Shape(id) if heap.shape(id).items.is_some());
    if variable.is_copied_to_change && heap.parts(variable.held).any(is_collection) {
        let hint = "change the item where it is, with `set` and several indexes";
        return note(
            "is a copy that is changed while its original must stay, so each pass records its changes apart",
            hint,
        );
    }
    let Some((reason, place)) = sharing.get(&var).filter(|_| !program.mode.is_open) else {
        return mixture(variable.held).and_then(|(what, hint)| note(&what, hint));
    };
    let (why, hint, label) = match reason {
        Reason::FoundAtRunTime => (
            "whether it exists yet is known only at run time",
            "create it before the blocks that use it",
            "it is looked up here",
        ),
        Reason::Captured => (
            "a block that is kept as a value uses it, and it changes",
            "let the block use a `clone` that never changes",
            "the block or the change is here",
        ),
        Reason::SentToUnknown => {
            ("it is sent to a function that is known only at run time", "send a `clone`", "it is sent here")
        }
        Reason::FromUnknown => {
            ("it comes from a call that is known only at run time", "`clone` it", "the call is here")
        }
        Reason::ChangedWhileLinked => (
            "it is changed while something linked to it is still in use",
            "link a `clone`, unless the link is meant",
            "it is changed here",
        ),
        Reason::LinkedToShared => {
            ("it is linked to another such", "link a `clone`, unless the link is meant", "it is linked here")
        }
    };
    note(&format!("is an object on the heap, because {why}"), hint).map(|note| because(note, place, label))
}

/// Why a plain value has no one Rust type, or a slow one, and what to do about it.
fn mixture(held: Type) -> Option<(String, &'static str)> {
    let kinds = [
        (held.has(NUMBERS), "numbers"),
        (held.has(TEXT), "strings"),
        (held.has(BOOL), "booleans"),
        (held.list.is_some(), "lists"),
        (held.table.is_some(), "tables"),
        (held.code.is_some(), "code"),
        (held.has(OTHER), "files"),
    ];
    let names: Vec<&str> = kinds.into_iter().filter(|(is_held, _)| *is_held).map(|(_, name)| name).collect();
    match names.split_last()? {
        _ if held.has(UNKNOWN) => None,
        (_, []) => (held.has(FRACTION) && !held.has(FLOAT)).then(|| {
            ("may hold an exact fraction".into(), "`float` makes a number approximate, and `floor` makes it whole")
        }),
        (last, others) => Some((
            format!("stays dynamic, because it may hold {} or {last}", others.join(", ")),
            "a variable for each type is faster",
        )),
    }
}
