//! Text that ends in a NUL, made of `char` or of `wchar_t`.
#![allow(unsafe_code)]

use enigma_runtime::Value;

use super::{Address, Block, text_at};
use crate::platform::Platform;
use crate::syntax::wide_char;
use crate::types::Integer;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Byte,
    /// UTF-16 on Windows, and a whole character elsewhere.
    Wide,
}

#[cfg(windows)]
type WideChar = u16;
#[cfg(not(windows))]
type WideChar = u32;

impl Unit {
    pub fn size(self) -> usize {
        if self == Self::Wide { size_of::<WideChar>() } else { 1 }
    }

    pub fn integer(self) -> Integer {
        if self == Self::Wide { wide_char(Platform::HOST) } else { Integer::CHAR }
    }

    /// The wide units of a string.
    pub fn widened(text: &str) -> Vec<u32> {
        if cfg!(windows) { text.encode_utf16().map(u32::from).collect() } else { text.chars().map(u32::from).collect() }
    }

    pub fn bytes(self, units: &[u32]) -> Vec<u8> {
        match self {
            Self::Byte => units.iter().map(|&unit| unit as u8).collect(),
            Self::Wide => units.iter().flat_map(|&unit| (unit as WideChar).to_ne_bytes()).collect(),
        }
    }

    /// Memory that starts with `units`, and has room for at least `least` and a NUL.
    pub fn block(self, units: &[u32], least: usize) -> Block {
        let (bytes, mut block) = (self.bytes(units), Block::new(units.len().max(least).saturating_mul(self.size())));
        block.bytes()[..bytes.len()].copy_from_slice(&bytes);
        block
    }

    /// # Safety
    /// There must be such text at `start` for as long as the units are read.
    pub unsafe fn units(self, start: Address) -> impl Iterator<Item = u32> {
        // SAFETY: the caller says so, and nothing is read past the NUL.
        let at = move |index| unsafe {
            match self {
                Self::Byte => start.cast::<u8>().add(index).read().into(),
                Self::Wide => u64::from(start.cast::<WideChar>().add(index).read_unaligned()) as u32,
            }
        };
        (0..).map(at).take_while(|&unit| unit != 0)
    }

    /// # Safety
    /// There must be such text at `start`.
    pub unsafe fn text_at(self, start: Address) -> Value {
        // SAFETY: the caller says so.
        let units = unsafe {
            if self == Self::Byte {
                return text_at(start);
            }
            self.units(start)
        };
        Value::text(&match cfg!(windows) {
            true => String::from_utf16_lossy(&units.map(|unit| unit as u16).collect::<Vec<_>>()),
            false => units.map(|unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER)).collect(),
        })
    }
}
