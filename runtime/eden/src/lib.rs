//! The runtime of EDEN, the definitive language of Warwick's Empirical Modelling group.
//!
//! - `value`: values, and the operators and changes that apply to them.
//! - `model`: the symbol table, the dependencies between its names, and the queues that keep them up to date.
//! - [`library`]: the predefined functions.
//! - [`compiled`]: what generated programs call.
//! - `evaluator`: runs text that is made at run time, on the same model.

pub mod compiled;
#[cfg(feature = "evaluator")]
pub mod evaluator;
pub mod library;
mod model;
mod value;

pub use model::{Global, INTERRUPT_HOOK, LIBRARY_FILE, LIBRARY_VARIABLE, Model, PREDEFINED_VARIABLES, why_unavailable};

#[cfg(feature = "source")]
enigma_core::embed_source!();
