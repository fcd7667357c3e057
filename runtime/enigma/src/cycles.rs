//! Frees closures that keep one another, or themselves, alive.
//!
//! No list can contain itself, so every cycle passes through a closure. From time to time the collector walks what the
//! live closures reach, and counts the references that it meets. Whatever has more owners than that is held from
//! outside, and so is all that it reaches. The rest is garbage, and emptying its variables lets the counts free it.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::mem::ManuallyDrop;
use std::ops::Range;
use std::rc::{Rc, Weak};

use crate::code::Code;
use crate::scope::Scope;
use crate::value::{Repr, Value};

/// The fewest closures made between two collections.
const LEAST_INTERVAL: usize = 1024;

thread_local! {
    static WATCHED: ManuallyDrop<RefCell<Vec<Weak<Code>>>> = const { ManuallyDrop::new(RefCell::new(Vec::new())) };
    static COLLECT_AT: Cell<usize> = const { Cell::new(LEAST_INTERVAL) };
}

pub fn watch(code: &Rc<Code>) {
    let count = WATCHED.with(|watched| {
        let mut watched = watched.borrow_mut();
        // Most closures die young, and then the last one's place can be used again.
        watched.pop_if(|last| last.strong_count() == 0);
        watched.push(Rc::downgrade(code));
        watched.len()
    });
    if count >= COLLECT_AT.get() {
        collect();
    }
}

struct Node {
    value: Value,
    /// The owners that the walk has not met.
    unexplained: usize,
    /// Its part of [`Graph::children`].
    children: Range<usize>,
}

#[derive(Default)]
struct Graph {
    nodes: Vec<Node>,
    children: Vec<usize>,
    positions: HashMap<usize, usize, foldhash::fast::FixedState>,
    steps: usize,
}

#[cold]
fn collect() {
    let mut watched = WATCHED.with(|watched| watched.take());
    let mut graph = Graph::default();
    for code in watched.iter().filter_map(Weak::upgrade) {
        graph.position(Repr::Code(code).into());
    }
    graph.walk();
    let held = graph.held();
    for (node, _) in graph.nodes.iter().zip(&held).filter(|(_, is_held)| !**is_held) {
        match node.value.repr() {
            Repr::Link(object) => object.set(Value::NONE),
            Repr::Scope(scope) => scope.variables.iter().for_each(|variable| variable.set(Value::UNBOUND)),
            _ => {}
        }
    }
    let garbage = held.iter().filter(|is_held| !**is_held).count();
    // Waiting in proportion to the work spent on live data keeps the cost of a closure constant.
    let interval = LEAST_INTERVAL.max(graph.steps.saturating_sub(8 * garbage) / 2);
    drop(graph);
    watched.retain(|code| code.strong_count() > 0);
    COLLECT_AT.set(2 * watched.len() + interval);
    WATCHED.with(|kept| kept.replace(watched));
}

impl Graph {
    /// The node of a value that can hold others. The graph's own reference is not counted as an owner.
    fn position(&mut self, value: Value) -> Option<usize> {
        let (address, owners) = match value.repr() {
            Repr::Code(code) => (Rc::as_ptr(code) as usize, Rc::strong_count(code)),
            Repr::Scope(scope) => (Rc::as_ptr(scope) as usize, Rc::strong_count(scope)),
            Repr::Table(table) => (Rc::as_ptr(table) as usize, Rc::strong_count(table)),
            Repr::Backing(list) => (Rc::as_ptr(list) as usize, Rc::strong_count(list)),
            Repr::ListDraft(draft) => (Rc::as_ptr(draft) as usize, Rc::strong_count(draft)),
            Repr::TableDraft(draft) => (Rc::as_ptr(draft) as usize, Rc::strong_count(draft)),
            Repr::Keys(draft) => (Rc::as_ptr(draft) as usize, Rc::strong_count(draft)),
            Repr::Items(items) | Repr::Linked(items) => (items.address(), items.owners()),
            Repr::Link(object) => (object.address(), object.owners()),
            _ => return None,
        };
        // What has one owner is met once and need not be found again, unless it is a closure that the walk starts from.
        let is_met_once = owners == 2 && !matches!(value.repr(), Repr::Code(_));
        let add = || {
            self.nodes.push(Node { value, unexplained: owners - 1, children: 0..0 });
            self.nodes.len() - 1
        };
        Some(if is_met_once { add() } else { *self.positions.entry(address).or_insert_with(add) })
    }

    fn walk(&mut self) {
        let mut next = 0;
        while let Some(node) = self.nodes.get(next) {
            let first_child = self.children.len();
            for_each_child(&node.value.clone(), &mut |child| {
                self.steps += 1;
                if let Some(position) = self.position(child) {
                    self.nodes[position].unexplained -= 1;
                    self.children.push(position);
                }
            });
            self.nodes[next].children = first_child..self.children.len();
            next += 1;
        }
    }

    fn held(&self) -> Vec<bool> {
        let mut held = vec![false; self.nodes.len()];
        let mut pending: Vec<usize> =
            (0..held.len()).filter(|&position| self.nodes[position].unexplained > 0).collect();
        while let Some(position) = pending.pop() {
            if !std::mem::replace(&mut held[position], true) {
                pending.extend(&self.children[self.nodes[position].children.clone()]);
            }
        }
        held
    }
}

/// A value that is being updated is out of its object, so what it holds looks held from outside, as it should.
fn for_each_child(value: &Value, visit: &mut impl FnMut(Value)) {
    let peek = |variable: &Cell<Value>| {
        let handle = variable.take();
        variable.set(handle.clone());
        handle
    };
    match value.repr() {
        Repr::Code(code) => {
            code.captured.iter().cloned().chain(code.surroundings.iter().map(Scope::captured)).for_each(visit)
        }
        Repr::Scope(scope) => {
            scope.variables.iter().map(peek).chain(scope.parent.iter().map(Scope::captured)).for_each(visit)
        }
        Repr::Table(table) => table.iter().for_each(|(_, value)| visit(value.clone())),
        Repr::Items(items) | Repr::Linked(items) => items.iter().cloned().for_each(visit),
        Repr::Backing(list) => visit(Value::clone(list)),
        Repr::ListDraft(draft) => draft.for_each_held(visit),
        Repr::TableDraft(draft) => draft.for_each_held(visit),
        Repr::Keys(draft) => draft.for_each_held(visit),
        Repr::Link(object) => visit(object.peek()),
        _ => {}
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
        (0..10 * LEAST_INTERVAL).for_each(|_| drop(cycle(&witness)));
        assert!(witness.owners() < 2 * LEAST_INTERVAL);
        collect();
        assert_eq!((witness.owners(), witness.get().as_int(), kept.get().length()), (2, Some(7), Some(1)));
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
        collect();
        assert_eq!((witness.owners(), kept.get().length()), (2, Some(2)));
    }
}
