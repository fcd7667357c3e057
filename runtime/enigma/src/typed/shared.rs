//! A variable with an identity, whose type is proven: one that closures change, or that is changed under two names.

use std::cell::Cell;
use std::ops::{Deref, DerefMut};
use std::rc::Rc;

use super::Data;

/// The typed twin of [`crate::Object`]. Cloning one links it.
#[derive(Clone, Default)]
pub struct Shared<T>(Rc<Cell<T>>);

/// The value of a variable, which holds none until this is dropped.
pub struct Loan<'a, T: Default> {
    owner: &'a Cell<T>,
    value: T,
}

impl<T: Data> Shared<T> {
    #[inline(always)]
    pub fn new(value: T) -> Self {
        Self(Rc::new(Cell::new(value)))
    }

    #[inline(always)]
    pub fn get(&self) -> T {
        self.lend().clone()
    }

    #[inline(always)]
    pub fn set(&self, value: T) {
        self.0.set(value);
    }

    #[inline(always)]
    pub fn lend(&self) -> Loan<'_, T> {
        Loan::of(&self.0)
    }

    /// Frees the value, unless anything else links to the variable.
    #[inline]
    pub fn release(&self) {
        if Rc::strong_count(&self.0) == 1 {
            self.set(T::default());
        }
    }
}

impl<'a, T: Default> Loan<'a, T> {
    #[inline(always)]
    pub(crate) fn of(owner: &'a Cell<T>) -> Self {
        Self { owner, value: owner.take() }
    }
}

impl<T: Default> Deref for Loan<'_, T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: Default> DerefMut for Loan<'_, T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

impl<T: Default> Drop for Loan<'_, T> {
    #[inline(always)]
    fn drop(&mut self) {
        // Only the none that `take` left is forgotten.
        std::mem::forget(self.owner.replace(std::mem::take(&mut self.value)));
    }
}
