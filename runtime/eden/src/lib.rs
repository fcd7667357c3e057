//! The values, definitions and built-in functions of the EDEN language.

#[cfg(feature = "source")]
enigma_core::embed_source!();
