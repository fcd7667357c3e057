use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::*;

thread_local! {
    static TRACED: Cell<usize> = const { Cell::new(0) };
}

#[derive(Default)]
struct Link {
    mark: Mark,
    targets: RefCell<Vec<Rc<dyn Node>>>,
    _load: Vec<Box<[u8]>>,
}

impl Node for Link {
    fn mark(&self) -> &Mark {
        &self.mark
    }

    fn trace(&self, tracer: &mut Tracer) {
        TRACED.set(TRACED.get() + 1);
        self.targets.borrow().iter().for_each(|target| tracer.follow(Some(target.clone())));
    }

    fn release(&self) {
        self.targets.take();
    }
}

fn store(from: &Link, to: &Rc<Link>) {
    suspect(Some(to.clone()));
    from.targets.borrow_mut().push(to.clone());
}

/// Two links that hold each other, and `count` blocks of `size` bytes.
fn ring(count: usize, size: usize) -> Rc<Link> {
    let first = Rc::new(Link { _load: vec![vec![0; size].into(); count], ..Link::default() });
    let second = Rc::<Link>::default();
    store(&first, &second);
    store(&second, &first);
    first
}

#[test]
fn only_the_cycles_that_nothing_holds_are_freed() {
    let kept = ring(0, 0);
    let lost = Rc::downgrade(&ring(0, 0));
    assert_eq!(lost.strong_count(), 1);
    (0..10_000).for_each(|_| drop(ring(0, 0)));
    assert_eq!(lost.strong_count(), 0);
    assert_eq!((Rc::strong_count(&kept), kept.targets.borrow().len()), (2, 1));
}

#[test]
fn garbage_counts_by_its_bytes_in_large_blocks_and_in_small() {
    for (count, size) in [(1, 1 << 20), (1 << 14, 64)] {
        let mut rings = Vec::new();
        for _ in 0..50 {
            rings.push(Rc::downgrade(&ring(count, size)));
            assert!(rings.iter().filter(|ring| ring.strong_count() > 0).count() <= 2);
        }
    }
}

#[test]
fn a_large_live_heap_is_traced_only_a_few_times() {
    const LIVE: usize = 50_000;
    let heap = Rc::<Link>::default();
    (0..LIVE).for_each(|_| store(&heap, &ring(0, 0)));
    assert!(TRACED.take() < 2 * 2 * LIVE);
    (0..LIVE).for_each(|_| store(&ring(1, 4096), &heap));
    assert!(TRACED.take() < 4 * 2 * LIVE);
    assert_eq!(heap.targets.borrow().len(), LIVE);
}
