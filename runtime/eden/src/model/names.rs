//! The names of the globals, numbered in order of arrival.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::Global;

#[derive(Default)]
pub struct Names {
    /// All the names, one after another, and where each ends.
    text: Vec<u8>,
    ends: Vec<usize>,
    /// Each number with its hash, so that neither a miss nor growing has to read a name.
    index: HashTable<(Global, u32)>,
    hasher: RandomState,
}

/// The table takes some bits from each end.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Names {
    pub fn get(&self, Global(number): Global) -> &[u8] {
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.text[start..self.ends[number as usize]]
    }

    pub fn find(&self, name: &[u8]) -> Option<Global> {
        let hash = self.hasher.hash_one(name) as u32;
        let found = self.index.find(spread(hash), |&(global, its_hash)| its_hash == hash && self.get(global) == name);
        found.map(|(global, _)| *global)
    }

    /// `name` must be new.
    pub fn add(&mut self, name: &[u8]) -> Global {
        let (global, hash) = (Global(self.ends.len() as u32), self.hasher.hash_one(name) as u32);
        self.text.extend_from_slice(name);
        self.ends.push(self.text.len());
        self.index.insert_unique(spread(hash), (global, hash), |(_, hash)| spread(*hash));
        global
    }
}
