//! Enigma's errors and warnings.
