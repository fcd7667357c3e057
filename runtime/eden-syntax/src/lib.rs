//! The parser of the EDEN language.

#[cfg(feature = "source")]
enigma_core::embed_source!();
