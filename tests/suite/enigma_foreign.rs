//! Calls from Enigma into C.
