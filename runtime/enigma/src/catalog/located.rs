//! How general code calls a built-in: `MOD.at(7).of(&[&n, literal!(2)])?`.
//!
//! Most of a compiled program is such calls, so each is one call that is never inlined. That halves rustc's work on them.

use enigma_core::fault::Line;
use enigma_core::{Outcome, Traced};

use super::Builtin;
use crate::value::Value;

/// A built-in, and the line that its faults belong to.
#[derive(Clone, Copy)]
pub struct Located(&'static Builtin, Line);

impl Builtin {
    #[inline(always)]
    pub fn at(&'static self, line: Line) -> Located {
        Located(self, line)
    }

    /// Whether what [`Self::of`] gives is true.
    pub fn holds(&self, operands: &[&Value]) -> Outcome<bool> {
        Ok(self.of(operands)?.is_true())
    }

    /// [`Self::of`], for its effect.
    pub fn run_on(&self, operands: &[&Value]) -> Outcome {
        self.of(operands).map(drop)
    }

    /// [`Self::change`], for its effect.
    pub fn update(&self, target: &mut Value, operands: &[&Value]) -> Outcome {
        self.change(target, operands).map(drop)
    }
}

macro_rules! locate {
    ($($method:ident($($parameter:ident: $kind:ty),*) -> $result:ty;)*) => {
        impl Located {$(
            #[inline(never)]
            pub fn $method(self, $($parameter: $kind),*) -> $result {
                self.0.$method($($parameter),*).at(self.1)
            }
        )*}
    };
}

locate! {
    of(operands: &[&Value]) -> Outcome<Value>;
    holds(operands: &[&Value]) -> Outcome<bool>;
    run_on(operands: &[&Value]) -> Outcome;
    change(target: &mut Value, operands: &[&Value]) -> Outcome<Value>;
    update(target: &mut Value, operands: &[&Value]) -> Outcome;
    changed(target: Value, operands: &[&Value]) -> Outcome<Value>;
}
