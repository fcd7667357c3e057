//! What is known about lists and objects: what they may hold, and which slots an object is sure to have by when.
//! Nothing ever removes a slot.

use std::collections::{BTreeMap, BTreeSet};

use enigma_core::stack;
use enigma_logo_eno::Relation;

use super::clock::Clock;
use super::shape::{Kind, ListId, ObjectId, Shape};
use crate::languages::logo_eno::ir::{FunctionId, Line, SectionId};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Presence {
    Never,
    Maybe,
    Always,
}

/// One statement's write to the objects of one [`ObjectId`].
#[derive(Clone, Copy)]
pub struct Write {
    pub line: Line,
    pub earliest: Line,
    /// The time after which every one of these objects has had the write.
    pub done_by: Option<Line>,
}

/// The statements that write one slot or relation, by line.
#[derive(Default)]
struct Writes {
    /// Once a write is in doubt it stays so, which lets the inference settle.
    done_by: BTreeMap<Line, Option<Line>>,
    earliest: Option<Line>,
    soonest_done: Option<Line>,
}

impl Writes {
    /// Gives whether this is news.
    fn add(&mut self, write: Write) -> bool {
        let before = (self.done_by.get(&write.line).copied(), self.earliest);
        let done_by = before.0.map_or(write.done_by, |known| known.filter(|_| known == write.done_by));
        self.done_by.insert(write.line, done_by);
        self.earliest = Some(self.earliest.map_or(write.earliest, |known| known.min(write.earliest)));
        self.soonest_done = match before.0 {
            Some(known) if known != done_by => self.done_by.values().flatten().copied().min(),
            _ => self.soonest_done.into_iter().chain(done_by).min(),
        };
        before != (Some(done_by), self.earliest)
    }

    fn presence(&self, clock: Clock) -> Presence {
        match self.earliest {
            _ if self.soonest_done.is_some_and(|line| line < clock.earliest) => Presence::Always,
            Some(line) if line < clock.horizon => Presence::Maybe,
            _ => Presence::Never,
        }
    }
}

#[derive(Default)]
struct Object<'a> {
    /// If only one such object is ever made: the `once_with` of its section.
    once_with: Option<SectionId>,
    slots: BTreeMap<&'a str, (Shape, Writes)>,
    /// By [`Relation`]: what each word may name.
    related: [(Vec<Shape>, Writes); 2],
}

#[derive(Default)]
pub struct Heap<'a> {
    lists: BTreeMap<ListId, Shape>,
    objects: BTreeMap<ObjectId, Object<'a>>,
    /// What `self` may be in each function.
    receivers: BTreeMap<FunctionId, Shape>,
    /// Something was learnt since this was last cleared.
    pub has_changed: bool,
}

impl<'a> Heap<'a> {
    pub fn add_list(&mut self, list: ListId, items: &Shape) -> Shape {
        self.has_changed |= self.lists.entry(list).or_default().add(items);
        Kind::List(list).into()
    }

    pub fn items(&self, holder: &Shape) -> Shape {
        holder.lists().fold(Shape::default(), |all, list| all.with(&self.lists[&list]))
    }

    pub fn add_object(&mut self, object: ObjectId, once_with: Option<SectionId>) -> Shape {
        self.objects.entry(object).or_default().once_with = once_with;
        Kind::Object(object).into()
    }

    pub fn once_with(&self, object: ObjectId) -> Option<SectionId> {
        self.objects[&object].once_with
    }

    pub fn receivers(&self, function: FunctionId) -> Shape {
        self.receivers.get(&function).cloned().unwrap_or_default()
    }

    pub fn set_slot(&mut self, object: ObjectId, name: &'a str, value: &Shape, write: Write) {
        let (shape, writes) = self.objects.entry(object).or_default().slots.entry(name).or_default();
        self.has_changed |= shape.add(value) | writes.add(write);
    }

    pub fn relate(&mut self, object: ObjectId, relation: Relation, named: &[Shape], write: Write) {
        self.set_slot(object, relation.key(), &Kind::Text.into(), write);
        let (shapes, writes) = &mut self.objects.entry(object).or_default().related[relation as usize];
        shapes.resize(shapes.len().max(named.len()), Shape::default());
        self.has_changed |= writes.add(write);
        shapes.iter_mut().zip(named).for_each(|(shape, named)| self.has_changed |= shape.add(named));
    }

    /// What the objects in `holder` may find under `name`, and whether they do. With no name they find nothing.
    pub fn look_up(&mut self, holder: &Shape, name: Option<&str>, clock: Clock) -> (Shape, Presence) {
        let mut found = Shape::default();
        let Some(name) = name else { return (found, Presence::Never) };
        let mut is_possible = false;
        let mut pending: Vec<_> = holder.objects().map(|object| (object, object)).collect();
        let mut tried: BTreeSet<_> = pending.iter().copied().collect();
        while let Some((id, receiver)) = pending.pop() {
            let object = &self.objects[&id];
            let own = object.slots.get(name).map(|(shape, writes)| (shape, writes.presence(clock)));
            if let Some((shape, presence)) = own.filter(|(_, presence)| *presence != Presence::Never) {
                is_possible = true;
                found.add(&shape.with_self());
                for callable in shape.functions() {
                    let receivers = self.receivers.entry(callable.function).or_default();
                    self.has_changed |= receivers.add(&Kind::Object(receiver).into());
                }
                if presence == Presence::Always {
                    continue;
                }
            }
            let [prototypes, components] =
                object.related.each_ref().map(|(named, _)| named.iter().flat_map(Shape::objects));
            let next = prototypes.map(|other| (other, receiver)).chain(components.map(|other| (other, other)));
            pending.extend(next.filter(|pair| tried.insert(*pair)));
        }
        let mut known = BTreeMap::new();
        let presence = match is_possible {
            false => Presence::Never,
            true if holder.objects().all(|object| self.always_finds(object, name, clock, &mut known)) => {
                Presence::Always
            }
            true => Presence::Maybe,
        };
        (found, presence)
    }

    fn always_finds(&self, id: ObjectId, name: &str, clock: Clock, known: &mut BTreeMap<ObjectId, bool>) -> bool {
        if let Some(&answer) = known.get(&id) {
            return answer;
        }
        known.insert(id, false);
        let object = &self.objects[&id];
        // A second write could replace a relation with one that lacks the slot.
        let is_settled = |writes: &Writes| writes.done_by.len() == 1 && writes.presence(clock) == Presence::Always;
        let mut named = object.related.iter().filter(|(_, writes)| is_settled(writes)).flat_map(|(named, _)| named);
        let answer = object.slots.get(name).is_some_and(|(_, writes)| writes.presence(clock) == Presence::Always)
            || named.any(|other| {
                other.is_all_objects()
                    && other.objects().all(|other| stack::with_room(|| self.always_finds(other, name, clock, known)))
            });
        known.insert(id, answer);
        answer
    }
}
