//! Frees the objects that keep each other alive, which counting references cannot.
//!
//! Only a store can close a cycle, and the cycle then passes through the value stored. Such values become suspects.
//! Now and then, everything that the suspects reach is traced. An object with more owners than the trace found is held
//! from outside; what no such object reaches is garbage, and is emptied.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;
use std::rc::{Rc, Weak};

/// The fewest new suspects between two collections.
const LEAST_INTERVAL: usize = 256;

/// A shared object that may refer to others.
pub trait Node: Any {
    fn mark(&self) -> &Mark;

    /// Shows `tracer` each reference that this holds, or drops those it can if the tracer is releasing.
    fn trace(&self, tracer: &mut Tracer);
}

/// The state that walks over the heap keep in each object.
#[derive(Default)]
pub struct Mark {
    /// During a collection, one more than the references found to this object; zero if it is not reached, or is alive.
    found: Cell<u32>,
    is_suspect: Cell<bool>,
    /// Whether a walk of the language's own, such as printing, is now inside this object.
    pub is_open: Cell<bool>,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Counting,
    Reviving,
    Releasing,
}

pub struct Tracer {
    phase: Phase,
    /// The objects that this phase has reached, each held once.
    reached: Vec<Rc<dyn Node>>,
    steps: usize,
}

impl Tracer {
    #[inline]
    pub fn is_releasing(&self) -> bool {
        self.phase == Phase::Releasing
    }

    #[inline]
    pub fn follow(&mut self, target: Option<Rc<dyn Node>>) {
        self.steps += 1;
        let Some(target) = target else { return };
        let found = &target.mark().found;
        let is_new = match self.phase {
            Phase::Counting => found.replace(found.get().max(1).saturating_add(1)) == 0,
            Phase::Reviving => found.replace(0) != 0,
            Phase::Releasing => false,
        };
        if is_new {
            self.reached.push(target);
        }
    }

    /// Traces `roots`, and all that they reach.
    fn run(phase: Phase, roots: Vec<Rc<dyn Node>>) -> Self {
        let mut tracer = Self { phase, reached: roots, steps: 0 };
        let mut next = 0;
        while let Some(node) = tracer.reached.get(next).cloned() {
            node.trace(&mut tracer);
            next += 1;
        }
        tracer
    }
}

thread_local! {
    static SUSPECTS: ManuallyDrop<RefCell<Vec<Weak<dyn Node>>>> = const { ManuallyDrop::new(RefCell::new(Vec::new())) };
    static DUE_AT: Cell<usize> = const { Cell::new(LEAST_INTERVAL) };
}

/// Call it before `node` goes into an object that other objects may refer to. It may collect, so nothing that
/// [`Node::trace`] reads may be borrowed mutably.
#[inline(never)]
pub fn suspect(node: Option<Rc<dyn Node>>) {
    let Some(node) = node.filter(|node| !node.mark().is_suspect.replace(true)) else { return };
    SUSPECTS.with(|suspects| {
        let mut suspects = suspects.borrow_mut();
        suspects.push(Rc::downgrade(&node));
        if suspects.len() >= DUE_AT.get() {
            let live_steps = collect(&suspects);
            suspects.retain(|suspect| suspect.strong_count() > 0);
            // Waiting in proportion to the live data keeps the cost of each store constant.
            DUE_AT.set(suspects.len() + LEAST_INTERVAL.max(live_steps / 2));
        }
    });
}

/// Gives the number of steps that it took to trace what is alive.
fn collect(suspects: &[Weak<dyn Node>]) -> usize {
    let roots = suspects.iter().filter_map(Weak::upgrade).inspect(|node| node.mark().found.set(1));
    let mut nodes = Tracer::run(Phase::Counting, roots.collect()).reached;
    // The one that `found` starts from stands for the reference in `nodes`.
    let held = nodes.iter().filter(|node| Rc::strong_count(node) > node.mark().found.get() as usize);
    let held = held.inspect(|node| node.mark().found.set(0)).cloned().collect();
    let live_steps = Tracer::run(Phase::Reviving, held).steps;
    nodes.retain(|node| node.mark().found.get() != 0);
    Tracer::run(Phase::Releasing, nodes);
    live_steps
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Default)]
    struct Link {
        mark: Mark,
        next: RefCell<Option<Rc<dyn Node>>>,
    }

    impl Node for Link {
        fn mark(&self) -> &Mark {
            &self.mark
        }

        fn trace(&self, tracer: &mut Tracer) {
            if tracer.is_releasing() {
                return drop(self.next.take());
            }
            tracer.follow(self.next.borrow().clone());
        }
    }

    fn ring() -> Rc<Link> {
        let (first, second) = (Rc::<Link>::default(), Rc::<Link>::default());
        for (from, to) in [(&first, &second), (&second, &first)] {
            suspect(Some(to.clone()));
            from.next.replace(Some(to.clone()));
        }
        first
    }

    #[test]
    fn only_the_cycles_that_nothing_holds_are_freed() {
        let kept = ring();
        let lost = Rc::downgrade(&ring());
        assert_eq!(lost.strong_count(), 1);
        (0..2 * LEAST_INTERVAL).for_each(|_| drop(ring()));
        assert_eq!(lost.strong_count(), 0);
        assert_eq!(Rc::strong_count(&kept), 2);
        assert!(kept.next.borrow().is_some());
    }
}
