//! The allocator of compiled programs: free lists for small blocks, and the system's allocator for the rest.
//!
//! Scripts allocate many small objects on one thread, which a free list serves in a few instructions. The general
//! allocators on offer are C libraries, which would add a C build and a third to the size of every executable.
//! Running out of memory is reported here, because Rust's own answer to it is a signal.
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

thread_local! {
    /// For each size in grains, the first free block. A free block starts with a pointer to the next.
    static FREE: [Cell<*mut u8>; LARGEST_SMALL / GRAIN + 1] =
        const { [const { Cell::new(ptr::null_mut()) }; LARGEST_SMALL / GRAIN + 1] };
    /// How many chunks have been made, and the large page that the last was cut from.
    static CHUNKS: Cell<(usize, *mut u8)> = const { Cell::new((0, ptr::null_mut())) };
}

/// Install it with `#[global_allocator]`. Small blocks are reused, but never given back to the system.
pub struct Allocator;

#[inline(always)]
#[allow(unexpected_cfgs, reason = "generated projects take this crate without the workspace's lints")]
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

#[inline(never)]
unsafe fn allocate_large(layout: Layout) -> *mut u8 {
    // SAFETY: the caller upholds the contract of `GlobalAlloc::alloc`.
    with_large_pages(granted(unsafe { System.alloc(layout) }), layout.size())
}

/// A program whose small blocks would fill a large page gets the rest from such pages.
fn new_chunk() -> *mut u8 {
    let (count, mut page) = CHUNKS.get();
    let index = count % CHUNKS_IN_LARGE_PAGE;
    // SAFETY: neither layout is empty, `LARGE_PAGE` is a power of two, and the chunk lies within its page.
    unsafe {
        if count > 0 && index == 0 {
            page = allocate_large(Layout::from_size_align_unchecked(LARGE_PAGE, LARGE_PAGE));
        }
        CHUNKS.set((count + 1, page));
        if page.is_null() { allocate_large(CHUNK) } else { page.add(index * CHUNK.size()) }
    }
}

/// Cuts a new chunk into a list of free blocks, and gives the first.
#[cold]
fn new_free_list(grains: usize) -> *mut u8 {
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
        FREE.with(|lists| {
            let first = lists[grains].get();
            let block = if first.is_null() { new_free_list(grains) } else { first };
            // SAFETY: a free block starts with the pointer to the next.
            lists[grains].set(unsafe { block.cast::<*mut u8>().read() });
            block
        })
    }

    #[inline(always)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        match small_grains(layout) {
            // SAFETY: the block is no longer in use, and has room for a pointer.
            Some(grains) => FREE.with(|lists| unsafe { block.cast::<*mut u8>().write(lists[grains].replace(block)) }),
            // SAFETY: `System` made this block.
            None => unsafe { System.dealloc(block, layout) },
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        // SAFETY: the caller guarantees that the new layout is valid and that `block` has `layout`. The same test
        // that chose where each block comes from chooses where it goes.
        unsafe {
            let new_layout = Layout::from_size_align_unchecked(new_size, layout.align());
            if small_grains(layout).is_none() && small_grains(new_layout).is_none() {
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
}
