//! The variables that cannot be Rust locals, because more than one function uses them.

use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::ops::Deref;
use std::rc::Rc;
use std::thread::LocalKey;

use enigma_core::cycles::{self, Mark, Node, Tracer};

use crate::Item;

const DECLARED: &str = "the compiler checks each use that may come before the declaration";

/// A variable in a [`Scope`]. It is empty until its declaration has run.
#[derive(Default)]
pub struct Slot<T>(Cell<Option<T>>);

impl<T: Item> Slot<T> {
    #[inline(always)]
    fn look<R>(&self, look: impl FnOnce(Option<&T>) -> R) -> R {
        let value = self.0.take();
        let result = look(value.as_ref());
        // The cell is empty, which the optimiser cannot always see.
        std::mem::forget(self.0.replace(value));
        result
    }

    #[inline(always)]
    pub fn is_declared(&self) -> bool {
        self.look(|value| value.is_some())
    }

    #[inline(always)]
    pub fn get(&self) -> T {
        self.look(|value| value.expect(DECLARED).clone())
    }

    #[inline(always)]
    pub fn set(&self, value: T) {
        if value.is_reference() && value.may_lead_on() {
            cycles::suspect(value.node());
        }
        self.0.set(Some(value));
    }

    /// Lets go of the value: in garbage, or just before a `set`, so that a copy of it can grow in place.
    #[inline(always)]
    pub fn release(&self) {
        self.0.take();
    }

    pub fn trace(&self, tracer: &mut Tracer) {
        tracer.follow(self.look(|value| value?.node()));
    }
}

/// A generated struct of [`Slot`]s, which may also refer to the scope around it.
pub trait Variables: 'static {
    fn trace(&self, tracer: &mut Tracer);

    /// Empties the slots.
    fn release(&self);
}

/// One entry into a block whose variables a function captures.
pub struct Scope<V>(pub(crate) Rc<Frame<V>>);

pub(crate) struct Frame<V> {
    mark: Mark,
    variables: V,
}

impl<V: Variables> Scope<V> {
    #[inline]
    pub fn new(variables: V) -> Self {
        Self(Rc::new(Frame { mark: Mark::default(), variables }))
    }

    pub fn trace(&self, tracer: &mut Tracer) {
        tracer.follow(Some(self.0.clone()));
    }
}

impl<V> Clone for Scope<V> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<V> Deref for Scope<V> {
    type Target = V;

    #[inline(always)]
    fn deref(&self) -> &V {
        &self.0.variables
    }
}

impl<V: Variables> Node for Frame<V> {
    fn mark(&self) -> &Mark {
        &self.mark
    }

    fn trace(&self, tracer: &mut Tracer) {
        self.variables.trace(tracer);
    }

    fn release(&self) {
        self.variables.release();
    }
}

/// A variable of the outermost scope, in a `thread_local!`. Having no destructor makes it as quick as a `static`.
pub struct Global<T>(ManuallyDrop<Slot<T>>);

impl<T> Global<T> {
    pub const fn undeclared() -> Self {
        Self(ManuallyDrop::new(Slot(Cell::new(None))))
    }
}

/// The methods of a [`Slot`], for a [`Global`].
pub trait GlobalVariable<T> {
    fn is_declared(&'static self) -> bool;
    fn get(&'static self) -> T;
    fn set(&'static self, value: T);
    fn release(&'static self);
}

impl<T: Item> GlobalVariable<T> for LocalKey<Global<T>> {
    #[inline(always)]
    fn is_declared(&'static self) -> bool {
        self.with(|global| global.0.is_declared())
    }

    #[inline(always)]
    fn get(&'static self) -> T {
        self.with(|global| global.0.get())
    }

    /// No object refers to a global, so it is on no cycle.
    #[inline(always)]
    fn set(&'static self, value: T) {
        self.with(|global| global.0.0.set(Some(value)));
    }

    #[inline(always)]
    fn release(&'static self) {
        self.with(|global| global.0.release());
    }
}

/// A [`Global`] that is never assigned, so that it can be borrowed and not cloned.
pub struct Constant<T: 'static>(Cell<Option<&'static T>>);

impl<T> Constant<T> {
    pub const fn undeclared() -> Self {
        Self(Cell::new(None))
    }
}

pub trait GlobalConstant<T> {
    fn is_declared(&'static self) -> bool;
    fn get(&'static self) -> &'static T;
    /// The value lasts as long as the program.
    fn set(&'static self, value: T);
}

impl<T> GlobalConstant<T> for LocalKey<Constant<T>> {
    #[inline(always)]
    fn is_declared(&'static self) -> bool {
        self.with(|constant| constant.0.get().is_some())
    }

    #[inline(always)]
    fn get(&'static self) -> &'static T {
        self.with(|constant| constant.0.get().expect(DECLARED))
    }

    fn set(&'static self, value: T) {
        self.with(|constant| constant.0.set(Some(Box::leak(Box::new(value)))));
    }
}
