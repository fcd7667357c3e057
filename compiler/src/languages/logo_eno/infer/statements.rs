//! Lowers the statements of a section.

use super::Inference;
use super::calls::Unit;
use super::expression::{Operands, Typed};
use super::heap::{Presence, Write};
use super::shape::{Kind, ListId, ObjectId, Shape};
use crate::languages::logo_eno::ir::{Arguments, Binding, Expression, Place, SectionId, Statement, Target};
use crate::languages::logo_eno::syntax::tree::{self, Action, Content, Entry, Related, Setting, Title, Token};

impl<'a> Inference<'a> {
    pub(super) fn statement(
        &mut self,
        section: SectionId,
        statement: &'a tree::Statement,
        lowered: &mut Vec<Statement>,
    ) {
        let line = statement.line;
        self.move_to(section, line);
        let statement = match &statement.action {
            Action::Assign(name, content) => self.assign(name, content),
            Action::Say(content) => Statement::Say(self.content(content).expression, line),
            Action::Ask { prompt, name } => {
                lowered.extend(prompt.iter().map(|prompt| Statement::Say(self.formula(prompt).expression, line)));
                let target = self.target(name);
                self.store(name, &target, &Shape::from_iter([Kind::Number, Kind::Text]), true);
                Statement::Assign(target, Expression::Ask(line))
            }
            Action::Call { name, operands, .. } => self.call_procedure(name, operands),
            Action::Fieldset { key, entries } => self.fieldset(key, entries),
            Action::Relate(related) => {
                let holder = self.frame.contexts.last().cloned().unwrap_or_default();
                let writes: Vec<_> = holder.objects().map(|it| (it, self.write(it, &holder, true, line))).collect();
                self.relate(related, &writes)
            }
            Action::Context { name, body } => {
                let found = self.find(name);
                let mut inside = Vec::new();
                self.frame.contexts.push(found.shape);
                body.iter().for_each(|statement| self.statement(section, statement, &mut inside));
                self.frame.contexts.pop();
                Statement::Context { object: Expression::Entered(found.binding, line), body: inside }
            }
        };
        lowered.push(statement);
    }

    fn assign(&mut self, name: &'a str, content: &'a Content) -> Statement {
        let target = self.target(name);
        if let (Place::Variable(id), []) = (&target.otherwise, &target.existing.places[..])
            && content.words().filter(|word| *word == name).count() == 1
        {
            self.frame.replaced = Some((name, *id));
        }
        let value = self.content(content);
        self.frame.replaced = None;
        self.store(name, &target, &value.shape, true);
        Statement::Assign(target, value.expression)
    }

    fn content(&mut self, content: &'a Content) -> Typed {
        match content {
            Content::Single(formula) => self.formula(formula),
            Content::List(items) => {
                let (expressions, shapes) = Typed::unzip(items.iter().map(|item| self.formula(item)));
                let items = shapes.iter().fold(Shape::default(), Shape::with);
                let shape = self.heap.add_list(ListId(self.frame.site.line), &items);
                Typed { expression: Expression::List(expressions), shape }
            }
        }
    }

    fn call_procedure(&mut self, name: &str, operands: &'a [Token]) -> Statement {
        let line = self.frame.site.line;
        let procedure = self.scopes.callees[&line];
        let count =
            if let Title::Procedure { parameters, .. } = &self.tree[procedure].title { parameters.len() } else { 0 };
        let (arguments, shapes) = match self.read_operands(name, operands, count, line) {
            Operands::Known(operands) => {
                let (expressions, shapes) = Typed::unzip(operands);
                (Arguments::Known(expressions), shapes)
            }
            Operands::Read(reading, shapes) => (Arguments::Read(reading), shapes),
            Operands::Fail(failure) => return Statement::Fail(failure),
        };
        for (&parameter, shape) in self.scopes.scopes[procedure.0].variables.iter().zip(&shapes) {
            self.store_variable(parameter, shape);
        }
        self.calls.reach(Unit::Procedure(procedure), self.frame.clock.earliest);
        Statement::Call { procedure, arguments, line }
    }

    fn fieldset(&mut self, key: &'a str, entries: &'a [Entry]) -> Statement {
        let line = self.frame.site.line;
        let scope = &self.scopes.scopes[self.frame.site.section.0];
        let found = self.find(key);
        let mut holder = found.shape.only(|kind| matches!(kind, Kind::Object(_)));
        let object = if found.presence == Presence::Always && found.shape.is_all_objects() {
            Expression::Entered(found.binding, line)
        } else {
            let fresh = self.heap.add_object(ObjectId::Fresh(line), scope.once_with);
            let target = self.target(key);
            let is_new = holder.is_empty();
            holder.add(&fresh);
            self.store(key, &target, &holder, is_new);
            Expression::ObjectOrNew(found.binding, target)
        };
        // An object that nothing can reach until its entries are in has them for all time.
        let is_private = self.frame.contexts.is_empty() && entries.iter().all(|entry| !entry.words().contains(&key));
        let hoisted = scope.hoisted.binary_search_by_key(&line, |it| it.line).map(|index| &scope.hoisted[index]);
        let is_born_full = |object| match object {
            ObjectId::Fresh(own) => is_private && own == line,
            ObjectId::Hoisted(own) => is_private && own == line && hoisted.is_ok_and(|hoisted| hoisted.is_untouched),
        };
        let mut body = Vec::new();
        for entry in entries {
            self.set_clock(entry.line);
            let write = |object| match self.write(object, &holder, true, entry.line) {
                write if is_born_full(object) => (object, Write { done_by: Some(0), ..write }),
                write => (object, write),
            };
            let writes: Vec<_> = holder.objects().map(write).collect();
            body.push(self.entry(&entry.setting, &writes));
        }
        Statement::Context { object, body }
    }

    fn entry(&mut self, setting: &'a Setting, writes: &[(ObjectId, Write)]) -> Statement {
        match setting {
            Setting::Slot(name, formula) => {
                let value = self.formula(formula);
                writes.iter().for_each(|&(object, write)| self.heap.set_slot(object, name, &value.shape, write));
                let existing = Binding { name: name.clone(), places: Vec::new() };
                let otherwise = Place::Context(self.frame.contexts.len());
                Statement::Assign(Target { existing, otherwise }, value.expression)
            }
            Setting::Relate(related) => self.relate(related, writes),
        }
    }

    fn relate(&mut self, related: &Related, writes: &[(ObjectId, Write)]) -> Statement {
        let (mut named, mut shapes) = (Vec::new(), Vec::new());
        for word in &related.words {
            let found = self.find(word);
            let unknown = if found.presence == Presence::Always { Shape::default() } else { Kind::Text.into() };
            shapes.push(found.shape.with(&unknown));
            named.extend((found.presence != Presence::Never).then_some(found.binding));
        }
        writes.iter().for_each(|&(object, write)| self.heap.relate(object, related.relation, &shapes, write));
        Statement::Relate { relation: related.relation, written: related.written.clone(), named }
    }
}
