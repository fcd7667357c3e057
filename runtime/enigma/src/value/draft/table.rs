//! Drafts of tables, and reading and writing a table that may be one.

use std::rc::Rc;

use super::{Changes, Draft, Edits, LONG_TABLE, State};
use crate::value::{Repr, Table, Value};

#[derive(Clone, Default)]
pub struct TableChanges {
    base: Value,
    /// The keys of the base that have a new value, or none since they are removed.
    replaced: Table<Option<Value>>,
    removed: usize,
    /// The keys that come after those of the base.
    added: Table,
}

impl TableChanges {
    /// The value of a key that still has its place in the base.
    fn kept(&self, key: &Value) -> Option<Value> {
        self.replaced.get(key).map_or_else(|| self.base.value_of(key), Clone::clone)
    }

    fn get_mut(&mut self, key: &Value) -> Option<&mut Value> {
        let Some(value) = self.kept(key) else { return self.added.get_mut(key) };
        self.replaced.insert(key, Some(value));
        self.replaced.get_mut(key)?.as_mut()
    }

    fn insert(&mut self, key: &Value, value: Value) {
        match self.kept(key) {
            Some(_) => self.replaced.insert(key, Some(value)),
            None => self.added.insert(key, value),
        }
    }

    fn remove(&mut self, key: &Value) -> Option<Value> {
        let Some(value) = self.kept(key) else { return self.added.remove(key) };
        self.replaced.insert(key, None);
        self.removed += 1;
        Some(value)
    }
}

impl Changes for TableChanges {
    fn length(&self) -> usize {
        self.base.length().unwrap_or(0) - self.removed + self.added.len()
    }

    fn catch_up(&mut self) -> bool {
        self.base.shed_draft();
        matches!(self.base.repr(), Repr::Table(base) if Rc::strong_count(base) == 1)
    }

    fn finish(mut self) -> Value {
        self.base = self.base.finished().clone();
        let Repr::Table(table) = self.base.repr_mut() else { return self.base };
        let table = Rc::make_mut(table);
        for (key, value) in self.replaced.iter() {
            match value {
                Some(value) => table.insert(key, value.clone()),
                None => drop(table.remove(key)),
            }
        }
        self.added.iter().for_each(|(key, value)| table.insert(key, value.clone()));
        self.base
    }

    fn for_each_held(&self, visit: &mut dyn FnMut(&Value)) {
        visit(&self.base);
        let replacements = self.replaced.iter().filter_map(|(_, value)| value.as_ref());
        replacements.chain(self.added.iter().map(|(_, value)| value)).for_each(visit);
    }
}

impl Edits for TableChanges {
    fn over(base: Value) -> Self {
        Self { base, ..Self::default() }
    }

    fn base(&self) -> &Value {
        &self.base
    }

    fn count(&self) -> usize {
        self.replaced.len() + self.added.len()
    }
}

/// Where a write to a table goes.
pub(crate) enum TableMut<'a> {
    Own(&'a mut Table),
    Draft(&'a mut TableChanges),
}

/// Each key must pass [`Table::is_key`].
impl<'a> TableMut<'a> {
    pub(crate) fn into_value_of(self, key: &Value) -> Option<&'a mut Value> {
        match self {
            Self::Own(table) => table.get_mut(key),
            Self::Draft(changes) => changes.get_mut(key),
        }
    }

    pub(crate) fn insert(self, key: &Value, value: Value) {
        match self {
            Self::Own(table) => table.insert(key, value),
            Self::Draft(changes) => changes.insert(key, value),
        }
    }

    pub(crate) fn remove(self, key: &Value) -> Option<Value> {
        match self {
            Self::Own(table) => table.remove(key),
            Self::Draft(changes) => changes.remove(key),
        }
    }
}

impl Value {
    #[inline(always)]
    pub fn is_table(&self) -> bool {
        matches!(self.repr(), Repr::Table(_) | Repr::TableDraft(_))
    }

    /// For reading all of it, since a draft is finished first.
    #[inline]
    pub fn as_table(&self) -> Option<&Table> {
        match self.repr() {
            Repr::Table(table) => Some(table),
            Repr::TableDraft(draft) => draft.finish().as_table(),
            _ => None,
        }
    }

    /// What this table holds for `key`, which must pass [`Table::is_key`].
    pub(crate) fn value_of(&self, key: &Self) -> Option<Self> {
        let Repr::TableDraft(draft) = self.repr() else { return self.as_table()?.get(key).cloned() };
        match draft.state(1) {
            State::Finished(table) => table.value_of(key),
            State::Open(changes) => changes.kept(key).or_else(|| changes.added.get(key).cloned()),
        }
    }

    pub(crate) fn table_mut(&mut self) -> Option<TableMut<'_>> {
        if let Repr::TableDraft(draft) = self.repr()
            && let Some(table) = draft.successor(self, Repr::TableDraft)
        {
            *self = table;
        }
        if let Repr::Table(table) = self.repr()
            && Rc::strong_count(table) > 1
            && table.len() >= LONG_TABLE
        {
            *self = Repr::TableDraft(Draft::start(TableChanges::over(self.take()))).into();
        }
        match self.repr_mut() {
            Repr::Table(table) => Some(TableMut::Own(Rc::make_mut(table))),
            Repr::TableDraft(draft) => Draft::changes_mut(draft).map(TableMut::Draft),
            _ => None,
        }
    }
}
