//! Cipherlang.
