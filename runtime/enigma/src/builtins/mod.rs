//! What the built-in functions do. [`crate::catalog`] declares them, and has counted the operands by the time they run.

pub(crate) mod bits;
pub(crate) mod collections;
pub mod control;
pub(crate) mod convert;
pub mod debugging;
pub mod embedding;
pub(crate) mod files;
mod links;
pub(crate) mod logic;
pub(crate) mod mapping;
pub(crate) mod numbers;
pub mod operand;
pub(crate) mod sequences;
pub mod sorting;
pub(crate) mod strings;
pub(crate) mod substitution;
pub(crate) mod system;
