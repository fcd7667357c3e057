//! What compiled programs keep their data in, once the compiler has proven what it may be.
//!
//! | The compiler proves | It is kept as |
//! |---|---|
//! | a whole number in a range, a float, a boolean | `i64` or `i128`, `f64`, `bool` |
//! | any number | [`Number`] or [`Real`] |
//! | a string | [`crate::value::Text`] |
//! | a list, a table | [`List`], [`Map`] |
//! | a list or table that only constants index | a struct of the program's own, [`Boxed`] or not |
//! | one of some functions | an enum of the program's own |
//! | nothing useful | [`crate::Value`] |
//!
//! Each step here does the usual case inline, and leaves the rest to the built-in, so results and faults are the same.

mod arithmetic;
mod boxed;
mod counts;
mod data;
mod decimal;
mod dynamic;
mod fast;
mod list;
mod map;
mod mixed;
mod number;
mod operand;
mod output;
mod record;
mod sequence;
mod shared;
mod steps;
mod text;
mod whole;

pub use arithmetic::{Arithmetic, InPlace};
pub use boxed::Boxed;
pub use counts::Count;
pub use data::Data;
pub use fast::Fast;
pub use list::List;
pub use map::{Map, Optional};
pub use mixed::Mixed;
pub use number::{Finite, Number, Real};
pub use operand::Operand;
pub use output::Written;
pub use record::Keys;
pub use sequence::Indexed;
pub(crate) use shared::Loan;
pub use shared::Shared;
pub use steps::{Step, Stepped};
pub use whole::Whole;
