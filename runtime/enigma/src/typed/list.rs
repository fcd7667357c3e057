//! The storage of a list whose items all have one type.
//!
//! Lists that share a block may differ in start and length, and whoever ends where the block's items do appends in place.
//! So a queue, a stack, and a copy that grows all take constant time a step.
#![allow(unsafe_code)]

use std::alloc::{self, Layout};
use std::marker::PhantomData;
use std::ops::{Deref, Range};
use std::ptr::{self, NonNull};

use enigma_core::process::out_of_memory;
use enigma_core::stack;

use super::Data;
use super::counts::Count;
use crate::seldom;

/// The items follow it. Those from `start` up to `end` are initialised, and every owner's lie among them.
#[repr(C, align(8))]
struct Head<T> {
    owners: usize,
    start: *mut T,
    end: *mut T,
    limit: *mut T,
    items: [T; 0],
}

pub struct List<T> {
    /// Dangling if it has no block, at an address of its own in none.
    first: NonNull<T>,
    len: usize,
    /// Null if it has no block, and then it has no items.
    head: *mut Head<T>,
    items: PhantomData<T>,
}

impl<T> List<T> {
    /// No block starts this low.
    const NOWHERE: NonNull<T> = NonNull::new(ptr::without_provenance_mut(2 * align_of::<T>())).unwrap();
    pub const NONE: Self = Self { first: Self::NOWHERE, len: 0, head: ptr::null_mut(), items: PhantomData };

    #[inline(always)]
    pub const fn new() -> Self {
        Self { first: NonNull::dangling(), len: 0, head: ptr::null_mut(), items: PhantomData }
    }

    #[inline]
    pub fn with_capacity(capacity: usize) -> Self {
        // SAFETY: the layout is not empty, and has room for a head and the items.
        unsafe {
            let head = Self::granted(alloc::alloc(Self::layout(capacity)));
            let first = Self::base(head);
            head.write(Head { owners: 1, start: first, end: first, limit: first.add(capacity), items: [] });
            Self { first: NonNull::new_unchecked(first), len: 0, head, items: PhantomData }
        }
    }

    #[inline(always)]
    pub(super) fn is_null(&self) -> bool {
        self.first == Self::NOWHERE
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline(always)]
    fn layout(capacity: usize) -> Layout {
        const { assert!(size_of::<T>() > 0) };
        let bytes = capacity.saturating_mul(size_of::<T>()).saturating_add(size_of::<Head<T>>());
        Layout::from_size_align(bytes, align_of::<Head<T>>()).unwrap_or_else(|_| out_of_memory())
    }

    #[inline(always)]
    fn granted(block: *mut u8) -> *mut Head<T> {
        if block.is_null() { out_of_memory() } else { block.cast() }
    }

    #[inline(always)]
    fn base(head: *mut Head<T>) -> *mut T {
        head.wrapping_add(1).cast()
    }

    #[inline(always)]
    fn end(&self) -> *mut T {
        self.first.as_ptr().wrapping_add(self.len)
    }

    /// A copy of the head, if it has a block.
    #[inline(always)]
    fn head(&self) -> Option<std::mem::ManuallyDrop<Head<T>>> {
        // SAFETY: a block lives as long as any owner.
        (!self.head.is_null()).then(|| std::mem::ManuallyDrop::new(unsafe { self.head.read() }))
    }

    #[inline(always)]
    fn is_unique(&self) -> bool {
        self.head().is_some_and(|head| head.owners == 1)
    }

    /// How many items its block has room for.
    #[inline(always)]
    fn capacity(&self) -> usize {
        self.head().map_or(0, |head| (head.limit.addr() - Self::base(self.head).addr()) / size_of::<T>())
    }

    /// Frees the items that are not its own, if nothing else has its block.
    #[inline(always)]
    fn trim(&mut self) {
        let Some(head) = self.head().filter(|head| head.owners == 1) else { return };
        // SAFETY: nothing else can reach these items, and they are no longer counted when they are dropped.
        unsafe {
            ((*self.head).start, (*self.head).end) = (self.first.as_ptr(), self.end());
            Self::drop_between(head.start, self.first.as_ptr());
            Self::drop_between(self.end(), head.end);
        }
    }

    /// # Safety
    /// The items are initialised, and are never used again.
    #[inline(always)]
    unsafe fn drop_between(start: *mut T, end: *mut T) {
        if std::mem::needs_drop::<T>() && start != end {
            // SAFETY: as the caller says. The items may hold lists in turn, to any depth.
            stack::with_room(|| unsafe {
                ptr::drop_in_place(ptr::slice_from_raw_parts_mut(start, end.offset_from_unsigned(start)))
            });
        }
    }

    /// # Safety
    /// The block has no owner left.
    #[inline(never)]
    unsafe fn free(head: *mut Head<T>) {
        // SAFETY: nothing can reach the block, which was made with the layout of its capacity.
        unsafe {
            Self::drop_between((*head).start, (*head).end);
            let bytes = (*head).limit.addr() - head.addr();
            alloc::dealloc(head.cast(), Layout::from_size_align_unchecked(bytes, align_of::<Head<T>>()));
        }
    }
}

impl<T: Data> List<T> {
    /// The items, after copying the list if it is shared.
    #[inline(always)]
    pub(super) fn make_mut(&mut self) -> &mut [T] {
        let len = self.len;
        // SAFETY: a list with items has a block. Once it is the only owner, nothing else can reach them.
        unsafe {
            if len > 0 && (*self.head).owners != 1 {
                self.rebuild(0);
                std::hint::assert_unchecked(self.len == len);
            }
            std::slice::from_raw_parts_mut(self.first.as_ptr(), self.len)
        }
    }

    /// Appending to a shared block could make it hold itself, where the items nest.
    #[inline(always)]
    fn has_room(&self) -> bool {
        self.head()
            .is_some_and(|head| head.end == self.end() && head.end != head.limit && (!T::NESTS || head.owners == 1))
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) {
        if !self.has_room() {
            self.rebuild(1);
        }
        // SAFETY: the place after its last item is in the block and is no owner's.
        unsafe {
            self.end().write(item);
            self.len += 1;
            (*self.head).end = self.end();
        }
    }

    #[inline(always)]
    pub(super) fn remove_last(&mut self) -> Option<T> {
        let last = self.len.checked_sub(1)?;
        // SAFETY: a list with items has a block. The item is moved out only if nothing else has it, and it is uncounted.
        unsafe {
            let place = self.first.add(last).as_ptr();
            if (*self.head).owners == 1 && (*self.head).end == self.end() {
                ((*self.head).end, self.len) = (place, last);
                return Some(place.read());
            }
            seldom();
            let item = (*place).clone();
            self.len = last;
            Some(item)
        }
    }

    /// The items in `range`. They stay in their block unless that would keep many times their room alive.
    #[inline]
    #[must_use]
    pub(super) fn part(mut self, range: Range<usize>) -> Self {
        let count = self[range.clone()].len();
        if self.capacity() > 8 * count + if self.is_unique() { 32 } else { 0 } {
            return self[range].iter().cloned().collect();
        }
        // SAFETY: the range lies within its items.
        (self.first, self.len) = (unsafe { self.first.add(range.start) }, count);
        self.trim();
        self
    }

    /// Takes and gives the list by value, so that one in a local variable can stay in registers.
    #[inline(always)]
    fn rebuild(&mut self, more: usize) {
        let rebuilt = std::mem::take(self).rebuilt(more);
        std::mem::forget(std::mem::replace(self, rebuilt));
    }

    /// The same items as the only ones of a block of their own, with room for `more`.
    #[cold]
    #[inline(never)]
    fn rebuilt(mut self, more: usize) -> Self {
        let (len, capacity) = (self.len, self.capacity());
        let wanted = if more == 0 { len } else { len.saturating_add(more).max(2 * len).max(4) };
        if !self.is_unique() {
            let mut own = Self::with_capacity(wanted);
            if len > 0 {
                Count::Copy.note();
                self.iter().for_each(|item| own.push(item.clone()));
            }
            return own;
        }
        self.trim();
        if self.has_room() {
            return self;
        }
        // SAFETY: it is the only owner, and after `trim` its items are all that the block holds.
        unsafe {
            if self.first.as_ptr() != Self::base(self.head) {
                ptr::copy(self.first.as_ptr(), Self::base(self.head), len);
            }
            if wanted > capacity {
                let grown = alloc::realloc(self.head.cast(), Self::layout(capacity), Self::layout(wanted).size());
                self.head = Self::granted(grown);
            }
            let start = Self::base(self.head);
            self.first = NonNull::new_unchecked(start);
            let limit = start.add(wanted.max(capacity));
            self.head.write(Head { owners: 1, start, end: self.end(), limit, items: [] });
        }
        self
    }
}

impl<T> Deref for List<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: the items are this list's, which are written only through a `&mut` to their only owner.
        unsafe { std::slice::from_raw_parts(self.first.as_ptr(), self.len) }
    }
}

impl<T> Clone for List<T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        if !self.head.is_null() {
            // SAFETY: a list is neither `Send` nor `Sync`, and no reference to a head is ever kept.
            unsafe { (*self.head).owners += 1 };
        }
        Self { ..*self }
    }
}

impl<T> Drop for List<T> {
    #[inline(always)]
    fn drop(&mut self) {
        if self.head.is_null() {
            return;
        }
        // SAFETY: as for `clone`; and the last owner may free the block.
        unsafe {
            (*self.head).owners -= 1;
            if (*self.head).owners == 0 {
                Self::free(self.head);
            }
        }
    }
}

impl<T> Default for List<T> {
    #[inline(always)]
    fn default() -> Self {
        Self::NONE
    }
}

impl<T: Data> FromIterator<T> for List<T> {
    #[inline]
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let items = items.into_iter();
        let mut list = if items.size_hint().0 == 0 { Self::new() } else { Self::with_capacity(items.size_hint().0) };
        items.for_each(|item| list.push(item));
        list
    }
}
