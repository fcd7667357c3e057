//! Runs the cases on another platform, as `tests/platforms/run.sh` asks through the environment.
//!
//! `PLATFORM` is the target, and `RUNNER` the words that start one of its executables. `COMMAND` is an `enigma` command for that
//! platform, which interprets the cases. Without it they are only compiled.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::sandbox::{Run, Sandbox, repository};

pub struct Platform {
    name: String,
    runner: Vec<String>,
    pub command: Option<OsString>,
}

impl Platform {
    pub fn asked_for() -> Option<Self> {
        let runner = env::var("RUNNER").unwrap_or_default().split_whitespace().map(String::from).collect();
        Some(Self { name: env::var("PLATFORM").ok()?, runner, command: env::var_os("COMMAND") })
    }

    /// Why the trial of this name cannot pass here, if `tests/platforms/skipped.txt` says so.
    pub fn reason_to_skip(&self, trial: &str) -> Option<String> {
        let list = fs::read_to_string(repository().join("tests/platforms/skipped.txt")).unwrap();
        list.split("\n\n").find_map(|paragraph| {
            let (platforms, rest) = paragraph.split_once(": ")?;
            let (reason, cases) = rest.split_once('\n')?;
            let is_meant = |case: &str| trial == case || trial.rsplit_once("::").is_some_and(|(own, _)| own == case);
            let applies = platforms.split(", ").any(|platform| platform == "all" || platform == self.name);
            (applies && cases.split_whitespace().any(is_meant)).then(|| reason.into())
        })
    }

    /// The command that starts `executable`.
    pub fn start(&self, sandbox: &Sandbox, executable: impl Into<OsString>) -> Command {
        let mut words = self.runner.iter().map(OsString::from).chain([executable.into()]);
        let mut command = sandbox.command(words.next().unwrap());
        command.args(words);
        command
    }

    /// Builds `program` as it would be shipped, with the files that it imports when it runs beside it.
    pub fn build(&self, sandbox: &Sandbox, program: &Path, flags: &[&str]) -> (Run, Command) {
        let folder = sandbox.home().join("shipped");
        fs::create_dir(&folder).unwrap();
        std::os::unix::fs::symlink(program.with_file_name("modules"), folder.join("modules")).unwrap();
        let executable = folder.join("program.exe");
        let mut build = sandbox.command(crate::sandbox::ENIGMA);
        build.arg("build").arg(program).args(flags).args(["--target", &self.name, "-o"]).arg(&executable);
        (Run::of(build, ""), self.start(sandbox, executable))
    }
}
