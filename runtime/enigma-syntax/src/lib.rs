//! The parser of the Enigma language.

pub mod tree;

#[cfg(feature = "source")]
enigma_core::embed_source!();
