//! A function that yields a variable which it also changes, so that its next call changes an earlier result.

use std::collections::{BTreeMap, HashMap};

use enigma_core::diagnostic::{Diagnostic, Span};

use super::in_place::InPlace;
use super::{Inspection, Warning};
use crate::languages::enigma::model::{Action, BlockId, Model, Next, Operand, Origin, Source, Use, VariableId};

pub(super) fn find(Inspection { model, .. }: &Inspection) -> Vec<Diagnostic> {
    let (mut states, mut found) = (HashMap::new(), BTreeMap::new());
    for kept in model.variable_ids().filter(|&kept| model[kept].origin == Origin::Assignment) {
        if let Some(&Operand { source: Source::Result(call), .. }) = model[kept].values.first()
            && let call = &model[call]
            && let Source::Variable(callee) = call.callee.source
            && let Some(function) = model.function(&call.callee).or_else(|| made_function(model, callee))
            && let Some((yielded, state)) = *states.entry(function).or_insert_with(|| yielded_state(model, function))
            && let Next::Read(again) = model.after(call, callee)
            && let Some(next_call) = model.calls_at(&again).find(|next| next.callee.span == again.span)
            && model.is_within(again.block, model[kept].home)
            && let Some(read) = model.after(next_call, kept).read()
        {
            found.entry(yielded).or_insert_with(|| warning(model, yielded, [state, kept], [again, read]));
        }
    }
    found.into_values().collect()
}

/// What `function` last assigns to `return` in its own body.
fn result<'m>(model: &'m Model, function: BlockId) -> Option<&'m Operand> {
    model[function]
        .actions
        .iter()
        .rev()
        .find_map(|action| if let Action::Relink(value) = action { Some(value) } else { None })
}

/// The closure that `holder` got from a known function.
fn made_function(model: &Model, holder: VariableId) -> Option<BlockId> {
    let [Operand { source: Source::Result(call), .. }] = *model[holder].values else { return None };
    model.function(result(model, model.function(&model[call].callee)?)?)
}

/// The outer variable that `function` changes and yields, and where it does the latter.
fn yielded_state(model: &Model, function: BlockId) -> Option<(Span, VariableId)> {
    let yielded = result(model, function)?;
    let state = model.variable(yielded).filter(|&state| !model.is_within(model[state].home, function))?;
    let changes =
        |mention: &Use| mention.block == function && (!mention.is_read() || InPlace::at(model, mention).is_some());
    model[state].uses.iter().any(changes).then_some((yielded.span, state))
}

fn warning(model: &Model, yielded: Span, variables: [VariableId; 2], [again, read]: [Use; 2]) -> Diagnostic {
    let [state, kept] = variables.map(|variable| model[variable].name);
    let message = format!("this yields `{state}` itself, so the next call changes `{kept}` too");
    Warning::LinkedNames
        .at(yielded, message, "yield a copy: `... ! clone = return;`")
        .with_related(model[variables[1]].declared, format!("`{kept}` is linked to `{state}` here"))
        .with_related(again.span, "this changes it")
        .with_related(read.span, "it is read here, and has the new value")
        .with_edits([(yielded.after(), " ! clone")])
}
