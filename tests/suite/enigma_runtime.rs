//! Enigma's runtime.
