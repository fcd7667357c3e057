//! When to collect: once the heap has grown, so that garbage counts by the bytes that it holds.
//!
//! Only the tracing of live objects is wasted, so the wait after a collection is in proportion to that. This keeps the
//! cost of each byte allocated constant.

use super::Extent;
use crate::allocator;

/// The least growth between two collections, in bytes.
const LEAST_GROWTH: usize = 256 << 10;
/// The growth that pays for one unit of the tracer's cost.
const BYTES_PER_COST: usize = 32;
/// Suspects are *heavy* if the heap grows by this much for each. Tracing them then costs little beside what it may free.
const HEAVY_BYTES: usize = 4 << 10;

/// Each `_at` is a size of the heap.
pub struct Pace {
    review_at: usize,
    whole_at: usize,
    whole_if_heavy_at: usize,
    /// The size that the last collection left, and whether it freed most of the growth before it.
    kept: usize,
    was_fruitful: bool,
    /// The size of the heap and the number of young suspects, at the last review or collection.
    reviewed: (usize, usize),
}

impl Pace {
    pub const START: Self =
        Self { review_at: 0, whole_at: 0, whole_if_heavy_at: 0, kept: 0, was_fruitful: false, reviewed: (0, 0) };

    #[inline(always)]
    pub fn needs_review(&self) -> bool {
        allocator::bytes_in_use() >= self.review_at
    }

    /// The collection to make now, if any.
    pub fn review(&mut self, young_suspects: usize) -> Option<Extent> {
        let heap = allocator::bytes_in_use();
        let (earlier_heap, earlier_suspects) = std::mem::replace(&mut self.reviewed, (heap, young_suspects));
        let are_heavy =
            heap.saturating_sub(earlier_heap) / HEAVY_BYTES >= young_suspects.saturating_sub(earlier_suspects);
        self.review_at = heap.saturating_add(LEAST_GROWTH);
        if heap >= if are_heavy { self.whole_if_heavy_at } else { self.whole_at } {
            return Some(Extent::Whole);
        }
        // While a program keeps what it makes, collecting the young would only trace that once more.
        (are_heavy || self.was_fruitful).then_some(Extent::Young)
    }

    /// Runs `collection`, which gives what it spent on live objects, and plans the next.
    pub fn run(&mut self, extent: Extent, collection: impl FnOnce() -> usize) {
        let before = allocator::bytes_in_use();
        let paid = collection().saturating_mul(BYTES_PER_COST);
        allocator::take_back_free_blocks();
        let heap = allocator::bytes_in_use();
        let after = |growth: usize| heap.saturating_add(growth.max(LEAST_GROWTH));
        // All that was traced lies in the heap, so its doubling pays too.
        let paid_at = after(paid.min(heap));
        self.review_at = match extent {
            Extent::Young => paid_at.min(self.whole_at),
            Extent::Whole => {
                (self.whole_at, self.whole_if_heavy_at) = (after(paid), paid_at);
                after(0)
            }
        };
        (self.was_fruitful, self.kept, self.reviewed) = (heap <= self.kept.midpoint(before), heap, (heap, 0));
    }
}
