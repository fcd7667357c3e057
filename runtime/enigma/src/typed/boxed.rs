//! Data behind a counted pointer, which is copied when it is written while shared. It can be none.

use std::cmp::Ordering;
use std::ops::{Deref, DerefMut};
use std::rc::Rc;

use enigma_core::{Outcome, stack};

use super::Data;
use super::counts::Count;
use crate::value::{self, Value};

pub struct Boxed<T>(Option<Rc<T>>);

impl<T> Boxed<T> {
    pub const NONE: Self = Self(None);

    #[inline(always)]
    pub fn new(content: T) -> Self {
        Self(Some(Rc::new(content)))
    }

    #[inline(always)]
    pub(super) fn content(&self) -> Option<&T> {
        self.0.as_deref()
    }
}

#[cold]
fn unproven() -> ! {
    unreachable!("the compiler has proven that this is not none")
}

impl<T> Deref for Boxed<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        self.content().unwrap_or_else(|| unproven())
    }
}

impl<T: Clone> DerefMut for Boxed<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        #[cold]
        #[inline(never)]
        fn copy<T: Clone>(content: &T) -> Rc<T> {
            Count::Copy.note();
            Rc::new(content.clone())
        }
        let Some(content) = &mut self.0 else { unproven() };
        if Rc::strong_count(content) != 1 {
            *content = copy(&**content);
        }
        Rc::get_mut(content).unwrap_or_else(|| unproven())
    }
}

impl<T> Clone for Boxed<T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Default for Boxed<T> {
    #[inline(always)]
    fn default() -> Self {
        Self::NONE
    }
}

/// Boxes may hold one another to any depth.
impl<T> Drop for Boxed<T> {
    #[inline(always)]
    fn drop(&mut self) {
        #[inline(never)]
        fn free<T>(content: Rc<T>) {
            stack::with_room(|| drop(Rc::into_inner(content)));
        }
        match self.0.take() {
            Some(content) if Rc::strong_count(&content) == 1 => free(content),
            _ => {}
        }
    }
}

impl<T: Data> Data for Boxed<T> {
    const NESTS: bool = T::NESTS;
    const KIND: &str = T::KIND;

    fn of_value(value: Value) -> Self {
        if value.is_none() { Self::NONE } else { Self::new(T::of_value(value)) }
    }

    #[inline(always)]
    fn field_count(&self) -> i64 {
        self.content().map_or(0, T::field_count)
    }

    fn to_value(&self) -> Value {
        self.content().map_or(Value::NONE, |content| stack::with_room(|| content.to_value()))
    }

    #[inline(always)]
    fn is_true(&self) -> bool {
        self.content().is_some_and(T::is_true)
    }

    #[inline(always)]
    fn is_none(&self) -> bool {
        self.0.is_none()
    }

    fn equals(&self, other: &Self) -> bool {
        match self.content().zip(other.content()) {
            Some((left, right)) => stack::with_room(|| left.equals(right)),
            None => self.is_none() == other.is_none(),
        }
    }

    fn sort_order(&self, other: &Self) -> Outcome<Ordering> {
        match self.content().zip(other.content()) {
            Some((left, right)) => stack::with_room(|| left.sort_order(right)),
            None => value::order(&self.to_value(), &other.to_value()),
        }
    }
}
