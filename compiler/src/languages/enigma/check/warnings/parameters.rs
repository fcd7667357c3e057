//! Calls that do not send what a function takes: too few arguments, or one object where its `args` is used as a list.

use std::collections::HashMap;

use enigma_core::diagnostic::Diagnostic;
use enigma_runtime::catalog::Id;
use enigma_syntax::tree::Command;

use super::{Inspection, Level, Warning};
use crate::languages::enigma::model::{
    Block, BlockId, Call, CallId, Model, Operand, Role, Source, Types, Use, VariableId,
};

pub(super) fn find(inspection: &Inspection) -> Vec<Diagnostic> {
    let model = inspection.model;
    let (mut needs, mut lone_senders) = (HashMap::new(), HashMap::new());
    let calls = model.calls().filter(|call| !model[call.block].is_fragment);
    let diagnose =
        |call| missing_argument(inspection, call, &mut needs).or_else(|| own_args(inspection, call, &mut lone_senders));
    calls.filter_map(diagnose).collect()
}

/// The types of the one thing that `call` sends, if it sends one.
fn lone_types(Inspection { model, typing, .. }: &Inspection, call: &Call) -> Option<Types> {
    let [lone] = &*call.sent else { return None };
    let Source::Item = lone.source else { return Some(typing.of(lone)) };
    Some(match typing.of(&model[call.controller?].sent[0]) {
        _ if call.role == Role::Updater => Types::ANY,
        Types::NUMBER => Types::NUMBER,
        Types::STRING | Types::STRINGS => Types::STRING,
        Types::TABLE => Types::NUMBER | Types::STRING,
        _ => Types::ANY,
    })
}

fn missing_argument(
    inspection: &Inspection,
    call: &Call,
    needs: &mut HashMap<VariableId, Option<(Level, Use)>>,
) -> Option<Diagnostic> {
    let model = inspection.model;
    let parameters = &model[model.function(&call.callee)?].parameters;
    let missing = parameters
        .get(call.sent.len()..)
        .filter(|_| lone_types(inspection, call).is_none_or(|lone| !lone.meets(Types::LIST)))?;
    let need = |&parameter: &VariableId| {
        Some((parameter, (*needs.entry(parameter).or_insert_with(|| need(model, parameter)))?))
    };
    let (parameter, (level, read)) = missing.iter().find_map(need).filter(|_| !model.is_tried(call))?;
    let (name, step) = (model[parameter].name, model.step_of(call));
    let function = if let Source::Block(_) = call.callee.source {
        "the block".into()
    } else {
        format!("`{}`", model.text(call.callee.span))
    };
    let arguments = |count| if count == 1 { "1 argument".into() } else { format!("{count} arguments") };
    let message = format!(
        "{function} takes {}, but is sent {}, so `{name}` is none",
        arguments(parameters.len()),
        call.sent.len()
    );
    let names: Vec<_> = parameters.iter().map(|&parameter| model[parameter].name).collect();
    let hint = match call.role {
        Role::EachBody | Role::ForItem if !call.sent.is_empty() => {
            "this sends only the item; for a table that is the key, and `get` gives the value".into()
        }
        Role::Step => format!("send them all: `{} ! ...`", names.join(" ")),
        _ => "this sends the block nothing more; read the outer variable, or let `act` pass it on".into(),
    };
    let place = if call.role == Role::Step && !matches!(call.callee.source, Source::Block(_)) || call.role != Role::Step
    {
        step.callee.span
    } else {
        model[parameter].declared
    };
    Some(
        Warning::MissingArgument
            .at_level(level, place, message, hint)
            .with_related(read.span, format!("`{name}` is needed here")),
    )
}

/// Where a function works with its parameter, unless it first asks whether there is one.
fn need(model: &Model, parameter: VariableId) -> Option<(Level, Use)> {
    let uses = &model[parameter].uses;
    let is_optional = |mention: &Use| {
        let step = model.calls_at(mention).next();
        let is_tested = |step: &Call| match step.builtin().map(|builtin| builtin.id()) {
            Some(
                Id::Act
                | Id::If
                | Id::Cond
                | Id::Not
                | Id::And
                | Id::Or
                | Id::Bool
                | Id::Type
                | Id::Equal
                | Id::Unequal,
            ) => true,
            Some(Id::Set | Id::Table | Id::List | Id::Append | Id::Push | Id::Clone | Id::Repr) => {
                step.sent[0].span != mention.span || step.sent.len() == 1
            }
            Some(_) => false,
            None => step.callee.span != mention.span,
        };
        step.is_none_or(is_tested)
    };
    let first = uses.first().filter(|_| !uses.iter().any(is_optional))?;
    let function = model[parameter].home;
    let is_sure = !model[function].body.may_be_left() && always_reaches(model, function, uses);
    Some((if is_sure { Level::Warning } else { Level::Note }, *first))
}

/// Whether every run of `block` comes to one of `uses`, if each loop in it makes a pass.
fn always_reaches(model: &Model, block: BlockId, uses: &[Use]) -> bool {
    let inner = |mention: &Use| model.outwards(mention.block).take_while(|&around| around != block).last();
    let branches = uses.chunk_by(|one, next| inner(one) == inner(next));
    let reached: Vec<_> = branches
        .filter(|group| inner(&group[0]).is_none_or(|inner| always_reaches(model, inner, group)))
        .map(|group| inner(&group[0]))
        .collect();
    let is_sure = |inner: BlockId| {
        let Some(call) = model.inline_call(inner) else { return false };
        let siblings = call.controller.filter(|_| call.role == Role::Branch).map(|choice| &model[choice].controlled);
        let is_reached =
            |&sibling: &CallId| model.function(&model[sibling].callee).is_some_and(|it| reached.contains(&Some(it)));
        siblings.is_none_or(|siblings| siblings.len() > 1 && siblings.iter().all(is_reached))
    };
    reached.iter().any(|inner| inner.is_none_or(is_sure))
}

fn own_args<'m>(
    inspection: &Inspection<'m>,
    call: &Call,
    lone_senders: &mut HashMap<BlockId, Option<&'m Call>>,
) -> Option<Diagnostic> {
    let (model, builtin) = (inspection.model, call.builtin()?);
    let is_args = |operand: &&Operand| matches!(operand.source, Source::Unknown) && model.text(operand.span) == "args";
    let args = call.sent.first().filter(is_args).filter(|_| call.role == Role::Step)?;
    let block = &model[call.block];
    let takes_a_list = match builtin.id() {
        Id::Join | Id::Options | Id::Sort => true,
        // With a header there is no reason to look at the same object through `args`.
        Id::Get | Id::Len | Id::Slice | Id::Each | Id::Map | Id::Filter => block.parameters.len() == 1,
        _ => false,
    };
    let sender =
        takes_a_list.then(|| *lone_senders.entry(call.block).or_insert_with(|| lone_sender(inspection, block)))??;
    let hint = match block.parameters.is_empty() {
        true => {
            "it is a list only if several are sent; `args ! list` is always one. The program's are the file's `args`"
        }
        false => "each block has its own; name the outer one first: `args = arguments;`",
    };
    let warning = Warning::OwnArgs.at(
        args.span,
        "`args` is the one object that this block is sent, and no list of arguments",
        hint,
    );
    Some(warning.with_related(model.step_of(sender).callee.span, "this sends it one object"))
}

/// A call that sends the block one object which is not a list of arguments.
fn lone_sender<'m>(inspection: &Inspection<'m>, block: &Block) -> Option<&'m Call> {
    let model = inspection.model;
    let asks_its_type = |command: &Command| {
        let names = command.mentions().map(|object| model.text(object.span()));
        command.assignments().any(|(name, _)| &*name.text == "args") || names.take(2).eq(["args", "type"])
    };
    block.first_args_read.filter(|_| !block.body.commands.iter().any(asks_its_type))?;
    let mut callers = block.callers.iter().map(|&caller| &model[caller]);
    let lone = |call: &Call| lone_types(inspection, call);
    match block.parameters.len() {
        0 => callers.find(|call| lone(call).is_some_and(|types| !types.meets(Types::LIST))),
        _ => {
            let is_no_list =
                |call: &Call| lone(call).is_some_and(|types| types == Types::ANY || !types.meets(Types::LIST));
            callers.clone().next().filter(|_| model.knows_all_callers(block) && callers.all(is_no_list))
        }
    }
}
