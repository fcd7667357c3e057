//! The cargo workspace in the cache, in which every program takes its turn, so that the runtime compiles once.
//!
//! Cargo builds one program at a time there. A program that is only to be run skips that queue, and cargo's own start-up
//! time: rustc compiles it directly, against the libraries that cargo has built.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

use super::cache::{mark_used, open_lock};
use super::incremental::{self, History};
use super::progress::Progress;
use super::project::{Folders, PACKAGE, profile};
use super::toolchain::{cargo, cargo_home, command};
use super::transcript::Transcript;
use super::{Cache, Key, Project, Shelf, Symbols, Target, Toolchain, files};
use crate::failure::{Cannot, Failure};

const FIRST_BUILD: &str = "Compiling the runtime, which is needed only once";

pub struct Workspace<'a> {
    pub directory: PathBuf,
    cache: &'a Cache,
    toolchain: &'a Toolchain,
    target: &'a Target,
    symbols: Symbols,
}

impl<'a> Workspace<'a> {
    pub fn new(cache: &'a Cache, toolchain: &'a Toolchain, target: &'a Target, symbols: Symbols) -> Self {
        let key = Key::of((&toolchain.description, &target.triple, cargo_home()));
        let directory = cache.entry(Shelf::Workspaces, key);
        mark_used(&directory);
        Self { directory, cache, toolchain, target, symbols }
    }

    /// Has cargo build `project`, and moves the executable to `output`.
    pub fn build_with_cargo(&self, project: &Project, output: &Path) -> Result<(), Failure> {
        let is_first = !self.libraries_record(project).exists();
        let progress = Progress::start(if is_first { FIRST_BUILD } else { "Compiling" });
        let turn = self.take_turn()?;
        let executable = self.run_cargo(project, &project.rust, &turn, &progress)?;
        fs::rename(executable, output).cannot("write", output)
    }

    /// Has rustc compile `project` to `output`. When it cannot, the result is false, and cargo will say why.
    pub fn build_with_rustc(&self, project: &Project, output: &Path) -> Result<bool, Failure> {
        let record = self.libraries_record(project);
        if !record.exists() {
            let progress = Progress::start(FIRST_BUILD);
            let turn = self.take_turn()?;
            if !record.exists() {
                self.run_cargo(project, "fn main() {}\n", &turn, &progress)?;
            }
        }
        let Some(Value::Array(libraries)) = files::read_json(&record) else { return Ok(false) };
        let _progress = Progress::start("Compiling");
        let scratch = self.cache.scratch()?;
        let history = History::resume(self.cache, project, Key::of(&record));
        let mut rustc = command(&self.toolchain.rustc);
        match &history {
            Some(history) => history.write(project)?,
            None => project.write_main(scratch.path(), &project.rust)?,
        }
        let directory = history.as_ref().map_or(scratch.path(), |history| &history.directory);
        rustc.current_dir(directory).args(["main.rs", "--edition=2024", "--crate-name", PACKAGE, "-o", PACKAGE]);
        rustc.args(["-Copt-level=3", "-Cpanic=abort", "-Cstrip=symbols", "-Cembed-bitcode=no"]);
        rustc.args(self.program_flags(project)).args(libraries.iter().filter_map(Value::as_str));
        rustc.args(history.iter().flat_map(|_| incremental::FLAGS));
        // rustc inherits the lock, so that it lasts as long as that runs, even if this process is killed.
        if let Some(history) = &history {
            rustc.stdin(history.turn.try_clone().cannot("run", &self.toolchain.rustc)?);
        }
        let succeeded = rustc.output().is_ok_and(|output| output.status.success());
        history.iter().filter(|_| !succeeded).for_each(History::forget);
        Ok(succeeded && fs::rename(directory.join(PACKAGE), output).is_ok())
    }

    fn libraries_record(&self, project: &Project) -> PathBuf {
        self.directory.join("libraries").join(project.runtime_key().to_string())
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
        let mut cargo = self.cargo_command(project)?;
        let program = Path::new("cargo");
        project.write(&self.directory, PACKAGE, Folders::ByContent, rust)?;
        self.forget_programs();
        let mut log = tempfile::tempfile_in(&self.directory).cannot("write to", &self.directory)?;
        // Cargo inherits the lock, so that the turn lasts as long as it runs, even if this process is killed.
        cargo.stdin(turn.try_clone().cannot("run", program)?).stderr(log.try_clone().cannot("run", program)?);
        let mut child = cargo.stdout(Stdio::piped()).spawn().cannot("run", program)?;
        let transcript = Transcript::read(child.stdout.take().expect("the output is piped"), progress);
        let succeeded = child.wait().cannot("run", program)?.success();
        match &transcript.executable {
            Some(executable) if succeeded => {
                let arguments = Value::from(transcript.library_arguments(project)).to_string();
                files::write(&self.libraries_record(project), arguments.as_bytes())?;
                Ok(executable.clone())
            }
            _ => {
                let mut text = Vec::new();
                log.rewind().and_then(|()| log.read_to_end(&mut text)).cannot("read the output of", program)?;
                Err(self.explain(project, &transcript, String::from_utf8_lossy(&text).trim()))
            }
        }
    }

    /// Everything that decides the result is given here, where it outranks the user's settings and environment.
    fn cargo_command(&self, project: &Project) -> Result<Command, Failure> {
        let mut cargo = cargo()?;
        cargo.args(["rustc", "--release", "--quiet", "--color=never", "--message-format=json", "--bin", PACKAGE]);
        cargo
            .arg("--manifest-path")
            .arg(self.directory.join("Cargo.toml"))
            .arg("--target-dir")
            .arg(self.directory.join("target"));
        cargo.args(["--target", &self.target.triple]);
        cargo.args(profile().iter().map(|(key, value)| format!("--config=profile.release.{key}={value}")));
        cargo.arg("--").args(self.program_flags(project));

        let mut flags = OsString::from("--cap-lints=allow");
        // Panic messages name source files, and must show nothing of this machine. The last prefix that fits wins.
        let hidden = [
            (cargo_home(), "crates"),
            (cargo_home().map(|home| home.join("registry").join("src")), "crates"),
            (Some(self.toolchain.sysroot.clone()), "rust"),
            (Some(self.directory.clone()), "."),
        ];
        for (path, name) in hidden {
            if let Some(path) = path {
                flags.extend(["\x1f--remap-path-prefix=".as_ref(), path.as_os_str(), "=".as_ref(), name.as_ref()]);
            }
        }
        cargo.env("CARGO_ENCODED_RUSTFLAGS", flags).env("CARGO_BUILD_BUILD_DIR", "{workspace-root}/target");
        cargo.env("RUSTC", &self.toolchain.rustc).env("RUSTC_WORKSPACE_WRAPPER", "").env("CARGO_INCREMENTAL", "0");
        Ok(cargo)
    }

    /// The flags for `main.rs` alone.
    fn program_flags(&self, project: &Project) -> Vec<String> {
        // The first cap on lints counts.
        let lints: &[&str] =
            if super::is_audited() { &["--cap-lints=forbid", "-Dwarnings"] } else { &["--cap-lints=allow"] };
        // A record that a fault may have to free stays in memory, where reading two fields at once stalls on the last write.
        let scalar_records = "-Cno-vectorize-slp";
        let symbols: &[&str] = match self.symbols {
            Symbols::Stripped => &[],
            Symbols::Kept => &["-Cstrip=none", "-Cdebuginfo=limited", "-Cforce-unwind-tables"],
        };
        self.target
            .linking_flag()
            .iter()
            .chain(&self.target.branch_flag())
            .chain([&scalar_records])
            .chain(project.partition_flags())
            .chain(lints)
            .chain(symbols)
            .map(|flag| flag.to_string())
            .collect()
    }

    /// Removes the last program's files. Cargo judges by times, which may be too coarse to tell two programs apart.
    fn forget_programs(&self) {
        let built = self.directory.join("target").join(&self.target.triple).join("release/deps");
        for entry in fs::read_dir(built).into_iter().flatten().flatten() {
            if entry.file_name().to_string_lossy().starts_with(PACKAGE) {
                let _ = fs::remove_file(entry.path());
            }
        }
    }

    /// Tells a fault of the machine from one of ours.
    fn explain(&self, project: &Project, transcript: &Transcript, log: &str) -> Failure {
        if let Some(error) = transcript.error_in_code() {
            let failure = Failure::bug(format!("rustc refused the generated code\n{error}"));
            let kept = self.cache.entry(Shelf::Failures, Key::of(&project.rust));
            return match project.write(&kept, PACKAGE, Folders::ByName, &project.rust) {
                Ok(()) => failure.with_help(format!("the generated project is kept in `{}`", kept.display())),
                Err(_) => failure,
            };
        }
        if let Some(error) = transcript.linker_error() {
            return self.target.linker_failure(self.toolchain, &error);
        }
        // Cargo ends with rustc's whole command line, which is of no use to the reader.
        let log = log.lines().map(|line| match line.contains("process didn't exit successfully") {
            true => line.rsplit_once("` ").map_or(line, |(_, ending)| ending),
            false => line,
        });
        let details = transcript.messages().chain(log.filter(|line| !line.is_empty())).collect::<Vec<_>>().join("\n");
        let failure = Failure::new(format!("cargo could not build the program\n{details}"));
        if ["download", "registry", "offline"].iter().any(|word| details.contains(word)) {
            failure.with_help("the first build fetches a few crates, so it needs to reach your registry")
        } else {
            failure.with_help("check that there is disk space and memory to spare; `enigma cache clear` starts afresh")
        }
    }
}
