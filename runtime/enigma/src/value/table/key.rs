//! The keys of tables: strings and exact whole numbers.

use std::hash::{BuildHasher, Hasher};

use foldhash::fast::RandomState;
use num_bigint::BigInt;

use crate::value::{Repr, Text, Value};

/// What a table can be searched by.
pub trait Key {
    fn probe(&self) -> Probe<'_>;
}

/// A key as it is searched for. The first two kinds are compared as one word, and read no other memory.
#[derive(Clone, Copy)]
pub enum Probe<'a> {
    Whole(i64),
    Short(&'a Text),
    Long(&'a Text),
    Big(&'a BigInt),
}

impl Key for i64 {
    #[inline(always)]
    fn probe(&self) -> Probe<'_> {
        Probe::Whole(*self)
    }
}

/// It must not be none.
impl Key for Text {
    #[inline(always)]
    fn probe(&self) -> Probe<'_> {
        if self.has_head() { Probe::Long(self) } else { Probe::Short(self) }
    }
}

/// It must pass [`super::Table::is_key`].
impl Key for Value {
    #[inline(always)]
    fn probe(&self) -> Probe<'_> {
        match self.repr() {
            Repr::Int(whole) => Probe::Whole(*whole),
            Repr::Short(text) => Probe::Short(text),
            Repr::Text(text) => Probe::Long(text),
            Repr::Big(whole) => Probe::Big(whole),
            _ => Probe::Short(const { &Text::NONE }),
        }
    }
}

impl Probe<'_> {
    #[inline(always)]
    pub(super) fn matches(self, key: &Value) -> bool {
        match (self, key.repr()) {
            (Self::Whole(own), Repr::Int(other)) => own == *other,
            (Self::Short(own), Repr::Short(other)) => own.word() == other.word(),
            (Self::Long(own), Repr::Text(other)) => own.len() == other.len() && own == other,
            (Self::Big(own), Repr::Big(other)) => *own == **other,
            _ => false,
        }
    }

    /// The same for equal keys, however they are stored.
    #[inline(always)]
    pub(super) fn fingerprint(self, state: &RandomState) -> u64 {
        let of_bytes = |bytes: &[u8]| {
            let mut hasher = state.build_hasher();
            hasher.write(bytes);
            hasher.finish()
        };
        match self {
            Self::Whole(whole) => state.hash_one(whole),
            Self::Short(text) => state.hash_one(text.word()),
            Self::Long(text) => of_bytes(&text.chars().bytes()),
            Self::Big(whole) => state.hash_one(whole),
        }
    }

    /// The key that a table keeps.
    #[inline]
    pub(super) fn to_value(self) -> Value {
        match self {
            Self::Whole(whole) => Value::int(whole),
            Self::Short(text) => text.clone().into(),
            Self::Long(text) => text.compact().into(),
            Self::Big(whole) => Value::whole(whole.clone()),
        }
    }
}
