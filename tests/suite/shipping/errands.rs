//! Runs `errands.enigma`, the one program that serves the tests of running.

use std::io::Read;
use std::process::{Child, Stdio};

use crate::sandbox::{ENIGMA, Run, Sandbox};

/// One way to run `errands.enigma`.
pub struct Errands {
    pub sandbox: Sandbox,
    pub subcommand: &'static [&'static str],
}

impl Errands {
    pub fn compiled() -> Self {
        let errands = Self { subcommand: &["run"], ..Self::interpreted() };
        // The first run builds, which the limits that tests set would not allow.
        assert_eq!(errands.shell("errand greet").success(), "hello\n");
        errands
    }

    pub fn interpreted() -> Self {
        let sandbox = Sandbox::with("errands.enigma", include_str!("errands.enigma"));
        Self { sandbox, subcommand: &["run", "--interpret"] }
    }

    pub fn both() -> [Self; 2] {
        [Self::compiled(), Self::interpreted()]
    }

    /// Runs a script in which `errand` is the program, and `$ERRAND` its words.
    pub fn shell(&self, script: &str) -> Run {
        let words = format!("$ENIGMA {} errands.enigma", self.subcommand.join(" "));
        self.sandbox.shell(&format!("ERRAND={words:?}; errand() {{ $ERRAND \"$@\"; }}\n{script}"))
    }

    pub fn command(&self, errand: &str) -> std::process::Command {
        let mut command = self.sandbox.command(ENIGMA);
        command.args(self.subcommand).args(["errands.enigma", errand]);
        command
    }

    /// Starts the errand that asks a question, and waits for the question.
    pub fn asking(&self) -> Child {
        let mut child = self.command("ask").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut question = [0; 6];
        child.stdout.as_mut().unwrap().read_exact(&mut question).unwrap();
        assert_eq!(&question, b"name? ");
        child
    }
}
