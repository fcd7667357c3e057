//! Finds the variables whose object nothing can change, under any of its names.
//!
//! A variable is *unstable* if it is stored into, or linked to anything that is unstable or that the model does not follow.
//! Where the model cannot tell which variable a mention means, all of that name are.

use std::collections::{HashMap, HashSet};

use enigma_runtime::catalog;
use enigma_syntax::tree::{Body, Command, Object, Reach};

use super::facts::{Declaration, Facts, only_indexes_args};
use super::{Action, Call, Effect, Model, Operand, Semantics, Source, VariableId};
use crate::source::FileId;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Subject<'a> {
    Variable(FileId, VariableId),
    Name(&'a str),
}

#[derive(Default)]
struct Graph<'a> {
    unstable: Vec<Subject<'a>>,
    /// What is unstable if the key is.
    dependants: HashMap<Subject<'a>, Vec<Subject<'a>>>,
}

pub fn stable_variables(semantics: &Semantics, facts: &Facts) -> HashSet<Declaration> {
    let mut graph = Graph { unstable: vec![Subject::Name("args"), Subject::Name("return")], ..Graph::default() };
    // The text of `code` is not in the model. It may change any variable that it names, or with `*` hide a built-in.
    for text in facts.texts.values() {
        if !graph.add_text(text) {
            return HashSet::new();
        }
    }
    let mut declarations = Vec::new();
    for (file, model) in &semantics.files {
        for (index, variable) in model.variables().enumerate() {
            let subject = Subject::Variable(*file, VariableId(index));
            graph.dependants.entry(Subject::Name(variable.name)).or_default().push(subject);
            declarations.push((subject, (*file, variable.declared)));
        }
        let mut walk = Walk { file: *file, model, facts, graph: &mut graph };
        model.blocks().flat_map(|(_, block)| &block.actions).for_each(|action| walk.action(action));
        model.calls().for_each(|call| walk.call(call));
    }
    declarations.extend(globals(semantics));
    let mut unstable = HashSet::new();
    while let Some(subject) = graph.unstable.pop() {
        if unstable.insert(subject) {
            graph.unstable.extend(graph.dependants.remove(&subject).into_iter().flatten());
        }
    }
    declarations.into_iter().filter(|(subject, _)| !unstable.contains(subject)).map(|(_, place)| place).collect()
}

/// The globals that are assigned in one place, which runs once.
fn globals<'a>(semantics: &Semantics<'a>) -> impl Iterator<Item = (Subject<'a>, Declaration)> {
    let mut assignments: HashMap<&str, Vec<Option<Declaration>>> = HashMap::new();
    for (file, model) in &semantics.files {
        for (_, block) in model.blocks() {
            for (name, _) in block.body.commands.iter().flat_map(Command::assignments) {
                assignments.entry(&name.text).or_default().push(block.parent.is_none().then_some((*file, name.span)));
            }
        }
    }
    let only = move |name: &&'a str| match assignments.get(name)?.as_slice() {
        &[only] => Some((Subject::Name(name), only?)),
        _ => None,
    };
    semantics.survey.globals.iter().filter_map(only)
}

impl<'a> Graph<'a> {
    /// Says whether the text is free of `*`.
    fn add_text(&mut self, text: &'a Body) -> bool {
        let mut is_local = true;
        text.for_each_body(&mut |body| {
            for command in &body.commands {
                let read = command
                    .mentions()
                    .filter_map(|object| if let Object::Name(name) = object { Some(name) } else { None });
                self.unstable.extend(
                    read.chain(command.assignments().map(|(name, _)| name)).map(|name| Subject::Name(&name.text)),
                );
                is_local &= command.assignments().all(|(_, reach)| reach == Reach::Local);
            }
        });
        is_local
    }
}

struct Walk<'a, 'w> {
    file: FileId,
    model: &'w Model<'a>,
    facts: &'w Facts,
    graph: &'w mut Graph<'a>,
}

impl<'a> Walk<'a, '_> {
    fn subject(&self, operand: &Operand) -> Option<Subject<'a>> {
        match operand.source {
            Source::Variable(variable) => Some(Subject::Variable(self.file, variable)),
            Source::Unknown => Some(Subject::Name(self.model.text(operand.span))),
            _ => None,
        }
    }

    fn give_up(&mut self, operand: &Operand) {
        match &operand.source {
            Source::List(items) => items.iter().for_each(|item| self.give_up(item)),
            _ => self.graph.unstable.extend(self.subject(operand)),
        }
    }

    /// Makes `operand` unstable if `variable` is.
    fn tie(&mut self, operand: &Operand, variable: VariableId) {
        match self.subject(operand) {
            Some(subject) => {
                self.graph.dependants.entry(Subject::Variable(self.file, variable)).or_default().push(subject)
            }
            None => self.give_up(operand),
        }
    }

    fn action(&mut self, action: &Action) {
        match action {
            Action::Assign { value, target, effect: Effect::Links, .. } => self.tie(value, *target),
            Action::Assign { value, target, effect: effect @ (Effect::Stores | Effect::LinksOrStores), .. } => {
                self.graph.unstable.push(Subject::Variable(self.file, *target));
                if *effect == Effect::LinksOrStores {
                    self.give_up(value);
                }
            }
            Action::Relink(value) | Action::Publish(value) => self.give_up(value),
            Action::Assign { effect: Effect::Copies, .. } | Action::Call(_) | Action::Mention(_) => {}
        }
    }

    fn call(&mut self, call: &Call) {
        if let Some(builtin) = call.builtin() {
            let is_unfollowed = matches!(builtin.0.action, catalog::Action::Control(_)) && call.controlled.is_empty();
            return if is_unfollowed { &call.sent } else { call.changed() }.iter().for_each(|sent| self.give_up(sent));
        }
        let block = self.model.function(&call.callee).map(|block| &self.model[block]);
        let takes_singly = |block: &&super::Block| {
            (block.parameters.len() != 1 || call.sent.len() < 2) && only_indexes_args(block.body, self.facts)
        };
        let Some(block) = block.filter(takes_singly) else {
            return call.sent.iter().for_each(|sent| self.give_up(sent));
        };
        for (index, sent) in call.sent.iter().enumerate() {
            let holder = if let Source::Variable(holder) = call.callee.source { Some(holder) } else { None };
            block
                .parameters
                .get(index)
                .copied()
                .into_iter()
                .chain(holder)
                .for_each(|variable| self.tie(sent, variable));
        }
    }
}
