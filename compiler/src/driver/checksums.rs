//! The checksums of what cargo has built in a workspace. Cargo itself goes by times, and would use a file that a crash has spoilt.

use std::path::{Path, PathBuf};

use serde_json::{Map, Value};

use super::{Key, files};
use crate::failure::Failure;

pub struct Checksums {
    record: PathBuf,
    by_path: Map<String, Value>,
}

impl Checksums {
    /// Those of the files below `directory`. They lie there too, and so go when the files do.
    pub fn of(directory: &Path) -> Self {
        let record = directory.join("checksums.json");
        let by_path = files::read_json(&record).and_then(|it| serde_json::from_value(it).ok()).unwrap_or_default();
        Self { record, by_path }
    }

    /// Whether `file` is as it was made, if that is known.
    pub fn is_intact(&self, file: &str) -> Option<bool> {
        Some(*self.by_path.get(file)? == checksum(file))
    }

    pub fn are_all_intact(&self) -> bool {
        self.by_path.keys().all(|file| self.is_intact(file) == Some(true))
    }

    pub fn knows(&self, file: &str) -> bool {
        self.by_path.contains_key(file)
    }

    /// Takes these files as they now are.
    pub fn record<'a>(&mut self, files: impl IntoIterator<Item = &'a str>) -> Result<(), Failure> {
        let before = self.by_path.clone();
        self.by_path.extend(files.into_iter().map(|file| (file.into(), checksum(file))));
        match self.by_path == before {
            true => Ok(()),
            false => files::write(&self.record, Value::from(self.by_path.clone()).to_string().as_bytes()),
        }
    }
}

fn checksum(file: &str) -> Value {
    std::fs::read(file).ok().map(|bytes| Key::of_bytes(&bytes).to_string()).into()
}
