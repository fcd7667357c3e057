//! Calls from Enigma programs into C libraries.

#[cfg(feature = "source")]
enigma_core::embed_source!();
