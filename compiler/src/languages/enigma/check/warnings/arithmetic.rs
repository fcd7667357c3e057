//! Arithmetic that is written for its result, and changes a variable which is still needed.
//!
//! Where the step runs once, any later read shows the mistake. In a loop or a function the same text may be a counter or a
//! running total, so there the verdict goes by how else the variable changes, and by what the result is for.

use std::collections::HashMap;

use enigma_core::diagnostic::Diagnostic;
use enigma_runtime::catalog::Id;

use super::in_place::{InPlace, computed_value};
use super::{Inspection, Level, Warning};
use crate::languages::enigma::model::{BlockId, Call, Fate, Model, Next, Operand, Role, Source, Types, VariableId};

pub(super) fn find(inspection: &Inspection) -> Vec<Diagnostic> {
    let model = inspection.model;
    let mut judge = Judge { inspection, habits: HashMap::new() };
    let steps = model.calls().filter(|call| !model[call.block].is_fragment).filter_map(|call| InPlace::of(model, call));
    steps.filter(|step| step.is_formula()).filter_map(|step| judge.diagnose(step)).collect()
}

/// How a variable changes where the change is plainly meant.
#[derive(Clone, Copy, Default)]
struct Habits<'a> {
    /// The last step that adds to it or subtracts from it.
    sum: Option<InPlace<'a>>,
    is_scaled: bool,
    /// It is given a computed value, after its first.
    is_recomputed: bool,
}

impl Habits<'_> {
    fn changes(self) -> bool {
        self.sum.is_some() || self.is_scaled || self.is_recomputed
    }
}

struct Judge<'a> {
    inspection: &'a Inspection<'a>,
    habits: HashMap<VariableId, Habits<'a>>,
}

impl<'a> Judge<'a> {
    fn diagnose(&mut self, step: InPlace<'a>) -> Option<Diagnostic> {
        let model = self.inspection.model;
        let next = model.after(step.last(), step.variable);
        let level = match (model.repeater(step.call.block, step.variable), next) {
            (_, Next::Lost | Next::Unknown) | (None, Next::Outlives) => return None,
            _ if is_sent_with_its_result(step, self.user(step)) => Level::Warning,
            (Some(repeater), _) => self.in_repetition(step, repeater, next)?,
            (None, _) => self.once(step, next)?,
        };
        let (name, function) = (model[step.variable].name, step.builtin.0.name);
        let mut message = format!("`{function}` changes `{name}`, besides yielding the result");
        if level == Level::Note {
            message += "; if that is meant, make it a command of its own";
        }
        let diagnostic = step.cured(self.inspection, Warning::ChangedInPlace.at_level(level, step.span(), message, ""));
        Some(match next {
            Next::Read(read) => {
                diagnostic.with_related(read.span, format!("`{name}` is read here, and has the new value"))
            }
            Next::ReadInNextPass(read) if !step.span().contains(read.span) => {
                diagnostic.with_related(read.span, "the next pass reads the new value here")
            }
            _ => diagnostic.with_related(
                model[step.variable].declared,
                "it gets its value once, and each time starts from the last result",
            ),
        })
    }

    fn once(&mut self, step: InPlace<'a>, next: Next) -> Option<Level> {
        let model = self.inspection.model;
        let is_alike = |other: InPlace| other.builtin.id() == step.builtin.id();
        let is_a_total = step.starts_neutral(step.variable) && InPlace::at(model, &next.read()?).is_some_and(is_alike);
        let is_fetched =
            model[step.variable].values.first().is_some_and(|first| yielder(model, first) == Some(Id::Get));
        let is_stored_back = is_fetched && self.user_id(step) == Some(Id::Set);
        let is_a_cursor = step.counts() && self.habits(step.variable).sum.is_some_and(is_alike);
        (!is_a_total && !is_stored_back).then_some(if is_a_cursor { Level::Note } else { Level::Warning })
    }

    fn in_repetition(&mut self, step: InPlace<'a>, repeater: BlockId, next: Next) -> Option<Level> {
        let (model, habits) = (self.inspection.model, self.habits(step.variable));
        let doubt = |is_doubtful| Some(if is_doubtful { Level::Note } else { Level::Warning });
        let is_the_condition = matches!(step.last().fate, Fate::Yielded)
            && model
                .inline_call(step.call.block)
                .is_some_and(|call| matches!(call.role, Role::LoopBody | Role::WhileTest));
        match (step.is_additive(), habits.sum) {
            _ if is_the_condition => None,
            (true, Some(sum)) if sum.counts() && !step.counts() => {
                doubt(step.builtin.id() != sum.builtin.id() && self.is_shown(step))
            }
            // It may look at the next item, or it may move on to it.
            (true, Some(sum)) => {
                let is_in_pass = model.is_loop(repeater) && model.loop_extent(repeater).contains(sum.span());
                (step.counts() && is_in_pass).then_some(if self.is_shown(step) {
                    Level::Note
                } else {
                    self.of_a_neighbour(step, sum)
                })
            }
            (false, _) if habits.is_scaled => None,
            _ if habits.changes() => doubt(step.counts()),
            _ if step.starts_neutral(step.variable) => None,
            _ => self.of_a_constant(step, repeater, next),
        }
    }

    /// `step` yields the index beside a loop's own, which `sum` moves on. If they go opposite ways, the loop never ends.
    fn of_a_neighbour(&self, step: InPlace, sum: InPlace) -> Level {
        let model = self.inspection.model;
        let is_always = |it: InPlace| model.is_loop(it.call.block);
        let is_undone = step.builtin.id() != sum.builtin.id() && is_always(step) && is_always(sum);
        if is_undone { Level::Warning } else { Level::Note }
    }

    /// Nothing else changes the variable, so it is either meant as a constant, or this step is what moves it on.
    fn of_a_constant(&mut self, step: InPlace<'a>, repeater: BlockId, next: Next) -> Option<Level> {
        let Inspection { model, typing, .. } = self.inspection;
        let is_fixed = |operand: &Operand| match operand.source {
            Source::Variable(variable) => {
                !model.is_within(model[variable].home, repeater) && !self.habits(variable).changes()
            }
            ref source => matches!(source, Source::Fresh(_) | Source::String(_)),
        };
        let is_steady = step.others().iter().all(is_fixed);
        let is_text = step.call.sent.iter().any(|operand| typing.of(operand) == Types::STRING);
        match (step.builtin.id(), self.is_shown(step), is_steady) {
            (Id::Round | Id::Floor | Id::Ceil | Id::Abs, ..) => matches!(next, Next::Read(_)).then_some(Level::Note),
            (id, false, _) if step.counts() && (id == Id::Add || self.user_id(step) == Some(Id::Get)) => {
                Some(Level::Note)
            }
            (Id::Add | Id::Subtract | Id::Multiply | Id::Divide, true, true) => None,
            (Id::Add, true, false) if is_text && step.others().len() > 1 => Some(Level::Warning),
            (Id::Add | Id::Subtract, true, false) => Some(Level::Note),
            _ => Some(Level::Warning),
        }
    }

    /// Whether the result is only printed, kept or tested, as a running total is, and not computed with.
    fn is_shown(&mut self, step: InPlace) -> bool {
        self.user(step).is_none_or(|user| self.only_shows(user).unwrap_or(step.counts()))
    }

    /// The step that the result is first sent to.
    fn user(&self, step: InPlace) -> Option<&'a Call> {
        let model = self.inspection.model;
        match step.last().fate {
            Fate::Sent(user) => Some(&model[user]),
            Fate::Piped(temp) => model.calls_at(model[temp].uses.first()?).next(),
            _ => None,
        }
    }

    fn user_id(&self, step: InPlace) -> Option<Id> {
        Some(self.user(step)?.builtin()?.id())
    }

    /// There is no answer for a function of the program's own.
    fn only_shows(&mut self, call: &Call) -> Option<bool> {
        use Id::*;
        Some(match call.builtin()?.id() {
            Write | Str | Repr | Format | Concat | Round | Not | And | Or | Act | If | Append | Push | Mod | Leave => {
                true
            }
            // A loop that compares it with something that moves has no need to move it too.
            Lesser | Greater | AtLeast | AtMost | Equal | Unequal => call
                .sent
                .iter()
                .filter_map(|operand| self.inspection.model.variable(operand))
                .all(|it| !self.habits(it).changes()),
            _ => false,
        })
    }

    fn habits(&mut self, variable: VariableId) -> Habits<'a> {
        let model = self.inspection.model;
        *self.habits.entry(variable).or_insert_with(|| {
            let mut habits = Habits::default();
            for mention in model[variable].uses.iter().filter(|mention| mention.span != model[variable].declared) {
                match InPlace::at(model, mention).filter(|step| !step.is_formula()) {
                    Some(step) if step.is_additive() => habits.sum = Some(step),
                    Some(_) => habits.is_scaled = true,
                    None => habits.is_recomputed |= computed_value(model, variable, mention).is_some(),
                }
            }
            habits
        })
    }
}

/// Nobody means to send one value twice.
fn is_sent_with_its_result(step: InPlace, user: Option<&Call>) -> bool {
    let is_the_variable = |operand: &Operand| matches!(operand.source, Source::Variable(it) if it == step.variable);
    user.is_some_and(|user| user.sent.iter().any(is_the_variable))
}

/// The built-in whose result `operand` is.
fn yielder(model: &Model, operand: &Operand) -> Option<Id> {
    if let Source::Result(call) = operand.source { Some(model[call].builtin()?.id()) } else { None }
}
