//! Why the command stops, when the cause has no place in a source file.

use std::io;
use std::path::Path;

use enigma_core::process::describe;

/// The command's exit status after a failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// The machine lacks something or refused something, or a test or a check of the layout has failed.
    Failed = 1,
    /// The program or the command line is wrong.
    Rejected = 2,
    /// The fault is ours.
    Bug = 70,
}

#[derive(Debug)]
pub struct Failure {
    pub status: Status,
    /// Absent when diagnostics have already said it all.
    pub message: Option<String>,
    /// What to do about it.
    pub help: Vec<String>,
}

impl Failure {
    /// A rejection whose reasons have been shown.
    pub const REPORTED: Self = Self::silent(Status::Rejected);

    pub const fn silent(status: Status) -> Self {
        Self { status, message: None, help: Vec::new() }
    }

    pub fn new(message: impl Into<String>) -> Self {
        Self { status: Status::Failed, message: Some(message.into()), help: Vec::new() }
    }

    pub fn rejected(message: impl Into<String>) -> Self {
        Self { status: Status::Rejected, ..Self::new(message) }
    }

    pub fn bug(message: impl Into<String>) -> Self {
        Self { status: Status::Bug, ..Self::new(message) }.with_help(concat!(
            "this is a bug in enigma ",
            env!("CARGO_PKG_VERSION"),
            ", not in your program; please report it, with the program and this message"
        ))
    }

    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help.push(help.into());
        self
    }
}

/// Turns an I/O error into a [`Failure`] that names the action and the path: `fs::read(path).cannot("read", path)?`.
pub trait Cannot<T> {
    fn cannot(self, verb: &str, path: &Path) -> Result<T, Failure>;
}

impl<T> Cannot<T> for io::Result<T> {
    fn cannot(self, verb: &str, path: &Path) -> Result<T, Failure> {
        self.map_err(|error| Failure::new(format!("cannot {verb} `{}`: {}", path.display(), describe(&error))))
    }
}
