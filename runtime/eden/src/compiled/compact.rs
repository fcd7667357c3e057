//! The operations as the rest of a program uses them: each is one call, which rustc compiles quickly.

use enigma_core::Outcome;

pub use super::operations::*;
use super::{Change, Global, Model, Value, inline};

macro_rules! out_of_line {
    ($($($name:ident)+: $parameters:tt -> $result:ty;)*) => {$($(out_of_line!(@one $name $parameters -> $result);)+)*};
    (@one $name:ident ($($parameter:ident: $type:ty),*) -> $result:ty) => {
        #[inline(never)]
        pub fn $name($($parameter: $type),*) -> $result {
            inline::$name($($parameter),*)
        }
    };
}

out_of_line! {
    add subtract multiply divide remainder and or bit_and bit_or: (left: Value, right: Value) -> Outcome<Value>;
    equal unequal less less_or_equal greater greater_or_equal: (left: Value, right: Value) -> Value;
    is_equal is_less is_less_or_equal is_greater is_greater_or_equal: (left: Value, right: Value) -> bool;
    negate not lazy_not: (operand: Value) -> Outcome<Value>;
    truth: (value: Value) -> Outcome<Option<bool>>;
    holds: (value: Value) -> Outcome<bool>;
    position: (index: Value) -> Outcome<i32>;
    length: (whole: &Value) -> Value;
    count: (whole: Value) -> Value;
    get: (global: Global, model: &mut Model) -> Outcome<Value>;
    target: (global: Global, model: &mut Model) -> Outcome<Global>;
    set: (global: Global, value: Value, model: &mut Model) -> Outcome;
    edit_global: (global: Global, path: &[i32], change: Change, model: &mut Model) -> Outcome<Value>;
    edit: (path: &[i32], change: Change, local: &mut Value) -> Outcome<Value>;
    item: (whole: &Value, index: Value, model: &Model) -> Outcome<Value>;
    index: (whole: Value, index: Value, model: &Model) -> Outcome<Value>;
    given: (parameter: &Value, number: i32, model: &Model) -> Outcome<Value>;
}
