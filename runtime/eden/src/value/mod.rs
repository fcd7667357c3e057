//! Values, and what can be done with them that involves no global.

mod change;
mod display;
pub mod join;
pub mod operators;
mod pointer;
mod word;

pub use change::{Change, Editable, missing_argument, position};
pub use display::{Floats, c_format, snprintf};
use enigma_core::buffer::Buffer;
use enigma_core::{Outcome, fail};
pub use pointer::{Pointer, Root, Shared};
pub use word::{Value, View};

impl Value {
    /// A string of the bytes before the first NUL.
    pub fn string(bytes: &[u8]) -> Self {
        let length = if bytes.contains(&0) { bytes.iter().take_while(|byte| **byte != 0).count() } else { bytes.len() };
        Self::from_bytes(Buffer::from(&bytes[..length]))
    }

    #[inline]
    pub fn list(items: impl IntoIterator<Item = Self>) -> Self {
        Self::from_items(items.into_iter().collect())
    }

    #[inline(always)]
    pub fn flag(is_true: bool) -> Self {
        Self::int(is_true.into())
    }

    /// An int, or the code of a char.
    #[inline]
    pub fn as_code(&self) -> Option<i32> {
        match self.view() {
            View::Int(number) => Some(number),
            View::Char(byte) => Some(byte.into()),
            _ => None,
        }
    }

    /// An int or a float.
    #[inline(always)]
    pub fn as_number(&self) -> Option<f64> {
        self.as_int().map(f64::from).or_else(|| self.as_float())
    }

    /// The bytes of a string, or the one byte of a char. The NUL char is the empty string.
    pub fn as_text(&self) -> Option<&[u8]> {
        static BYTES: [u8; 256] = {
            let (mut bytes, mut code) = ([0; 256], 0);
            while code < 256 {
                bytes[code] = code as u8;
                code += 1;
            }
            bytes
        };
        match self.view() {
            View::Char(0) => Some(&[]),
            View::Char(byte) => Some(std::slice::from_ref(&BYTES[usize::from(byte)])),
            _ => self.as_string(),
        }
    }

    /// Moves the value out, and leaves `@`.
    #[inline(always)]
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::UNDEFINED)
    }
}

/// `eval`.
impl Value {
    /// This value as a constant, which only one that has a literal can be.
    pub fn frozen(self) -> Outcome<Self> {
        let mut pending = vec![&self];
        while let Some(part) = pending.pop() {
            match part.view() {
                View::List(items) => pending.extend(items),
                View::Pointer(_) | View::Function(_) => {
                    fail!("`eval` cannot make a constant of {}", part.description())
                }
                _ => {}
            }
        }
        Ok(self)
    }
}
