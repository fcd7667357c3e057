//! Enigma programs of several files.
