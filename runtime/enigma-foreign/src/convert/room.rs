//! The C copies of arguments that generated code keeps on the stack.
#![allow(unsafe_code)]

use std::mem::MaybeUninit;

use enigma_core::Outcome;
use enigma_runtime::value::{Repr, Value};

use super::{Address, Scalar};

/// Room on the stack for the C copy of a short string.
pub struct Text([MaybeUninit<u8>; 256]);

impl Text {
    #[inline(always)]
    pub fn room() -> Self {
        Self([MaybeUninit::uninit(); 256])
    }

    /// Like [`Scalar::from_value`], for a pointer that may be given a string.
    #[inline(always)]
    pub fn address(&mut self, value: &Value) -> Option<Address> {
        Address::from_value(value).or_else(|| self.copy(&value.chars()?.bytes()))
    }

    #[inline]
    fn copy(&mut self, bytes: &[u8]) -> Option<Address> {
        let (start, length) = (self.0.as_mut_ptr().cast::<u8>(), bytes.len());
        // SAFETY: there is room for the bytes and a NUL, and `memchr` reads only the bytes.
        unsafe {
            if length >= self.0.len() || (length > 0 && !libc::memchr(bytes.as_ptr().cast(), 0, length).is_null()) {
                return None;
            }
            start.copy_from_nonoverlapping(bytes.as_ptr(), length);
            start.add(length).write(0);
        }
        Some(start.cast())
    }
}

/// Room for a number that is passed by address. Like a [`super::Block`], it ends in spare zeros.
#[repr(C)]
pub struct Pointee<T> {
    number: T,
    spare: [u8; 8],
    is_used: bool,
}

impl<T: Scalar + Default> Pointee<T> {
    #[inline(always)]
    pub fn room() -> Self {
        Self { number: T::default(), spare: [0; 8], is_used: false }
    }

    /// Like [`Scalar::from_value`], for a pointer that may be given a number.
    #[inline(always)]
    pub fn address(&mut self, value: &Value) -> Option<Address> {
        Address::from_value(value).or_else(|| {
            (self.number, self.is_used) = (T::from_value(value)?, true);
            Some(std::ptr::from_mut(self).cast())
        })
    }

    /// Stores what C left in the object that `handle` stands for, if that was a number.
    #[inline(always)]
    pub fn deliver(&self, handle: &mut Value) -> Outcome {
        if self.is_used
            && let Repr::Link(object) = handle.repr()
        {
            object.set(self.number.to_value()?);
        }
        Ok(())
    }
}

/// The items of a list that has `N`.
#[inline(always)]
pub fn fields<const N: usize>(value: &Value) -> Option<[Value; N]> {
    value.as_list().filter(|list| list.len() == N).map(|list| std::array::from_fn(|index| list.item(index)))
}
