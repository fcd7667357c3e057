//! The values and built-ins of logo.eno, and the reader for expressions whose form is known only at run time.

pub mod builtin;
mod captured;
pub mod console;
mod function;
mod global;
mod list;
pub mod number;
mod object;
pub mod reader;
mod tags;
mod text;
mod value;

pub use builtin::BuiltIn;
pub use captured::Captured;
pub use function::Function;
pub use global::{Global, GlobalAccess};
pub use object::Relation;
pub use reader::Token;
pub use value::Value;

#[cfg(feature = "source")]
enigma_core::embed_source!();
