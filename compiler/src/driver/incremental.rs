//! Lets rustc use its work on one version of a program again for the next.
//!
//! That makes the first such build slower and fills the cache, so it starts only with a file's second version.

use std::fs::{self, File};
use std::path::PathBuf;

use super::cache::{mark_used, open_lock};
use super::{Cache, Key, Project, Shelf, files};
use crate::failure::Failure;

/// Each module becomes a unit of its own, whatever their number.
pub const FLAGS: [&str; 2] = ["-Cincremental=state", "-Ccodegen-units=256"];

/// The directory in which all versions of one file are built, while this process has it to itself.
pub struct History {
    pub directory: PathBuf,
    pub turn: File,
}

impl History {
    /// Gives nothing the first time, or while another build is using it. `settings` are all else that rustc's work depends on.
    pub fn resume(cache: &Cache, project: &Project, settings: Key) -> Option<Self> {
        let directory = cache.entry(Shelf::Workspaces, Key::of((project.lineage?, settings)));
        if !mark_used(&directory) {
            return fs::create_dir(&directory).ok().and(None);
        }
        let turn = open_lock(&directory.join("lock")).ok().filter(|turn| turn.try_lock().is_ok())?;
        Some(Self { directory, turn })
    }

    /// Writes each module to a file of its own, since rustc takes code that has moved to another line for changed.
    pub fn write(&self, project: &Project) -> Result<(), Failure> {
        let (mut main, mut lines) = (String::new(), project.rust.split_inclusive('\n'));
        while let Some(line) = lines.next() {
            let Some(name) = line.strip_prefix("mod ").and_then(|rest| rest.strip_suffix(" {\n")) else {
                main += line;
                continue;
            };
            let inside: String = lines.by_ref().take_while(|line| *line != "}\n").collect();
            files::write(&self.directory.join(name).with_extension("rs"), inside.as_bytes())?;
            main += &format!("mod {name};\n");
        }
        project.write_main(&self.directory, &main)
    }

    /// Drops what rustc has kept, in case that is damaged.
    pub fn forget(&self) {
        let _ = fs::remove_dir_all(self.directory.join("state"));
    }
}
