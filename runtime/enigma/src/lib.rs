//! The values and built-in functions of the Enigma language: what compiled programs and the evaluator both stand on.
//!
//! A [`Value`] is data, and copying one is cheap because copies share storage until written. An [`Object`] is a value
//! with an identity, which only the variables and list items that are really linked need.

pub mod builtins;
pub mod call;
pub mod catalog;
pub mod code;
mod cycles;
pub mod exits;
pub mod globals;
mod guards;
pub mod intrinsics;
pub mod lending;
pub mod modules;
pub mod number;
pub mod object;
pub mod scope;
pub mod typed;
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
    pub use crate::exits::Exit;
    pub use crate::globals::Global;
    pub use crate::intrinsics::Intrinsic;
    pub use crate::lending::Taken;
    pub use crate::modules::Module;
    pub use crate::number::arithmetic::Operation;
    pub use crate::number::rounding::Rounding;
    pub use crate::scope::{CompiledNames, Scope};
    pub use crate::typed::*;
    pub use crate::value::Text;
    pub use crate::{Object, Value, functions, literal, mark, record, steps, text, tuple};
}

/// Marks the branch that calls it as the unlikely one.
///
/// An inlined step must not hand such a branch to a closure, as `map_or_else` does. rustc inlines little there, and whatever
/// the closure borrows would have to stay in memory all through the caller's loop.
#[cold]
#[inline(always)]
fn seldom() {}

#[cfg(feature = "source")]
enigma_core::embed_source!();
