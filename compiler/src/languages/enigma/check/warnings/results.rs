//! Commands that work something out and then drop it.

use std::collections::{HashMap, HashSet};

use enigma_core::diagnostic::Diagnostic;

use super::{Inspection, Warning};
use crate::languages::enigma::model::{
    Action, Block, BlockId, Builtin, Call, Effect, Fate, Model, Operand, Origin, Role, Source,
};

/// A function that reaches more blocks than this is taken to have an effect, which keeps the time linear.
const MOST_BLOCKS: usize = 100;

pub(super) fn find(Inspection { model, .. }: &Inspection) -> Vec<Diagnostic> {
    let mut inert = HashMap::new();
    let calls = model.calls().filter(|call| model.is_dropped(call) && !model.is_tried(call));
    let calls = calls.filter(|call| !model[call.block].is_fragment && !lacks_loop_condition(model, &model[call.block]));
    let mut warnings: Vec<_> = calls.filter_map(|call| dropped_result(model, call, &mut inert)).collect();
    for (_, block) in model.blocks().filter(|(_, block)| !block.is_fragment) {
        warnings.extend(block.actions.iter().filter_map(|action| match action {
            Action::Mention(objects) => Some(bare_objects(model, objects)),
            _ => None,
        }));
    }
    warnings
}

/// Such a block has a warning of its own, and the dropped result is most likely the condition.
fn lacks_loop_condition(model: &Model, block: &Block) -> bool {
    block.first_return_assignment.is_none()
        && block.callers.iter().any(|&caller| matches!(model[caller].role, Role::LoopBody | Role::WhileTest))
}

fn bare_objects(model: &Model, objects: &Operand) -> Diagnostic {
    let text = model.text(objects.span);
    let call = Some((objects.span.before(), "! "));
    let (hint, edit) = match &objects.source {
        Source::Block(_) => ("a block runs only when it is called: `! {...};`".into(), call),
        Source::List(_) if text.starts_with("stdout") || text.starts_with("stderr") => {
            ("end it with `! write`".into(), Some((objects.span.after(), " ! write")))
        }
        Source::List(_) => ("a function is called with `!` before its name: `a b ! f;`".into(), None),
        Source::Builtin(_) => (format!("call it with `! {text};`"), call),
        _ if model.function(objects).is_some() => (format!("call it with `! {text};`"), call),
        _ => ("to yield it, write `... = return;`".into(), Some((objects.span.after(), " = return"))),
    };
    Warning::UnusedResult.at(objects.span, "this command does nothing", hint).with_edits(edit)
}

fn dropped_result(model: &Model, call: &Call, inert: &mut HashMap<BlockId, bool>) -> Option<Diagnostic> {
    let name = model.text(call.callee.span);
    let changes_nothing = match (call.builtin(), model.function(&call.callee)) {
        (Some(builtin), _) => {
            !builtin.has_effects(call.sent.len()) && call.controlled.is_empty() && call.changed().is_empty()
        }
        (_, Some(block)) if !model[block].is_inline && model[block].first_return_assignment.is_some() => {
            *inert.entry(block).or_insert_with(|| is_inert(model, block))
        }
        _ => false,
    };
    let (mut edit, changer) = (None, call.builtin().and_then(Builtin::changing_twin));
    let keep = match (call.fate, call.sent.first().map(|first| model.subject(first))) {
        (Fate::Piped(_), _) => "nothing reads `temp` after this `|`".into(),
        (_, Some(first @ Operand { source: Source::Variable(variable), .. }))
            if model[*variable].origin != Origin::Pipe && call.sent.len() > 1 && changer.is_some() =>
        {
            edit = changer.map(|changer| (call.callee.span, changer.to_owned()));
            format!("to change `{}`, use `{}`", model.text(first.span), changer?)
        }
        (_, Some(first @ Operand { source: Source::Variable(variable), .. }))
            if call.role == Role::Step && call.sent.len() == 1 && model[*variable].origin != Origin::Pipe =>
        {
            edit = Some((call.callee.span.after(), format!(" = {}", model.text(first.span))));
            format!("assign it, to a new name or the same: `{0} ! {name} = {0};`", model.text(first.span))
        }
        _ => "keep it with `= name`, or pass it on with `|`".into(),
    };
    let message = if changes_nothing {
        format!("the result of `{name}` is thrown away, and it changes nothing")
    } else if changes_only_a_throwaway(model, call) {
        format!("`{name}` changes its first argument, which is thrown away here")
    } else {
        return None;
    };
    Some(Warning::UnusedResult.at(call.callee.span, message, keep).with_edits(edit))
}

/// As in `1 n ! add;`, or `n | temp 1 ! add;` with no later `temp`.
fn changes_only_a_throwaway(model: &Model, call: &Call) -> bool {
    let is_throwaway = |operand: &Operand| match &model.subject(operand).source {
        Source::Variable(variable) => model[*variable].origin == Origin::Pipe && model[*variable].reads == 1,
        _ => model.maker(operand, call.block).is_some(),
    };
    !call.changed().is_empty() && call.changed().iter().all(is_throwaway)
}

/// Whether calling `function` can change nothing but the objects that it makes itself.
fn is_inert(model: &Model, function: BlockId) -> bool {
    let mut search = Search { model, waiting: vec![(function, function)], seen: HashSet::from([function]) };
    while let Some((block, owner)) = search.waiting.pop() {
        let is_harmless = |action: &Action| match action {
            Action::Call(call) => search.is_harmless(&model[*call], owner),
            Action::Assign { effect: Effect::Links | Effect::Copies, .. } | Action::Relink(_) | Action::Mention(_) => {
                true
            }
            Action::Assign { target, .. } => model[*target].maker.is_some_and(|maker| model.is_within(maker, owner)),
            Action::Publish(_) => false,
        };
        if !model[block].actions.iter().all(is_harmless) || search.seen.len() > MOST_BLOCKS {
            return false;
        }
    }
    true
}

struct Search<'a> {
    model: &'a Model<'a>,
    /// Each block that may run, and the function whose objects it may change.
    waiting: Vec<(BlockId, BlockId)>,
    seen: HashSet<BlockId>,
}

impl Search<'_> {
    fn is_harmless(&mut self, call: &Call, owner: BlockId) -> bool {
        let model = self.model;
        if let Some(builtin) = call.builtin() {
            let is_own = |operand| model.maker(operand, call.block).is_some_and(|maker| model.is_within(maker, owner));
            let is_followed = !call.controlled.is_empty();
            return (is_followed || !builtin.has_effects(call.sent.len()))
                && call.changed().iter().all(is_own)
                && call.controlled.iter().all(|&controlled| self.is_harmless(&model[controlled], owner));
        }
        let Some(block) = model.function(&call.callee) else { return false };
        if self.seen.insert(block) {
            self.waiting.push((block, if model[block].is_inline { owner } else { block }));
        }
        true
    }
}
