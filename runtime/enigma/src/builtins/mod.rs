//! What the built-in functions do. [`crate::catalog`] declares them, and has counted the operands by the time they run.

pub(crate) mod collections;
pub mod control;
pub(crate) mod convert;
pub(crate) mod files;
mod links;
pub(crate) mod logic;
pub(crate) mod numbers;
pub mod operand;
pub mod sorting;
pub(crate) mod strings;
pub(crate) mod system;
