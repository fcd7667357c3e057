//! Makes a program's own structs and enums behave as the tables, lists and functions that they stand for.

use crate::value::Value;

/// Which of a record's keys have been set and in what order, where that is not the same for all records of its type.
#[derive(Clone, Copy, Default)]
pub struct Keys {
    /// Four bits for the position of each field.
    order: u64,
    present: u16,
}

impl Keys {
    /// The most fields that such a record can have.
    pub const MOST: usize = 16;

    #[inline(always)]
    pub fn of<const N: usize>(positions: [u32; N]) -> Self {
        let mut keys = Self::default();
        positions.into_iter().for_each(|position| keys.note(position));
        keys
    }

    /// Records that the field at `position` is set.
    #[inline(always)]
    pub fn note(&mut self, position: u32) {
        if self.present & 1 << position == 0 {
            self.order |= u64::from(position) << (4 * self.present.count_ones());
            self.present |= 1 << position;
        }
    }

    #[inline(always)]
    pub fn count(self) -> i64 {
        self.present.count_ones().into()
    }

    /// The table of those of `entries` that are set.
    pub fn table(self, entries: &[(Value, Value)]) -> Value {
        let positions = (0..self.present.count_ones()).map(|index| (self.order >> (4 * index) & 15) as usize);
        Value::table(positions.map(|position| entries[position].clone()))
    }
}

/// Implements [`super::Data`] for a struct that stands for a table: `record!(Point, nests: false, x: "x", y: "y")`. One that
/// has a field of [`Keys`] names it after `by`.
#[macro_export]
macro_rules! record {
    ($name:ident, nests: $nests:literal, $($field:ident: $key:literal),*) => {
        impl Data for $name {
            const NESTS: bool = $nests;
            const KIND: &str = "table";

            fn field_count(&self) -> i64 {
                [$(stringify!($field)),*].len() as i64
            }

            fn to_value(&self) -> Value {
                Value::table([$((Value::from($key), self.$field.to_value())),*])
            }

            #[inline(always)]
            fn is_true(&self) -> bool {
                true
            }

            fn equals(&self, other: &Self) -> bool {
                $(Data::equals(&self.$field, &other.$field))&&*
            }
        }
    };
    ($name:ident by $keys:ident, nests: $nests:literal, $($field:ident: $key:literal),*) => {
        impl $name {
            /// Records that the field at `position` is about to be set.
            #[inline(always)]
            fn with_key(&mut self, position: u32) -> &mut Self {
                self.$keys.note(position);
                self
            }
        }

        impl Data for $name {
            const NESTS: bool = $nests;
            const KIND: &str = "table";

            fn field_count(&self) -> i64 {
                self.$keys.count()
            }

            fn to_value(&self) -> Value {
                self.$keys.table(&[$((Value::from($key), self.$field.to_value())),*])
            }

            #[inline(always)]
            fn is_true(&self) -> bool {
                self.$keys.count() > 0
            }
        }
    };
}

/// Implements [`super::Data`] for a tuple struct that stands for a list: `tuple!(Pair, nests: false, 0, 1)`.
#[macro_export]
macro_rules! tuple {
    ($name:ident, nests: $nests:literal, $($field:tt),*) => {
        impl Data for $name {
            const NESTS: bool = $nests;
            const KIND: &str = "list";

            fn field_count(&self) -> i64 {
                [$($field),*].len() as i64
            }

            fn to_value(&self) -> Value {
                Value::list([$(self.$field.to_value()),*])
            }

            #[inline(always)]
            fn is_true(&self) -> bool {
                true
            }

            #[inline]
            fn equals(&self, other: &Self) -> bool {
                $(Data::equals(&self.$field, &other.$field))&&*
            }

            #[inline]
            fn sort_order(&self, other: &Self) -> Outcome<std::cmp::Ordering> {
                $(match self.$field.sort_order(&other.$field)? {
                    std::cmp::Ordering::Equal => {}
                    order => return Ok(order),
                })*
                Ok(std::cmp::Ordering::Equal)
            }
        }
    };
}

/// Implements [`super::Data`] for an enum of functions, given how each is shown: `functions!(Rule, nests: false, Add: ADD)`.
#[macro_export]
macro_rules! functions {
    ($name:ident, nests: $nests:literal, $($variant:ident: $shown:ident),*) => {
        impl Data for $name {
            const NESTS: bool = $nests;
            const KIND: &str = "code";

            fn to_value(&self) -> Value {
                match self {
                    Self::None => Value::NONE,
                    $(Self::$variant { .. } => Value::from(&$shown),)*
                }
            }

            #[inline(always)]
            fn is_true(&self) -> bool {
                !self.is_none()
            }

            #[inline(always)]
            fn is_none(&self) -> bool {
                matches!(self, Self::None)
            }
        }

        impl Optional for $name {
            const ABSENT: &'static Self = &Self::None;
        }
    };
}
