//! A change to a copy of an item, which is then neither stored back nor read.

use std::collections::HashMap;

use enigma_core::diagnostic::{Diagnostic, Span};
use enigma_runtime::catalog::Id;

use super::{Inspection, Level, Warning};
use crate::languages::enigma::model::{Access, Call, Model, Next, Origin, Role, Source, Types, Use, VariableId};

pub(super) fn find(inspection: &Inspection) -> Vec<Diagnostic> {
    let model = inspection.model;
    let mut search = Search { inspection, filled_in: HashMap::new() };
    model.variable_ids().filter_map(|copy| search.lost_change(copy, copier(model, copy)?)).collect()
}

/// The step of `get` or `each` whose copy of an item the variable starts as.
fn copier<'m>(model: &'m Model, id: VariableId) -> Option<&'m Call> {
    let (variable, home) = (&model[id], &model[model[id].home]);
    match (variable.origin, variable.values.first().map(|first| &first.source)) {
        _ if home.is_fragment => None,
        (Origin::Parameter, _) => {
            let is_each = |call: &&Call| call.role == Role::EachBody && home.first_args_read.is_none();
            Some(model.step_of(model.inline_call(variable.home).filter(is_each)?))
        }
        (Origin::Assignment | Origin::Pipe, Some(Source::Result(call))) => {
            Some(&model[*call]).filter(|call| call.builtin().is_some_and(|builtin| builtin.id() == Id::Get))
        }
        _ => None,
    }
}

struct Search<'a> {
    inspection: &'a Inspection<'a>,
    /// Whether a function changes each parameter for its caller alone.
    filled_in: HashMap<VariableId, bool>,
}

impl Search<'_> {
    fn lost_change(&mut self, copy: VariableId, copier: &Call) -> Option<Diagnostic> {
        let Inspection { model, typing, program } = self.inspection;
        let change = self.unread_change(copy, true).filter(|_| !program.quotes(model[copy].name))?;
        let (name, container) = (model[copy].name, copier.sent.first()?);
        let whole = model.text(container.span);
        let is_get = model[copy].origin != Origin::Parameter;
        let hint = match (is_get, typing.of(container)) {
            (true, _) => {
                let path = model.text(container.span.to(copier.sent.last()?.span));
                format!(
                    "change it where it is, with `push` or `{path} {{/item/ ...}} ! update`, or store it back with `set`"
                )
            }
            (_, Types::NUMBER) => "the next pass gets the next number all the same; use `while` to skip some".into(),
            _ => format!(
                "make a new list with `map`, or change each item where it is: `{whole} INDEX {{/{name}/ ...}} ! update`"
            ),
        };
        // If nothing looks at the container again either, the step is merely needless.
        let is_missed = model.variable(container).is_some_and(|original| {
            model[original].origin == Origin::Parameter || !matches!(model.after(copier, original), Next::Lost)
        });
        let level = if is_missed && typing.of(container) != Types::NUMBER { Level::Warning } else { Level::Note };
        let function = model.text(copier.callee.span);
        let message = format!("`{name}` is a copy, so this change never reaches `{whole}`");
        let warning = Warning::LostChange.at_level(level, change, message, hint);
        Some(warning.with_related(copier.callee.span, format!("`{function}` gives a copy of the item")))
    }

    /// The last change to the variable, if nothing reads it after that but to change it further.
    fn unread_change(&mut self, variable: VariableId, follows_calls: bool) -> Option<Span> {
        let (model, uses) = (self.inspection.model, &self.inspection.model[variable].uses);
        let changes: Vec<Option<Span>> =
            uses.iter().map(|mention| self.change_at(variable, mention, follows_calls)).collect();
        let last = changes.iter().rposition(Option::is_some)?;
        let feeds_a_change = |index: usize| {
            changes.get(index + 1).is_some_and(Option::is_some)
                && model.share_a_pipeline(&uses[index], &uses[index + 1])
        };
        let counts = |index: usize| changes[index].is_none() && !feeds_a_change(index);
        let is_linked =
            uses.iter().enumerate().any(|(index, mention)| mention.access == Access::Passed && counts(index));
        let next = model.next_read(variable, uses[last].block, changes[last]?.end, counts);
        changes[last].filter(|_| !is_linked && matches!(next, Next::Lost))
    }

    /// The step by which `mention` changes the variable, if it does nothing else.
    fn change_at(&mut self, variable: VariableId, mention: &Use, follows_calls: bool) -> Option<Span> {
        let model = self.inspection.model;
        if !mention.is_read() {
            return (mention.span != model[variable].declared).then_some(mention.span);
        }
        let changes = |call: &&Call| {
            let is_changed = call.changed().first().is_some_and(|first| first.span == mention.span);
            let mut bindings =
                model.bindings(call).filter(|(operand, _)| follows_calls && operand.span == mention.span);
            model.is_dropped(call) && (is_changed || bindings.any(|(_, parameter)| self.is_filled_in(parameter)))
        };
        model
            .calls_at(mention)
            .find(changes)
            .map(|call| model.step_of(call))
            .map(|step| step.sent[0].span.to(step.callee.span))
    }

    fn is_filled_in(&mut self, parameter: VariableId) -> bool {
        let known = self.filled_in.get(&parameter).copied();
        let is_filled_in = known.unwrap_or_else(|| self.unread_change(parameter, false).is_some());
        self.filled_in.insert(parameter, is_filled_in);
        is_filled_in
    }
}
