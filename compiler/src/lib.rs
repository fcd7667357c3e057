//! The `enigma` compiler: source text in, executable out. `docs/architecture.md` has the map.

pub mod emit;
pub mod language;
pub mod languages;
pub mod source;
pub mod spelling;
