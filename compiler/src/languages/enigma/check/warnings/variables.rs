//! Variables that are assigned and never read.

use std::collections::HashSet;

use enigma_core::diagnostic::Diagnostic;

use super::{Inspection, Level, Warning};
use crate::languages::enigma::model::{Action, Builtin, Model, Origin, Source, Variable};
use crate::spelling;

/// Suggesting a spelling looks at every variable in sight, so it is not done without end.
const MOST_SUGGESTIONS: usize = 50;

pub(super) fn find(Inspection { model, program, .. }: &Inspection) -> Vec<Diagnostic> {
    // These are read where they do not exist, which has a warning of its own.
    let sent = model.calls().flat_map(|call| &call.sent);
    let assigned = model.blocks().flat_map(|(_, block)| &block.actions).filter_map(|action| match action {
        Action::Assign { value, .. } | Action::Relink(value) => Some(value),
        _ => None,
    });
    let builtins = sent
        .chain(assigned)
        .filter_map(|it| if let Source::Builtin(Builtin(builtin)) = it.source { Some(builtin.name) } else { None });
    let sought: HashSet<&str> = model.unresolved.iter().map(|mention| &*mention.name.text).chain(builtins).collect();

    let is_unused = |variable: &&Variable| {
        let is_meant = variable.name.starts_with('_') || sought.contains(variable.name) || variable.name == "temp";
        variable.origin == Origin::Assignment && variable.reads == 0 && !is_meant && !model[variable.home].is_fragment
    };
    let unused = model
        .variables()
        .filter(|_| program.is_closed())
        .filter(is_unused)
        .filter(|variable| !is_stored_through(model, variable));
    unused.enumerate().map(|(count, variable)| diagnose(model, variable, count < MOST_SUGGESTIONS)).collect()
}

/// Whether it is a link that is there to be assigned to.
fn is_stored_through(model: &Model, variable: &Variable) -> bool {
    variable.values.len() > 1
        && model.maker(&variable.values[0], variable.home).is_none_or(|_| model.variable(&variable.values[0]).is_some())
}

fn diagnose(model: &Model, variable: &Variable, may_suggest: bool) -> Diagnostic {
    let (name, span) = (variable.name, variable.declared);
    let Some(meant) = may_suggest.then(|| near_miss(model, variable)).flatten() else {
        let hint = format!("remove it, or call it `_{name}`");
        return Warning::UnusedVariable.at_level(Level::Note, span, format!("`{name}` is never read"), hint);
    };
    let message = format!("this creates `{name}`, which is never read, and leaves `{}` as it was", meant.name);
    let warning = Warning::MisspeltVariable.at(span, message, spelling::did_you_mean(meant.name));
    let renaming = variable.uses.iter().map(|mention| (mention.span, meant.name));
    warning.with_related(meant.declared, format!("`{}` is created here", meant.name)).with_edits(renaming)
}

/// An earlier variable that is read after this one is assigned, and whose name differs by a slip of the hand.
fn near_miss<'m>(model: &'m Model, variable: &Variable) -> Option<&'m Variable<'m>> {
    let name = variable.name;
    let letters = |name: &str| name.trim_end_matches(|last: char| last == 's' || last.is_ascii_digit()).to_owned();
    // Names such as `max-x` and `max-y`, or `row` and `rows`, are chosen to be alike.
    let is_sibling = |other: &str| {
        letters(other) == letters(name)
            || name
                .rsplit_once('-')
                .zip(other.rsplit_once('-'))
                .is_some_and(|(own, other)| own.0 == other.0 && own.1.len() < 3)
    };
    let others =
        model.names_around(variable.home).filter(|other| *other != name && is_slip(name, other) && !is_sibling(other));
    let meant = spelling::closest(name, others)?;
    let meant = &model[model.outwards(variable.home).find_map(|block| model.declares(block, meant))?];
    let is_function = variable.values.iter().any(|value| matches!(value.source, Source::Block(_)));
    let is_read_later = meant
        .uses
        .iter()
        .any(|mention| mention.is_read() && (mention.span > variable.declared || meant.home != variable.home));
    (!is_function && is_read_later && (meant.declared < variable.declared || meant.home != variable.home))
        .then_some(meant)
}

/// Whether they differ only in case and separators, or by one letter of several.
fn is_slip(name: &str, other: &str) -> bool {
    let [name, other] = [name, other].map(|name| name.to_lowercase().replace(['-', '_'], ""));
    let is_one_replaced = name.len() == other.len() && strsim::hamming(&name, &other) == Ok(1);
    // Many short words differ in one letter, as `last` and `list` do.
    name.len() > 1 && name == other
        || name.len() > if is_one_replaced { 5 } else { 3 } && strsim::osa_distance(&name, &other) == 1
}
