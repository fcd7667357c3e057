//! The allocator of compiled programs: free lists for small blocks, and the system's allocator for the rest.
//!
//! Scripts allocate many small objects on one thread, which a free list serves in a few instructions. The general
//! allocators on offer are C libraries, which would add a C build and a third to the size of every executable.
//! Running out of memory is reported here, because Rust's own answer to it is a signal.
//!
//! The collector of cycles goes by the size of the heap. So that a small block need not be counted, it counts as in use
//! while it is on a free list, and the collector takes back what those have gathered.
//!
//! With `--cfg system_allocator` every block is the system's, so that a memory checker sees each of them.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr;

use crate::process::out_of_memory;

const GRAIN: usize = 8;
const LARGEST_SMALL: usize = 512;
const CHUNK: Layout = Layout::new::<[u64; 4096]>();
const LARGE_PAGE: usize = 2 << 20;
const CHUNKS_IN_LARGE_PAGE: usize = LARGE_PAGE / CHUNK.size();
/// How many free blocks are taken back, and handed out again, at once.
const BATCH: usize = 64;

/// A block for each size in grains.
type Lists = [Cell<*mut u8>; LARGEST_SMALL / GRAIN + 1];

/// What a thread allocates from. It starts as all zeros.
struct Heap {
    /// The first free block. A free block starts with a pointer to the next.
    free: Lists,
    /// The first batch that was taken back. A batch is a free list, whose first block points to the next batch as well.
    batches: Lists,
    in_use: Cell<usize>,
    /// How many chunks have been made, and the large page that the last was cut from.
    chunks: Cell<(usize, *mut u8)>,
}

#[cfg(not(all(windows, target_env = "gnu")))]
#[inline(always)]
fn with_heap<T>(work: impl FnOnce(&Heap) -> T) -> T {
    // SAFETY: zero is a value of every field.
    thread_local!(static HEAP: Heap = const { unsafe { std::mem::zeroed() } });
    HEAP.with(work)
}

/// With MinGW a `thread_local!` lies on the heap, and before Rust 1.93 it would ask this allocator for its room.
#[cfg(all(windows, target_env = "gnu"))]
#[inline(always)]
fn with_heap<T>(work: impl FnOnce(&Heap) -> T) -> T {
    use windows_sys::Win32::System::Threading::{TlsAlloc, TlsGetValue, TlsSetValue};
    // SAFETY: the call has no preconditions.
    static SLOT: std::sync::LazyLock<u32> = std::sync::LazyLock::new(|| unsafe { TlsAlloc() });
    // SAFETY: the slot holds null, or this thread's heap, which is never freed. Zero is a value of each of its fields.
    work(unsafe {
        let mut heap = TlsGetValue(*SLOT);
        if heap.is_null() {
            heap = granted(System.alloc_zeroed(Layout::new::<Heap>())).cast();
            TlsSetValue(*SLOT, heap);
        }
        &*heap.cast()
    })
}

/// Install it with `#[global_allocator]`. Small blocks are reused, but never given back to the system.
pub struct Allocator;

/// The bytes that this thread has allocated and not freed, with those on its free lists.
#[inline(always)]
pub(crate) fn bytes_in_use() -> usize {
    with_heap(|heap| heap.in_use.get())
}

/// A thread may free more than it has allocated.
#[inline(always)]
fn count(freed: usize, allocated: usize) {
    with_heap(|heap| heap.in_use.update(|bytes| bytes.saturating_sub(freed).wrapping_add(allocated)));
}

/// Leaves less than a batch on each free list, so that [`bytes_in_use`] is nearly exact, and rises as the rest is reused.
///
/// A block of one grain has no room for two pointers. Such blocks stay, being small beside whatever points to them.
pub(crate) fn take_back_free_blocks() {
    // SAFETY: a free block starts with the pointer to the next.
    let next = |block: *mut u8| unsafe { block.cast::<*mut u8>().read() };
    let last_of_batch = |first: *mut u8| {
        let present = |block: *mut u8| (!block.is_null()).then_some(block);
        (1..BATCH).try_fold(present(first)?, |block, _| present(next(block)))
    };
    for grains in 2..=LARGEST_SMALL / GRAIN {
        while let Some(last) = last_of_batch(with_heap(|heap| heap.free[grains].get())) {
            let first = with_heap(|heap| heap.free[grains].replace(next(last)));
            // SAFETY: both blocks are free, and have room for two pointers.
            unsafe {
                last.cast::<*mut u8>().write(ptr::null_mut());
                first.cast::<*mut u8>().add(1).write(with_heap(|heap| heap.batches[grains].replace(first)));
            }
            count(BATCH * grains * GRAIN, 0);
        }
    }
}

#[inline(always)]
fn small_grains(layout: Layout) -> Option<usize> {
    let is_small = !cfg!(system_allocator) && layout.size() <= LARGEST_SMALL && layout.align() <= GRAIN;
    is_small.then(|| layout.size().div_ceil(GRAIN))
}

#[inline(always)]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() { out_of_memory() } else { block }
}

/// Bringing in a large block page by page, and finding its pages, can take longer than the work done on it.
#[inline]
fn with_large_pages(block: *mut u8, size: usize) -> *mut u8 {
    #[cfg(target_os = "linux")]
    if size >= 2 * LARGE_PAGE || (size == LARGE_PAGE && block.addr().is_multiple_of(LARGE_PAGE)) {
        // SAFETY: `sysconf` has no preconditions, and this advice changes the contents of no memory. It may be refused.
        unsafe {
            let lead = block.addr() % libc::sysconf(libc::_SC_PAGESIZE) as usize;
            libc::madvise(block.wrapping_sub(lead).cast(), lead + size, libc::MADV_HUGEPAGE);
        }
    }
    let _ = size;
    block
}

#[inline(always)]
unsafe fn allocate_uncounted(layout: Layout) -> *mut u8 {
    // SAFETY: the caller upholds the contract of `GlobalAlloc::alloc`.
    with_large_pages(granted(unsafe { System.alloc(layout) }), layout.size())
}

#[inline(never)]
unsafe fn allocate_large(layout: Layout) -> *mut u8 {
    count(0, layout.size());
    // SAFETY: the caller upholds the same contract.
    unsafe { allocate_uncounted(layout) }
}

#[inline(never)]
unsafe fn free_large(block: *mut u8, layout: Layout) {
    count(layout.size(), 0);
    // SAFETY: the caller had this block from `allocate_large`, with this layout.
    unsafe { System.dealloc(block, layout) }
}

/// A program whose small blocks would fill a large page gets the rest from such pages.
fn new_chunk() -> *mut u8 {
    count(0, CHUNK.size());
    let (made, mut page) = with_heap(|heap| heap.chunks.get());
    let index = made % CHUNKS_IN_LARGE_PAGE;
    // SAFETY: neither layout is empty, `LARGE_PAGE` is a power of two, and the chunk lies within its page.
    unsafe {
        if made > 0 && index == 0 {
            page = allocate_uncounted(Layout::from_size_align_unchecked(LARGE_PAGE, LARGE_PAGE));
        }
        with_heap(|heap| heap.chunks.set((made + 1, page)));
        if page.is_null() { allocate_uncounted(CHUNK) } else { page.add(index * CHUNK.size()) }
    }
}

/// Gives the first of a list of free blocks: a batch, or else a new chunk that it cuts up.
#[cold]
fn new_free_list(grains: usize) -> *mut u8 {
    let batch = with_heap(|heap| heap.batches[grains].get());
    if !batch.is_null() {
        // SAFETY: the second pointer of a batch's first block leads to the next batch.
        with_heap(|heap| heap.batches[grains].set(unsafe { batch.cast::<*mut u8>().add(1).read() }));
        count(0, BATCH * grains * GRAIN);
        return batch;
    }
    let (size, chunk) = (grains * GRAIN, new_chunk());
    (0..CHUNK.size() / size).rev().fold(ptr::null_mut(), |next, index| {
        // SAFETY: the block lies within the chunk, and is large and aligned enough for a pointer.
        unsafe {
            let block = chunk.add(index * size);
            block.cast::<*mut u8>().write(next);
            block
        }
    })
}

// SAFETY: a small block has the size and alignment of its class, and is on at most one free list while not in use.
// Chunks are never freed, so a block may join the list of any thread. All other requests go to `System` unchanged.
unsafe impl GlobalAlloc for Allocator {
    #[inline(always)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let Some(grains) = small_grains(layout) else {
            // SAFETY: the caller upholds the same contract.
            return unsafe { allocate_large(layout) };
        };
        with_heap(|heap| {
            let first = heap.free[grains].get();
            let block = if first.is_null() { new_free_list(grains) } else { first };
            // SAFETY: a free block starts with the pointer to the next.
            heap.free[grains].set(unsafe { block.cast::<*mut u8>().read() });
            block
        })
    }

    #[inline(always)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        match small_grains(layout) {
            Some(grains) => with_heap(|heap| {
                // SAFETY: the block is no longer in use, and has room for a pointer.
                unsafe { block.cast::<*mut u8>().write(heap.free[grains].replace(block)) }
            }),
            // SAFETY: the same test sent this layout to `allocate_large`.
            None => unsafe { free_large(block, layout) },
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        // SAFETY: the caller guarantees that the new layout is valid and that `block` has `layout`. The same test
        // that chose where each block comes from chooses where it goes.
        unsafe {
            let new_layout = Layout::from_size_align_unchecked(new_size, layout.align());
            if small_grains(layout).is_none() && small_grains(new_layout).is_none() {
                count(layout.size(), new_size);
                return with_large_pages(granted(System.realloc(block, layout, new_size)), new_size);
            }
            let moved = self.alloc(new_layout);
            ptr::copy_nonoverlapping(block, moved, layout.size().min(new_size));
            self.dealloc(block, layout);
            moved
        }
    }
}

#[cfg(test)]
mod tests {
    use std::hint::black_box;

    use super::*;

    #[global_allocator]
    static ALLOCATOR: Allocator = Allocator;

    #[test]
    fn blocks_keep_their_contents_as_they_grow_through_every_size() {
        let mut blocks: Vec<Vec<u8>> = vec![Vec::new(); 600];
        for _ in 0..600 {
            for (index, block) in blocks.iter_mut().enumerate() {
                block.reserve_exact(1);
                block.push(index as u8);
            }
        }
        assert!(blocks.iter().enumerate().all(|(index, block)| *block == [index as u8; 600]));
    }

    #[test]
    fn the_bytes_in_use_follow_blocks_that_are_freed_and_used_again() {
        take_back_free_blocks();
        let start = bytes_in_use();
        let kilobytes = || {
            take_back_free_blocks();
            bytes_in_use().saturating_sub(start) / 1000
        };
        for size in [16, 200, 200, 5000] {
            let blocks: Vec<Vec<u8>> = black_box((0..10_000).map(|index| vec![index as u8; size]).collect());
            assert!(kilobytes().abs_diff(10 * (size + size_of::<Vec<u8>>())) < 50);
            assert!(blocks.iter().enumerate().all(|(index, block)| block.iter().all(|&byte| byte == index as u8)));
            drop(blocks);
            assert!(kilobytes() < 50);
        }
    }
}
