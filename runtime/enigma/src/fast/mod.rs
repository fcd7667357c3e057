//! What the fast versions of loops and functions are made of.
//!
//! A fast version keeps scalars in machine registers, and does each step with an inlined function that gives `None`
//! where it cannot: on overflow, on an unexpected type, or where the language has an error. Such a step has changed
//! nothing, so the general version can [`Resume`] at it.

mod access;
mod character;
mod mixed;
mod real;
mod resume;
mod whole;
mod window;

pub use character::Character;
pub use mixed::Mixed;
pub use real::Real;
pub use resume::Resume;
pub use whole::Whole;
pub use window::Window;

/// Several steps that succeed or fail as one.
pub struct Steps;

impl Steps {
    /// `steps` should be marked `#[inline(always)]`, which only an argument can be. Optimised on its own first, it would
    /// return its results in a way that keeps them out of registers.
    #[inline(always)]
    pub fn attempt<T>(steps: impl FnOnce() -> Option<T>) -> Option<T> {
        steps()
    }
}

/// Marks the branch that calls it as the unlikely one.
#[cold]
#[inline(always)]
fn seldom() {}
