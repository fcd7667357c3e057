//! One collection: finds the graph of what the suspects reach, and empties the part that nothing outside holds.

use std::borrow::Cow;
use std::cell::Cell;
use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasherDefault, Hasher};
use std::rc::Rc;

use super::{Extent, Node, Reference};
use crate::process::out_of_memory;

/// What tracing an object costs, where passing over a value that is none costs 1.
const OBJECT_COST: usize = 12;

/// The state that walks over the heap keep in an object.
#[derive(Default)]
pub struct Mark {
    /// [`Self::YOUNG`], [`Self::OLD`], or during a collection one more than the object's position in the graph.
    state: Cell<u32>,
    pub(super) is_suspect: Cell<bool>,
    /// Whether a walk of the language's own, such as printing, is now inside this object.
    pub is_open: Cell<bool>,
}

impl Mark {
    const YOUNG: u32 = 0;
    const OLD: u32 = u32::MAX;
}

/// The addresses of the objects without a mark that were found held from outside, since the whole heap was last traced.
/// Young objects reach the old through these, so they count as old. A stale one only delays the freeing of its successor.
pub(super) struct Gateways(HashSet<usize, BuildHasherDefault<AddressHasher>>);

impl Gateways {
    pub const fn new() -> Self {
        Self(HashSet::with_hasher(BuildHasherDefault::new()))
    }
}

struct Object<R> {
    /// It is out of here while the object is being traced.
    reference: Option<R>,
    /// The owners that the trace has not met. Once the trace is over, zero means garbage.
    outside: u32,
    /// Where its part of [`Tracer::edges`] ends.
    edges_end: u32,
    /// How many values it holds.
    breadth: u32,
}

pub struct Tracer<R = Rc<dyn Node>> {
    extent: Extent,
    objects: Vec<Object<R>>,
    /// For each object in turn, the positions of those that it refers to.
    edges: Vec<u32>,
    /// Of the objects that have several owners and no mark, by address.
    positions: HashMap<usize, u32, BuildHasherDefault<AddressHasher>>,
    gateways: Gateways,
    breadth: u32,
}

impl<R: Reference> Tracer<R> {
    /// Takes note of one value in the object that is being traced: a reference, or none if no cycle can pass through it.
    #[inline(always)]
    pub fn follow(&mut self, target: Option<R>) {
        self.breadth = self.breadth.wrapping_add(1);
        if let Some(target) = target {
            self.add_edge(Cow::Owned(target));
        }
    }

    /// [`Self::follow`], for the very reference that the object holds.
    #[inline(always)]
    pub fn follow_own(&mut self, target: &R) {
        self.breadth = self.breadth.wrapping_add(1);
        self.add_edge(Cow::Borrowed(target));
    }

    /// Gives the cost of tracing what is alive.
    pub(super) fn free_garbage(roots: impl Iterator<Item = R>, extent: Extent, gateways: &mut Gateways) -> usize {
        let known = std::mem::replace(gateways, Gateways::new());
        let most_roots = roots.size_hint().1.unwrap_or(0);
        let mut tracer = Self {
            extent,
            objects: Vec::with_capacity(most_roots),
            edges: Vec::with_capacity(most_roots),
            positions: HashMap::default(),
            gateways: if extent == Extent::Young { known } else { Gateways::new() },
            breadth: 0,
        };
        for root in roots {
            tracer.position(Cow::Owned(root));
        }
        tracer.trace_all();
        let live_cost = tracer.keep_what_is_held();
        let garbage = tracer.objects.into_iter().filter(|object| object.outside == 0);
        garbage.filter_map(|object| object.reference).for_each(|reference| reference.release());
        *gateways = tracer.gateways;
        live_cost
    }

    #[inline(always)]
    fn add_edge(&mut self, target: Cow<R>) {
        if let Some(position) = self.position(target) {
            self.objects[position as usize].outside -= 1;
            self.edges.push(position);
        }
    }

    /// Adds the object to the graph if it is new there. It has no position if it lies beyond this collection's extent.
    #[inline(always)]
    fn position(&mut self, reference: Cow<R>) -> Option<u32> {
        let next = narrow(self.objects.len());
        let owners = || reference.owners() - usize::from(matches!(reference, Cow::Owned(_)));
        match reference.mark().map(|mark| &mark.state) {
            Some(state) => match state.get() {
                Mark::OLD if self.extent == Extent::Young => return None,
                Mark::OLD | Mark::YOUNG => state.set(next + 1),
                known => return Some(known - 1),
            },
            // What has one owner is met once, and need not be found again.
            None if owners() == 1 => {}
            None => match self.position_at(reference.address(), next)? {
                known if known < next => return Some(known),
                _ => {}
            },
        }
        let outside = narrow(owners());
        self.objects.push(Object { reference: Some(reference.into_owned()), outside, edges_end: 0, breadth: 0 });
        Some(next)
    }

    #[inline(never)]
    fn position_at(&mut self, address: usize, next: u32) -> Option<u32> {
        (!self.gateways.0.contains(&address)).then(|| *self.positions.entry(address).or_insert(next))
    }

    fn trace_all(&mut self) {
        let mut next = 0;
        while let Some(reference) = self.objects.get_mut(next).and_then(|object| object.reference.take()) {
            reference.trace(self);
            let object = &mut self.objects[next];
            object.reference = Some(reference);
            (object.edges_end, object.breadth) = (narrow(self.edges.len()), std::mem::take(&mut self.breadth));
            next += 1;
        }
    }

    /// Makes old all that is held from outside, with all that it reaches, and gives what that cost to trace.
    fn keep_what_is_held(&mut self) -> usize {
        let Self { objects, edges, positions, gateways, .. } = self;
        let is_held = |position: u32| objects[position as usize].outside > 0;
        gateways.0.extend(positions.iter().filter(|(_, position)| is_held(**position)).map(|(address, _)| address));
        let mut pending: Vec<u32> = (0..narrow(objects.len())).filter(|position| is_held(*position)).collect();
        let mut cost = 0;
        while let Some(position) = pending.pop() {
            let edges_start = position.checked_sub(1).map_or(0, |before| objects[before as usize].edges_end);
            let Object { ref reference, edges_end, breadth, .. } = objects[position as usize];
            reference.as_ref().and_then(R::mark).inspect(|mark| mark.state.set(Mark::OLD));
            cost += OBJECT_COST + breadth as usize;
            for &target in &edges[edges_start as usize..edges_end as usize] {
                if std::mem::replace(&mut objects[target as usize].outside, 1) == 0 {
                    pending.push(target);
                }
            }
        }
        cost
    }
}

/// Counts are kept in 32 bits, which halves the graph. One that does not fit would take a heap of 32 GB or more.
#[inline(always)]
fn narrow(count: usize) -> u32 {
    if count < (Mark::OLD - 1) as usize { count as u32 } else { out_of_memory() }
}

/// Fibonacci hashing. No program chooses its addresses, so they need no defence.
#[derive(Default)]
struct AddressHasher(u64);

impl Hasher for AddressHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_usize(byte.into()));
    }

    #[inline(always)]
    fn write_usize(&mut self, address: usize) {
        self.0 = (self.0 ^ address as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    }

    /// The table takes its index from the low bits, and the high ones are the best mixed.
    #[inline(always)]
    fn finish(&self) -> u64 {
        self.0 ^ self.0 >> 32
    }
}
