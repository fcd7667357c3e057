//! Windows: the items of a list or string as a slice, so that a loop tests their storage once, and then only bounds.

use std::cell::Cell;
use std::marker::PhantomData;

use enigma_core::buffer::Buffer;

use super::access::at;
use super::{Character, seldom};
use crate::value::{Repr, Value};

/// Reads an item. A negative index counts from the end.
pub trait Window {
    type Item;

    fn item(self, index: i64) -> Option<Self::Item>;
}

/// What a list may store its items as.
pub trait Stored: Clone {
    fn storage(list: &Value) -> Option<&Buffer<Self>>;

    /// The items, once no other list shares them.
    fn unshared(list: &mut Value) -> Option<&mut [Self]>;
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

            #[inline(always)]
            fn unshared(list: &mut Value) -> Option<&mut [Self]> {
                if let Repr::$variant(items) = list.repr_mut() { Some(items.make_mut()) } else { None }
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

    #[inline(always)]
    fn unshared(list: &mut Value) -> Option<&mut [Self]> {
        if Self::storage(list).is_none() {
            list.store_values();
        }
        if let Repr::Items(items) = list.repr_mut() { Some(items.make_mut()) } else { None }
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
pub struct Cells<'a, T>(&'a [Cell<T>]);

/// The rows of a list of lists that a loop writes to. Several may be open at once, and the same one twice.
pub struct Rows<'a, T>(&'a [Cell<Value>], PhantomData<Cells<'a, T>>);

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
    pub fn cells<T: Stored>(&mut self) -> Cells<'_, T> {
        Cells(Cell::from_mut(T::unshared(self).unwrap_or_default()).as_slice_of_cells())
    }

    /// There are none unless this is a list without links.
    #[inline(always)]
    pub fn rows<T: Stored>(&mut self) -> Rows<'_, T> {
        Rows(self.cells().0, PhantomData)
    }

    #[inline(always)]
    pub fn letters(&self) -> Option<Letters<'_>> {
        let ascii = match self.repr() {
            Repr::Ascii(bytes) => &**bytes,
            Repr::Literal(text) => text.as_bytes(),
            _ => &[],
        };
        Some(Letters { ascii, text: self })
    }
}

impl<T> Cells<'_, T> {
    /// `item` holds no link.
    #[inline(always)]
    pub fn set(&self, index: i64, item: T) -> Option<()> {
        at(self.0, index).map(|cell| cell.set(item))
    }
}

#[allow(unsafe_code)]
impl<T: Stored> Window for &Cells<'_, T> {
    type Item = T;

    #[inline(always)]
    fn item(self, index: i64) -> Option<T> {
        // SAFETY: cloning a scalar or a value cannot reach the cell, so nothing writes to it meanwhile.
        at(self.0, index).map(|cell| unsafe { &*cell.as_ptr() }.clone())
    }
}

#[allow(unsafe_code)]
impl<'a, T: Stored + 'a> Window for &Rows<'a, T> {
    type Item = Cells<'a, T>;

    #[inline(always)]
    fn item(self, index: i64) -> Option<Cells<'a, T>> {
        #[cold]
        #[inline(never)]
        fn unshare<T: Stored>(row: &mut Value) -> Option<()> {
            T::unshared(row).map(drop)
        }
        let row = at(self.0, index)?.as_ptr();
        // SAFETY: only `self` reaches the rows for `'a`, and it never copies one. So a row that has been opened stays the
        // only owner of its items, is not changed here again, and has its items reached through cells alone.
        unsafe {
            if T::storage(&*row).is_none_or(|items| items.owners() != 1) {
                unshare::<T>(&mut *row)?;
            }
            Some(Cells(T::storage(&*row)?.cells()))
        }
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
        Self(&[])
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
    fn a_list_opens_as_values_but_not_as_another_bare_type() {
        let mut list = wholes([1, 2]);
        assert_eq!(list.cells::<f64>().set(0, 0.5), None);
        assert_eq!(list.cells::<Value>().set(0, Value::float(0.5)), Some(()));
        assert_eq!(format!("{list:?}"), "(0.5 2)");
        assert!(list.rows::<i64>().item(0).is_none());
    }
}
