//! The types that a variable is seen to get. The checker wants proof; a reader is better served by what is likely.

use std::collections::HashSet;
use std::ops::BitOr;

use enigma_runtime::catalog::Id;

use crate::languages::enigma::model::{
    Action, BlockId, Call, Model, Operand, Origin, Role, Source, Types, Typing, VariableId,
};

pub fn of(model: &Model, variable: VariableId) -> Types {
    let mut search = Search::new(model);
    let names = model.variable_ids().filter(|&other| model[other].first_name == model[variable].first_name);
    union(names.map(|name| search.variable(name))).unwrap_or(Types::ANY)
}

pub fn of_operand(model: &Model, operand: &Operand) -> Types {
    Search::new(model).operand(operand).unwrap_or(Types::ANY)
}

/// Each answer goes into one union, so what has been visited adds nothing.
struct Search<'a> {
    model: &'a Model<'a>,
    typing: Typing<'a>,
    variables: HashSet<VariableId>,
    blocks: HashSet<BlockId>,
}

fn union(parts: impl Iterator<Item = Option<Types>>) -> Option<Types> {
    parts.flatten().reduce(Types::bitor)
}

/// What the known callers send for a parameter.
pub fn sent_for<'a>(model: &'a Model, parameter: VariableId) -> impl Iterator<Item = &'a Operand> {
    let bindings = model[model[parameter].home].callers.iter().flat_map(|&call| model.bindings(&model[call]));
    bindings.filter(move |(_, bound)| *bound == parameter).map(|(sent, _)| sent)
}

impl<'a> Search<'a> {
    fn new(model: &'a Model<'a>) -> Self {
        Self { model, typing: Typing::infer(model), variables: HashSet::new(), blocks: HashSet::new() }
    }

    fn variable(&mut self, id: VariableId) -> Option<Types> {
        let model = self.model;
        self.variables.insert(id).then_some(())?;
        if model[id].origin == Origin::Parameter && sent_for(model, id).next().is_none() {
            return Some(Types::ANY);
        }
        let sent = (model[id].origin == Origin::Parameter).then(|| sent_for(model, id)).into_iter().flatten();
        union(model[id].values.iter().chain(sent).map(|value| self.operand(value)))
    }

    fn operand(&mut self, operand: &Operand) -> Option<Types> {
        let model = self.model;
        match operand.source {
            Source::Variable(variable) => self.variable(variable),
            Source::Result(call) => match (model[call].builtin(), &*model[call].sent) {
                (None, _) => self.result(&model[call]),
                (Some(builtin), [first, _, ..]) if builtin.keeps_type() => self.operand(first),
                (Some(builtin), [_, _, _]) if builtin.id() == Id::If => self.branches(&model[call]),
                (Some(builtin), sent) if builtin.id() == Id::Cond && sent.len() % 2 == 1 => self.branches(&model[call]),
                (Some(builtin), sent) => match self.typing.of(operand) {
                    types if types == builtin.result(None) => Some(builtin.result(Some(sent.len()))),
                    types => Some(types),
                },
            },
            _ => Some(self.typing.of(operand)),
        }
    }

    fn branches(&mut self, choice: &Call) -> Option<Types> {
        let model = self.model;
        let made = choice.controlled.iter().map(|&call| &model[call]);
        union(made.filter(|call| call.role == Role::Branch).map(|call| self.result(call)))
    }

    fn result(&mut self, call: &Call) -> Option<Types> {
        let model = self.model;
        let Some(function) = model.function(&call.callee) else { return Some(Types::ANY) };
        self.blocks.insert(function).then_some(())?;
        let returned = model[function].actions.iter().filter_map(|action| match action {
            Action::Relink(value) => Some(value),
            _ => None,
        });
        let is_left_by = |call: &&Call| {
            call.builtin().is_some_and(|builtin| builtin.id() == Id::Leave)
                && model.function_around(call.block) == function
        };
        let left = model[function].body.may_be_left().then(|| model.calls().filter(is_left_by)).into_iter().flatten();
        let left: Vec<_> = left
            .map(|call| match &*call.sent {
                [] => Some(Types::NONE),
                [only] => self.operand(only),
                _ => Some(Types::LIST),
            })
            .collect();
        let none = model[function].first_return_assignment.is_none() && left.is_empty();
        union(returned.map(|value| self.operand(value)).chain(left).chain([none.then_some(Types::NONE)]))
    }
}
