//! The cargo workspace in the cache, in which every program takes its turn, so that the runtime compiles once.
//!
//! Cargo builds one program at a time there. A program that is only to be run skips that queue, and cargo's own start-up
//! time: rustc compiles it directly, against the libraries that cargo has built.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use serde_json::json;

use super::cache::{mark_used, open_lock};
use super::cargo::{Cargo, Ending};
use super::checksums::Checksums;
use super::incremental::{self, History};
use super::progress::Progress;
use super::project::{Folders, PACKAGE};
use super::toolchain::{cargo_home, command};
use super::{Cache, Key, Project, Recipe, Shelf, files, libffi, linker};
use crate::failure::{Cannot, Failure};

const FIRST_BUILD: &str = "Compiling the runtime, which is needed only once";

pub struct Workspace<'a> {
    pub directory: PathBuf,
    /// Cargo's target directory. It holds nothing that cannot be made again.
    built: PathBuf,
    cache: &'a Cache,
    recipe: &'a Recipe<'a>,
}

impl<'a> Workspace<'a> {
    pub fn new(cache: &'a Cache, recipe: &'a Recipe) -> Self {
        let directory = cache.entry(Shelf::Workspaces, Key::of((recipe.tools_key(), recipe.goal, cargo_home())));
        mark_used(&directory);
        Self { built: directory.join("target"), directory, cache, recipe }
    }

    /// Has cargo build `project`, and gives the executable.
    pub fn build_with_cargo(&self, project: &Project) -> Result<Vec<u8>, Failure> {
        let is_first = !self.libraries_record(project).exists();
        let progress = Progress::start(if is_first { FIRST_BUILD } else { "Compiling" });
        let turn = self.take_turn()?;
        let executable = self.run_cargo(project, &project.rust, &turn, &progress)?;
        fs::read(&executable).cannot("read", &executable)
    }

    /// Has rustc compile `project`, and gives the executable. When it cannot, cargo will mend the workspace or say why.
    pub fn build_with_rustc(&self, project: &Project) -> Result<Option<Vec<u8>>, Failure> {
        let record = self.libraries_record(project);
        if !record.exists() {
            let progress = Progress::start(FIRST_BUILD);
            let turn = self.take_turn()?;
            if !record.exists() {
                self.run_cargo(project, "fn main() {}\n", &turn, &progress)?;
            }
        }
        let Some(libraries) = self.intact_libraries(&record) else { return Ok(None) };
        let _progress = Progress::start("Compiling");
        let scratch = self.cache.scratch()?;
        let history = History::resume(self.cache, project, Key::of(&record));
        let mut rustc = command(&self.recipe.toolchain.rustc);
        match &history {
            Some(history) => history.write(project)?,
            None => project.write_main(scratch.path(), &project.rust)?,
        }
        let directory = history.as_ref().map_or(scratch.path(), |history| &history.directory);
        let output = format!("{PACKAGE}{}", self.recipe.target.suffix());
        rustc.current_dir(directory).args(["main.rs", "--edition=2024", "--crate-name", PACKAGE, "-o", &output]);
        rustc.args(["-Copt-level=3", "-Cpanic=abort", "-Cstrip=symbols", "-Cembed-bitcode=no"]);
        rustc.args(self.program_flags(project)?).args(libraries);
        rustc.args(history.iter().flat_map(|_| incremental::FLAGS));
        // rustc inherits the lock, so that it lasts as long as that runs, even if this process is killed.
        if let Some(history) = &history {
            rustc.stdin(history.turn.try_clone().cannot("run", &self.recipe.toolchain.rustc)?);
        }
        let succeeded = rustc.output().is_ok_and(|output| output.status.success());
        history.iter().filter(|_| !succeeded).for_each(History::forget);
        Ok(fs::read(directory.join(output)).ok().filter(|_| succeeded))
    }

    fn libraries_record(&self, project: &Project) -> PathBuf {
        self.directory.join("libraries").join(project.runtime_key().to_string())
    }

    /// The arguments that lead rustc to the libraries of a record, unless one of those is damaged.
    fn intact_libraries(&self, record: &Path) -> Option<Vec<String>> {
        let (arguments, files): (_, Vec<String>) = serde_json::from_value(files::read_json(record)?).ok()?;
        let checksums = Checksums::of(&self.built);
        files.iter().all(|file| checksums.is_intact(file) == Some(true)).then_some(arguments)
    }

    fn program_flags(&self, project: &Project) -> Result<Vec<String>, Failure> {
        let mut flags = self.recipe.program_flags(project);
        if let Some(unwinder) = linker::musl_unwinder(&self.recipe.target, self.recipe.toolchain) {
            let directory = self.directory.join("unwinder");
            files::write(&directory.join("libgcc_s.a"), &fs::read(&unwinder).cannot("read", &unwinder)?)?;
            flags.push(format!("-Lnative={}", directory.display()));
        }
        if let Some(text) = self.recipe.linker_script() {
            let script = self.directory.join("small.ld");
            files::write(&script, text.as_bytes())?;
            flags.extend(
                ["-T", &script.to_string_lossy(), "-Wl,--no-eh-frame-hdr"].map(|it| format!("-Clink-arg={it}")),
            );
        }
        Ok(flags)
    }

    /// Waits until nobody else uses the workspace. The turn lasts while the file is open.
    fn take_turn(&self) -> Result<File, Failure> {
        fs::create_dir_all(&self.directory).cannot("create", &self.directory)?;
        let turn = open_lock(&self.directory.join("lock"))?;
        turn.lock().cannot("lock", &self.directory)?;
        Ok(turn)
    }

    /// Builds `project` with `rust` as its `main.rs`, records where its libraries are, and gives the executable.
    fn run_cargo(&self, project: &Project, rust: &str, turn: &File, progress: &Progress) -> Result<PathBuf, Failure> {
        project.write(&self.directory, PACKAGE, Folders::ByContent, rust)?;
        // Cargo judges by times, which may be too coarse to tell this program from the last. One from the future is always new.
        let main = self.directory.join("src/main.rs");
        let tomorrow = SystemTime::now() + Duration::from_secs(24 * 60 * 60);
        File::options().write(true).open(&main).and_then(|file| file.set_modified(tomorrow)).cannot("write", &main)?;

        let cargo = Cargo { workspace: &self.directory, recipe: self.recipe, turn, progress };
        let (mut ending, is_damaged) = self.attempt(&cargo, project)?;
        if is_damaged {
            self.cache.discard(&self.built)?;
            (ending, _) = self.attempt(&cargo, project)?;
        }
        let transcript = &ending.transcript;
        let Some(executable) = transcript.executable.clone().filter(|_| ending.succeeded) else {
            return Err(transcript
                .error_in_code()
                .map_or_else(|| ending.failure(self.recipe), |error| self.bug(project, error)));
        };
        let record = json!([transcript.library_arguments(project), Vec::from_iter(transcript.library_files())]);
        files::write(&self.libraries_record(project), record.to_string().as_bytes())?;
        Ok(executable)
    }

    /// Runs cargo once, and says whether anything that it found from earlier runs is damaged.
    fn attempt(&self, cargo: &Cargo, project: &Project) -> Result<(Ending, bool), Failure> {
        let mut command = cargo.command("rustc", &self.built)?;
        command
            .args(libffi::arguments(cargo, &self.built)?)
            .args(["--bin", PACKAGE, "--"])
            .args(self.program_flags(project)?);
        let ending = cargo.run(command)?;

        let mut checksums = Checksums::of(&self.built);
        // A file has no checksum yet if the command that had it built was killed.
        let (new, old): (Vec<_>, Vec<_>) =
            ending.transcript.files().partition(|&(file, is_new)| is_new || !checksums.knows(file));
        let has_unknown = new.iter().any(|(_, is_new)| !is_new);
        checksums.record(new.into_iter().map(|(file, _)| file))?;
        let is_damaged = match ending.succeeded {
            true => old.iter().any(|(file, _)| checksums.is_intact(file) == Some(false)),
            false => has_unknown || !checksums.are_all_intact() || ending.stumbled_in(&self.built),
        };
        Ok((ending, is_damaged))
    }

    fn bug(&self, project: &Project, error: &str) -> Failure {
        let failure = Failure::bug(format!("rustc refused the generated code\n{error}"));
        let kept = self.cache.entry(Shelf::Failures, Key::of(&project.rust));
        match project.write(&kept, PACKAGE, Folders::ByName, &project.rust) {
            Ok(()) => failure.with_help(format!("the generated project is kept in `{}`", kept.display())),
            Err(_) => failure,
        }
    }
}
