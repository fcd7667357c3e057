//! Tables: hash maps that keep the order of insertion, with removal in constant time.

use std::cell::Cell;
use std::hash::{BuildHasher, Hasher};

use enigma_core::stack;
use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::{Repr, Value};

#[derive(Clone)]
struct Entry {
    hash: u64,
    key: Value,
    value: Value,
}

/// Keys are strings, or exact whole numbers. Values hold no link.
#[derive(Clone, Default)]
pub struct Table {
    /// In order of insertion. A removed entry leaves a gap, until half are gaps.
    entries: Vec<Option<Entry>>,
    positions: HashTable<u32>,
    hasher: RandomState,
    /// Where the last key was found. A program often sets the key that it has just got.
    last_found: Cell<usize>,
}

impl Table {
    #[inline]
    pub fn len(&self) -> usize {
        self.positions.len()
    }

    pub fn is_empty(&self) -> bool {
        self.positions.is_empty()
    }

    /// Whether `key` can be used as it is.
    #[inline(always)]
    pub fn is_key(key: &Value) -> bool {
        matches!(key.repr(), Repr::Int(_) | Repr::Big(_)) || key.chars().is_some()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Value, &Value)> {
        self.entries.iter().flatten().map(|entry| (&entry.key, &entry.value))
    }

    pub fn get(&self, key: &Value) -> Option<&Value> {
        let position = self.position(self.hash(key), key)?;
        self.last_found.set(position);
        self.entries[position].as_ref().map(|entry| &entry.value)
    }

    pub fn get_mut(&mut self, key: &Value) -> Option<&mut Value> {
        let position = self.position(self.hash(key), key)?;
        self.entries[position].as_mut().map(|entry| &mut entry.value)
    }

    pub fn insert(&mut self, key: &Value, value: Value) {
        if let Some(Some(entry)) = self.entries.get_mut(self.last_found.get())
            && entry.key.equals(key)
        {
            entry.value = value;
            return;
        }
        let hash = self.hash(key);
        match self.position(hash, key).and_then(|position| self.entries[position].as_mut()) {
            Some(entry) => entry.value = value,
            None => self.add(Entry { hash, key: key.chars().map_or_else(|| key.clone(), Value::from), value }),
        }
    }

    pub fn remove(&mut self, key: &Value) -> Option<Value> {
        let hash = self.hash(key);
        let position = self.position(hash, key)?;
        self.positions.find_entry(hash, |&other| other as usize == position).ok()?.remove();
        let removed = self.entries[position].take();
        if self.entries.len() > 2 * self.len() + 8 {
            self.positions = HashTable::with_capacity(self.len());
            std::mem::take(&mut self.entries).into_iter().flatten().for_each(|entry| self.add(entry));
        }
        removed.map(|entry| entry.value)
    }

    fn add(&mut self, entry: Entry) {
        let position = u32::try_from(self.entries.len()).unwrap_or_else(|_| enigma_core::process::out_of_memory());
        let hash_at = |&position: &u32| self.entries[position as usize].as_ref().map_or(0, |entry| entry.hash);
        self.positions.insert_unique(entry.hash, position, hash_at);
        self.entries.push(Some(entry));
    }

    #[inline(always)]
    fn position(&self, hash: u64, key: &Value) -> Option<usize> {
        let holds_key = |entry: &Entry| entry.hash == hash && entry.key.equals(key);
        let found =
            self.positions.find(hash, |&position| self.entries[position as usize].as_ref().is_some_and(holds_key));
        found.map(|&position| position as usize)
    }

    #[inline(always)]
    fn hash(&self, key: &Value) -> u64 {
        let mut hasher = self.hasher.build_hasher();
        match key.repr() {
            Repr::Int(whole) => hasher.write_i64(*whole),
            Repr::Ascii(bytes) => hasher.write(bytes),
            Repr::Big(whole) => whole.iter_u64_digits().for_each(|digit| hasher.write_u64(digit)),
            _ => key.chars().into_iter().for_each(|chars| hasher.write(&chars.bytes())),
        }
        hasher.finish()
    }
}

impl Drop for Table {
    fn drop(&mut self) {
        stack::with_room(|| self.entries.clear());
    }
}
