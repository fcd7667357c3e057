//! The parser of the EDEN language, used by the compiler and by the evaluator inside programs.
//!
//! EDEN runs each top-level statement before it reads the next, so a [`Reader`] gives one [`tree::Unit`] at a time,
//! with its names already resolved and every static error found.

mod lexer;
mod parser;
mod purity;
mod section;
mod token;
pub mod tree;
pub mod walk;

pub use lexer::is_unfinished;
pub use parser::{Names, Reader};
pub use section::Section;

#[cfg(feature = "source")]
enigma_core::embed_source!();
