//! A function that changes its caller's variable, where the caller uses both that and the result.
//!
//! Many such changes are meant: a function may fill in a parameter, add to it, or move a position on. What is not meant is
//! arithmetic that is written for its result, and a parameter that is used up as scratch.

use std::collections::{BTreeMap, HashMap};

use enigma_core::diagnostic::{Diagnostic, Span};
use enigma_runtime::catalog::Id;

use super::in_place::InPlace;
use super::{Inspection, Level, Warning};
use crate::languages::enigma::model::{Call, Model, Next, Operand, Role, Source, Use, VariableId};

/// How many calls deep a parameter is followed.
const CALL_DEPTH: usize = 16;

pub(super) fn find(inspection: &Inspection) -> Vec<Diagnostic> {
    let model = inspection.model;
    let (mut changes, mut found) = (Changes { model, known: HashMap::new() }, BTreeMap::new());
    let is_named = |call: &&Call| !matches!(call.callee.source, Source::Block(_)) && !model[call.block].is_fragment;
    for call in model.calls().filter(is_named).filter(|call| !model.is_dropped(call)) {
        for (operand, parameter) in model.bindings(call) {
            if let Some(change) = changes.of(parameter, 0)
                && let Some((level, read)) = changes.harm(call, operand, change)
            {
                found.entry(change.span).or_insert_with(|| diagnostic(inspection, call, operand, change, level, read));
            }
        }
    }
    found.into_values().collect()
}

/// A change to a parameter that looks as if it were meant to stay inside the function.
#[derive(Clone, Copy)]
struct Change<'a> {
    span: Span,
    manner: Manner<'a>,
}

#[derive(Clone, Copy)]
enum Manner<'a> {
    Formula(InPlace<'a>),
    /// A loop whittles it down.
    UsedUp,
    /// It is scaled or rounded, and then worked with.
    Adjusted,
    /// It is replaced by something computed from it.
    Replaced,
}

struct Changes<'a> {
    model: &'a Model<'a>,
    known: HashMap<VariableId, Option<Change<'a>>>,
}

impl<'a> Changes<'a> {
    fn of(&mut self, parameter: VariableId, depth: usize) -> Option<Change<'a>> {
        if let Some(known) = self.known.get(&parameter).copied().or((depth == CALL_DEPTH).then_some(None)) {
            return known;
        }
        self.known.insert(parameter, None);
        // One that is assigned before it is read is there to be filled in.
        let uses = Some(&self.model[parameter].uses).filter(|uses| uses.first().is_some_and(Use::is_read))?;
        // What a closure does to it comes later, and is the closure's to answer for.
        let is_own = |&index: &usize| self.model.function_around(uses[index].block) == self.model[parameter].home;
        let own: Vec<usize> = (0..uses.len()).filter(is_own).collect();
        let change =
            own.into_iter().find_map(|index| self.at(parameter, index).or_else(|| self.in_callee(&uses[index], depth)));
        self.known.insert(parameter, change);
        change
    }

    fn at(&self, parameter: VariableId, index: usize) -> Option<Change<'a>> {
        let (model, uses) = (self.model, &self.model[parameter].uses);
        let (mention, is_in_loop) =
            (&uses[index], self.model.repeater(uses[index].block, parameter).is_some_and(|it| model.is_loop(it)));
        let Some(step) = InPlace::at(model, mention) else {
            let is_derived = || model.share_a_pipeline(&uses[index - 1], mention);
            let is_added_to = || InPlace::at(model, &uses[index - 1]).is_some_and(|step| step.is_additive());
            let manner = match mention.is_read() || (is_derived() && is_added_to()) {
                false if is_in_loop => Manner::UsedUp,
                false if is_derived() => Manner::Replaced,
                _ => return None,
            };
            return Some(Change { span: mention.span, manner });
        };
        let is_stored_back =
            || uses.get(index + 1).is_some_and(|next| !next.is_read() && model.share_a_pipeline(mention, next));
        let manner = match step.builtin.id() {
            _ if step.is_formula() && !is_stored_back() => Manner::Formula(step),
            Id::Add => return None,
            Id::Subtract if !is_in_loop || !step.counts() => return None,
            _ if is_in_loop => Manner::UsedUp,
            _ => model.after(step.last(), parameter).read().map(|_| Manner::Adjusted)?,
        };
        Some(Change { span: step.span(), manner })
    }

    /// The change that is made by a function which `mention` is sent to.
    fn in_callee(&mut self, mention: &Use, depth: usize) -> Option<Change<'a>> {
        let model = self.model;
        let mut bindings = model.calls_at(mention).flat_map(|call| model.bindings(call));
        self.of(bindings.find(|(operand, _)| operand.span == mention.span)?.1, depth + 1)
    }

    /// Where the caller reads the variable that `call` has changed, unless it only passes it along, as one does a state.
    fn harm(&mut self, call: &Call, operand: &Operand, change: Change) -> Option<(Level, Use)> {
        let Source::Variable(variable) = operand.source else { return None };
        let (model, next) = (self.model, self.model.after(call, variable));
        let read = next.read()?;
        let is_passed_along = self.in_callee(&read, 0).is_some();
        let is_sent_again =
            model.calls_at(&read).any(|later| model.function(&later.callee) == model.function(&call.callee));
        let level = match change.manner {
            Manner::Formula(step) if is_sent_again && (step.counts() || step.starts_neutral(variable)) => return None,
            Manner::Formula(step)
                if step.is_additive() && step.starts_neutral(variable) && !is_counted(model, read) =>
            {
                Level::Note
            }
            Manner::Formula(step)
                if is_sent_again && step.builtin.id() == Id::Subtract && matches!(next, Next::ReadInNextPass(_)) =>
            {
                Level::Note
            }
            Manner::Formula(_) => Level::Warning,
            Manner::UsedUp if is_sent_again => return None,
            Manner::Adjusted | Manner::Replaced if is_passed_along => return None,
            Manner::UsedUp | Manner::Adjusted => Level::Warning,
            Manner::Replaced => Level::Note,
        };
        Some((level, read))
    }
}

/// Whether the caller counts with the variable itself.
fn is_counted(model: &Model, read: Use) -> bool {
    InPlace::at(model, &read).is_some_and(InPlace::counts)
}

fn diagnostic(
    inspection: &Inspection,
    call: &Call,
    operand: &Operand,
    change: Change,
    level: Level,
    read: Use,
) -> Diagnostic {
    let model = inspection.model;
    let (function, name) = (model.text(call.callee.span), model.text(operand.span));
    let message = format!("`{function}` changes its caller's `{name}`, because a parameter is linked to its argument");
    let diagnostic = Warning::ChangedArgument
        .at_level(level, change.span, message, format!("work on a copy, or send one: `{name} ! clone ! {function}`"))
        .with_related(operand.span, format!("`{name}` is sent here"));
    let diagnostic = match change.manner {
        Manner::Formula(step) => step.cured(inspection, diagnostic),
        _ if call.sent.len() == 1 && call.role == Role::Step => {
            diagnostic.with_edits([(operand.span.after(), " ! clone")])
        }
        _ => diagnostic.with_hint(format!("work on a copy, or send one: `{name} ! clone | ... temp ... ! {function}`")),
    };
    match read.span == operand.span {
        true => diagnostic,
        false => diagnostic.with_related(read.span, "it is read here, and has the new value"),
    }
}
