//! Leads from an unchanged source file straight to its executable, without compiling it or starting any tool.

use std::hash::Hash;
use std::path::{Path, PathBuf};

use enigma_core::encoding::read_source;
use enigma_core::location::real;
use serde_json::json;

use super::cache::mark_used;
use super::{Cache, Key, Purpose, Recipe, Shelf, Symbols, Toolchain, files};
use crate::source::{Embedded, Sources};

/// The record of one main file's last build: the tools, the other files that it read, and the executable.
pub struct Shortcut<'a> {
    cache: &'a Cache,
    record: PathBuf,
}

impl<'a> Shortcut<'a> {
    /// `settings` are all the choices that could change the program or its acceptance.
    pub fn new(cache: &'a Cache, sources: &Sources, settings: impl Hash) -> Self {
        let command = std::env::current_exe().ok().map(|path| Key::stamp(&path));
        let main = (&sources.main().path, &sources.main().real, &sources.main().text, &sources.library);
        // The home directory decides which files a Cipherlang script takes its methods from.
        let key = Key::of((env!("CARGO_PKG_VERSION"), command, std::env::home_dir(), main, settings));
        Self { cache, record: cache.entry(Shelf::Records, key) }
    }

    /// The executable, if nothing that it was made from has changed.
    pub fn follow(&self) -> Option<PathBuf> {
        let record = files::read_json(&self.record)?;
        // With no toolchain, nothing better could be built.
        let tools = Toolchain::find(self.cache).and_then(|it| Ok(Recipe::native(&it, Symbols::Stripped)?.tools_key()));
        let has_other_tools = tools.is_ok_and(|now| record["tools"] != now.to_string());
        let source = |path: &Path| read_source(path).ok().map(|text| (real(path).unwrap_or_else(|| path.into()), text));
        let is_unchanged =
            record["imports"].as_object()?.iter().all(|(path, then)| *then == content(source(Path::new(path))));
        let mut embedded = record["embedded"].as_object()?.iter();
        let is_unchanged =
            is_unchanged && embedded.all(|(path, then)| *then == content(Embedded::read(Path::new(path)).ok()));
        (!has_other_tools && is_unchanged && mark_used(&self.record))
            .then(|| self.cache.executable(record["executable"].as_str()?))?
    }

    /// Whether the executable has so far only been built. From now on it counts as run.
    pub fn is_first_run(&self) -> bool {
        let Some(mut record) = files::read_json(&self.record).filter(|it| it["has_run"] == false) else { return false };
        record["has_run"] = true.into();
        let _ = files::write(&self.record, record.to_string().as_bytes());
        true
    }

    /// Records that `sources` gave `executable`. Failing to do so costs only time.
    pub fn record(&self, sources: &Sources, recipe: &Recipe, executable: &Path, purpose: Purpose) {
        let read = sources.paths().map(|(path, file)| (path, Some((&file.real, &file.text))));
        let imports = read.chain(sources.unreadable().iter().map(|path| (path, None)));
        let embedded = sources.embedded().iter().map(|(path, found)| (path, found.as_ref().ok()));
        let Some((imports, embedded)) = contents(imports).zip(contents(embedded)) else { return };
        let executable = executable.file_name().and_then(|name| name.to_str());
        let record = json!({
            "tools": recipe.tools_key().to_string(),
            "imports": imports,
            "embedded": embedded,
            "executable": executable,
            "has_run": purpose == Purpose::Run,
        });
        let _ = files::write(&self.record, record.to_string().as_bytes());
    }
}

/// Stands for what a path holds, or for its absence.
fn content(found: Option<impl Hash>) -> String {
    Key::of(found).to_string()
}

/// Gives nothing if a path is not UTF-8.
fn contents<'p>(paths: impl Iterator<Item = (&'p PathBuf, Option<impl Hash>)>) -> Option<serde_json::Value> {
    paths.map(|(path, found)| Some((path.to_str()?, content(found)))).collect()
}
