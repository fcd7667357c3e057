//! Gives the executable of a project: from the cache if it is there, and else by building it.

use std::path::PathBuf;

use super::workspace::Workspace;
use super::{Cache, Key, Project, Recipe, Shelf, files};
use crate::failure::Failure;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Purpose {
    /// To be run here and now, so it should build quickly.
    Run,
    /// To be handed to others, so it should be small and the same wherever it is built.
    Ship,
}

pub struct Builder<'a> {
    pub cache: &'a Cache,
    pub recipe: &'a Recipe<'a>,
    pub purpose: Purpose,
}

impl Builder<'_> {
    /// The executable's path in the cache, where it stays at least until the cache is dropped.
    pub fn executable(&self, project: &Project) -> Result<PathBuf, Failure> {
        let Self { cache, recipe, purpose } = *self;
        let record =
            cache.entry(Shelf::Records, Key::of((&project.rust, project.runtime_key(), recipe.key(), purpose)));
        cache.hold()?;
        let mut executable = files::read_json(&record).and_then(|name| cache.executable(name.as_str()?));
        super::cache::mark_used(&record);
        // Trimming lets go of the cache for a moment, in which another command may remove the new executable.
        loop {
            if let Some(executable) = executable.filter(|path| path.exists()) {
                return Ok(executable);
            }
            cache.require_writable()?;
            let workspace = Workspace::new(cache, recipe);
            let quickly = if purpose == Purpose::Run { workspace.build_with_rustc(project)? } else { None };
            let bytes = quickly.map_or_else(|| workspace.build_with_cargo(project), Ok)?;
            let (name, path) = cache.store_executable(&bytes, recipe.target.suffix())?;
            files::write(&record, serde_json::Value::from(name).to_string().as_bytes())?;
            cache.trim(&path, &workspace.directory)?;
            executable = Some(path);
        }
    }
}
