//! Blocks written as if they shared `args`, `temp` and `return` with the body around them.

use enigma_core::diagnostic::{Diagnostic, Span};
use enigma_syntax::exits::Standing;

use super::{Inspection, Warning};
use crate::languages::enigma::model::{Action, Block, Call, Model, Role, Types};

pub(super) fn find(Inspection { model, .. }: &Inspection) -> Vec<Diagnostic> {
    let blocks = model.blocks().map(|(_, block)| block).filter(|block| !block.is_fragment);
    let of_block = |block| [empty_args(model, block), empty_temp(block), unused_return(model, block)];
    blocks.flat_map(of_block).chain(model.calls().map(|call| loop_without_return(model, call))).flatten().collect()
}

/// The name of the built-in that makes `call`, or else its own callee.
fn caller_span(model: &Model, call: &Call) -> Span {
    call.controller.map_or(call, |controller| &model[controller]).callee.span
}

fn empty_args(model: &Model, block: &Block) -> Option<Diagnostic> {
    let read = block.first_args_read?;
    let is_sent_nothing = block.callers.iter().all(|&caller| model[caller].sent.is_empty());
    (model.knows_all_callers(block) && is_sent_nothing).then(|| {
        let hint = "each block has its own; name the outer one first: `args = arguments;`";
        let warning = Warning::EmptyArgs.at(read, "`args` is always empty here", hint);
        let caller = &model[block.callers[0]];
        if caller.role == Role::Step && block.is_inline {
            return warning;
        }
        warning.with_related(caller_span(model, caller), "this sends the block nothing")
    })
}

fn empty_temp(block: &Block) -> Option<Diagnostic> {
    let read = block.first_early_temp_read?;
    let hint = match block.parent {
        Some(_) => "each block has its own; name the outer value first: `... = value;`",
        None => "end the command before this one with `|` instead of `;`",
    };
    let before = block.body.commands.iter().take_while(|command| command.span.end <= read.start).last();
    let pipe = before
        .filter(|_| block.parent.is_none())
        .map(|command| (Span { start: command.span.end - 1, ..command.span }, " |"));
    Some(Warning::EmptyTemp.at(read, "`temp` is none here, because no `|` comes before it", hint).with_edits(pipe))
}

fn unused_return(model: &Model, block: &Block) -> Option<Diagnostic> {
    let assignment = block.first_return_assignment.filter(|_| block.is_inline && !block.reads_return)?;
    let caller = &model[*block.callers.first()?];
    let hint = match caller.role {
        Role::EachBody | Role::WhileBody => {
            "it does not stop the loop; `value ! leave` ends the function, and `! break` the loop"
        }
        _ => "it leaves no function; write `value ! leave`, or pass the block's result on with `= return`",
    };
    model.is_dropped(caller).then(|| {
        let before = model.text(Span { end: assignment.start, ..block.body.span }).trim_end();
        let operator = before.strip_suffix('=').map(|before| block.body.span.start + before.len() as u32);
        let may_leave =
            block.body.standing != Standing::Function && model[model.function_around(caller.block)].parent.is_some();
        let leave = operator.filter(|_| may_leave).map(|start| (Span { start, ..assignment }, "! leave"));
        let message = "this sets the result of its own block, which nothing uses";
        let warning = Warning::UnusedReturn.at(assignment, message, hint).with_edits(leave);
        match caller.role {
            Role::Step => warning,
            _ => warning.with_related(caller_span(model, caller), "the block's result is dropped here"),
        }
    })
}

fn loop_without_return(model: &Model, call: &Call) -> Option<Diagnostic> {
    let (message, hint) = match call.role {
        Role::LoopBody => (
            "this loop runs once, because its block never assigns `return`",
            "end the block with the condition for another pass: `i n ! lesser = return;`",
        ),
        Role::WhileTest => (
            "this loop never runs, because its first block never assigns `return`",
            "end that block with the condition: `i n ! lesser = return;`",
        ),
        _ => return None,
    };
    let block = &model[model.function(&call.callee)?];
    (block.first_return_assignment.is_none() && !block.body.may_be_continued() && !block.body.may_be_left()).then(
        || {
            let is_test = |call: &Call| call.builtin().is_some_and(|builtin| builtin.result(Some(1)) == Types::BOOLEAN);
            let edit = match block.actions.last() {
                Some(Action::Call(last)) if is_test(&model[*last]) => {
                    Some((model[*last].callee.span.after(), " = return"))
                }
                _ => None,
            };
            Warning::LoopWithoutReturn.at(caller_span(model, call), message, hint).with_edits(edit)
        },
    )
}
