//! Gives the executable of a project: from the cache if it is there, and else by building it.

use std::path::PathBuf;

use super::cache::mark_used;
use super::workspace::Workspace;
use super::{Cache, Key, Project, Shelf, Target, Toolchain};
use crate::failure::{Cannot, Failure};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Purpose {
    /// To be run here and now, so it should build quickly.
    Run,
    /// To be handed to others, so it should be small and the same wherever it is built.
    Ship,
}

/// Whether an executable has the names of its functions and the lines of its Rust.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbols {
    Stripped,
    Kept,
}

pub struct Builder<'a> {
    pub cache: &'a Cache,
    pub toolchain: &'a Toolchain,
    pub target: &'a Target,
    pub purpose: Purpose,
    pub symbols: Symbols,
}

impl Builder<'_> {
    /// The executable's path in the cache, where it stays at least until the cache is dropped.
    pub fn executable(&self, project: &Project) -> Result<PathBuf, Failure> {
        let Self { cache, toolchain, target, purpose, symbols } = *self;
        let key = Key::of((&project.rust, project.runtime_key(), &toolchain.description, target, purpose, symbols));
        let shelf = cache.shelf(Shelf::Executables);
        let executable = shelf.join(format!("{key}{}", target.suffix()));
        cache.hold()?;
        // Trimming lets go of the cache for a moment, in which another command may remove the new executable.
        while !mark_used(&executable) {
            target.require(toolchain)?;
            std::fs::create_dir_all(&shelf).cannot("create", &shelf)?;
            let workspace = Workspace::new(cache, toolchain, target, symbols);
            if purpose == Purpose::Ship || !workspace.build_with_rustc(project, &executable)? {
                workspace.build_with_cargo(project, &executable)?;
            }
            cache.trim(&executable, &workspace.directory)?;
        }
        Ok(executable)
    }
}
