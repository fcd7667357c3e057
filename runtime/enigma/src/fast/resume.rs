//! The hand-over from a fast version to the general one.

use crate::value::Value;

/// Where the general version goes on, and the variables that it lacks to do so. Steps are numbered from 1 in the order
/// of the source, and the general version skips those before the one to resume at.
#[must_use]
pub struct Resume {
    pub step: u32,
    variables: Vec<(u32, Value)>,
}

impl Resume {
    /// Skips nothing.
    pub const START: Self = Self { step: 0, variables: Vec::new() };

    /// Each variable comes with its number.
    #[cold]
    #[inline(never)]
    pub fn at<const N: usize>(step: u32, variables: [(u32, Value); N]) -> Self {
        Self { step, variables: variables.into() }
    }

    /// The variable with this number, or none if it was not handed over.
    pub fn take(&mut self, number: u32) -> Value {
        self.variables.iter_mut().find(|(own, _)| *own == number).map_or(Value::NONE, |(_, value)| value.take())
    }
}
