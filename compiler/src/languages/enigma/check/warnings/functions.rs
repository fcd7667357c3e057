//! A function where a value was meant: its own result, or a variable of the same name that is out of scope.

use std::collections::HashMap;

use enigma_core::diagnostic::{Diagnostic, Span};
use enigma_runtime::catalog::Id;
use enigma_syntax::tree::Ending;

use super::{Inspection, Level, Warning};
use crate::languages::enigma::model::{Action, BlockId, Call, Model, Operand, Origin, Source, Types, Variable};

/// How many names and pipes a function is traced back through.
const MOST_LINKS: usize = 8;

pub(super) fn find(inspection: &Inspection) -> Vec<Diagnostic> {
    let model = inspection.model;
    let mut namesakes: HashMap<&str, Vec<&Variable>> = HashMap::new();
    model.variables().for_each(|variable| namesakes.entry(variable.name).or_default().push(variable));
    namesakes.values_mut().for_each(|variables| variables.sort_by_key(|variable| variable.declared));
    let search = Search { inspection, namesakes };

    let mut found = Vec::new();
    for call in model.calls().filter(|call| !model[call.block].is_fragment && !model.is_tried(call)) {
        found.extend(call.sent.iter().enumerate().filter_map(|(position, _)| search.argument(call, position)));
    }
    for (id, block) in model.blocks() {
        found.extend(block.actions.iter().filter_map(|action| match action {
            Action::Assign { value, .. } | Action::Relink(value) => search.lost_variable(value, id, false),
            _ => None,
        }));
    }
    found
}

struct Search<'a> {
    inspection: &'a Inspection<'a>,
    /// The variables of each name, in the order of the text.
    namesakes: HashMap<&'a str, Vec<&'a Variable<'a>>>,
}

impl Search<'_> {
    fn argument(&self, call: &Call, position: usize) -> Option<Diagnostic> {
        let (model, operand) = (self.inspection.model, &call.sent[position]);
        let written = origin(model, operand).filter(|_| self.is_function(operand))?;
        let Some((level, effect)) = self.misuse(call, position, written) else {
            return call.builtin().is_none().then(|| self.lost_variable(operand, call.block, false))?;
        };
        if let Some(lost) = self.lost_variable(operand, call.block, true) {
            return Some(lost);
        }
        let is_block = matches!(written.source, Source::Block(_));
        let subject = if is_block { "this block".into() } else { format!("`{}`", model.text(written.span)) };
        let message = format!("{subject} is a function that is not called, so {effect}");
        let step = model.step_of(call);
        let (hint, edits) = match if is_block { "{...}" } else { model.text(written.span) } {
            text if !takes_nothing(model, written) => {
                (format!("send it its arguments first: `... ! {text} | ... temp ...`"), Vec::new())
            }
            text if written.span != operand.span => {
                (format!("for its result, write `! {text}`"), vec![(written.span.before(), "! ")])
            }
            text if step.sent[0].span == operand.span
                && step.sent.iter().all(|other| model.text(other.span) != "temp") =>
            {
                (
                    format!("call it first: `! {text} | temp ...`"),
                    vec![(written.span.before(), "! "), (written.span.after(), " | temp")],
                )
            }
            text => (format!("call it first: `! {text} | ... temp ...`"), Vec::new()),
        };
        let warning = Warning::UncalledFunction.at_level(level, operand.span, message, hint).with_edits(edits);
        Some(if written.span == operand.span {
            warning
        } else {
            warning.with_related(written.span, "this passes on the function itself")
        })
    }

    fn is_function(&self, operand: &Operand) -> bool {
        let Inspection { model, typing, program } = self.inspection;
        typing.of(operand) == Types::CODE || !program.makes_code && model.function(operand).is_some()
    }

    /// What comes of sending a function at this position, if that is hardly meant.
    fn misuse(&self, call: &Call, position: usize, written: &Operand) -> Option<(Level, String)> {
        let (Inspection { model, typing, .. }, builtin) = (self.inspection, call.builtin()?);
        let is_other_kind = |other: &Operand| !typing.of(other).meets(Types::CODE);
        // A program may well print or compare the text of a block, but not that of a function that only yields something.
        let yields = model.function(written).is_none_or(|block| model[block].first_return_assignment.is_some());
        let level = if yields && takes_nothing(model, written) || matches!(written.source, Source::Builtin(_)) {
            Level::Warning
        } else {
            Level::Note
        };
        Some(match (builtin.id(), position) {
            (Id::If | Id::Act, 0) | (Id::Not | Id::And | Id::Or | Id::Assert, _) => {
                (Level::Warning, "it always counts as true".into())
            }
            (Id::Write | Id::Concat, _) if yields => (level, "its text is shown, and not its result".into()),
            (Id::Equal | Id::Unequal, _) if call.sent.iter().any(is_other_kind) => {
                (level, "it is equal to none of these".into())
            }
            (Id::Add, _) if !call.sent.iter().any(is_other_kind) => return None,
            (Id::Add, _)
                if !call.sent.iter().any(|other| typing.of(other) == Types::NUMBER)
                    && !matches!(written.source, Source::Builtin(_)) =>
            {
                return None;
            }
            (id, _) if id == Id::Add || !builtin.wants(position).meets(Types::CODE) => {
                (Level::Warning, format!("`{}` will fail", builtin.0.name))
            }
            _ => return None,
        })
    }

    /// A built-in that is read where a variable of its name has just ended, or, if it `is_misused`, lies anywhere else.
    fn lost_variable(&self, operand: &Operand, block: BlockId, is_misused: bool) -> Option<Diagnostic> {
        let (model, Source::Builtin(builtin)) = (self.inspection.model, &operand.source) else { return None };
        let (name, namesakes) = (builtin.0.name, self.namesakes.get(builtin.0.name)?);
        let earlier = namesakes.partition_point(|variable| variable.declared < operand.span);
        let variable = namesakes[earlier.saturating_sub(1)];
        let has_ended = earlier > 0
            && model[variable.home].is_inline
            && model.function_around(variable.home) == model.function_around(block);
        let (label, hint) = match has_ended && variable.origin == Origin::Assignment {
            true => (
                "it is created here, and ends with this block",
                format!("create it before that block: `none = {name};`"),
            ),
            false if !is_misused => return None,
            false if variable.declared > operand.span => {
                ("it is created only here", format!("create it first: `none = {name};`"))
            }
            false => ("this one belongs to another block", "create it outside both blocks, or pass it in".into()),
        };
        let message = format!("your `{name}` does not exist here, so this is the built-in function `{name}`");
        let warning = Warning::OutOfScope.at(operand.span, message, hint).with_related(variable.declared, label);
        Some(warning.with_edits(early_creation(model, variable, block).filter(|_| has_ended)))
    }
}

/// The edit that creates `variable` before its block, so that it lasts until `reader` reads it.
pub fn early_creation(model: &Model, variable: &Variable, reader: BlockId) -> Option<(Span, String)> {
    let around = model.outwards(variable.home).find(|&around| model.is_within(reader, around))?;
    let commands = &model[around].body.commands;
    let holder = commands.partition_point(|command| command.span.end <= variable.declared.start);
    let first =
        commands[..holder].iter().rposition(|command| command.ending == Ending::Semicolon).map_or(0, |last| last + 1);
    let place = commands.get(first).filter(|_| variable.origin == Origin::Assignment)?.span.before();
    Some((place, format!("none = {}; ", variable.name)))
}

/// Where the function that `operand` holds is named or written, behind the variables that only pass it on.
fn origin<'m>(model: &'m Model, operand: &'m Operand) -> Option<&'m Operand> {
    let earlier = |operand: &&'m Operand| match operand.source {
        Source::Variable(variable) if model.function(operand).is_none() => {
            model[variable].values.first().filter(|_| model[variable].values.len() == 1)
        }
        _ => None,
    };
    let last = std::iter::successors(Some(operand), earlier).take(MOST_LINKS).last()?;
    (matches!(last.source, Source::Builtin(_)) || model.function(last).is_some()).then_some(last)
}

fn takes_nothing(model: &Model, function: &Operand) -> bool {
    match function.source {
        Source::Builtin(builtin) => builtin.0.arity.allows(0),
        _ => model
            .function(function)
            .is_some_and(|block| model[block].parameters.is_empty() && model[block].first_args_read.is_none()),
    }
}
