//! Enigma's optimiser.
