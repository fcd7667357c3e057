//! The values and built-in functions of the Sigma language.
//!
//! Generated code holds a value whose type is known as an `f64`, a `bool`, `()`, a [`Text`], an [`Array`] of one of
//! these or a [`Function`], and any other as a [`Value`]. All of them are an [`Item`].

mod array;
mod builtins;
mod casts;
mod comparison;
mod function;
mod item;
mod number;
mod operators;
mod printing;
mod sequence;
mod text;
mod value;
mod variables;

pub use array::Array;
pub use builtins::*;
pub use casts::*;
pub use comparison::{approximately, equal, order, same_type};
pub use enigma_core::cycles::Tracer;
pub use function::{Arity, Definition, Function, call};
pub use item::{Item, truthy};
pub use number::{ceil, floor, max, min, passes, power, quotient, random, remainder, round};
pub use operators::{Arithmetic, negate, not, operate, plus};
pub use sequence::Sequence;
pub use text::Text;
pub use value::Value;
pub use variables::{Constant, Global, GlobalConstant, GlobalVariable, Scope, Slot, Variables};

/// Whether the program is in the later dialect.
const IS_COMMAS: bool = cfg!(feature = "commas");

/// What generated code names without a path. It holds no function, which could clash with a name of the user's.
pub mod prelude {
    pub use crate::{
        Arithmetic, Arity, Array, Constant, Definition, Function, Global, GlobalConstant, GlobalVariable, Scope,
        Sequence, Slot, Text, Tracer, Value, Variables,
    };
}

#[cfg(feature = "source")]
enigma_core::embed_source!();
