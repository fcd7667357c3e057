//! The evaluator of the Enigma language, for code made at run time.

#[cfg(feature = "source")]
enigma_core::embed_source!();
