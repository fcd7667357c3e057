//! The values and built-in functions of the Enigma language.

#[cfg(feature = "source")]
enigma_core::embed_source!();
