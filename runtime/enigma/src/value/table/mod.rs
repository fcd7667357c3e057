//! Tables: hash maps that keep the order of insertion, with removal in constant time.

mod key;

use std::cell::Cell;

use enigma_core::process::out_of_memory;
use enigma_core::stack;
use foldhash::fast::RandomState;
use hashbrown::HashTable;
pub use key::{Key, Probe};

use super::{Repr, Value};

/// A table of at most this many entries, as a record is, is searched from the start and has no index.
const SMALL: usize = 8;
/// Up to this many keys seldom share a hint, which then finds them in a third of the steps that the index takes.
const HINTED: usize = 48;
const HINT_BITS: u32 = 7;
/// 2^64 over the golden ratio, as in Fibonacci hashing.
const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;

#[derive(Clone)]
struct Entry<V> {
    key: Value,
    value: V,
}

/// Keys are strings, or exact whole numbers. Values hold no link.
#[derive(Clone)]
pub struct Table<V = Value> {
    /// In order of insertion. With an index, a removed entry leaves a gap, until half are gaps.
    entries: Vec<Option<Entry<V>>>,
    index: Option<Box<Index>>,
}

#[derive(Clone, Default)]
struct Index {
    /// Of every entry.
    positions: HashTable<u32>,
    hasher: RandomState,
    /// How many gaps come before the first entry.
    leading_gaps: usize,
    /// Where the last key was found. A program often sets the key that it has just got.
    last_found: Cell<usize>,
    /// Where a one-word key was last found, by a cheap hash of it, while the table has at most [`HINTED`] entries.
    hints: Hints,
}

#[derive(Clone)]
struct Hints([Cell<u8>; 1 << HINT_BITS]);

impl Default for Hints {
    fn default() -> Self {
        Self([const { Cell::new(0) }; _])
    }
}

impl Table {
    /// Whether `key` can be used as it is.
    #[inline(always)]
    pub fn is_key(key: &Value) -> bool {
        matches!(key.repr(), Repr::Int(_) | Repr::Big(_) | Repr::Short(_) | Repr::Text(_))
    }
}

impl<V> Table<V> {
    #[inline]
    pub fn with_capacity(capacity: usize) -> Self {
        Self { entries: Vec::with_capacity(capacity), index: None }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.index.as_ref().map_or(self.entries.len(), |index| index.positions.len())
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Value, &V)> {
        let first = self.index.as_ref().map_or(0, |index| index.leading_gaps);
        self.entries[first..].iter().flatten().map(|entry| (&entry.key, &entry.value))
    }

    /// The key that comes after `count` others, if that needs no search.
    pub(crate) fn key_at(&self, count: usize) -> Option<&Value> {
        let entries = &self.entries[self.index.as_ref().map_or(0, |index| index.leading_gaps)..];
        let entry = match count {
            _ if count == 0 || entries.len() == self.len() => entries.get(count),
            _ if count + 1 == self.len() => entries.last(),
            _ => None,
        };
        entry?.as_ref().map(|entry| &entry.key)
    }

    #[inline(always)]
    pub fn get<K: Key + ?Sized>(&self, key: &K) -> Option<&V> {
        self.entries.get(self.find(key.probe())?)?.as_ref().map(|entry| &entry.value)
    }

    #[inline(always)]
    pub fn get_mut<K: Key + ?Sized>(&mut self, key: &K) -> Option<&mut V> {
        self.value_mut(self.find_again(key.probe())?)
    }

    #[inline(always)]
    pub fn insert<K: Key + ?Sized>(&mut self, key: &K, value: V) {
        match self.get_mut(key) {
            Some(place) => *place = value,
            None => self.add(key.probe().to_value(), value),
        }
    }

    #[inline(always)]
    pub fn get_or_default<K: Key + ?Sized>(&mut self, key: &K) -> &mut V
    where
        V: Default,
    {
        let position = self.find_again(key.probe()).unwrap_or_else(|| {
            self.add(key.probe().to_value(), V::default());
            self.entries.len() - 1
        });
        &mut self.entries[position]
            .get_or_insert_with(|| Entry { key: key.probe().to_value(), value: V::default() })
            .value
    }

    pub fn remove<K: Key + ?Sized>(&mut self, key: &K) -> Option<V> {
        let position = self.find_again(key.probe())?;
        let Some(index) = &mut self.index else { return self.entries.remove(position).map(|entry| entry.value) };
        let fingerprint = key.probe().fingerprint(&index.hasher);
        index.positions.find_entry(fingerprint, |&other| other as usize == position).ok()?.remove();
        let removed = self.entries[position].take()?;
        while self.entries.len() > index.leading_gaps && self.entries.pop_if(|last| last.is_none()).is_some() {}
        index.leading_gaps += self.entries[index.leading_gaps..].iter().take_while(|entry| entry.is_none()).count();
        if self.entries.len() > 2 * index.positions.len() + SMALL {
            self.reindex();
        }
        Some(removed.value)
    }

    #[inline(always)]
    fn value_mut(&mut self, position: usize) -> Option<&mut V> {
        self.entries.get_mut(position)?.as_mut().map(|entry| &mut entry.value)
    }

    #[inline(never)]
    fn add(&mut self, key: Value, value: V) {
        let position = self.entries.len();
        self.entries.push(Some(Entry { key, value }));
        match &mut self.index {
            None if position < SMALL => {}
            Some(index) if index.positions.len() < index.positions.capacity() => index.note(&self.entries, position),
            _ => self.reindex(),
        }
    }

    /// Closes the gaps, and makes the index anew with room to grow. Going through the entries in order is far quicker than
    /// letting the index grow by itself, which visits them at random.
    #[cold]
    fn reindex(&mut self) {
        self.entries.retain(Option::is_some);
        self.index = None;
        let len = self.entries.len();
        if len > SMALL {
            let mut index = Index { positions: HashTable::with_capacity(len + len / 2), ..Index::default() };
            (0..len).for_each(|position| index.note(&self.entries, position));
            self.index = Some(Box::new(index));
        }
    }

    /// [`Self::find`], for a key that may well be the last one found.
    #[inline(always)]
    fn find_again(&self, probe: Probe) -> Option<usize> {
        match &self.index {
            Some(index) if holds(&self.entries, index.last_found.get(), probe) => Some(index.last_found.get()),
            _ => self.find(probe),
        }
    }

    /// Each arm gets a search for its own kind of key.
    #[inline(always)]
    fn find(&self, probe: Probe) -> Option<usize> {
        match probe {
            Probe::Whole(whole) => self.find_word(probe, whole as u64, |key| Probe::Whole(whole).matches(key)),
            Probe::Short(text) => self.find_word(probe, text.word(), |key| Probe::Short(text).matches(key)),
            Probe::Long(_) | Probe::Big(_) => self.find_large(probe),
        }
    }

    #[inline(always)]
    fn find_word(&self, probe: Probe, word: u64, matches: impl Fn(&Value) -> bool) -> Option<usize> {
        let hint = match &self.index {
            Some(index) if self.entries.len() <= HINTED => {
                Some(&index.hints.0[(word.wrapping_mul(GOLDEN) >> (64 - HINT_BITS)) as usize])
            }
            _ => None,
        };
        if let Some(hint) = hint
            && holds(&self.entries, hint.get().into(), probe)
        {
            return Some(hint.get().into());
        }
        let position = self.search(probe, matches)?;
        if let Some(hint) = hint {
            hint.set(position as u8);
        }
        Some(position)
    }

    #[inline(never)]
    fn find_large(&self, probe: Probe) -> Option<usize> {
        self.search(probe, |key| probe.matches(key))
    }

    #[inline(always)]
    fn search(&self, probe: Probe, matches: impl Fn(&Value) -> bool) -> Option<usize> {
        let is_wanted = |entry: &Option<Entry<V>>| entry.as_ref().is_some_and(|entry| matches(&entry.key));
        let Some(index) = &self.index else { return self.entries.iter().position(is_wanted) };
        let is_at = |&position: &u32| self.entries.get(position as usize).is_some_and(is_wanted);
        let position = *index.positions.find(probe.fingerprint(&index.hasher), is_at)? as usize;
        index.last_found.set(position);
        Some(position)
    }
}

#[inline(always)]
fn holds<V>(entries: &[Option<Entry<V>>], position: usize, probe: Probe) -> bool {
    matches!(entries.get(position), Some(Some(entry)) if probe.matches(&entry.key))
}

impl Index {
    /// There is room for it.
    #[inline]
    fn note<V>(&mut self, entries: &[Option<Entry<V>>], position: usize) {
        let fingerprint_at = |&position: &u32| {
            entries[position as usize].as_ref().map_or(0, |entry| entry.key.probe().fingerprint(&self.hasher))
        };
        let position = u32::try_from(position).unwrap_or_else(|_| out_of_memory());
        self.positions.insert_unique(fingerprint_at(&position), position, fingerprint_at);
    }
}

impl<V> Default for Table<V> {
    #[inline]
    fn default() -> Self {
        Self { entries: Vec::new(), index: None }
    }
}

/// The values may hold tables in turn, to any depth.
impl<V> Drop for Table<V> {
    fn drop(&mut self) {
        if std::mem::needs_drop::<V>() {
            stack::with_room(|| self.entries.clear());
        }
    }
}
