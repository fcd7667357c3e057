//! Where a name is found and where an assignment to it goes, in statements and in the bodies of functions.

use super::heap::{Presence, Write};
use super::shape::{Callable, Kind, ObjectId, Shape};
use super::{Frame, Inference};
use crate::languages::logo_eno::ir::{Binding, InstanceId, Line, Place, SectionId, Storage, Target, VariableId};
use crate::languages::logo_eno::scopes::{Candidates, Moment};
use crate::languages::logo_eno::syntax::tree::Site;

pub struct Found {
    pub binding: Binding,
    pub shape: Shape,
    pub presence: Presence,
}

impl Found {
    fn nowhere(name: &str) -> Self {
        let binding = Binding { name: name.into(), places: Vec::new() };
        Self { binding, shape: Shape::default(), presence: Presence::Never }
    }

    /// Adds the next place to try, unless the search cannot get that far.
    fn add(&mut self, place: Place, shape: &Shape, presence: Presence) {
        if self.presence != Presence::Always && presence != Presence::Never {
            self.binding.places.push(place);
            self.shape.add(shape);
            self.presence = presence;
        }
    }
}

fn certain_if(condition: bool) -> Presence {
    if condition { Presence::Always } else { Presence::Maybe }
}

impl<'a> Inference<'a> {
    pub(super) fn find(&mut self, name: &str) -> Found {
        match self.frame.instance {
            Some(instance) => self.find_in_function(name, instance),
            None => self.find_in_statement(name, self.frame.site),
        }
    }

    fn find_in_statement(&mut self, name: &str, site: Site) -> Found {
        let mut found = Found::nowhere(name);
        for (depth, object) in self.frame.contexts.iter().enumerate().rev() {
            let (shape, presence) = self.heap.look_up(object, Some(name), self.frame.clock);
            found.add(Place::Context(depth), &shape, presence);
            if presence == Presence::Always {
                return found;
            }
        }
        let candidates = self.scopes.candidates(name, site, Moment::AtItsLine);
        self.mark_optional(&candidates);
        let procedure = |section: SectionId| self.scopes.scopes[section.0].procedure;
        for &id in &candidates.variables {
            let facts = &mut self.variables[id.0];
            if procedure(self.scopes.variables[id.0].section) != procedure(site.section) {
                facts.storage = facts.storage.max(Storage::Global);
            }
            let is_last = candidates.variables.last() == Some(&id);
            found.add(
                Place::Variable(id),
                &facts.shape_at(self.frame.clock),
                certain_if(candidates.is_certain && is_last),
            );
        }
        found
    }

    fn find_in_function(&mut self, name: &str, instance: InstanceId) -> Found {
        let mut found = Found::nowhere(name);
        let instance = self.calls.instance(instance);
        let (id, function) = (instance.function, &self.tree[instance.function]);
        let parameters = || function.parameters.iter();
        let index = parameters().position(|parameter| parameter.name == name);
        if let Some(index) = index.or_else(|| parameters().position(|it| it.second_name.as_deref() == Some(name))) {
            found.add(Place::Parameter(index), &instance.parameters[index], Presence::Always);
        }
        if name == "self" && !self.heap.receivers(id).is_empty() {
            found.add(Place::Receiver, &self.heap.receivers(id), certain_if(!self.calls.may_lack_self(id)));
        }
        if function.key.as_deref() == Some(name) {
            // It has `self` just if the running call has, so calling it tells nothing new about that.
            found.add(
                Place::Itself,
                &Kind::Function(Callable { function: id, has_self: true }).into(),
                Presence::Always,
            );
        }
        if found.presence != Presence::Always {
            self.find_outer_function(&mut found);
        }
        found
    }

    fn find_outer_function(&mut self, found: &mut Found) {
        let site = self.frame.site;
        let candidates =
            self.scopes.candidates(&found.binding.name, site, Moment::NoSoonerThan(self.frame.clock.earliest));
        let held = candidates
            .variables
            .iter()
            .fold(Shape::default(), |all, id| all.with(&self.variables[id.0].shape_at(self.frame.clock)));
        let functions = held.only(|kind| matches!(kind, Kind::Function(_)));
        if functions.is_empty() {
            return;
        }
        self.mark_optional(&candidates);
        for &id in &candidates.variables {
            let is_repeated = self.scopes.scopes[self.scopes.variables[id.0].section.0].once_with.is_none();
            self.variables[id.0].storage = if is_repeated { Storage::Captured } else { Storage::Global };
            if is_repeated {
                self.captures.entry(site).or_default().insert(id);
            }
        }
        let presence = certain_if(candidates.is_certain && functions == held);
        let place = match candidates.variables[..] {
            [variable] if presence == Presence::Always => Place::Variable(variable),
            _ => Place::IfFunction(candidates.variables),
        };
        found.add(place, &functions, presence);
    }

    fn mark_optional(&mut self, candidates: &Candidates) {
        if candidates.variables.len() > 1 || !candidates.is_certain {
            candidates.variables.iter().for_each(|id| self.variables[id.0].is_optional = true);
        }
    }

    /// Where the current statement's assignment to `name` goes.
    pub(super) fn target(&mut self, name: &str) -> Target {
        let site = self.frame.site;
        let innermost = self.frame.contexts.len().checked_sub(1);
        // Outside contexts, looking from the next line includes the variable that this statement creates.
        let line = if innermost.is_some() { site.line } else { site.line + 1 };
        let Found { binding: mut existing, presence, .. } = self.find_in_statement(name, Site { line, ..site });
        let otherwise = match innermost {
            Some(depth) if presence != Presence::Always => Place::Context(depth),
            Some(_) => existing.places[existing.places.len() - 1].clone(),
            None => existing.places[0].clone(),
        };
        existing.places.pop_if(|last| *last == otherwise);
        Target { existing, otherwise }
    }

    /// Records that `target` holds `shape` after the current statement. Unless `is_written`, it may have done so before,
    /// and be left alone.
    pub(super) fn store(&mut self, name: &'a str, target: &Target, shape: &Shape, is_written: bool) {
        let is_sure = is_written && target.existing.places.is_empty();
        for place in target.existing.places.iter().chain([&target.otherwise]) {
            match *place {
                Place::Variable(id) => self.store_variable(id, shape),
                Place::Context(depth) => {
                    let holder = self.frame.contexts[depth].clone();
                    for object in holder.objects() {
                        let write = self.write(object, &holder, is_sure, self.frame.site.line);
                        self.heap.set_slot(object, name, shape, write);
                    }
                }
                _ => {}
            }
        }
    }

    pub(super) fn store_variable(&mut self, id: VariableId, shape: &Shape) {
        let Frame { site, clock, ref contexts, .. } = self.frame;
        let once_with = |section: SectionId| self.scopes.scopes[section.0].once_with;
        let own = once_with(self.scopes.variables[id.0].section);
        let is_sure = contexts.is_empty() && own.is_some() && own == once_with(site.section);
        self.has_changed |= self.variables[id.0].assign(site.line, shape, clock, is_sure);
    }

    /// The write on `line` to `object`, which is one of `holder`. `is_sure` tells that it goes to the holder.
    pub(super) fn write(&self, object: ObjectId, holder: &Shape, is_sure: bool, line: Line) -> Write {
        let once_with = self.scopes.scopes[self.frame.site.section.0].once_with;
        let is_done =
            is_sure && once_with.is_some() && once_with == self.heap.once_with(object) && holder.objects().count() == 1;
        Write { line, earliest: self.frame.clock.earliest, done_by: is_done.then_some(line) }
    }
}
