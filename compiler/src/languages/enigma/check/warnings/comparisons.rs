//! Tests for equality whose answer is always the same.

use enigma_core::diagnostic::Diagnostic;
use enigma_runtime::catalog::Id;

use super::in_place::InPlace;
use super::{Inspection, Warning};
use crate::languages::enigma::model::{Call, Model, Operand, Source, Types};

pub(super) fn find(inspection: &Inspection) -> Vec<Diagnostic> {
    let is_test = |call: &&Call| call.builtin().is_some_and(|builtin| matches!(builtin.id(), Id::Equal | Id::Unequal));
    let diagnose = |call: &Call| {
        let [left, right] = &*call.sent else { return None };
        [(left, right), (right, left)].into_iter().find_map(|(value, other)| never_equal(inspection, value, other))
    };
    inspection.model.calls().filter(is_test).filter_map(diagnose).collect()
}

fn never_equal(Inspection { model, typing, .. }: &Inspection, value: &Operand, other: &Operand) -> Option<Diagnostic> {
    let name = model.text(value.span);
    // A test of two literals is there to show the rule.
    let variable = model.variable(value).filter(|&it| {
        model[it].values.iter().any(|value| matches!(value.source, Source::Result(_) | Source::Variable(_)))
            || model[it].uses.first().is_some_and(|first| first.is_read())
    })?;
    if let (Types::STRING, Types::NUMBER) = (typing.of(value), typing.of(other)) {
        let message = format!("`{name}` is a string, and so is never equal to a number");
        let warning = Warning::NeverEqual.at(value.span, message, format!("convert it first: `{name} ! num`"));
        return Some(warning.with_related(other.span, "this is a number"));
    }
    let Source::String(text) = &other.source else { return None };
    let is_changed = || model[variable].uses.iter().any(|mention| InPlace::at(model, mention).is_some());
    let lines: Vec<_> = model[variable]
        .values
        .iter()
        .filter(|value| !matches!(value.source, Source::String(_)))
        .map(|value| line_read(model, value))
        .collect::<Option<_>>()?;
    let first = lines.first().filter(|_| !text.is_empty() && !text.ends_with('\n') && !is_changed())?;
    let message = format!("`{name}` ends in a line break, and so is not equal to this");
    let warning =
        Warning::NeverEqual.at(other.span, message, format!("compare it without: `{name} ! trim | temp ...`"));
    Some(warning.with_related(first.callee.span, "`readline` keeps the line break"))
}

/// The `readline` that yields `value`, with its line break.
fn line_read<'m>(model: &'m Model, value: &Operand) -> Option<&'m Call> {
    let result = |operand: &Operand| if let Source::Result(call) = operand.source { Some(&model[call]) } else { None };
    let calls = std::iter::successors(result(value), |call| result(call.sent.first()?));
    let id = |call: &Call| call.builtin().map(|builtin| builtin.id());
    calls
        .into_iter()
        .find(|call| !matches!(id(call), Some(Id::Lower | Id::Upper)))
        .filter(|call| id(call) == Some(Id::Readline))
}
