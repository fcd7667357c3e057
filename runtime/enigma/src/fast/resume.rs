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

    /// Each variable comes with its position in what [`Self::variables`] gives.
    #[cold]
    #[inline(never)]
    pub fn at<const N: usize>(step: u32, variables: [(u32, Value); N]) -> Self {
        Self { step, variables: variables.into() }
    }

    /// The variables that were handed over, and none for the others.
    #[inline]
    pub fn variables<const N: usize>(self) -> [Value; N] {
        let mut all = [Value::NONE; N];
        self.restore(&mut all);
        all
    }

    fn restore(self, all: &mut [Value]) {
        for (position, value) in self.variables {
            all[position as usize] = value;
        }
    }
}
