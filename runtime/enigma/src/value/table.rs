//! Tables: hash maps that keep the order of insertion, with removal in constant time.

use std::cell::Cell;
use std::hash::{BuildHasher, Hasher};

use enigma_core::stack;
use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::{Alias, Repr, Value};

/// A table of at most this many entries, as a record is, is searched from the start and has no index.
const SMALL: usize = 8;

/// The top bit of each byte of a word.
const MARKS: u64 = 0x8080_8080_8080_8080;

/// A key in one word. A small whole number is its own print, and up to eight ASCII characters are packed into theirs, so
/// finding those reads no other memory. Any other key's is a hash.
#[derive(Clone, Copy)]
enum Print {
    Whole(u64),
    /// Each byte in use is marked, from the lowest on.
    Short(u64),
    /// The second byte is marked and the first is not, unlike any `Short`.
    Hashed(u64),
}

impl Print {
    #[inline(always)]
    fn of(key: &Value, state: &RandomState) -> Option<Self> {
        match key.repr() {
            Repr::Int(whole) => Some(Self::Whole(*whole as u64)),
            Repr::Ascii(bytes) => Some(Self::of_ascii(bytes, state)),
            Repr::Literal(text) => Some(Self::of_ascii(text.as_bytes(), state)),
            &Repr::Char(code @ ..0x80) => Some(Self::Short(code | 0x80)),
            _ => Self::of_other(key, state),
        }
    }

    #[inline(always)]
    fn of_ascii(bytes: &[u8], state: &RandomState) -> Self {
        let length = bytes.len();
        // The pieces overlap, so that no length needs a loop.
        let word = match (bytes.first_chunk(), bytes.last_chunk()) {
            _ if length == 0 => return Self::Short(0),
            _ if length > 8 => return Self::hashed(bytes, state),
            (Some(&first), Some(&last)) => {
                u64::from(u32::from_le_bytes(first)) | u64::from(u32::from_le_bytes(last)) << (8 * (length - 4))
            }
            _ => [0, length / 2, length - 1].iter().fold(0, |word, &at| word | u64::from(bytes[at]) << (8 * at)),
        };
        Self::Short(word | MARKS >> (8 * (8 - length)))
    }

    fn of_other(key: &Value, state: &RandomState) -> Option<Self> {
        if let Repr::Big(whole) = key.repr() {
            return Some(Self::hashed(&whole.to_signed_bytes_le(), state));
        }
        let bytes = key.chars()?.bytes();
        Some(if bytes.is_ascii() { Self::of_ascii(&bytes, state) } else { Self::hashed(&bytes, state) })
    }

    #[inline]
    fn hashed(bytes: &[u8], state: &RandomState) -> Self {
        let mut hasher = state.build_hasher();
        hasher.write(bytes);
        Self::Hashed(hasher.finish() & !0x80 | 0x8000)
    }

    #[inline(always)]
    fn word(self) -> u64 {
        let (Self::Whole(word) | Self::Short(word) | Self::Hashed(word)) = self;
        word
    }
}

#[derive(Clone)]
struct Entry {
    print: u64,
    key: Value,
    value: Value,
}

impl Entry {
    #[inline(always)]
    fn has(&self, print: Print, key: &Value) -> bool {
        #[inline(never)]
        fn are_equal(own: &Value, other: Alias) -> bool {
            own.equals(&other)
        }
        self.print == print.word()
            && match print {
                Print::Whole(_) => self.key.as_int().is_some(),
                Print::Short(_) => self.key.as_int().is_none(),
                Print::Hashed(_) => are_equal(&self.key, key.into()),
            }
    }
}

/// Keys are strings, or exact whole numbers. Values hold no link.
#[derive(Clone, Default)]
pub struct Table {
    /// In order of insertion. A removed entry leaves a gap, until half are gaps.
    entries: Vec<Option<Entry>>,
    gaps: usize,
    /// Empty while there are no more than [`SMALL`] entries and gaps.
    positions: HashTable<u32>,
    hasher: RandomState,
    /// Where the last key was found. A program often sets the key that it has just got.
    last_found: Cell<usize>,
}

impl Table {
    #[inline]
    pub fn len(&self) -> usize {
        self.entries.len() - self.gaps
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether `key` can be used as it is.
    #[inline(always)]
    pub fn is_key(key: &Value) -> bool {
        use Repr::{Ascii, Big, Char, Int, Literal, View, Wide};
        matches!(key.repr(), Int(_) | Big(_) | Char(_) | Literal(_) | Ascii(_) | Wide(_) | View(_))
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Value, &Value)> {
        self.entries.iter().flatten().map(|entry| (&entry.key, &entry.value))
    }

    #[inline(always)]
    pub fn get(&self, key: &Value) -> Option<&Value> {
        self.find(Print::of(key, &self.hasher)?, key).map(|(_, entry)| &entry.value)
    }

    #[inline]
    pub fn get_mut(&mut self, key: &Value) -> Option<&mut Value> {
        let (position, _) = self.find(Print::of(key, &self.hasher)?, key)?;
        self.entries[position].as_mut().map(|entry| &mut entry.value)
    }

    /// `key` must pass [`Self::is_key`].
    #[inline(always)]
    pub fn insert(&mut self, key: &Value, value: Value) {
        let Some(print) = Print::of(key, &self.hasher) else { return };
        match self.entries.get_mut(self.last_found.get()) {
            Some(Some(entry)) if entry.has(print, key) => entry.value = value,
            _ => self.insert_elsewhere(print, key, value),
        }
    }

    fn insert_elsewhere(&mut self, print: Print, key: &Value, value: Value) {
        let position = self.find(print, key).map(|(position, _)| position);
        match position.and_then(|position| self.entries[position].as_mut()) {
            Some(entry) => entry.value = value,
            None => {
                // A string gets storage of its own, so that its variable can go on changing in place.
                let chars = key.chars().filter(|_| !matches!(key.repr(), Repr::Literal(_)));
                self.add(Entry { print: print.word(), key: chars.map_or_else(|| key.clone(), Value::from), value });
            }
        }
    }

    pub fn remove(&mut self, key: &Value) -> Option<Value> {
        let (position, _) = self.find(Print::of(key, &self.hasher)?, key)?;
        let removed = self.entries[position].take()?;
        let hash = self.hasher.hash_one(removed.print);
        if let Ok(indexed) = self.positions.find_entry(hash, |&other| other as usize == position) {
            indexed.remove();
        }
        self.gaps += 1;
        if self.gaps > self.len() + SMALL {
            self.entries.retain(Option::is_some);
            self.gaps = 0;
            self.index(self.entries.len());
        }
        Some(removed.value)
    }

    fn add(&mut self, entry: Entry) {
        let (position, hash) = (self.entries.len(), self.hasher.hash_one(entry.print));
        self.entries.push(Some(entry));
        if self.positions.len() < self.positions.capacity() {
            self.note_position(hash, position);
        } else {
            self.index(self.len() + self.len() / 2);
        }
    }

    /// Makes the index anew, with room for `capacity` entries. Going through them in order is far quicker than letting
    /// the index grow by itself, which visits them at random.
    fn index(&mut self, capacity: usize) {
        self.positions = HashTable::new();
        if self.entries.len() <= SMALL {
            return;
        }
        self.positions = HashTable::with_capacity(capacity);
        for position in 0..self.entries.len() {
            if let Some(entry) = &self.entries[position] {
                self.note_position(self.hasher.hash_one(entry.print), position);
            }
        }
    }

    #[inline(always)]
    fn note_position(&mut self, hash: u64, position: usize) {
        let position = u32::try_from(position).unwrap_or_else(|_| enigma_core::process::out_of_memory());
        let hash_at = |&position: &u32| {
            self.entries[position as usize].as_ref().map_or(0, |entry| self.hasher.hash_one(entry.print))
        };
        self.positions.insert_unique(hash, position, hash_at);
    }

    #[inline(always)]
    fn find(&self, print: Print, key: &Value) -> Option<(usize, &Entry)> {
        let position = match self.entries.len() {
            ..=SMALL => {
                self.entries.iter().position(|entry| entry.as_ref().is_some_and(|entry| entry.has(print, key)))?
            }
            _ => self.look_up(print, key)?,
        };
        self.last_found.set(position);
        Some((position, self.entries.get(position)?.as_ref()?))
    }

    #[inline]
    fn look_up(&self, print: Print, key: &Value) -> Option<usize> {
        let holds_key =
            |&position: &u32| self.entries[position as usize].as_ref().is_some_and(|entry| entry.has(print, key));
        self.positions.find(self.hasher.hash_one(print.word()), holds_key).map(|&position| position as usize)
    }
}

impl Drop for Table {
    fn drop(&mut self) {
        stack::with_room(|| self.entries.clear());
    }
}
