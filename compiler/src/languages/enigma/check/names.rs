//! Names that mean nothing where they are read: misspelt ones, and variables that are gone or not yet there.

use std::collections::HashSet;

use enigma_core::diagnostic::Diagnostic;

use super::warnings::{Warning, early_creation};
use crate::languages::enigma::model::{Builtin, Model, Origin, Survey, Unresolved};
use crate::spelling;

/// Suggesting a spelling looks at every variable, so it is not done without end.
const MOST_NAMES: usize = 50;

/// Reports each name at its first mention.
pub fn check(model: &Model, program: &Survey) -> Vec<Diagnostic> {
    let mut mentions: Vec<_> = model.unresolved.iter().collect();
    mentions.sort_by_key(|mention| mention.name.span);
    let is_error = |name: &str| !program.declared.contains(name) && !program.makes_code && !program.names_import;
    let may_be_meant = |mention: &Unresolved| model[mention.block].is_fragment || program.quotes(&mention.name.text);
    let mut seen = HashSet::new();
    mentions
        .retain(|mention| (is_error(&mention.name.text) || !may_be_meant(mention)) && seen.insert(&mention.name.text));
    mentions.sort_by_key(|mention| !is_error(&mention.name.text));
    mentions.truncate(MOST_NAMES);
    let diagnose = |mention: &Unresolved| {
        let (name, span) = (&*mention.name.text, mention.name.span);
        if program.declared.contains(name) {
            return out_of_scope(model, program, mention);
        }
        let (message, hint) = (format!("`{name}` is not defined"), hint(model, program, mention));
        let meant = hint.strip_prefix("did you mean `").and_then(|rest| rest.strip_suffix("`?"));
        let edit = meant.map(|meant| (span, meant.to_owned()));
        // Code that we cannot see may well define a name, though hardly one that is a letter away from a built-in.
        let is_near_builtin = || name.len() > 4 && spelling::closest(name, Builtin::all_names()).is_some();
        if is_error(name) {
            Some(Diagnostic::error(span, message).with_hint(hint).with_edits(edit))
        } else {
            (program.is_closed() || is_near_builtin())
                .then(|| Warning::UndefinedName.at(span, message, hint).with_edits(edit))
        }
    };
    mentions.into_iter().filter_map(diagnose).collect()
}

fn hint(model: &Model, program: &Survey, mention: &Unresolved) -> String {
    let name = &*mention.name.text;
    let known = model.names_around(mention.block).chain(program.globals.iter().copied()).chain(Builtin::all_names());
    if let Some(function) = enigma_syntax::infix_function(name) {
        format!("there are no infix operators; write `a b ! {function}`")
    } else if let Some(advice) = foreign_habit(name) {
        advice.into()
    } else if let Some(meant) = spelling::closest(name, known.chain(["args", "return", "temp"])) {
        spelling::did_you_mean(meant)
    } else if let Some(target) = mention.assigned_to {
        format!("to create it, put the value first: `{} = {name};`", target.text)
    } else {
        format!("nothing assigns it; create it with `... = {name};`")
    }
}

/// Advice for a word that would mean something in another language.
fn foreign_habit(name: &str) -> Option<&'static str> {
    Some(match name {
        "print" | "println" | "puts" | "echo" => "print with `stdout \"text\\n\" ! write;`",
        "input" => "read a line with `stdin ! readline`",
        "else" | "then" => "write `condition {...} {...} ! if;`",
        "for" => "write `items {/item/ ...} ! each;`",
        "null" | "nil" => "did you mean `none`?",
        "length" | "size" => "did you mean `len`?",
        "reduce" => "did you mean `fold`?",
        "sub" => "did you mean `minus`?",
        "mul" => "did you mean `times`?",
        "div" => "did you mean `over`?",
        "less" | "lt" => "did you mean `lesser`?",
        "pi" => "did you mean `@pi`?",
        _ if name.starts_with("//") => "a comment starts with `#`",
        _ if name.starts_with('/') => "a header must be the first thing in its block",
        _ if name.starts_with('\'') => "a string stands between double quotes",
        _ if name.contains(['(', ')']) => {
            "there are no brackets; call with `a b ! f`, and pass a result on with `|` and `temp`"
        }
        _ if name.contains(['[', ']']) => {
            "objects in a row are a list: `1 2 3 = xs;`, and `xs 0 ! get` is its first item"
        }
        _ if name.contains(',') => "objects are separated by spaces alone",
        _ if name.contains(|character: char| character.is_ascii_digit()) && name.parse::<f64>().is_ok() => {
            "this is a name; a number has the form `12`, `-1.5` or `.5`"
        }
        _ => return None,
    })
}

fn out_of_scope(model: &Model, program: &Survey, mention: &Unresolved) -> Option<Diagnostic> {
    let (name, span) = (&*mention.name.text, mention.name.span);
    let warn = |message: String, hint: String| Warning::OutOfScope.at(span, message, hint);
    let namesakes = || model.variables().filter(|variable| variable.name == name);
    let earlier = namesakes().filter(|variable| variable.declared < span).max_by_key(|variable| variable.declared);
    let later = model.outwards(mention.block).find_map(|block| model.declares(block, name)).map(|id| &model[id]);
    if let Some(variable) = earlier.filter(|variable| later.is_none() || model[variable.home].is_inline) {
        let (hint, label) = match variable.origin {
            Origin::Parameter => (
                "pass it in, or keep it in a variable outside that block".into(),
                "it is a parameter of this block only",
            ),
            _ => (
                format!("create it before that block: `none = {name};`"),
                "it is created here, and ends with this block",
            ),
        };
        let warning = warn(format!("`{name}` no longer exists here"), hint).with_related(variable.declared, label);
        return Some(warning.with_edits(early_creation(model, variable, mention.block)));
    }
    if let Some(variable) = later {
        let warning = warn(format!("`{name}` does not exist yet"), format!("create it first: `none = {name};`"));
        return Some(warning.with_related(variable.declared, "it is created only here"));
    }
    match namesakes().min_by_key(|variable| variable.declared) {
        Some(variable) => {
            let warning =
                warn(format!("`{name}` does not exist here"), "create it outside both blocks, or pass it in".into());
            Some(warning.with_related(variable.declared, "this one belongs to another block"))
        }
        None => program.is_closed().then(|| {
            let hint = format!("share it as a global, `... * {name};`, or through that file's `return`");
            warn(format!("`{name}` belongs to another file"), hint)
        }),
    }
}
