//! A step of arithmetic that changes a variable, and how to write it so that it does not.

use enigma_core::diagnostic::{Diagnostic, Span};
use enigma_runtime::catalog::Id;
use enigma_syntax::tree::{Command, Ending};

use super::Inspection;
use crate::languages::enigma::model::{
    Access, Builtin, Call, Fate, Model, Operand, Origin, Role, Source, Types, Use, VariableId,
};

#[derive(Clone, Copy)]
pub struct InPlace<'a> {
    model: &'a Model<'a>,
    pub call: &'a Call,
    pub builtin: Builtin,
    pub variable: VariableId,
}

impl<'a> InPlace<'a> {
    pub fn of(model: &'a Model<'a>, call: &'a Call) -> Option<Self> {
        let builtin = call.builtin().filter(|builtin| !builtin.changes_only_items())?;
        let [Operand { source: Source::Variable(variable), .. }] = *call.changed() else { return None };
        Some(Self { model, call, builtin, variable })
    }

    /// The step that changes the variable which `mention` names.
    pub fn at(model: &'a Model<'a>, mention: &Use) -> Option<Self> {
        model
            .calls_at(mention)
            .filter_map(|call| Self::of(model, call))
            .find(|step| step.call.sent[0].span == mention.span)
    }

    pub fn span(self) -> Span {
        let step = self.model.step_of(self.call);
        step.sent[0].span.to(step.callee.span)
    }

    pub fn others(self) -> &'a [Operand] {
        &self.call.sent[1..]
    }

    /// The last of the steps in a row that change the variable, as `floor` is in `n 2 ! divide ! floor`.
    pub fn last(self) -> &'a Call {
        let next = |call: &&'a Call| match call.fate {
            Fate::Sent(next) => Some(&self.model[next]).filter(|next| next.subject.is_some()),
            _ => None,
        };
        std::iter::successors(Some(self.call), next).last().unwrap_or(self.call)
    }

    /// Whether it is written for its result. One that is cloned, or assigned to the same variable, is written for the change.
    pub fn is_formula(self) -> bool {
        let (model, last) = (self.model, self.last());
        match last.fate {
            _ if self.call.role != Role::Step || model.is_dropped(last) => false,
            Fate::Sent(next) => model[next].builtin().is_none_or(|next| next.id() != Id::Clone),
            Fate::Assigned(target) => target != self.variable,
            Fate::Yielded => model.inline_call(last.block).is_none_or(|caller| !model.is_dropped(caller)),
            _ => true,
        }
    }

    pub fn is_additive(self) -> bool {
        matches!(self.builtin.id(), Id::Add | Id::Subtract)
    }

    /// Whether it adds or subtracts 1.
    pub fn counts(self) -> bool {
        self.is_additive() && matches!(self.others(), [one] if matches!(self.model.text(one.span), "1" | "-1"))
    }

    /// Whether the variable starts as a total of this kind does: at 0 or just before, empty, or for a product at 1.
    pub fn starts_neutral(self, variable: VariableId) -> bool {
        let variable = &self.model[variable];
        let first = variable.values.first().filter(|_| variable.origin == Origin::Assignment);
        first.is_some_and(|first| match self.builtin.id() {
            Id::Multiply => self.model.text(first.span) == "1",
            Id::Add if self.model.text(first.span) == "-1" => true,
            _ => self.is_additive() && is_empty_literal(self.model, first),
        })
    }

    /// Adds what to type instead, to a diagnostic that has no hint yet.
    pub fn cured(self, Inspection { typing, program, .. }: &Inspection, diagnostic: Diagnostic) -> Diagnostic {
        let (first, name) = (&self.call.sent[0], self.model[self.variable].name);
        let has = |types| self.call.sent.iter().any(|operand| typing.of(operand) == types);
        let twin = match self.builtin.id() {
            Id::Add if has(Types::STRING) && typing.of(first).meets(Types::STRING) => Some("concat"),
            Id::Add if !has(Types::NUMBER) => None,
            _ => self.builtin.twin(),
        };
        if let Some(twin) = twin.filter(|twin| !program.declared.contains(twin)) {
            let hint = format!("`{twin}` gives the same result, and leaves `{name}` alone");
            return diagnostic.with_hint(hint).with_edits([(self.call.callee.span, twin)]);
        }
        let copy = if self.others().is_empty() { " ! clone" } else { " | temp" };
        let hint = match self.builtin.id() {
            Id::Add if twin.is_none() && typing.of(first) == Types::ANY => {
                format!("use `plus` for numbers or `concat` for strings, or work on a copy: `{name}{copy} ...`")
            }
            _ => format!("to keep `{name}` as it is, work on a copy: `{name}{copy} ...`"),
        };
        let is_safe = self.others().is_empty() || !self.needs_earlier_temp();
        diagnostic.with_hint(hint).with_edits(is_safe.then_some((first.span.after(), copy)))
    }

    /// Whether a new `|` in this command would hide a `temp` that is still to be read.
    fn needs_earlier_temp(self) -> bool {
        let commands = &self.model[self.call.block].body.commands;
        let first = commands.partition_point(|command| command.span.end <= self.span().start);
        let length = commands[first..].iter().position(|command| command.ending == Ending::Pipe);
        let until_next_pipe = commands[first..].iter().take(length.map_or(usize::MAX, |length| length + 1));
        let mut mentions = until_next_pipe.flat_map(Command::mentions);
        mentions.any(|object| object.span() != self.call.sent[0].span && self.model.text(object.span()) == "temp")
    }
}

/// Whether it is 0, `""` or `! list`.
pub fn is_empty_literal(model: &Model, operand: &Operand) -> bool {
    match operand.source {
        Source::Result(call) => {
            model[call].sent.is_empty()
                && model[call].builtin().is_some_and(|it| matches!(it.id(), Id::List | Id::Table))
        }
        _ => matches!(model.text(operand.span), "0" | "0.0" | "\"\""),
    }
}

/// The value that `mention` assigns to the variable, unless it is a literal.
pub fn computed_value<'m>(model: &'m Model, variable: VariableId, mention: &Use) -> Option<&'m Operand> {
    let Access::Assigned(index) = mention.access else { return None };
    Some(&model[variable].values[index]).filter(|value| {
        !matches!(value.source, Source::Fresh(_) | Source::String(_)) && !is_empty_literal(model, value)
    })
}
