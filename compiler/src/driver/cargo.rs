//! Runs cargo on a generated project, and explains its failures.

use std::fs::File;
use std::io::{Read, Seek};
use std::path::Path;
use std::process::{Command, Stdio};

use super::progress::Progress;
use super::transcript::Transcript;
use super::{Linker, Recipe, files, toolchain};
use crate::failure::{Cannot, Failure};

/// Cargo in a workspace that this process has to itself, for as long as `turn` is open.
pub struct Cargo<'a> {
    pub workspace: &'a Path,
    pub recipe: &'a Recipe<'a>,
    pub turn: &'a File,
    pub progress: &'a Progress,
}

/// A finished run.
pub struct Ending {
    pub succeeded: bool,
    pub transcript: Transcript,
    /// What cargo wrote to standard error.
    log: String,
}

impl Cargo<'_> {
    /// Everything that decides the result is given here, where it outranks the user's settings and environment.
    pub fn command(&self, subcommand: &str, target_directory: &Path) -> Result<Command, Failure> {
        let Self { workspace, recipe, .. } = *self;
        let mut cargo = toolchain::cargo()?;
        cargo.args([subcommand, "--release", "--quiet", "--color=never", "--message-format=json"]);
        cargo.arg("--manifest-path").arg(workspace.join("Cargo.toml")).arg("--target-dir").arg(target_directory);
        cargo.args(["--target", &recipe.target.triple]);
        cargo.args(recipe.profile().iter().map(|(key, value)| format!("--config=profile.release.{key}={value}")));
        // Braces in this setting make a template, so the workspace's own path cannot be spelt out.
        let within = target_directory.strip_prefix(workspace).map(|rest| Path::new("{workspace-root}").join(rest));
        cargo.env("CARGO_BUILD_BUILD_DIR", within.as_deref().unwrap_or(target_directory));
        cargo.env("CARGO_ENCODED_RUSTFLAGS", recipe.shared_flags(workspace)?).env("CARGO_INCREMENTAL", "0");
        cargo.env("RUSTC", &recipe.toolchain.rustc).env("RUSTC_WORKSPACE_WRAPPER", "");
        if recipe.target.is_musl() && matches!(recipe.linker, Linker::Gcc(_)) {
            // Debian's musl has none of the kernel's headers. libffi asks for two, and needs only `PATH_MAX`.
            let headers = workspace.join("headers");
            for header in ["linux/limits.h", "linux/types.h"].map(|name| headers.join(name)) {
                if !header.exists() {
                    files::write(&header, b"#include <limits.h>\n")?;
                }
            }
            cargo.env("C_INCLUDE_PATH", headers);
        }
        // Else EDEN's patterns would take the library of this machine, which the next may lack.
        cargo.env("PCRE2_SYS_STATIC", "1");
        recipe.linker.instruct_cargo(&mut cargo, &recipe.target)?;
        Ok(cargo)
    }

    pub fn run(&self, mut cargo: Command) -> Result<Ending, Failure> {
        let program = Path::new("cargo");
        let mut log = tempfile::tempfile_in(self.workspace).cannot("write to", self.workspace)?;
        // Cargo inherits the lock, so that the turn lasts as long as it runs, even if this process is killed.
        cargo.stdin(self.turn.try_clone().cannot("run", program)?).stderr(log.try_clone().cannot("run", program)?);
        let mut child = cargo.stdout(Stdio::piped()).spawn().cannot("run", program)?;
        let transcript = Transcript::read(child.stdout.take().expect("the output is piped"), self.progress);
        let succeeded = child.wait().cannot("run", program)?.success();
        let mut text = Vec::new();
        log.rewind().and_then(|()| log.read_to_end(&mut text)).cannot("read the output of", program)?;
        Ok(Ending { succeeded, transcript, log: String::from_utf8_lossy(&text).into() })
    }
}

impl Ending {
    /// Whether cargo failed by itself, over something in `directory`.
    pub fn stumbled_in(&self, directory: &Path) -> bool {
        let has_other_cause = self.transcript.messages().next().is_some() || self.log.contains("process didn't exit");
        !has_other_cause && self.log.contains(&*directory.to_string_lossy())
    }

    /// The failure of a run that met a fault of the machine, and none in the code.
    pub fn failure(&self, recipe: &Recipe) -> Failure {
        if let Some(error) = self.transcript.linker_error() {
            return recipe.linker.failure(&recipe.target, recipe.toolchain, &error);
        }
        // Cargo ends with rustc's whole command line, which is of no use to the reader.
        let log = self.log.lines().map(|line| match line.contains("process didn't exit successfully") {
            true => line.rsplit_once("` ").map_or(line, |(_, ending)| ending),
            false => line,
        });
        // A build script fails by a panic, which adds nothing to what its tools have said.
        let is_noise =
            |line: &str| line.trim().is_empty() || line.contains("panicked at") || line.contains("backtrace");
        let mut lines: Vec<_> = self.transcript.messages().chain(log.filter(|line| !is_noise(line))).collect();
        // A configure script prints hundreds of lines before the one that matters.
        if lines.len() > 24 {
            lines.splice(4..lines.len() - 16, ["..."]);
        }
        let failure = Failure::new(format!("cargo could not build the program\n{}", lines.join("\n")));
        let says = |phrases: &[&str]| phrases.iter().any(|phrase| self.log.contains(phrase));
        failure.with_help(match () {
            () if says(&["custom build command for `libffi-sys"]) => {
                "this program needs libffi, which is built with `sh`, `make` and a C compiler for the target"
            }
            () if says(&["failed to download", "failed to get `", "failed to load source", "offline"]) => {
                "the first build fetches a few crates, so it needs to reach your registry"
            }
            () => "check that there is disk space and memory to spare; `enigma cache clear` starts afresh",
        })
    }
}
