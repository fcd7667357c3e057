//! Decides which lists, tables and functions must be `Value`s, and follows up on those that escape.

use super::types::{BOXED, Type};
use super::{Cause, Exposure, Flow, Heap, Purpose, SetId, ShapeId};
use crate::languages::enigma::ir::{Expr, Program, Storage, Target, Var, components};

/// A shape or a set of functions.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Part {
    Shape(ShapeId),
    Set(SetId),
}

impl Heap {
    pub fn parts(&self, held: Type) -> impl Iterator<Item = Part> {
        let shapes = held.list.into_iter().chain(held.table).map(|id| Part::Shape(self.shape_id(id)));
        shapes.chain(held.code.map(|id| Part::Set(self.set_id(id))))
    }

    pub fn exposure(&self, part: Part) -> Exposure {
        match part {
            Part::Shape(id) => self.shape(id).exposure,
            Part::Set(id) => self.set(id).exposure,
        }
    }

    /// The variables that the closures of a set hold.
    pub fn environments(&self, program: &Program, id: SetId) -> Vec<Var> {
        let closures = self
            .set(id)
            .targets
            .iter()
            .filter_map(|target| if let Target::Closure(closure) = target { Some(*closure) } else { None });
        closures.flat_map(|closure| program[closure].environment.iter().copied()).collect()
    }

    /// The groups of parts that hold one another, among those that pass `is_counted`.
    pub fn cycles(
        &self,
        program: &Program,
        held: impl Fn(Var) -> Type,
        is_counted: impl Fn(Part) -> bool,
    ) -> Vec<Vec<Part>> {
        let all = self.shape_ids().into_iter().map(Part::Shape).chain(self.set_ids().into_iter().map(Part::Set));
        let parts: Vec<Part> = all.filter(|&part| self.exposure(part) == Exposure::Typed && is_counted(part)).collect();
        let successors = |&part: &Part| {
            let inside: Vec<Type> = match part {
                Part::Shape(id) => self.slots_of(id).into_iter().map(|slot| self.held(slot)).collect(),
                Part::Set(id) => self.environments(program, id).into_iter().map(&held).collect(),
            };
            inside
                .into_iter()
                .flat_map(|held| self.parts(held))
                .filter_map(|inner| parts.binary_search(&inner).ok())
                .collect()
        };
        let cycles = components(&parts.iter().map(successors).collect::<Vec<_>>())
            .into_iter()
            .filter(|(_, is_cyclic)| *is_cyclic);
        cycles.map(|(members, _)| members.into_iter().map(|member| parts[member]).collect()).collect()
    }
}

impl Flow {
    /// What is inside a value is as exposed as that is.
    pub(super) fn spread_exposure(&mut self, program: &Program) {
        for id in self.heap.shape_ids() {
            let exposure = self.heap.shape(id).exposure;
            self.heap.slots_of(id).into_iter().for_each(|slot| self.heap.expose(self.heap.held(slot), exposure));
        }
        for id in self.heap.set_ids() {
            let set = self.heap.set(id).clone();
            if set.exposure == Exposure::Typed {
                continue;
            }
            for var in self.heap.environments(program, id) {
                self.heap.expose(self.held(var), Exposure::Boxed);
                self.heap.hold(self.slot(var), Type::of(if program.is_shared(var) { BOXED } else { 0 }));
            }
            if set.exposure == Exposure::Escaped {
                self.note_escaped_code();
                set.targets.into_iter().for_each(|target| self.call_from_unknown(program, target));
            }
        }
    }

    fn call_from_unknown(&mut self, program: &Program, target: Target) {
        let Target::Closure(closure) = target else { return };
        let (closure, function) = (&program[closure], &program[program[closure].function]);
        if self.purpose == Purpose::Representation && !closure.escapes {
            return;
        }
        let sent = closure.header_length + usize::from(closure.takes_args);
        function.parameters[..sent].iter().for_each(|parameter| self.share_with_unknown(*parameter));
        if let Some((result, last)) = function.result().zip(function.body.last()) {
            self.escape_argument(program, result, &last.place);
        }
    }

    /// Boxes whatever meets another kind of value, and the cycles that Rust's types or the collector could not follow.
    pub(super) fn box_what_has_no_type(&mut self, program: &Program) {
        let mut mixed: Vec<Type> = self.heap.slots.iter().map(|slot| slot.held).collect();
        program.each_statement(|statement| {
            statement.each_part(&mut |part| {
                mixed.extend(if let Expr::Op(operation) = part { Some(operation.held.get()) } else { None })
            })
        });
        mixed.into_iter().filter(|held| held.is_mixed()).for_each(|held| self.heap.expose(held, Exposure::Boxed));

        for id in self.heap.shape_ids() {
            if self.heap.shape(id).fields.is_empty() {
                self.heap.items(id, &self.heap.shape(id).site.clone(), Cause::UsedWhole);
            }
        }
        let holds = |id: SetId, storage| {
            self.heap.environments(program, id).into_iter().any(|var| program[var].storage == storage)
        };
        let is_collection = |part| matches!(part, Part::Shape(id) if self.heap.shape(id).items.is_some());
        let mut boxed = self.heap.cycles(program, |var| self.held(var), is_collection).concat();
        let in_cycles = self.heap.cycles(program, |var| self.held(var), |_| true).concat();
        boxed.extend(in_cycles.into_iter().filter(|part| matches!(*part, Part::Set(id) if holds(id, Storage::Object))));
        boxed.extend(self.heap.set_ids().into_iter().filter(|&id| holds(id, Storage::Scope)).map(Part::Set));
        for part in boxed {
            let held = match part {
                Part::Shape(id) => Type { list: Some(id), ..Type::NOTHING },
                Part::Set(id) => Type { code: Some(id), ..Type::NOTHING },
            };
            self.heap.expose(held, Exposure::Boxed);
        }
    }
}
