//! The built-ins on a table whose values all have one type, which can be none.

use enigma_core::{Fault, Outcome};

use super::number::Packed;
use super::operand::{Loose, Operand};
use super::{Boxed, Data, Keys, List};
use crate::builtins::collections;
use crate::catalog::Builtin;
use crate::catalog::declarations::{CONTAINS, GET, PUSH, REMOVE, SET};
use crate::value::{Repr, Table, Text, Value};

pub type Map<V> = Boxed<Table<V>>;

/// A type that can be none, as the value of a missing key is.
pub trait Optional: Data {
    const ABSENT: &'static Self;
}

impl<const IS_REAL: bool> Optional for Packed<IS_REAL> {
    const ABSENT: &'static Self = &Self::NONE;
}

impl Optional for Text {
    const ABSENT: &'static Self = &Self::NONE;
}

impl Optional for Value {
    const ABSENT: &'static Self = &Self::NONE;
}

impl<T: Data> Optional for List<T> {
    const ABSENT: &'static Self = &Self::NONE;
}

impl<T: Data> Optional for Boxed<T> {
    const ABSENT: &'static Self = &Self::NONE;
}

#[cold]
#[inline(never)]
fn any_key(builtin: &Builtin, key: Loose) -> Outcome<Value> {
    collections::key(&key.value()).map_err(|fault| fault.about(builtin.name))
}

/// Evaluates `$work` with `$key` as one of the types that a table takes.
macro_rules! with_key {
    ($builtin:expr, $key:ident => $work:expr) => {
        if let Some($key) = $key.text() {
            $work
        } else if let Some($key) = &$key.whole() {
            $work
        } else {
            let $key = &any_key($builtin, $key.loose())?;
            $work
        }
    };
}

impl<V: Optional> Map<V> {
    #[inline]
    pub fn empty() -> Self {
        Self::new(Table::default())
    }

    #[inline(always)]
    pub fn count(&self) -> i64 {
        self.len() as i64
    }

    #[inline]
    pub fn item(&self, key: impl Operand) -> Outcome<&V> {
        Ok(with_key!(&GET, key => self.get(key)).unwrap_or(V::ABSENT))
    }

    #[inline]
    pub fn has(&self, key: impl Operand) -> Outcome<bool> {
        Ok(with_key!(&CONTAINS, key => self.get(key)).is_some())
    }

    pub fn values(&self) -> List<V> {
        let mut values = List::with_capacity(self.len());
        self.iter().for_each(|(_, value)| values.push(value.clone()));
        values
    }

    /// The value that `push` is about to add to, which is none if the key is new.
    #[inline]
    pub fn entry(&mut self, key: impl Operand) -> Outcome<&mut V> {
        Ok(with_key!(&PUSH, key => self.get_or_default(key)))
    }

    /// The value that a longer path of `builtin` goes through.
    #[inline]
    pub fn item_mut(&mut self, builtin: &Builtin, key: impl Operand) -> Outcome<&mut V> {
        #[cold]
        #[inline(never)]
        fn missing(builtin: &Builtin, key: Loose) -> Fault {
            any_key(builtin, key).map_or_else(|fault| fault, |key| collections::missing_key(&key).about(builtin.name))
        }
        match with_key!(builtin, key => self.get_mut(key)) {
            Some(value) => Ok(value),
            None => Err(missing(builtin, key.loose())),
        }
    }

    /// What `get` gives, but moved out. The key stays, for a `set` that is sure to follow.
    #[inline]
    pub fn extract(&mut self, key: impl Operand) -> Outcome<V> {
        Ok(with_key!(&GET, key => self.get_mut(key)).map(V::take).unwrap_or_default())
    }

    #[inline]
    pub fn set(&mut self, key: impl Operand, value: V) -> Outcome {
        with_key!(&SET, key => self.insert(key, value));
        Ok(())
    }

    /// The table with one more entry, under a constant key.
    #[inline]
    #[must_use]
    pub fn with(mut self, key: impl Operand, value: V) -> Self {
        let _ = self.set(key, value);
        self
    }

    #[inline]
    pub fn delete(&mut self, key: impl Operand) -> Outcome<V> {
        Ok(with_key!(&REMOVE, key => self.remove(key)).unwrap_or_default())
    }
}

impl Keys {
    /// What `keys` gives.
    pub fn list<K: Data>(table: &Map<impl Data>) -> List<K> {
        let mut keys = List::with_capacity(table.len());
        table.iter().for_each(|(key, _)| keys.push(K::of_value(key.clone())));
        keys
    }

    /// The first and the last of those.
    pub fn ends<K: Data>(table: &Map<impl Data>) -> List<K> {
        let ends = [0, table.len().saturating_sub(1)].into_iter().filter_map(|count| table.key_at(count));
        ends.map(|key| K::of_value(key.clone())).collect()
    }
}

impl<V: Data> Data for Table<V> {
    const NESTS: bool = V::NESTS;
    const KIND: &str = "table";

    fn to_value(&self) -> Value {
        Value::table(self.iter().map(|(key, value)| (key.clone(), value.to_value())))
    }

    #[inline(always)]
    fn is_true(&self) -> bool {
        !self.is_empty()
    }

    fn equals(&self, other: &Self) -> bool {
        self.len() == other.len()
            && self.iter().all(|(key, value)| other.get(key).is_some_and(|other| value.equals(other)))
    }
}

impl Value {
    /// A table of these entries, whose keys are strings or whole numbers.
    pub fn table(entries: impl IntoIterator<Item = (Self, Self)>) -> Self {
        let mut table = Table::default();
        entries.into_iter().for_each(|(key, value)| table.insert(&key, value));
        Repr::Table(table.into()).into()
    }
}
