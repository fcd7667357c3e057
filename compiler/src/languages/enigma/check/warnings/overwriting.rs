//! A function that takes a variable for its own, where one of that name exists outside it and is still needed.

use std::collections::HashSet;

use enigma_core::diagnostic::Diagnostic;

use super::in_place::{InPlace, computed_value, is_empty_literal};
use super::{Inspection, Level, Warning};
use crate::languages::enigma::model::{Access, BlockId, Call, Model, Next, Operand, Origin, Source, Use, VariableId};

/// How many calls that lead to a function are looked at.
const MOST_CALLS: usize = 64;

pub(super) fn find(inspection: &Inspection) -> Vec<Diagnostic> {
    let model = inspection.model;
    let is_assigned_again = |&variable: &VariableId| {
        model[variable].uses.iter().any(|it| !it.is_read() && it.block != model[variable].home)
    };
    model
        .variable_ids()
        .filter(is_assigned_again)
        .flat_map(|variable| Sharing { inspection, model, variable }.accidents())
        .collect()
}

struct Sharing<'a> {
    inspection: &'a Inspection<'a>,
    model: &'a Model<'a>,
    variable: VariableId,
}

impl<'a> Sharing<'a> {
    /// The outermost function that `block` lies in, within the variable's own block.
    fn function_of(&self, block: BlockId) -> Option<BlockId> {
        let inside = self.model.outwards(block).take_while(|&around| around != self.model[self.variable].home);
        inside.filter(|&around| !self.model[around].is_inline).last()
    }

    fn accidents(&self) -> Vec<Diagnostic> {
        let groups = self.model[self.variable]
            .uses
            .chunk_by(|one, next| self.function_of(one.block) == self.function_of(next.block));
        let (outer, inner): (Vec<_>, Vec<_>) = groups.partition(|group| self.function_of(group[0].block).is_none());
        // A function that reads what it has not assigned knows that the variable is shared.
        if !inner.iter().all(|group| {
            self.model[group[0].block].body.span.contains(group[group.len() - 1].span) && !group[0].is_read()
        }) {
            return Vec::new();
        }
        let mut outer =
            outer.into_iter().flatten().filter(|mention| mention.span != self.model[self.variable].declared);
        let is_worked_on = outer
            .any(|it| computed_value(self.model, self.variable, it).is_some() || InPlace::at(self.model, it).is_some());
        inner.into_iter().filter_map(|group| self.accident(group, is_worked_on)).collect()
    }

    /// `is_worked_on` says whether the code outside all functions changes the variable.
    fn accident(&self, group: &[Use], is_worked_on: bool) -> Option<Diagnostic> {
        let (model, variable) = (self.model, &self.model[self.variable]);
        let (function, first) = (self.function_of(group[0].block)?, self.value(&group[0])?);
        let is_scratch = group[1..].iter().any(|mention| !mention.is_read() || InPlace::at(model, mention).is_some());
        let is_setter = !is_scratch && model.variable(first).is_some_and(|it| model[it].origin == Origin::Parameter);
        let (call, read) = self.victim(function).filter(|_| !is_setter && group.iter().any(Use::is_read))?;

        let start =
            variable.uses.iter().find(|mention| mention.span == variable.declared).and_then(|it| self.value(it));
        let is_idle =
            |start: &Operand| is_placeholder(model, start) || model.text(start.span) == model.text(first.span);
        let level = match self.function_of(read.block) {
            Some(_) => Level::Warning,
            None if !is_worked_on && start.is_some_and(is_idle) => return None,
            None if is_scratch || !model.is_dropped(call) || variable.declared > group[0].span => Level::Warning,
            None => Level::Note,
        };
        let (name, own) = (variable.name, format!("own-{}", variable.name));
        let message = format!("this overwrites the `{name}` outside the function, which is still needed");
        let hint = "an assignment reaches any outer variable that exists by then; give this one another name";
        let renaming = group
            .iter()
            .map(|mention| (mention.span, &own))
            .filter(|_| !self.inspection.program.declared.contains(&*own));
        let warning = Warning::OverwrittenVariable.at_level(level, group[0].span, message, hint).with_edits(renaming);
        Some(
            warning
                .with_related(variable.declared, "the outer one is created here")
                .with_related(call.callee.span, "this call overwrites it")
                .with_related(read.span, "it is read here, and has the function's value"),
        )
    }

    fn value(&self, mention: &Use) -> Option<&'a Operand> {
        if let Access::Assigned(index) = mention.access { self.model[self.variable].values.get(index) } else { None }
    }

    /// A call that leads to `function` while the variable exists, and the read that follows it.
    fn victim(&self, function: BlockId) -> Option<(&'a Call, Use)> {
        let (model, declared) = (self.model, self.model[self.variable].declared);
        let (mut calls, mut seen) =
            (Vec::from_iter(model[function].callers.iter().take(MOST_CALLS)), HashSet::from([function]));
        let (mut victim, mut exists, mut index) = (None, false, 0);
        while let Some(call) = calls.get(index).filter(|_| index < MOST_CALLS).map(|&&call| &model[call]) {
            let caller = self.function_of(call.block);
            let is_in_time = caller.is_some() || call.callee.span > declared;
            exists |= caller.is_none() && is_in_time;
            if let (true, Next::Read(read) | Next::ReadInNextPass(read)) =
                (is_in_time, model.after(call, self.variable))
            {
                victim = victim.or(Some((call, read)));
            }
            calls.extend(
                caller
                    .filter(|&caller| seen.insert(caller))
                    .into_iter()
                    .flat_map(|it| model[it].callers.iter().take(MOST_CALLS)),
            );
            index += 1;
        }
        victim.filter(|_| exists)
    }
}

/// Whether it is a value that only makes a variable exist.
fn is_placeholder(model: &Model, value: &Operand) -> bool {
    is_empty_literal(model, value)
        || matches!(value.source, Source::Fresh(_))
            && matches!(model.text(value.span), "none" | "false" | "true" | "-1")
}
