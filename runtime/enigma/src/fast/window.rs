//! Windows: the items of a list or string as a slice, so that a loop tests their storage once, and then only bounds.

use std::cell::Cell;
use std::marker::PhantomData;

use enigma_core::buffer::Buffer;

use super::access::at;
use super::{Character, seldom};
use crate::value::{Chars, Repr, Value};

/// A loop that may write to a list copies it at once if it is shared, unless it is longer than this. The write may never come.
const LONGEST_COPIED_EARLY: i64 = 64;

/// Reads an item. A negative index counts from the end.
pub trait Window {
    type Item;

    fn item(self, index: i64) -> Option<Self::Item>;
}

/// What a list may store its items as.
pub trait Stored: Clone {
    fn storage(list: &Value) -> Option<&Buffer<Self>>;

    /// Gives `list` such storage if it can, and to itself.
    fn unshare(list: &mut Value);
}

macro_rules! bare {
    ($($item:ty => $variant:ident, $method:ident;)*) => {$(
        impl Value {
            /// The items of a list that stores them bare, as this type.
            #[inline(always)]
            pub fn $method(&self) -> Option<&[$item]> {
                <$item>::storage(self).map(|items| &**items)
            }
        }

        impl Stored for $item {
            #[inline(always)]
            fn storage(list: &Value) -> Option<&Buffer<Self>> {
                if let Repr::$variant(items) = list.repr() { Some(items) } else { None }
            }

            fn unshare(list: &mut Value) {
                if let Repr::$variant(items) = list.repr_mut() {
                    items.make_mut();
                }
            }
        }

        impl Window for &[$item] {
            type Item = $item;

            #[inline(always)]
            fn item(self, index: i64) -> Option<$item> {
                at(self, index).copied()
            }
        }
    )*};
}

bare! {
    bool => Bools, bools;
    i64 => Ints, ints;
    f64 => Floats, floats;
}

/// Any list without links can take this storage.
impl Stored for Value {
    #[inline(always)]
    fn storage(list: &Value) -> Option<&Buffer<Self>> {
        if let Repr::Items(items) = list.repr() { Some(items) } else { None }
    }

    fn unshare(list: &mut Value) {
        list.store_values();
        if let Repr::Items(items) = list.repr_mut() {
            items.make_mut();
        }
    }
}

impl<'a> Window for &'a [Value] {
    type Item = &'a Value;

    #[inline(always)]
    fn item(self, index: i64) -> Option<&'a Value> {
        at(self, index)
    }
}

/// The items of a list that a loop writes to.
pub struct Cells<'a, T> {
    all: &'a [Cell<T>],
    /// None of them while another list shares them.
    writable: &'a [Cell<T>],
}

/// The rows of a list of lists that a loop writes to. Several may be open at once, and the same one twice.
pub struct Rows<'a, T>(Cells<'a, Value>, PhantomData<Cells<'a, T>>);

/// The characters of a string, which are read at once if they are ASCII.
#[derive(Clone, Copy)]
pub struct Letters<'a> {
    ascii: &'a [u8],
    text: &'a Value,
}

impl Value {
    /// The items of a list that stores whole values and has no links.
    #[inline(always)]
    pub fn items(&self) -> Option<&[Self]> {
        Self::storage(self).map(|items| &**items)
    }

    /// There are none unless this is a list that can store its items as `T`.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub fn cells<T: Stored>(&mut self) -> Cells<'_, T> {
        // SAFETY: the list is borrowed for as long as the cells.
        unsafe { Cells::open(self, true) }.unwrap_or_default()
    }

    /// There are none unless this is a list without links.
    #[inline(always)]
    pub fn rows<T: Stored>(&mut self) -> Rows<'_, T> {
        Rows(self.cells(), PhantomData)
    }

    #[inline(always)]
    pub fn letters(&self) -> Option<Letters<'_>> {
        let ascii = match self.chars() {
            Some(Chars::Ascii(bytes)) => bytes,
            _ => &[],
        };
        Some(Letters { ascii, text: self })
    }
}

impl<T: Stored> Cells<'_, T> {
    /// # Safety
    /// While the cells are in use, nothing copies, changes or frees `list` but another call of this, for the same `T`. If
    /// `is_own` is false, other lists may reach it too, and it is only read.
    #[inline(always)]
    #[allow(unsafe_code)]
    unsafe fn open(list: *mut Value, is_own: bool) -> Option<Self> {
        #[cold]
        #[inline(never)]
        fn prepare<T: Stored>(list: &mut Value) {
            if list.item_count() <= Some(LONGEST_COPIED_EARLY) || !list.shares_items() {
                T::unshare(list);
            }
        }
        // SAFETY: `prepare` leaves the storage of a list that has been opened before where it is: that is either its own
        // already, or long and shared. Shared items are never written.
        unsafe {
            let is_ready = |list: *mut Value| T::storage(&*list).is_some_and(|items| items.owners() == 1);
            if is_own && !is_ready(list) {
                prepare::<T>(&mut *list);
            }
            let all = T::storage(&*list)?.cells();
            Some(Self { all, writable: &all[..if is_own && is_ready(list) { all.len() } else { 0 }] })
        }
    }

    /// `item` holds no link.
    #[inline(always)]
    pub fn set(&self, index: i64, item: T) -> Option<()> {
        at(self.writable, index).map(|cell| cell.set(item))
    }
}

#[allow(unsafe_code)]
impl<T: Stored> Window for &Cells<'_, T> {
    type Item = T;

    #[inline(always)]
    fn item(self, index: i64) -> Option<T> {
        // SAFETY: cloning a scalar or a value cannot reach the cell, so nothing writes to it meanwhile.
        at(self.all, index).map(|cell| unsafe { &*cell.as_ptr() }.clone())
    }
}

#[allow(unsafe_code)]
impl<'a, T: Stored + 'a> Window for &Rows<'a, T> {
    type Item = Cells<'a, T>;

    #[inline(always)]
    fn item(self, index: i64) -> Option<Cells<'a, T>> {
        let row = at(self.0.all, index)?.as_ptr();
        // SAFETY: `self` never copies or replaces a row. If the rows are writable, nothing else reaches them for `'a`.
        unsafe { Cells::open(row, !self.0.writable.is_empty()) }
    }
}

impl Window for Letters<'_> {
    type Item = Character;

    #[inline(always)]
    fn item(self, index: i64) -> Option<Character> {
        match usize::try_from(index).ok().and_then(|index| self.ascii.get(index)) {
            Some(&byte) => Some(Character::from_code(byte.into())),
            None => {
                seldom();
                self.text.character_at(index)
            }
        }
    }
}

/// A window that could not be opened has no items.
impl<T> Default for Cells<'_, T> {
    #[inline(always)]
    fn default() -> Self {
        Self { all: &[], writable: &[] }
    }
}

impl Default for Letters<'_> {
    #[inline(always)]
    fn default() -> Self {
        Self { ascii: &[], text: crate::literal!(none) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn wholes(items: [i64; 2]) -> Value {
        Value::list(items.map(Value::int))
    }

    #[test]
    fn a_write_through_one_opening_of_a_row_shows_in_the_other_and_in_no_copy() {
        let row = wholes([1, 2]);
        let mut grid = Value::list([row.clone(), row.clone()]);
        let before = grid.clone();
        let rows = grid.rows::<i64>();
        let (first, again, second) = (rows.item(0).unwrap(), rows.item(-2).unwrap(), rows.item(1).unwrap());
        first.set(-1, 7).unwrap();
        assert_eq!((again.item(1), second.item(1), second.item(2)), (Some(7), Some(2), None));
        assert_eq!(format!("{grid:?} {before:?} {row:?}"), "((1 7) (1 2)) ((1 2) (1 2)) (1 2)");
    }

    #[test]
    fn a_long_list_that_is_shared_opens_for_reading_only() {
        let row: Value = (0..100).map(Value::int).collect();
        let (mut copy, mut grid) = (row.clone(), (0..100).map(|_| wholes([1, 2])).collect::<Value>());
        let cells = copy.cells::<i64>();
        assert_eq!((cells.item(99), cells.set(0, 7)), (Some(99), None));
        let before = grid.clone();
        let cells = grid.rows::<i64>().item(5).unwrap();
        assert_eq!((cells.item(1), cells.set(1, 7)), (Some(2), None));
        drop((row, before));
        assert_eq!((copy.cells().set(0, 7), grid.rows().item(5).unwrap().set(1, 7)), (Some(()), Some(())));
    }

    #[test]
    fn a_list_opens_as_values_but_not_as_another_bare_type() {
        let mut list = wholes([1, 2]);
        assert_eq!(list.cells::<f64>().set(0, 0.5), None);
        assert_eq!(list.cells::<Value>().set(0, Value::float(0.5)), Some(()));
        assert_eq!(format!("{list:?}"), "(0.5 2)");
        assert!(list.rows::<i64>().item(0).is_none());
    }
}
