//! The operations and transforms of Cipherlang.

pub mod operation;
mod rail_fence;
mod script;
pub mod transform;

pub use script::Script;

/// Every value. It is UTF-8, except that a command-line argument may bring in other bytes, which pass through unchanged.
pub type Text = Vec<u8>;

#[cfg(feature = "source")]
enigma_core::embed_source!();
