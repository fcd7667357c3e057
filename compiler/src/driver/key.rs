//! The names of cache entries: a hash of everything that an entry depends on.

use std::fmt;
use std::hash::Hash;
use std::path::Path;

use xxhash_rust::xxh3::{Xxh3Default, xxh3_128};

/// The cache is private to its user, so the hash needs to be wide but not cryptographic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key(u128);

impl Key {
    pub fn of(inputs: impl Hash) -> Self {
        let mut hasher = Xxh3Default::new();
        inputs.hash(&mut hasher);
        Self(hasher.digest128())
    }

    pub fn of_bytes(bytes: &[u8]) -> Self {
        Self(xxh3_128(bytes))
    }

    /// Changes whenever the file at `path` is replaced. It stands in for content that is too large to read each time.
    pub fn stamp(path: &Path) -> Self {
        Self::of((path, path.metadata().ok().map(|file| (file.len(), file.modified().ok(), file.created().ok()))))
    }
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{:032x}", self.0)
    }
}
