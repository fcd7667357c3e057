//! Converts between Enigma's values and the bytes of C's.

mod fetch;
mod parameter;
mod room;
mod scalar;
mod store;
mod unit;

pub use fetch::{fetch, fetch_parameter, text_at};
pub use parameter::variadic_type;
pub use room::{Pointee, Text, fields};
pub use scalar::{Address, Scalar};
pub use store::{Keeping, Storer};
pub use unit::Unit;

/// Zeroed memory for C values. It never moves, and ends in spare zeros, which terminate a string or a list of pointers.
pub struct Block {
    words: Vec<u64>,
    /// How many words at the start are there only to align the rest.
    skipped: usize,
}

impl Block {
    #[inline]
    pub fn new(size: usize) -> Self {
        Self::aligned(size, 8)
    }

    #[inline]
    pub fn aligned(size: usize, align: usize) -> Self {
        if size > isize::MAX as usize / 2 {
            enigma_core::process::out_of_memory();
        }
        let words = vec![0; size.div_ceil(8) + align.div_ceil(8)];
        let skipped = if align > 8 { (words.as_ptr().addr().wrapping_neg() % align) / 8 } else { 0 };
        Self { words, skipped }
    }

    pub fn start(&mut self) -> *mut u8 {
        self.words.as_mut_ptr().wrapping_add(self.skipped).cast()
    }

    pub fn size(&self) -> usize {
        8 * (self.words.len() - self.skipped)
    }

    #[allow(unsafe_code)]
    pub fn bytes(&mut self) -> &mut [u8] {
        // SAFETY: these are the bytes of the words, and any bytes make a word.
        unsafe { std::slice::from_raw_parts_mut(self.start(), self.size()) }
    }
}
