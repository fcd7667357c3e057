//! The built-ins, declared once for the compiler and the reader.

use std::cmp::Ordering;

use enigma_core::{Fault, Outcome};

use crate::value::Value;

macro_rules! built_ins {
    ($($variant:ident $spelling:literal $arity:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum BuiltIn {
            $($variant,)*
        }

        impl BuiltIn {
            pub fn named(word: &str) -> Option<Self> {
                match word {
                    $($spelling => Some(Self::$variant),)*
                    _ => None,
                }
            }

            pub fn spelling(self) -> &'static str {
                match self {
                    $(Self::$variant => $spelling,)*
                }
            }

            /// The spelling as a message shows it.
            pub fn quoted(self) -> &'static str {
                match self {
                    $(Self::$variant => concat!("`", $spelling, "`"),)*
                }
            }

            pub fn arity(self) -> usize {
                match self {
                    $(Self::$variant => $arity,)*
                }
            }
        }
    };
}

built_ins! {
    Add "+" 2,
    Subtract "-" 2,
    Multiply "*" 2,
    Divide "/" 2,
    Remainder "%" 2,
    Less "<" 2,
    Greater ">" 2,
    AtMost "<=" 2,
    AtLeast ">=" 2,
    Equal "=" 2,
    Unequal "!=" 2,
    And "and" 2,
    Or "or" 2,
    Not "not" 1,
    IfElse "ife" 3,
    Join "&" 2,
    Glue "++" 2,
    Length "length" 1,
}

/// The order of two numbers or two texts, for the sake of `user`, which the fault names.
#[inline]
pub fn order(user: &str, left: &Value, right: &Value) -> Outcome<Ordering> {
    match (left.untagged(), right.untagged()) {
        (Value::Number(left), Value::Number(right)) => Ok(left.partial_cmp(right).unwrap_or(Ordering::Equal)),
        (left, right) => match left.text().zip(right.text()) {
            Some((left, right)) => Ok(left.cmp(right)),
            None => Err(unordered(user, left, right)),
        },
    }
}

#[cold]
fn unordered(user: &str, left: &Value, right: &Value) -> Fault {
    let (left, right) = (left.description(), right.description());
    Fault::new(format!("{user} needs two numbers or two texts, but got {left} and {right}"))
}
