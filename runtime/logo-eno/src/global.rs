//! Variables that a procedure or function reads from outside their own section.
//!
//! A procedure is not a value, so it always means the latest run of the sections around it. One place per variable is
//! therefore enough, if each run of a section sets aside the value of the run before.

use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::thread::LocalKey;

/// It is never dropped, which spares each use a check and the program's end some work.
pub struct Global<T> {
    value: ManuallyDrop<RefCell<T>>,
    set_aside: ManuallyDrop<RefCell<Vec<T>>>,
}

impl<T> Global<T> {
    pub const fn new(value: T) -> Self {
        Self { value: ManuallyDrop::new(RefCell::new(value)), set_aside: ManuallyDrop::new(RefCell::new(Vec::new())) }
    }
}

pub trait GlobalAccess<T> {
    fn get(&'static self) -> T;
    fn set(&'static self, value: T);
    fn take(&'static self) -> T;
    /// Starts a run of the variable's section.
    fn enter(&'static self);
    /// Ends that run.
    fn leave(&'static self);
}

impl<T: Clone + Default> GlobalAccess<T> for LocalKey<Global<T>> {
    #[inline(always)]
    fn get(&'static self) -> T {
        self.with(|global| global.value.borrow().clone())
    }

    #[inline(always)]
    fn set(&'static self, value: T) {
        self.with(|global| global.value.replace(value));
    }

    #[inline]
    fn take(&'static self) -> T {
        self.with(|global| global.value.take())
    }

    fn enter(&'static self) {
        self.with(|global| global.set_aside.borrow_mut().push(global.value.take()));
    }

    fn leave(&'static self) {
        self.set(self.with(|global| global.set_aside.borrow_mut().pop()).unwrap_or_default());
    }
}
