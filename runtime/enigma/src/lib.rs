//! The values and built-in functions of the Enigma language: what compiled programs and the evaluator both stand on.
//!
//! A [`Value`] is data, and copying one is cheap because copies share storage until written. An [`Object`] is a value
//! with an identity, which only the variables and list items that are really linked need.

pub mod builtins;
pub mod call;
pub mod catalog;
pub mod code;
mod cycles;
pub mod fast;
pub mod globals;
pub mod lending;
pub mod modules;
pub mod number;
pub mod object;
mod presumptions;
pub mod scope;
pub mod value;

pub use object::Object;
pub use value::Value;

/// What generated code uses by its short name. No function is here, so none can clash with a user's.
pub mod prelude {
    pub use std::rc::Rc;

    pub use crate::builtins::control::Walk;
    pub use crate::builtins::sorting;
    pub use crate::call::Arguments;
    pub use crate::catalog::Predefined;
    pub use crate::catalog::declarations::*;
    pub use crate::code::{Block, Code};
    pub use crate::fast::{Character, Mixed, Real, Resume, Steps, Whole, Window};
    pub use crate::globals::Global;
    pub use crate::lending::Taken;
    pub use crate::modules::Module;
    pub use crate::number::arithmetic::Operation;
    pub use crate::number::rounding::Rounding;
    pub use crate::scope::{CompiledNames, Scope};
    pub use crate::{Object, Value, literal};
}

#[cfg(feature = "source")]
enigma_core::embed_source!();
