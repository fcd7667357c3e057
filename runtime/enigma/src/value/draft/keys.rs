//! The list of a large table's keys, put off so that taking the first or last, or counting them, needs no list.

use super::{Changes, Draft, LONG_TABLE, State};
use crate::value::{Repr, Value};

/// The list is made after this many reads, so that a loop over it soon lets go of the table, which it may want to change.
const MOST_READS: usize = 4;

#[derive(Clone, Default)]
pub struct Keys {
    table: Value,
}

impl Changes for Keys {
    fn length(&self) -> usize {
        self.table.length().unwrap_or(0)
    }

    fn catch_up(&mut self) -> bool {
        false
    }

    fn finish(self) -> Value {
        self.table.as_table().map_or(Value::NONE, |table| table.iter().map(|(key, _)| key.clone()).collect())
    }

    fn for_each_held(&self, visit: &mut dyn FnMut(&Value)) {
        visit(&self.table);
    }
}

impl Draft<Keys> {
    /// The key at `index`, which must be in range.
    pub(in crate::value) fn item(&self, index: usize) -> Value {
        let found = match self.state(1) {
            State::Open(keys) => keys.table.as_table().and_then(|table| table.key_at(index)).cloned(),
            State::Finished(_) => None,
        };
        found.or_else(|| Some(self.finish().as_list()?.item(index))).unwrap_or_default()
    }
}

impl Value {
    /// What `keys` gives.
    pub fn keys(&self) -> Option<Self> {
        let keys = self.is_table().then(|| Keys { table: self.clone() })?;
        Some(if keys.length() < LONG_TABLE { keys.finish() } else { Repr::Keys(Draft::new(keys, MOST_READS)).into() })
    }
}
