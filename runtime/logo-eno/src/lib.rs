//! The values and built-in procedures of the logo.eno language.

#[cfg(feature = "source")]
enigma_core::embed_source!();
