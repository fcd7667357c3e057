//! Objects: values with an identity, which several names or list items can share.

use std::cell::Cell;
use std::rc::Rc;

use crate::typed::Loan;
use crate::value::{Repr, Value};

/// Cloning one links it. Its value is never borrowed, only moved out and back, so no use of it can panic.
#[derive(Clone, Default)]
pub struct Object(Rc<Cell<Value>>);

impl Object {
    /// `value` must not be a link.
    #[inline]
    pub fn new(value: Value) -> Self {
        Self(Rc::new(Cell::new(value)))
    }

    /// Lets `change` work on the value. Meanwhile the object holds none, so `change` must not reach it in another way.
    #[inline(always)]
    pub fn update<T>(&self, change: impl FnOnce(&mut Value) -> T) -> T {
        let mut value = self.0.take();
        let result = change(&mut value);
        // Only the none that `take` left is forgotten.
        std::mem::forget(self.0.replace(value));
        result
    }

    /// Lets code that knows nothing of links work on the value, as [`Self::update`] does.
    #[inline(always)]
    pub fn lend(&self) -> Loan<'_, Value> {
        Loan::of(&self.0)
    }

    /// The value, with its items still linked. It is for reading at once, and takes constant time.
    #[inline(always)]
    pub fn peek(&self) -> Value {
        self.update(|value| value.clone())
    }

    /// A copy of the value.
    #[inline]
    pub fn get(&self) -> Value {
        let value = self.peek();
        if !matches!(value.repr(), Repr::Linked(_)) {
            return value;
        }
        drop(value);
        self.get_settling()
    }

    /// Replaces the value with one that holds no link.
    #[inline(always)]
    pub fn set(&self, value: Value) {
        self.0.set(value);
    }

    /// Stores a copy of the value of `source`, unless that is this very object.
    #[inline(never)]
    pub fn store(&self, source: &Self) {
        if !self.is(source) {
            self.set(source.get());
        }
    }

    #[inline(always)]
    pub fn is(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    /// A handle to this object.
    #[inline]
    pub fn link(&self) -> Value {
        Repr::Link(self.clone()).into()
    }

    /// How many links to this object there are.
    #[inline(always)]
    pub fn owners(&self) -> usize {
        Rc::strong_count(&self.0)
    }

    /// Frees the value, unless anything else links to the object.
    #[inline(never)]
    pub fn release(&self) {
        if self.owners() == 1 {
            self.set(Value::NONE);
        }
    }

    pub(crate) fn address(&self) -> usize {
        Rc::as_ptr(&self.0) as usize
    }
}

/// A handle to the object.
impl From<Object> for Value {
    #[inline(always)]
    fn from(object: Object) -> Self {
        Repr::Link(object).into()
    }
}

/// Working with handles, which [`crate::call`] explains.
impl Value {
    /// The object that this handle stands for.
    #[inline(never)]
    pub fn into_object(self) -> Object {
        match self.into_repr() {
            Repr::Link(object) => object,
            other => Object::new(other.into()),
        }
    }

    /// The object that this handle stands for. If it had no identity yet, the handle becomes a link to a new one.
    #[inline]
    pub fn identify(&mut self) -> Object {
        let object = self.take().into_object();
        *self = object.link();
        object
    }

    /// The value of the object that this handle stands for, as by [`Object::peek`].
    #[inline]
    #[must_use]
    pub fn peek(&self) -> Self {
        match self.repr() {
            Repr::Link(object) => object.peek(),
            _ => self.clone(),
        }
    }

    /// Lets `change` work on the value of the object that this handle stands for, as by [`Object::update`].
    #[inline]
    pub fn update<T>(&mut self, change: impl FnOnce(&mut Self) -> T) -> T {
        match self.repr() {
            Repr::Link(object) => object.update(change),
            _ => change(self),
        }
    }
}
