//! Arrays: shared, growable, and stored as a `Vec` of the type that the compiler found for their elements.

use std::cell::{Ref, RefCell};
use std::rc::Rc;

use enigma_core::cycles::{self, Mark, Node, Tracer};
use enigma_core::stack;

use crate::item::{Elements, View};
use crate::{Item, comparison};

/// A reference to an array. Generated code borrows only those on the stack or in a global, never one inside an object.
#[derive(Clone, Default)]
pub struct Array<T: Item>(Rc<Body<T>>);

#[derive(Default)]
struct Body<T: Item> {
    elements: RefCell<Vec<T>>,
    mark: Mark,
}

/// How long an array may be for a store to look through it, which may spare it the collector's attention.
const GLANCE: usize = 8;

impl<T: Item> Array<T> {
    #[inline(always)]
    pub(crate) fn elements(&self) -> Ref<'_, Vec<T>> {
        self.0.elements.borrow()
    }

    /// Reads the elements without the cost of a guard. `look` must not change any array.
    #[inline(always)]
    #[allow(unsafe_code)]
    fn peek<R>(&self, look: impl FnOnce(&[T]) -> R) -> R {
        // SAFETY: a mutable borrow lasts for one operation of `Vec` in this file, which drops no element and so runs
        // no code that could come here. Each `look` is in this file too, and at most clones an element.
        look(unsafe { &*self.0.elements.as_ptr() })
    }

    #[inline(always)]
    pub(crate) fn length(&self) -> usize {
        self.peek(<[T]>::len)
    }

    #[inline(always)]
    pub(crate) fn element(&self, index: usize) -> Option<T> {
        self.peek(|elements| elements.get(index).cloned())
    }

    /// Gives the old element, unless `index` is out of range.
    #[inline(always)]
    pub(crate) fn replace(&self, index: usize, element: T) -> Option<T> {
        self.watch(&element);
        Some(std::mem::replace(self.0.elements.borrow_mut().get_mut(index)?, element))
    }

    #[inline]
    pub(crate) fn push(&self, element: T) {
        self.watch(&element);
        self.0.elements.borrow_mut().push(element);
    }

    /// Fills an array that nothing else refers to yet.
    #[inline(never)]
    pub fn extend(&self, elements: &[T]) {
        self.0.elements.borrow_mut().extend_from_slice(elements);
    }

    /// `index` is at most the length.
    pub(crate) fn insert(&self, index: usize, element: T) {
        self.watch(&element);
        self.0.elements.borrow_mut().insert(index, element);
    }

    /// `index` is less than the length.
    #[inline]
    pub(crate) fn remove(&self, index: usize) -> T {
        self.0.elements.borrow_mut().remove(index)
    }

    /// A store can close a cycle only if some other reference leads to this array.
    #[inline(always)]
    fn watch(&self, stored: &T) {
        if T::CAN_CYCLE && stored.is_reference() && Rc::strong_count(&self.0) > 1 {
            self.watch_reference(stored);
        }
    }

    #[inline(never)]
    fn watch_reference(&self, stored: &T) {
        let is_self = matches!(stored.view(), View::Arr(array) if std::ptr::eq(array.mark(), &self.0.mark));
        if is_self || stored.may_lead_on() {
            cycles::suspect(stored.node());
        }
    }

    /// The passes of a for-each loop, which sees the changes that its body makes.
    #[inline(always)]
    pub fn each(self) -> impl Iterator<Item = T> {
        (0..).map_while(move |index| self.element(index))
    }

    /// A new array with `element` after these.
    #[inline(never)]
    #[must_use]
    pub fn appended(self, element: T) -> Self {
        let array = self.unshared(1);
        array.push(element);
        array
    }

    /// A new array with `element` before these.
    #[inline(never)]
    #[must_use]
    pub fn prepended(&self, element: T) -> Self {
        std::iter::once(element).chain(self.elements().iter().cloned()).collect()
    }

    /// A new array with the elements of `more` after these.
    #[inline(never)]
    #[must_use]
    pub fn concatenated(self, more: &Self) -> Self {
        let array = self.unshared(more.length());
        array.extend(&more.elements());
        array
    }

    /// A new array without the elements that equal `unwanted`.
    #[inline(never)]
    #[must_use]
    pub fn without(&self, unwanted: &impl Item) -> Self {
        self.elements().iter().filter(|&element| !comparison::equal(element, unwanted)).cloned().collect()
    }

    /// Nobody can tell an array that has no other owner from a copy of it.
    fn unshared(self, room: usize) -> Self {
        if Rc::strong_count(&self.0) == 1 {
            return self;
        }
        let mut copy = Vec::with_capacity(self.length() + room);
        copy.extend_from_slice(&self.elements());
        copy.into()
    }
}

impl<T: Item> From<Vec<T>> for Array<T> {
    #[inline]
    fn from(elements: Vec<T>) -> Self {
        Self(Rc::new(Body { elements: RefCell::new(elements), mark: Mark::default() }))
    }
}

impl<T: Item, const N: usize> From<[T; N]> for Array<T> {
    #[inline(never)]
    fn from(elements: [T; N]) -> Self {
        Vec::from(elements).into()
    }
}

impl<T: Item> FromIterator<T> for Array<T> {
    fn from_iter<I: IntoIterator<Item = T>>(elements: I) -> Self {
        Vec::from_iter(elements).into()
    }
}

impl<T: Item> Item for Array<T> {
    const CAN_CYCLE: bool = T::CAN_CYCLE;

    #[inline(always)]
    fn view(&self) -> View<'_> {
        View::Arr(self)
    }

    #[inline]
    fn node(&self) -> Option<Rc<dyn Node>> {
        T::CAN_CYCLE.then(|| self.0.clone() as _)
    }

    #[inline]
    fn may_lead_on(&self) -> bool {
        T::CAN_CYCLE && (self.length() > GLANCE || self.elements().iter().any(T::is_reference))
    }
}

impl<T: Item> Elements for Array<T> {
    #[inline(always)]
    fn length(&self) -> usize {
        self.length()
    }

    fn show(&self, index: usize, look: &mut dyn FnMut(View)) {
        look(self.elements()[index].view());
    }

    fn mark(&self) -> &Mark {
        &self.0.mark
    }
}

impl<T: Item> Node for Body<T> {
    fn mark(&self) -> &Mark {
        &self.mark
    }

    fn trace(&self, tracer: &mut Tracer) {
        self.elements.borrow().iter().for_each(|element| tracer.follow(element.node()));
    }

    fn release(&self) {
        self.elements.take();
    }
}

impl<T: Item> Drop for Body<T> {
    #[inline]
    fn drop(&mut self) {
        // Only a type that can cycle can nest without bound.
        if T::CAN_CYCLE {
            stack::with_room(|| self.elements.get_mut().clear());
        }
    }
}
