//! Enigma's optimiser: what each pass does, the Rust that comes of it, and what `--explain` says of what is left slow.

mod explain;
mod generated;
mod passes;
