//! The values and built-in functions of the Sigma language.

#[cfg(feature = "source")]
enigma_core::embed_source!();
