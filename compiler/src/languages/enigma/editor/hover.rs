//! What to show of the name under the pointer.

use std::collections::BTreeSet;

use super::types::{self, sent_for};
use super::{Analysis, Definition, Meaning, heading};
use crate::languages::enigma::model::{Action, Model, Origin, Types, VariableId};
use crate::languages::enigma::reference;

/// How many links are named.
const MOST_LINKS: usize = 8;

impl Analysis<'_> {
    pub fn describe(&self, meaning: Meaning) -> Option<String> {
        let definition = self.defined(meaning).first().copied();
        let title = |name: &str, types: Types| match definition.and_then(|definition| definition.block) {
            Some(block) => format!("{}: a function", heading(name, block)),
            None if types == Types::ANY => format!("{name}: any value"),
            None => format!("{name}: {types}"),
        };
        let paragraphs = match meaning {
            Meaning::Builtin(name) => return reference::entry(name),
            Meaning::File(file) => return Some(self.sources.file(file).path.display().to_string()),
            Meaning::Unknown(_) => return None,
            Meaning::Global(name) => {
                let Definition { file, span, .. } = definition?;
                let home = self.sources.file(file);
                [
                    title(name, self.published_type(definition?)),
                    format!("A global, from {}:{}.", home.name, home.line(span)),
                ]
            }
            Meaning::Variable(file, id) => {
                let model = self.model(file);
                [title(model[id].name, types::of(model, id)), links(model, id)]
            }
        };
        let comment = definition.map(|definition| self.comment_above(definition));
        Some(paragraphs.into_iter().chain(comment).filter(|text| !text.is_empty()).collect::<Vec<_>>().join("\n\n"))
    }

    /// The comment lines right above the command that defines a name.
    pub(super) fn comment_above(&self, Definition { file, span, .. }: Definition) -> String {
        let model = self.model(file);
        let commands = &model[model.block_at(span.start)].body.commands;
        let Some(command) = commands.iter().find(|command| command.span.contains(span)) else { return String::new() };
        let before = self.text(file)[..command.span.start as usize].trim_end_matches([' ', '\t']);
        let lines = before.strip_suffix('\n').into_iter().flat_map(|above| above.rsplit('\n'));
        let mut lines: Vec<&str> = lines.map_while(|line| line.trim().strip_prefix('#')).collect();
        lines.retain(|line| !line.starts_with('!') && !line.trim_start().starts_with("allow("));
        lines.iter().rev().map(|line| line.trim()).collect::<Vec<_>>().join("\n")
    }

    fn published_type(&self, Definition { file, span, .. }: Definition) -> Types {
        let model = self.model(file);
        let mut published = model[model.block_at(span.start)].actions.iter().filter_map(|action| match action {
            Action::Publish(value) if value.span.end <= span.start => Some(value),
            _ => None,
        });
        published.next_back().map_or(Types::ANY, |value| types::of_operand(model, value))
    }
}

/// Which other names the variable's object has.
fn links(model: &Model, id: VariableId) -> String {
    let variable = &model[id];
    let others = model.variable_ids().filter(|&other| other != id && model[other].first_name == variable.first_name);
    let mut names: BTreeSet<String> = others.map(|other| format!("`{}`", model[other].name)).collect();
    if variable.origin == Origin::Parameter {
        let sent = sent_for(model, id).filter_map(|sent| model.variable(sent));
        let sent = sent.filter(|&sent| sent != id && model[sent].origin != Origin::Pipe);
        names.extend(sent.map(|sent| format!("the caller's `{}`", model[sent].name)));
    }
    for call in variable.uses.iter().flat_map(|mention| model.calls_at(mention)) {
        let bound = model.bindings(call).filter(|(sent, bound)| model.variable(sent) == Some(id) && *bound != id);
        names.extend(bound.map(|(_, parameter)| match model[model[parameter].home].name {
            Some(function) => format!("the parameter `{}` of `{}`", model[parameter].name, model[function].name),
            None => format!("the parameter `{}` of a block", model[parameter].name),
        }));
    }
    let more = if names.len() > MOST_LINKS { ", and more" } else { "" };
    match (names.into_iter().take(MOST_LINKS).collect::<Vec<_>>().join(", "), variable.origin) {
        (names, _) if !names.is_empty() => format!("Linked to {names}{more}."),
        (_, Origin::Parameter) => "Linked to what the caller sends.".into(),
        (_, Origin::Pipe) => "A copy of what the `|` before it passed on.".into(),
        _ => String::new(),
    }
}
