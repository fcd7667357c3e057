//! EDEN.
