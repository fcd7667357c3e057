//! The hand-over from a fast version to the general one.

use enigma_core::Outcome;

use super::{Character, Mixed, Real};
use crate::value::Value;

/// Where the general version goes on, and the variables that it lacks to do so. Steps are numbered from 1 in the order
/// of the source, and the general version skips those before the one to resume at.
#[must_use]
pub struct Resume {
    pub step: u32,
    variables: Vec<(u32, Value)>,
}

impl Resume {
    #[cold]
    #[inline(never)]
    pub fn at(step: u32) -> Self {
        Self { step, variables: Vec::new() }
    }

    /// Hands over the variable with this number.
    #[inline(always)]
    pub fn with(mut self, number: u32, value: impl Into<Value>) -> Self {
        self.add(number, value);
        self
    }

    /// A float that were boxed inline would be kept in an integer register all through its loop.
    #[inline(never)]
    fn add(&mut self, number: u32, value: impl Into<Value>) {
        self.variables.push((number, value.into()));
    }

    /// The variable with this number, or none if it was not handed over.
    pub fn take(&mut self, number: u32) -> Value {
        self.variables.iter_mut().find(|(own, _)| *own == number).map_or(Value::NONE, |(_, value)| value.take())
    }
}

/// How the fast version of a loop says that it did not finish.
impl From<Resume> for Outcome<Option<Resume>> {
    #[inline(always)]
    fn from(resume: Resume) -> Self {
        Ok(Some(resume))
    }
}

macro_rules! scalars {
    ($($scalar:ty => $constructor:ident),*) => {$(
        impl From<$scalar> for Value {
            #[inline(always)]
            fn from(scalar: $scalar) -> Self {
                Self::$constructor(scalar)
            }
        }
    )*};
}

scalars!(bool => bool, i64 => int, f64 => float, Real => real, Mixed => mixed, Character => character);
