//! Shows Enigma's values to the collector of cycles.
//!
//! No list can contain itself, so every cycle passes through a closure, and each closure that holds anything is a suspect.
//! Typed data needs no tracing, since the compiler keeps as `Value`s all that could lie on a cycle.

use std::rc::Rc;

use enigma_core::cycles::{Extent, Mark, Reference, Suspects, Tracer};

use crate::code::Code;
use crate::scope::Scope;
use crate::typed::Loan;
use crate::value::{Repr, Value};

/// Bounds the recursion of [`follow_items`].
const DEEPEST_PART: usize = 32;

thread_local! {
    static SUSPECTS: Suspects<Value> = const { Suspects::none() };
}

#[inline(never)]
pub fn suspect(code: &Rc<Code>) {
    SUSPECTS.with(|suspects| suspects.add(code, collect));
}

fn collect(extent: Extent) {
    SUSPECTS.with(|suspects| suspects.collect(extent));
}

/// The address and the owners of the storage of a value that can hold others.
#[inline(always)]
fn storage(value: &Value) -> Option<(usize, usize)> {
    fn counted<T>(storage: &Rc<T>) -> (usize, usize) {
        (Rc::as_ptr(storage).addr(), Rc::strong_count(storage))
    }
    Some(match value.repr() {
        Repr::Code(code) => counted(code),
        Repr::Scope(scope) => counted(scope),
        Repr::Table(table) => counted(table),
        Repr::Backing(list) => counted(list),
        Repr::ListDraft(draft) => counted(draft),
        Repr::TableDraft(draft) => counted(draft),
        Repr::Keys(draft) => counted(draft),
        Repr::Items(items) | Repr::Linked(items) => (items.address(), items.owners()),
        Repr::Link(object) => (object.address(), object.owners()),
        _ => return None,
    })
}

/// `depth` counts the lists and tables around `value` that are being traced as parts of their owner.
#[inline(always)]
fn follow(value: &Value, depth: usize, tracer: &mut Tracer<Value>) {
    if value.owns_memory() { follow_storage(value, depth, tracer) } else { tracer.follow(None) }
}

/// A list or table with one owner lives and dies with that, so it needs no place of its own in the tracer's graph.
#[inline(never)]
fn follow_storage(value: &Value, depth: usize, tracer: &mut Tracer<Value>) {
    match (storage(value), value.repr()) {
        (None, _) => tracer.follow(None),
        (Some((_, 1)), Repr::Items(_) | Repr::Linked(_) | Repr::Table(_)) if depth < DEEPEST_PART => {
            tracer.follow(None);
            follow_items(value, depth + 1, tracer);
        }
        _ => tracer.follow_own(value),
    }
}

#[inline(never)]
fn follow_items(collection: &Value, depth: usize, tracer: &mut Tracer<Value>) {
    match collection.repr() {
        Repr::Items(items) | Repr::Linked(items) => items.iter().for_each(|item| follow(item, depth, tracer)),
        Repr::Table(table) => table.iter().for_each(|(_, value)| follow(value, depth, tracer)),
        _ => {}
    }
}

fn follow_scope(scope: Option<&Rc<Scope>>, tracer: &mut Tracer<Value>) {
    tracer.follow(scope.map(Scope::captured));
}

impl Reference for Value {
    type Suspect = Code;

    fn of_suspect(code: Rc<Code>) -> Self {
        Repr::Code(code).into()
    }

    #[inline(always)]
    fn owners(&self) -> usize {
        storage(self).map_or(0, |(_, owners)| owners)
    }

    #[inline(always)]
    fn address(&self) -> usize {
        storage(self).map_or(0, |(address, _)| address)
    }

    #[inline(always)]
    fn mark(&self) -> Option<&Mark> {
        match self.repr() {
            Repr::Code(code) => Some(&code.mark),
            Repr::Scope(scope) => Some(&scope.mark),
            _ => None,
        }
    }

    /// A value that is being updated is out of its object, so what it holds looks held from outside, as it should.
    fn trace(&self, tracer: &mut Tracer<Self>) {
        let mut follow_held = |value: &Self| follow(value, 0, tracer);
        match self.repr() {
            Repr::Code(code) => {
                code.captured.iter().for_each(follow_held);
                follow_scope(code.surroundings.as_ref(), tracer);
            }
            Repr::Scope(scope) => {
                scope.variables.iter().for_each(|variable| follow_held(&Loan::of(variable)));
                follow_scope(scope.parent.as_ref(), tracer);
            }
            Repr::Link(object) => follow_held(&object.lend()),
            Repr::Backing(list) => follow_held(list),
            Repr::ListDraft(draft) => draft.for_each_held(&mut follow_held),
            Repr::TableDraft(draft) => draft.for_each_held(&mut follow_held),
            Repr::Keys(draft) => draft.for_each_held(&mut follow_held),
            _ => follow_items(self, 0, tracer),
        }
    }

    fn release(&self) {
        match self.repr() {
            Repr::Link(object) => object.set(Self::NONE),
            Repr::Scope(scope) => scope.variables.iter().for_each(|variable| variable.set(Self::UNBOUND)),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Object;
    use crate::code::Block;

    static BLOCK: Block = Block { text: "", entry: |_, _| Ok(Value::NONE) };

    /// An object that holds a list with a closure that has captured the object, and `witness`.
    fn cycle(witness: &Object) -> Object {
        let object = Object::default();
        object.set(Value::list([Code::closure(&BLOCK, [object.link(), witness.link()], None)]));
        object
    }

    #[test]
    fn frees_the_cycles_that_nothing_holds_and_only_those() {
        let witness = Object::new(Value::int(7));
        let kept = cycle(&witness);
        drop(cycle(&witness));
        collect(Extent::Young);
        assert_eq!((witness.owners(), witness.get().as_int(), kept.get().length()), (2, Some(7), Some(1)));
        drop(kept);
        collect(Extent::Whole);
        assert_eq!(witness.owners(), 1);
    }

    #[test]
    fn sees_through_drafts() {
        let witness = Object::default();
        let list: Value = (0..1000).map(Value::int).collect();
        let mut table = crate::builtins::collections::table(&[]).unwrap();
        (0..1000).for_each(|key| table.set_entry(&Value::int(key), Value::NONE).unwrap());
        let cycle = || {
            let (object, mut list, mut table) = (Object::default(), list.clone(), table.clone());
            list.push(Code::closure(&BLOCK, [object.link(), witness.link()], None));
            table.set_entry(&Value::int(0), list);
            object.set(Value::list([table.keys().unwrap(), table]));
            object
        };
        let kept = cycle();
        drop(cycle());
        collect(Extent::Whole);
        assert_eq!((witness.owners(), kept.get().length()), (2, Some(2)));
    }
}
