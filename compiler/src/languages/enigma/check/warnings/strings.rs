//! Strings that are printed with a variable's name in braces, as if they put its value there.

use enigma_core::diagnostic::Diagnostic;
use enigma_runtime::catalog::Id;

use super::{Inspection, Level, Warning};
use crate::languages::enigma::model::{BlockId, Call, Model, Operand, Source};

pub(super) fn find(Inspection { model, .. }: &Inspection) -> Vec<Diagnostic> {
    let prints = |call: &&Call| call.builtin().is_some_and(|builtin| matches!(builtin.id(), Id::Write | Id::Fail));
    let printed = model.calls().filter(prints).flat_map(|call| call.sent.iter().map(|operand| (call.block, operand)));
    printed.filter_map(|(block, operand)| interpolation(model, block, operand)).collect()
}

fn interpolation(model: &Model, block: BlockId, operand: &Operand) -> Option<Diagnostic> {
    let Source::String(text) = &operand.source else { return None };
    let mut names = text.split('{').skip(1).filter_map(|rest| rest.split_once('}')).map(|(inside, _)| inside);
    let variable =
        &model[names.find_map(|name| model.outwards(block).find_map(|around| model.declares(around, name)))?];
    // A program that has another use for the variable may be showing a template.
    let level = if variable.reads == 0 { Level::Warning } else { Level::Note };
    let message = format!("`{{{}}}` is printed as it stands, because a string is only text", variable.name);
    let hint = format!("end the string there, and send the variable: `\"...\" {} \"...\"`", variable.name);
    Some(Warning::NoInterpolation.at_level(level, operand.span, message, hint))
}
