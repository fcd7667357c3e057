//! A growable array that copies of a value share until one of them is written.
//!
//! It is `Rc<Vec<T>>` in one allocation behind one pointer, which halves the cost of a small list or string and keeps a
//! value that holds one in two registers.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout};
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::ops::{Deref, Range};
use std::ptr::{self, NonNull};

use crate::allocator::Allocator;
use crate::process::out_of_memory;
use crate::stack;

/// The items follow the header directly. The first `len` of them are initialised.
#[repr(C, align(8))]
struct Header {
    owners: usize,
    len: usize,
    capacity: usize,
}

#[repr(transparent)]
pub struct Buffer<T> {
    header: NonNull<Header>,
    items: PhantomData<T>,
}

impl<T> Buffer<T> {
    #[inline]
    pub fn with_capacity(capacity: usize) -> Self {
        // SAFETY: the layout is not empty, and starts with a header.
        let header = unsafe {
            let header = Self::granted(Allocator.alloc(Self::layout(capacity)));
            header.write(Header { owners: 1, len: 0, capacity });
            header
        };
        Self { header, items: PhantomData }
    }

    /// How many buffers share these items.
    #[inline(always)]
    pub fn owners(&self) -> usize {
        self.header().owners
    }

    /// The same for all the buffers that share these items, and for no other.
    #[inline(always)]
    pub fn address(&self) -> usize {
        self.header.as_ptr() as usize
    }

    /// The items, if no other buffer shares them.
    #[inline(always)]
    pub fn get_unshared(&mut self) -> Option<&mut [T]> {
        // SAFETY: the items are initialised, and only `self` can reach them.
        (self.owners() == 1).then(|| unsafe { std::slice::from_raw_parts_mut(self.first(), self.header().len) })
    }

    #[inline(always)]
    fn layout(capacity: usize) -> Layout {
        const { assert!(align_of::<T>() <= align_of::<Header>()) };
        let bytes = capacity.saturating_mul(size_of::<T>()).saturating_add(size_of::<Header>());
        Layout::from_size_align(bytes, align_of::<Header>()).unwrap_or_else(|_| out_of_memory())
    }

    #[inline(always)]
    fn granted(block: *mut u8) -> NonNull<Header> {
        NonNull::new(block.cast()).unwrap_or_else(|| out_of_memory())
    }

    #[inline(always)]
    fn header(&self) -> &Header {
        // SAFETY: the allocation lives as long as any owner, and no reference to the header outlives a method.
        unsafe { self.header.as_ref() }
    }

    #[inline(always)]
    fn first(&self) -> *mut T {
        // SAFETY: the allocation holds a header, so the place after it is within it or at its end.
        unsafe { self.header.as_ptr().add(1).cast() }
    }

    /// # Safety
    /// `self` is the only owner, and exactly the first `len` items are initialised.
    #[inline(always)]
    unsafe fn set_len(&mut self, len: usize) {
        // SAFETY: nothing else can reach the header.
        unsafe { (*self.header.as_ptr()).len = len }
    }

    /// Takes the pointer by value, so that a buffer in a local variable can stay in a register. The items may hold
    /// buffers in turn, to any depth.
    #[inline(never)]
    unsafe fn free(header: NonNull<Header>) {
        // SAFETY: the caller was the last owner, and the block was made with this layout.
        unsafe {
            let Header { len, capacity, .. } = header.read();
            if std::mem::needs_drop::<T>() {
                let items = ptr::slice_from_raw_parts_mut(header.as_ptr().add(1).cast::<T>(), len);
                stack::with_room(move || ptr::drop_in_place(items));
            }
            let bytes = size_of::<Header>() + capacity * size_of::<T>();
            Allocator.dealloc(header.as_ptr().cast(), Layout::from_size_align_unchecked(bytes, align_of::<Header>()));
        }
    }
}

impl<T: Clone> Buffer<T> {
    /// The items, after copying them if they were shared.
    #[inline]
    pub fn make_mut(&mut self) -> &mut [T] {
        self.reserve(0);
        // SAFETY: `reserve` leaves `self` the only owner.
        unsafe { std::slice::from_raw_parts_mut(self.first(), self.header().len) }
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) {
        self.reserve(1);
        let len = self.len();
        // SAFETY: `reserve` leaves `self` the only owner, with room for the item.
        unsafe {
            self.first().add(len).write(item);
            self.set_len(len + 1);
        }
    }

    /// `count` items, each made from its index.
    #[inline]
    pub fn from_fn(count: usize, mut make: impl FnMut(usize) -> T) -> Self {
        let mut buffer = Self::with_capacity(count);
        for index in 0..count {
            let item = make(index);
            // SAFETY: the buffer is new, with room for `count` items, and those before `index` are written.
            unsafe {
                buffer.first().add(index).write(item);
                buffer.set_len(index + 1);
            }
        }
        buffer
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        let last = self.len().checked_sub(1)?;
        self.reserve(0);
        // SAFETY: `reserve` leaves `self` the only owner, and the item read is no longer counted.
        unsafe {
            self.set_len(last);
            Some(self.first().add(last).read())
        }
    }

    #[inline]
    pub fn extend_from_slice(&mut self, items: &[T]) {
        self.reserve(items.len());
        let len = self.len();
        // SAFETY: `reserve` leaves `self` the only owner, with room for the items. They are counted once all are written,
        // so a clone that panics only leaks those before it.
        unsafe {
            let end = self.first().add(len);
            items.iter().enumerate().for_each(|(index, item)| end.add(index).write(item.clone()));
            self.set_len(len + items.len());
        }
    }

    /// Drops the items outside `range`, which must be within the buffer, and makes `self` the only owner of the rest.
    pub fn keep(&mut self, range: Range<usize>) {
        let Some(items) = self.get_unshared() else { return *self = self[range].into() };
        items[..range.end].rotate_left(range.start);
        let dropped = ptr::from_mut(&mut items[range.len()..]);
        // SAFETY: `self` is the only owner, and the items are no longer counted when they are dropped.
        unsafe {
            self.set_len(range.len());
            ptr::drop_in_place(dropped);
        }
    }

    /// Makes `self` the only owner of its items, with room for `more`.
    #[inline(always)]
    pub fn reserve(&mut self, more: usize) {
        let header = self.header();
        if header.owners != 1 || header.capacity - header.len < more {
            self.header = Self::reallocated(self.header, more);
        }
    }

    /// Takes and gives the pointer, as [`Self::free`] does.
    #[cold]
    #[inline(never)]
    fn reallocated(header: NonNull<Header>, more: usize) -> NonNull<Header> {
        let old = ManuallyDrop::new(Self { header, items: PhantomData });
        let &Header { owners, len, capacity: old_capacity } = old.header();
        let capacity = if more == 0 { len } else { len.saturating_add(more).max(len.saturating_mul(2)).max(4) };
        if owners == 1 {
            // SAFETY: the caller is the only owner of a block with the old layout, and the new one holds all its items.
            unsafe {
                let (old, new) = (Self::layout(old_capacity), Self::layout(capacity));
                let header = Self::granted(Allocator.realloc(header.as_ptr().cast(), old, new.size()));
                (*header.as_ptr()).capacity = capacity;
                return header;
            }
        }
        let mut own = Self::with_capacity(capacity);
        own.extend_from_slice(&old);
        // SAFETY: the caller gives up its share. If cloning an item has dropped all the other owners, the old items leak:
        // dropping them could panic, and leave the caller with a freed block.
        unsafe { (*header.as_ptr()).owners -= 1 };
        ManuallyDrop::new(own).header
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: the items are initialised, and are written only through a `&mut` to their only owner.
        unsafe { std::slice::from_raw_parts(self.first(), self.header().len) }
    }
}

impl<T> Clone for Buffer<T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        // SAFETY: a buffer is neither `Send` nor `Sync`, and no reference to the header is live.
        unsafe { (*self.header.as_ptr()).owners += 1 };
        Self { header: self.header, items: PhantomData }
    }
}

impl<T> Drop for Buffer<T> {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: as for `clone`; and the last owner may free the block.
        unsafe {
            (*self.header.as_ptr()).owners -= 1;
            if self.owners() == 0 {
                Self::free(self.header);
            }
        }
    }
}

impl<T: Clone> From<&[T]> for Buffer<T> {
    #[inline]
    fn from(items: &[T]) -> Self {
        let mut buffer = Self::with_capacity(items.len());
        buffer.extend_from_slice(items);
        buffer
    }
}

impl<T, const N: usize> From<[T; N]> for Buffer<T> {
    #[inline]
    fn from(items: [T; N]) -> Self {
        let mut buffer = Self::with_capacity(N);
        // SAFETY: the buffer is new, with room for exactly these items.
        unsafe {
            buffer.first().cast::<[T; N]>().write(items);
            buffer.set_len(N);
        }
        buffer
    }
}

impl<T: Clone> Extend<T> for Buffer<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        let items = items.into_iter();
        self.reserve(items.size_hint().0);
        items.for_each(|item| self.push(item));
    }
}

impl<T: Clone> FromIterator<T> for Buffer<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let items = items.into_iter();
        let mut buffer = Self::with_capacity(items.size_hint().0);
        buffer.extend(items);
        buffer
    }
}

#[cfg(test)]
mod tests {
    use std::panic::AssertUnwindSafe;
    use std::rc::Rc;

    use super::Buffer;

    #[test]
    fn a_write_leaves_the_other_owners_alone() {
        let original: Buffer<i32> = (0..100).collect();
        let [mut set, mut pushed, mut popped, mut cleared] = [(); 4].map(|()| original.clone());
        assert!(set.get_unshared().is_none());
        set.make_mut()[0] = 7;
        pushed.push(100);
        assert_eq!(popped.pop(), Some(99));
        cleared.keep(0..0);
        assert_eq!((set[0], pushed.len(), popped.len(), cleared.len()), (7, 101, 99, 0));
        assert!(original.iter().copied().eq(0..100));
    }

    #[test]
    fn a_clone_that_panics_leaves_the_buffer_as_it_was() {
        struct Fragile(Rc<i32>);
        impl Clone for Fragile {
            fn clone(&self) -> Self {
                assert!(*self.0 > 0);
                Self(self.0.clone())
            }
        }
        let mut buffer = Buffer::from([1, 0].map(|number| Fragile(Rc::new(number))));
        let more = [2, 0].map(|number| Fragile(Rc::new(number)));
        for shared in [None, Some(())] {
            let _other = shared.map(|()| buffer.clone());
            assert!(std::panic::catch_unwind(AssertUnwindSafe(|| buffer.extend_from_slice(&more))).is_err());
            assert!(buffer.iter().map(|item| *item.0).eq([1, 0]));
        }
        assert_eq!(buffer.owners(), 1);
    }

    #[test]
    fn every_item_is_dropped_once() {
        let item = Rc::new(());
        let mut buffer = Buffer::from([item.clone(), item.clone()]);
        let shared = buffer.clone();
        buffer.extend_from_slice(&shared);
        assert_eq!(Rc::strong_count(&item), 7);
        buffer.keep(1..3);
        assert_eq!(Rc::strong_count(&item), 5);
        drop((buffer, shared));
        assert_eq!(Rc::strong_count(&item), 1);
    }
}
