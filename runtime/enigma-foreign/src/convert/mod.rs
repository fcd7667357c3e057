//! Converts between Enigma's values and the bytes of C's.

mod fetch;
mod parameter;
mod room;
mod scalar;
mod store;

pub use fetch::{fetch, fetch_parameter, text_at};
pub use parameter::variadic_type;
pub use room::{Pointee, Text, fields};
pub use scalar::{Address, Scalar};
pub use store::{Keeping, Storer};

/// Zeroed memory for C values. It never moves, and ends in spare zeros, which terminate a string or a list of pointers.
pub struct Block(Vec<u64>);

impl Block {
    #[inline]
    pub fn new(size: usize) -> Self {
        if size > isize::MAX as usize / 2 {
            enigma_core::process::out_of_memory();
        }
        Self(vec![0; size.div_ceil(8) + 1])
    }

    pub fn start(&mut self) -> *mut u8 {
        self.0.as_mut_ptr().cast()
    }

    #[allow(unsafe_code)]
    pub fn bytes(&mut self) -> &mut [u8] {
        // SAFETY: these are the bytes of the words, and any bytes make a word.
        unsafe { std::slice::from_raw_parts_mut(self.start(), 8 * self.0.len()) }
    }
}
