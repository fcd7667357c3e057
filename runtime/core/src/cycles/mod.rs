//! Frees the objects that keep each other alive, which counting references cannot.
//!
//! A language names *suspects*, so that every cycle passes through one. When the heap has grown enough, everything that
//! they reach is traced. An object with more owners than the trace found is held from outside; what no such object
//! reaches is garbage, and is emptied.
//!
//! That is right for any part of the heap, since an owner that is not traced only counts as outside. So most collections
//! stop at the *old* objects, those that have survived one.

pub mod descriptors;
mod node;
mod pace;
mod tracer;

use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;
use std::rc::{Rc, Weak};

pub use node::{Node, suspect};
use pace::Pace;
use tracer::Gateways;
pub use tracer::{Mark, Tracer};

/// A counted reference to an object that may refer to others.
pub trait Reference: Clone {
    /// What a suspect is. It must have a [`Mark`].
    type Suspect: ?Sized;

    fn of_suspect(suspect: Rc<Self::Suspect>) -> Self;

    /// How many references to the object there are, with this one.
    fn owners(&self) -> usize;

    /// The same for all the references to the object, and for no other.
    fn address(&self) -> usize;

    /// An object without one is looked up by its address, which is slower.
    fn mark(&self) -> Option<&Mark>;

    /// Shows `tracer` each reference that the object owns, once.
    fn trace(&self, tracer: &mut Tracer<Self>);

    /// Empties an object that is garbage, if it is one that can change. Every cycle has such an object.
    fn release(&self);
}

/// How much of the heap a collection looks at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    /// What the suspects named since the last collection reach, short of the old objects.
    Young,
    Whole,
}

/// Calls [`Suspects::collect`] on a language's suspects.
pub type Collector = fn(Extent);

thread_local! {
    /// Only naming a suspect refers to the collector, so a program that names none is linked without it.
    static COLLECTOR: Cell<Option<Collector>> = const { Cell::new(None) };
}

fn collect(extent: Extent) {
    if let Some(collector) = COLLECTOR.get() {
        collector(extent);
    }
}

/// The suspects of a language, for a `thread_local!`.
pub struct Suspects<R: Reference>(ManuallyDrop<RefCell<Generations<R>>>);

impl<R: Reference> Suspects<R> {
    pub const fn none() -> Self {
        let none = Generations { young: Vec::new(), old: Vec::new(), gateways: Gateways::new(), pace: Pace::START };
        Self(ManuallyDrop::new(RefCell::new(none)))
    }

    /// It may collect, so nothing that [`Reference::trace`] reads may be borrowed mutably.
    #[inline(always)]
    pub fn add(&self, suspect: &Rc<R::Suspect>, collector: Collector) {
        let mut generations = self.0.borrow_mut();
        // This suspect is in use, so a collection that started from it would only make it old.
        if generations.pace.needs_review() {
            COLLECTOR.set(Some(collector));
            generations.review();
        }
        // Most suspects die young, and then the last one's place can be used again.
        generations.young.pop_if(|last| last.strong_count() == 0);
        generations.young.push(Rc::downgrade(suspect));
    }

    pub fn collect(&self, extent: Extent) {
        self.0.borrow_mut().collect(extent);
    }
}

struct Generations<R: Reference> {
    young: Vec<Weak<R::Suspect>>,
    old: Vec<Weak<R::Suspect>>,
    gateways: Gateways,
    pace: Pace,
}

impl<R: Reference> Generations<R> {
    #[cold]
    #[inline(never)]
    fn review(&mut self) {
        if let Some(extent) = self.pace.review(self.young.len()) {
            self.collect(extent);
        }
    }

    #[inline(never)]
    fn collect(&mut self, extent: Extent) {
        let Self { young, old, gateways, pace } = self;
        pace.run(extent, || {
            let traced_old = if extent == Extent::Whole { &old[..] } else { &[] };
            let roots = traced_old.iter().chain(&*young).filter_map(Weak::upgrade).map(R::of_suspect);
            let live_cost = Tracer::free_garbage(roots, extent, gateways);
            let is_alive = |suspect: &Weak<R::Suspect>| suspect.strong_count() > 0;
            if extent == Extent::Whole {
                old.retain(is_alive);
            }
            old.extend(young.drain(..).filter(is_alive));
            live_cost
        });
    }
}

#[cfg(test)]
mod tests;
