//! Windows: the items of a list or string as a slice, so that a loop tests their storage once, and then only bounds.

use std::cell::Cell;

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
pub trait Stored: Clone + Default {
    fn storage(list: &Value) -> Option<&Buffer<Self>>;

    /// Gives `list` such storage if it can, and to itself.
    fn unshared(list: &mut Value) -> &mut [Self];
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

            fn unshared(list: &mut Value) -> &mut [Self] {
                if let Repr::$variant(items) = list.repr_mut() { items.make_mut() } else { &mut [] }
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

    fn unshared(list: &mut Value) -> &mut [Self] {
        list.store_values();
        if let Repr::Items(items) = list.repr_mut() { items.make_mut() } else { &mut [] }
    }
}

impl<'a> Window for &'a [Value] {
    type Item = &'a Value;

    #[inline(always)]
    fn item(self, index: i64) -> Option<&'a Value> {
        at(self, index)
    }
}

/// The items of a list that a loop writes to. There are none while another list shares them.
pub struct Cells<'a, T>(&'a [Cell<T>]);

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
        let may_copy = self.item_count() <= Some(LONGEST_COPIED_EARLY) || !self.shares_items();
        Cells(if may_copy { Cell::from_mut(T::unshared(self)).as_slice_of_cells() } else { &[] })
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

impl<T> Cells<'_, T> {
    /// `item` holds no link.
    #[inline(always)]
    pub fn set(&self, index: i64, item: T) -> Option<()> {
        at(self.0, index).map(|cell| cell.set(item))
    }
}

impl<T: Stored> Window for &Cells<'_, T> {
    type Item = T;

    #[inline(always)]
    fn item(self, index: i64) -> Option<T> {
        let cell = at(self.0, index)?;
        let item = cell.take();
        cell.set(item.clone());
        Some(item)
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
