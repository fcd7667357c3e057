//! The cargo workspace in the cache, in which every program takes its turn, so that the runtime compiles once.
//!
//! Cargo builds one program at a time there. A program that is only to be run skips that queue, and cargo's own start-up
//! time: rustc compiles it directly, against the libraries that cargo has built.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

use super::cache::{mark_used, open_lock};
use super::progress::Progress;
use super::project::{Folders, PACKAGE, profile};
use super::toolchain::{cargo, cargo_home, command};
use super::{Cache, Key, Project, Shelf, Target, Toolchain, files};
use crate::failure::{Cannot, Failure};

pub struct Workspace<'a> {
    pub directory: PathBuf,
    cache: &'a Cache,
    toolchain: &'a Toolchain,
    target: &'a Target,
}

/// What one run of cargo made, or why it failed.
#[derive(Default)]
struct Transcript {
    executable: Option<PathBuf>,
    /// The arguments that let rustc find the libraries.
    library_arguments: Vec<String>,
    errors: Vec<Value>,
}

impl<'a> Workspace<'a> {
    pub fn new(cache: &'a Cache, toolchain: &'a Toolchain, target: &'a Target) -> Self {
        let key = Key::of((&toolchain.description, &target.triple, cargo_home()));
        let directory = cache.entry(Shelf::Workspaces, key);
        mark_used(&directory);
        Self { directory, cache, toolchain, target }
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
        let (main, executable) = (scratch.path().join("main.rs"), scratch.path().join(PACKAGE));
        fs::write(&main, &project.rust).cannot("write", &main)?;
        let mut rustc = command(&self.toolchain.rustc);
        rustc.current_dir(scratch.path()).args(["main.rs", "--edition=2024", "--crate-name", PACKAGE, "-o", PACKAGE]);
        rustc.args(["-Copt-level=3", "-Cpanic=abort", "-Cstrip=symbols", "-Cembed-bitcode=no", "--cap-lints=allow"]);
        rustc.args(self.program_flags(project)).args(libraries.iter().filter_map(Value::as_str));
        let succeeded = rustc.output().is_ok_and(|output| output.status.success());
        Ok(succeeded && fs::rename(executable, output).is_ok())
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
        let mut transcript = Transcript::default();
        for line in
            child.stdout.take().into_iter().flat_map(|output| BufReader::new(output).lines().map_while(Result::ok))
        {
            transcript.note(serde_json::from_str(&line).unwrap_or_default(), project, progress);
        }
        let succeeded = child.wait().cannot("run", program)?.success();
        match transcript.executable {
            Some(executable) if succeeded => {
                let arguments = Value::from(transcript.library_arguments).to_string();
                files::write(&self.libraries_record(project), arguments.as_bytes())?;
                Ok(executable)
            }
            _ => {
                let mut text = Vec::new();
                log.rewind().and_then(|()| log.read_to_end(&mut text)).cannot("read the output of", program)?;
                Err(self.explain(project, &transcript.errors, String::from_utf8_lossy(&text).trim()))
            }
        }
    }

    /// Everything that decides the result is given here, where it outranks the user's settings and environment.
    fn cargo_command(&self, project: &Project) -> Result<Command, Failure> {
        let mut cargo = cargo()?;
        let build = self.directory.join("target");
        cargo.args(["rustc", "--release", "--quiet", "--color=never", "--message-format=json", "--bin", PACKAGE]);
        cargo.arg("--manifest-path").arg(self.directory.join("Cargo.toml")).arg("--target-dir").arg(&build);
        cargo.args(["--target", &self.target.triple]);
        cargo.args(profile().iter().map(|(key, value)| format!("--config=profile.release.{key}={value}")));
        cargo.arg("--").args(self.program_flags(project));

        let mut flags = OsString::from("--cap-lints=allow");
        let hidden = [(cargo_home(), "cargo"), (Some(self.toolchain.sysroot.clone()), "rust")];
        for (path, name) in hidden.into_iter().chain([(Some(self.directory.clone()), ".")]) {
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
        let units = format!("-Ccodegen-units={}", project.codegen_units());
        self.target.linking_flag().map(String::from).into_iter().chain([units]).collect()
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

    /// Tells a fault of the machine from one of ours, given rustc's errors and cargo's own output.
    fn explain(&self, project: &Project, errors: &[Value], log: &str) -> Failure {
        let text = |error: &Value, key| error[key].as_str().unwrap_or_default().trim_end().to_owned();
        let has_place = |error: &&Value| error["spans"].as_array().is_some_and(|spans| !spans.is_empty());
        if let Some(error) = errors.iter().find(has_place) {
            let failure = Failure::bug(format!("rustc refused the generated code\n{}", text(error, "rendered")));
            let kept = self.cache.entry(Shelf::Failures, Key::of(&project.rust));
            return match project.write(&kept, PACKAGE, Folders::ByName, &project.rust) {
                Ok(()) => failure.with_help(format!("the generated project is kept in `{}`", kept.display())),
                Err(_) => failure,
            };
        }
        if let Some(error) = errors.iter().find(|error| text(error, "message").starts_with("link")) {
            // The last note holds the linker's own words. Those before it repeat its long command line.
            let mut notes = error["children"].as_array().into_iter().flatten().filter(|note| note["level"] == "note");
            let note = notes.next_back().map(|note| text(note, "message")).unwrap_or_default();
            let details = [text(error, "message")].into_iter().chain(note.lines().take(3).map(String::from));
            return self.target.linker_failure(self.toolchain, &details.collect::<Vec<_>>().join("\n"));
        }
        let details: String = errors.iter().map(|error| text(error, "message") + "\n").collect();
        let failure = Failure::new(format!("cargo could not build the program\n{details}{log}"));
        match ["download", "registry", "offline"].iter().any(|word| log.contains(word)) {
            true => failure.with_help("the first build fetches a few crates, so it needs to reach your registry"),
            false => failure,
        }
    }
}

const FIRST_BUILD: &str = "Compiling the runtime, which is needed only once";

impl Transcript {
    /// Takes in one of cargo's JSON messages.
    fn note(&mut self, mut message: Value, project: &Project, progress: &Progress) {
        let strings = |key: &str| -> Vec<String> {
            message[key].as_array().into_iter().flatten().filter_map(Value::as_str).map(String::from).collect()
        };
        match message["reason"].as_str() {
            Some("compiler-artifact") => {
                let name = message["target"]["name"].as_str().unwrap_or_default();
                if message["fresh"] == false && name != "build-script-build" {
                    progress.show(format!("{name} is done"));
                }
                if let Some(executable) = message["executable"].as_str() {
                    self.executable = Some(executable.into());
                }
                for library in strings("filenames").iter().filter(|file| !file.ends_with(".rmeta")) {
                    let directory = Path::new(library).parent().filter(|directory| directory.ends_with("deps"));
                    let search = directory.map(|directory| format!("-Ldependency={}", directory.display()));
                    self.library_arguments.extend(search.filter(|search| !self.library_arguments.contains(search)));
                    if project.dependencies().any(|dependency| dependency.replace('-', "_") == name) {
                        self.library_arguments.push(format!("--extern={name}={library}"));
                    }
                }
            }
            Some("build-script-executed") => {
                self.library_arguments.extend(strings("linked_paths").iter().map(|path| format!("-L{path}")));
            }
            Some("compiler-message") if message["message"]["level"] == "error" => {
                self.errors.push(message["message"].take());
            }
            _ => {}
        }
    }
}
