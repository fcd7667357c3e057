//! Runs the `enigma` command as a user would, in a temporary directory. All tests share one cache.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs};

use tempfile::TempDir;

pub const ENIGMA: &str = env!("CARGO_BIN_EXE_enigma");

/// The root of the repository.
pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// An empty working directory and an empty home directory, which are removed on drop.
pub struct Sandbox(TempDir);

/// What a finished process did.
#[derive(Debug, PartialEq, Eq)]
pub struct Run {
    /// As a shell gives it: 128 plus the number of the signal, for a process that was killed.
    pub status: i32,
    /// Standard output, with any bytes that are not UTF-8 replaced.
    pub stdout: String,
    pub stdout_bytes: Vec<u8>,
    pub stderr: String,
}

impl Default for Sandbox {
    fn default() -> Self {
        Self::new()
    }
}

impl Sandbox {
    pub fn new() -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        fs::create_dir(sandbox.path("")).unwrap();
        fs::create_dir(sandbox.home()).unwrap();
        sandbox
    }

    /// A sandbox that holds one file.
    pub fn with(name: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> Self {
        let sandbox = Self::new();
        sandbox.write(name, contents);
        sandbox
    }

    /// The full path of `name` in the working directory.
    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join("work").join(name)
    }

    /// What `HOME` is for the commands that run here.
    pub fn home(&self) -> PathBuf {
        self.0.path().join("home")
    }

    /// Writes a file, and the directories above it.
    pub fn write(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    /// Any program, set to run here. [`Run::of`] runs it.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        let real_home = env::home_dir().unwrap();
        for (name, default) in [("CARGO_HOME", ".cargo"), ("RUSTUP_HOME", ".rustup")] {
            command.env(name, env::var_os(name).map_or(real_home.join(default), PathBuf::from));
        }
        command.env("ENIGMA_CACHE_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"));
        // The compiler verifies the form after each pass, and rustc denies warnings in the generated code.
        command.env("ENIGMA_AUDIT", "1").env_remove("ENIGMA_COUNTS");
        command.env("HOME", self.home()).env_remove("CLICOLOR_FORCE").current_dir(self.path(""));
        for name in ["XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"] {
            command.env_remove(name);
        }
        command
    }

    /// Runs `enigma` with these arguments and no input.
    pub fn enigma(&self, arguments: &[&str]) -> Run {
        self.enigma_with_input(arguments, "")
    }

    pub fn enigma_with_input(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
        let mut command = self.command(ENIGMA);
        command.args(arguments);
        Run::of(command, input)
    }

    /// Runs a shell script, in which `$ENIGMA` is the command.
    pub fn shell(&self, script: &str) -> Run {
        let mut command = self.command("/bin/sh");
        command.args(["-c", script]).env("ENIGMA", ENIGMA);
        Run::of(command, "")
    }
}

impl Run {
    /// Runs `command` to its end, or kills it if it seems to hang.
    pub fn of(command: Command, input: impl AsRef<[u8]>) -> Self {
        let mut command = assert_cmd::Command::from_std(command);
        let output = command.write_stdin(input.as_ref()).timeout(Duration::from_secs(900)).output().unwrap();
        Self {
            status: enigma_core::child::status_number(output.status),
            stdout: String::from_utf8_lossy(&output.stdout).into(),
            stdout_bytes: output.stdout,
            stderr: String::from_utf8_lossy(&output.stderr).into(),
        }
    }

    /// The standard output of a process that must have succeeded.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.status, 0, "{}", self.stderr);
        self.stdout
    }

    /// The standard error of a process that must have ended with `status`.
    #[track_caller]
    pub fn failure(self, status: i32) -> String {
        assert_eq!(self.status, status, "{}", self.stderr);
        self.stderr
    }
}

#[track_caller]
pub fn assert_has(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(text.contains(phrase), "{phrase:?} is not in:\n{text}");
    }
}
