//! A value in one machine word, so that it lives in a register and a list of numbers is an array of words.
//!
//! | Top 16 bits | The rest |
//! |---|---|
//! | `0000` | a 16-bit tag, then an int, a char or the number of a function's name; the tag of an int is zero |
//! | `0001` to `FFF9` | with those bits, a float plus 2^48 |
//! | `FFFD`, `FFFE`, `FFFF` | the address of the [`Buffer`] of a string, a list or a pointer |
//!
//! Strings and lists are shared until written, which makes the language's deep copies free.
#![allow(unsafe_code)]

use std::mem::{self, ManuallyDrop};
use std::{ptr, slice};

use enigma_core::buffer::Buffer;
use enigma_core::process::out_of_memory;

use super::Pointer;
use crate::model::Global;

const UNDEFINED: u64 = 1 << 32;
const MISSING: u64 = 2 << 32;
const CHAR: u64 = 3 << 32;
const FUNCTION: u64 = 4 << 32;
const FLOAT: u64 = 1 << 48;
const STRING: u64 = 0xFFFD << 48;
const LIST: u64 = 0xFFFE << 48;
const POINTER: u64 = 0xFFFF << 48;
const ADDRESS: u64 = FLOAT - 1;

/// The marker keeps a value on its thread, since the count of a buffer's owners is not atomic.
#[repr(transparent)]
pub struct Value(u64, std::marker::PhantomData<*const ()>);

/// What a [`Value`] holds.
#[derive(Clone, Copy)]
pub enum View<'a> {
    Undefined,
    Int(i32),
    Char(u8),
    Float(f64),
    /// Never holds a NUL.
    String(&'a [u8]),
    List(&'a [Value]),
    Pointer(&'a Pointer),
    /// Whatever function has this name when it is called.
    Function(Global),
}

impl Value {
    pub const UNDEFINED: Self = Self::new(UNDEFINED);
    /// Stands in a compiled function for an argument that was not passed. No program sees it.
    pub const MISSING: Self = Self::new(MISSING);

    #[inline(always)]
    const fn new(bits: u64) -> Self {
        Self(bits, std::marker::PhantomData)
    }

    #[inline(always)]
    pub const fn int(number: i32) -> Self {
        Self::new(number as u32 as u64)
    }

    #[inline(always)]
    pub const fn char(byte: u8) -> Self {
        Self::new(CHAR | byte as u64)
    }

    #[inline(always)]
    pub const fn float(number: f64) -> Self {
        // A NaN keeps only its sign, since its other bits could spell an address.
        let kept = if number.is_nan() { 0xFFF8 << 48 } else { u64::MAX };
        let quiet = if number.is_nan() { 0x7FF8 << 48 } else { 0 };
        Self::new((number.to_bits() & kept | quiet) + FLOAT)
    }

    pub const fn function(name: Global) -> Self {
        Self::new(FUNCTION | name.0 as u64)
    }

    /// `bytes` must hold no NUL.
    pub fn from_bytes(bytes: Buffer<u8>) -> Self {
        Self::owning(STRING, bytes)
    }

    #[inline(always)]
    pub fn from_items(items: Buffer<Self>) -> Self {
        Self::owning(LIST, items)
    }

    pub fn pointer(pointer: Pointer) -> Self {
        Self::owning(POINTER, Buffer::from([pointer]))
    }

    #[inline(always)]
    fn owning<T>(tag: u64, buffer: Buffer<T>) -> Self {
        // SAFETY: a buffer is one pointer and nothing else.
        let address = unsafe { mem::transmute::<Buffer<T>, *mut u8>(buffer) }.expose_provenance() as u64;
        if address > ADDRESS {
            out_of_memory();
        }
        Self::new(tag | address)
    }

    /// # Safety
    /// `bits` are those of a live value that [`Self::owning`] made from a `Buffer<T>`.
    #[inline(always)]
    unsafe fn buffer<T>(bits: u64) -> ManuallyDrop<Buffer<T>> {
        let address = ptr::with_exposed_provenance_mut::<u8>((bits & ADDRESS) as usize);
        // SAFETY: this undoes `owning`.
        ManuallyDrop::new(unsafe { mem::transmute::<*mut u8, Buffer<T>>(address) })
    }

    /// # Safety
    /// This value was made from a `Buffer<T>`.
    #[inline(always)]
    unsafe fn contents<T>(&self) -> &[T] {
        // SAFETY: `self` keeps the items alive, and they are written only through a `&mut` to their only owner.
        unsafe {
            let buffer = Self::buffer::<T>(self.0);
            slice::from_raw_parts(buffer.as_ptr(), buffer.len())
        }
    }

    #[inline(always)]
    fn has_tag(&self, tag: u64) -> bool {
        self.0 >> 48 == tag >> 48
    }

    #[inline(always)]
    pub fn as_int(&self) -> Option<i32> {
        (self.0 >> 32 == 0).then_some(self.0 as i32)
    }

    #[inline(always)]
    pub fn as_float(&self) -> Option<f64> {
        (FLOAT..STRING).contains(&self.0).then(|| f64::from_bits(self.0 - FLOAT))
    }

    #[inline(always)]
    pub fn as_list(&self) -> Option<&[Self]> {
        // SAFETY: the tag says what the buffer holds.
        self.has_tag(LIST).then(|| unsafe { self.contents() })
    }

    #[inline(always)]
    pub fn as_string(&self) -> Option<&[u8]> {
        // SAFETY: the tag says what the buffer holds.
        self.has_tag(STRING).then(|| unsafe { self.contents() })
    }

    #[inline(always)]
    pub fn is_undefined(&self) -> bool {
        self.0 == UNDEFINED
    }

    #[inline(always)]
    pub fn is_missing(&self) -> bool {
        self.0 == MISSING
    }

    /// Whether both are the same scalar, or share their storage.
    pub fn is_identical(&self, other: &Self) -> bool {
        self.0 == other.0
    }

    #[inline]
    pub fn view(&self) -> View<'_> {
        // SAFETY: each tag says what the buffer holds.
        unsafe {
            match self.0 {
                ..UNDEFINED => View::Int(self.0 as i32),
                UNDEFINED..CHAR => View::Undefined,
                CHAR..FUNCTION => View::Char(self.0 as u8),
                FUNCTION..FLOAT => View::Function(Global(self.0 as u32)),
                FLOAT..STRING => View::Float(f64::from_bits(self.0 - FLOAT)),
                STRING..LIST => View::String(self.contents()),
                LIST..POINTER => View::List(self.contents()),
                POINTER.. => View::Pointer(&self.contents()[0]),
            }
        }
    }

    /// The items of a list that no other value shares.
    #[inline(always)]
    pub fn as_unshared_list(&mut self) -> Option<&mut [Self]> {
        if !self.has_tag(LIST) {
            return None;
        }
        // SAFETY: this is a list, and its items are borrowed for as long as their only owner is.
        unsafe { Self::buffer::<Self>(self.0).get_unshared().map(|items| &mut *ptr::from_mut(items)) }
    }

    /// Lends the buffer of a list to `change`.
    #[inline(always)]
    pub fn change_list<R>(&mut self, change: impl FnOnce(&mut Buffer<Self>) -> R) -> Option<R> {
        // SAFETY: the tag says what the buffer holds.
        self.has_tag(LIST).then(|| unsafe { self.lend(LIST, change) })
    }

    /// Lends the buffer of a string to `change`, which must store no NUL.
    pub fn change_string<R>(&mut self, change: impl FnOnce(&mut Buffer<u8>) -> R) -> Option<R> {
        // SAFETY: the tag says what the buffer holds.
        self.has_tag(STRING).then(|| unsafe { self.lend(STRING, change) })
    }

    /// # Safety
    /// This value was made from `tag` and a `Buffer<T>`.
    #[inline(always)]
    unsafe fn lend<T, R>(&mut self, tag: u64, change: impl FnOnce(&mut Buffer<T>) -> R) -> R {
        // SAFETY: `self` gives up the buffer while it is lent, so it has one owner at every moment.
        let mut buffer = ManuallyDrop::into_inner(unsafe { Self::buffer(mem::replace(&mut self.0, UNDEFINED)) });
        let result = change(&mut buffer);
        mem::forget(mem::replace(self, Self::owning(tag, buffer)));
        result
    }

    /// # Safety
    /// `bits` are those of a string, list or pointer, whose share in its buffer the caller gives up.
    #[cold]
    #[inline(never)]
    unsafe fn release(bits: u64) {
        // SAFETY: each tag says what the buffer holds.
        unsafe {
            match bits {
                ..LIST => ManuallyDrop::drop(&mut Self::buffer::<u8>(bits)),
                LIST..POINTER => ManuallyDrop::drop(&mut Self::buffer::<Self>(bits)),
                POINTER.. => ManuallyDrop::drop(&mut Self::buffer::<Pointer>(bits)),
            }
        }
    }
}

impl Clone for Value {
    #[inline(always)]
    fn clone(&self) -> Self {
        if self.0 >= STRING {
            // SAFETY: cloning a buffer touches only its count of owners, which does not depend on what it holds.
            mem::forget(Buffer::clone(&*unsafe { Self::buffer::<u8>(self.0) }));
        }
        Self::new(self.0)
    }
}

impl Drop for Value {
    #[inline(always)]
    fn drop(&mut self) {
        if self.0 >= STRING {
            // SAFETY: the tag is that of a buffer, and `self` is not used again.
            unsafe { Self::release(self.0) }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_bits_of_a_float_come_back_as_that_float() {
        let mut random = fastrand::Rng::with_seed(8);
        let edges = [0, 1, u64::MAX, STRING, LIST - FLOAT, f64::NEG_INFINITY.to_bits(), 0x7FF0_0000_0000_0001];
        for number in edges.into_iter().chain((0..100_000).map(|_| random.u64(..))).map(f64::from_bits) {
            let back = Value::float(number).as_float().unwrap();
            assert!(back.to_bits() == number.to_bits() || back.is_nan() && number.is_nan());
        }
    }

    #[test]
    fn a_write_leaves_copies_alone() {
        let original = Value::list([Value::int(-1), Value::string(b"s")]);
        let mut copy = original.clone();
        assert!(copy.as_unshared_list().is_none());
        copy.change_list(|items| items.push(Value::UNDEFINED));
        assert_eq!(copy.as_unshared_list().map(|items| items.len()), Some(3));
        assert_eq!(original.as_list().map(|items| (items.len(), items[0].as_int())), Some((2, Some(-1))));
    }
}
