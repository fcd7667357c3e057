//! Reads operands, and puts the object of a step where it goes.

use std::cell::Cell;

use enigma_core::Outcome;
use enigma_runtime::Value;
use enigma_runtime::globals::missing;
use enigma_runtime::scope::Scope;
use enigma_runtime::value::Repr;

use super::Frame;
use crate::step::{Creation, Destination, Further, Operand, Otherwise, Place, Variable};

/// An object. One in a slot gets an identity only if it comes to be linked.
pub enum Found<'a> {
    Slot(&'a Cell<Value>),
    Handle(Value),
}

/// Lets `work` see the handle in a slot, which it must not reach in another way meanwhile.
#[inline(always)]
pub fn inspect<T>(slot: &Cell<Value>, work: impl FnOnce(&mut Value) -> T) -> T {
    let mut handle = slot.take();
    let result = work(&mut handle);
    // Only the none that `take` left is forgotten.
    std::mem::forget(slot.replace(handle));
    result
}

/// A copy of the value of the object that `handle` stands for.
#[inline(always)]
pub fn into_copy(handle: Value) -> Value {
    if matches!(handle.repr(), Repr::Link(_) | Repr::Linked(_)) { handle.copy() } else { handle }
}

#[inline(always)]
fn is_bound(slot: &Cell<Value>) -> bool {
    inspect(slot, |handle| !matches!(handle.repr(), Repr::Unbound))
}

#[inline(always)]
fn outer(scope: &Scope, hops: u32) -> Option<&Scope> {
    (0..hops).try_fold(scope, |scope, _| scope.parent.as_deref())
}

impl Found<'_> {
    #[inline(always)]
    pub fn update<T>(&mut self, change: impl FnOnce(&mut Value) -> T) -> T {
        match self {
            Self::Slot(slot) => inspect(slot, |handle| handle.update(change)),
            Self::Handle(handle) => handle.update(change),
        }
    }

    #[inline(always)]
    pub fn into_handle(self) -> Value {
        match self {
            Self::Slot(slot) => inspect(slot, |handle| match handle.repr() {
                Repr::Link(object) => object.link(),
                _ => handle.identify().link(),
            }),
            Self::Handle(handle) => handle,
        }
    }

    /// Stores a copy of the value of `source`, unless that is this very object.
    #[inline(always)]
    fn store(mut self, source: Self) {
        let source = match (source, &self) {
            (Self::Slot(source), Self::Slot(target)) if std::ptr::eq(source, *target) => return,
            (Self::Slot(source), _) => inspect(source, |handle| handle.clone()),
            (Self::Handle(handle), _) => handle,
        };
        if let Repr::Link(object) = source.repr() {
            let is_source = |handle: &mut Value| matches!(handle.repr(), Repr::Link(target) if target.is(object));
            let is_same = match &mut self {
                Self::Slot(slot) => inspect(slot, is_source),
                Self::Handle(handle) => is_source(handle),
            };
            if is_same {
                return;
            }
        }
        let copy = into_copy(source);
        drop(self.update(|value| std::mem::replace(value, copy)));
    }
}

impl<'a> Frame<'a> {
    #[inline(always)]
    fn nearest(&self, variable: &Variable) -> Option<&'a Cell<Value>> {
        let slot = match variable.nearest? {
            Place { hops: 0, slot } => self.slot(slot),
            Place { hops, slot } => &outer(self.scope, hops)?.variables[slot.0 as usize],
        };
        is_bound(slot).then_some(slot)
    }

    #[inline(always)]
    fn further(&self, further: &Further) -> Option<Found<'a>> {
        let (mut scope, mut hops): (&'a Scope, u32) = (self.scope, 0);
        for place in &further.places {
            (scope, hops) = (outer(scope, place.hops - hops)?, place.hops);
            let slot = &scope.variables[place.slot.0 as usize];
            if is_bound(slot) {
                return Some(Found::Slot(slot));
            }
        }
        further.globals.iter().find_map(|global| global.find()).map(|object| Found::Handle(Repr::Link(object).into()))
    }

    /// The object of an operand that is neither a constant nor in its nearest place.
    #[inline(never)]
    fn distant_object(&self, operand: &Operand) -> Outcome<Found<'a>> {
        let further = match operand {
            Operand::Constant(value) => return Ok(Found::Handle(value.clone())),
            Operand::Closure(function) => return Ok(Found::Handle(function.closure(self.scope))),
            Operand::Variable(variable) | Operand::Spent(variable) => &variable.further,
        };
        Ok(match (self.further(further), further.otherwise) {
            (Some(found), _) => found,
            (None, Otherwise::Builtin(builtin)) => Found::Handle(Value::builtin(builtin)),
            (None, Otherwise::Predefined(predefined)) => Found::Handle(predefined.get(self.scope.names.file())),
            (None, Otherwise::Exit(Place { hops, slot })) => {
                let target = outer(self.scope, hops).map(|scope| &scope.variables[slot.0 as usize]);
                Found::Handle(target.map_or(Value::NONE, |slot| inspect(slot, |exit| exit.clone())))
            }
            (None, Otherwise::NewNone(slot)) => {
                self.slot(slot).set(Value::NONE);
                Found::Slot(self.slot(slot))
            }
            (None, Otherwise::Missing) => return Err(self.placed(missing(&further.name), further.location)),
        })
    }

    #[inline(always)]
    pub(super) fn object(&self, operand: &Operand) -> Outcome<Found<'a>> {
        let near = match operand {
            Operand::Constant(value) => Some(Found::Handle(value.clone())),
            Operand::Variable(variable) => self.nearest(variable).map(Found::Slot),
            Operand::Spent(variable) => self.nearest(variable).map(|slot| Found::Handle(slot.replace(Value::UNBOUND))),
            Operand::Closure(_) => None,
        };
        near.map_or_else(|| self.distant_object(operand), Ok)
    }

    /// The value of an operand, for reading at once. Its items may be linked.
    #[inline(always)]
    pub(super) fn value(&self, operand: &Operand) -> Outcome<Value> {
        let peek = |handle: &mut Value| match handle.repr() {
            Repr::Link(object) => object.peek(),
            _ => handle.clone(),
        };
        Ok(match self.object(operand)? {
            Found::Slot(slot) => inspect(slot, peek),
            Found::Handle(handle) if matches!(handle.repr(), Repr::Link(_)) => handle.peek(),
            Found::Handle(value) => value,
        })
    }

    #[inline(always)]
    pub(super) fn copy(&self, operand: &Operand) -> Outcome<Value> {
        Ok(into_copy(self.value(operand)?))
    }

    #[inline(never)]
    pub(super) fn handle(&self, operand: &Operand) -> Outcome<Value> {
        Ok(self.object(operand)?.into_handle())
    }

    #[inline(never)]
    pub(super) fn truth(&self, operand: &Operand) -> Outcome<bool> {
        Ok(self.value(operand)?.is_true())
    }

    /// Fails for the first operand that does not exist.
    #[inline(always)]
    pub(super) fn look_up(&self, operands: &[Operand]) -> Outcome {
        let mut variables =
            operands.iter().filter(|operand| matches!(operand, Operand::Variable(_) | Operand::Spent(_)));
        variables.try_for_each(|operand| self.object(operand).map(drop))
    }

    #[inline(always)]
    pub(super) fn deliver(&self, handle: Value, destination: &Destination) {
        match destination {
            Destination::Nowhere => {}
            Destination::Link(slot) => self.slot(*slot).set(handle),
            Destination::Copy(slot) => self.slot(*slot).set(into_copy(handle)),
            Destination::Assign(variable, creation) => self.assign_handle(handle, variable, creation),
        }
    }

    #[inline(always)]
    pub(super) fn deliver_found(&self, found: Found<'a>, destination: &Destination) {
        match (found, destination) {
            (Found::Handle(handle), _) => self.deliver(handle, destination),
            (Found::Slot(_), Destination::Nowhere) => {}
            (Found::Slot(slot), _) => self.deliver_slot(slot, destination),
        }
    }

    #[inline(never)]
    fn deliver_slot(&self, source: &'a Cell<Value>, destination: &Destination) {
        match destination {
            Destination::Nowhere => {}
            Destination::Link(slot) => self.slot(*slot).set(Found::Slot(source).into_handle()),
            Destination::Copy(slot) => self.slot(*slot).set(inspect(source, |handle| handle.copy())),
            Destination::Assign(variable, creation) => self.assign(Found::Slot(source), variable, creation),
        }
    }

    #[inline(never)]
    fn assign_handle(&self, handle: Value, variable: &Variable, creation: &Creation) {
        self.assign(Found::Handle(handle), variable, creation);
    }

    #[inline(always)]
    fn assign(&self, source: Found<'a>, variable: &Variable, creation: &Creation) {
        match (self.nearest(variable).map(Found::Slot).or_else(|| self.further(&variable.further)), creation) {
            (Some(target), _) => target.store(source),
            (None, Creation::Local(slot)) => self.slot(*slot).set(source.into_handle()),
            (None, Creation::Global(global)) => global.bind(&source.into_handle().into_object()),
            (None, Creation::Overwrite(predefined)) => predefined.set_unforeseen(source.into_handle().copy()),
        }
    }
}
