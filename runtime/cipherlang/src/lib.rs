//! The operations and transforms of Cipherlang.

#[cfg(feature = "source")]
enigma_core::embed_source!();
