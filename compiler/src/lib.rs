//! The `enigma` compiler: source text in, executable out. `docs/architecture.md` has the map.

pub mod command;
pub mod driver;
pub mod emit;
pub mod failure;
mod ids;
pub mod language;
pub mod languages;
pub mod report;
pub mod source;
pub mod spelling;
