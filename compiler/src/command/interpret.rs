//! Runs a program in its language's evaluator, in this process.

use std::ffi::OsString;
use std::io::IsTerminal;

use enigma_core::process::{self, Invocation};

use super::input::CheckFlags;
use super::{console, launch};
use crate::failure::Failure;
use crate::source::Sources;

/// This returns only if the program is rejected.
pub fn run(mut sources: Sources, flags: &CheckFlags, arguments: Vec<OsString>) -> Result<(), Failure> {
    let language = flags.language(&sources.main().path);
    let interpreter = language.interpreter().ok_or_else(|| {
        Failure::rejected(format!("the language `{}` has no interpreter", language.name()))
            .with_help("leave out `--interpret`, and the program is compiled")
    })?;
    language.check(&mut sources);
    let verdict = flags.verdict(&sources);
    // Nothing remembers an earlier run here, so the warnings come with every one, and only where a person is reading.
    if verdict.is_err() || std::io::stderr().is_terminal() {
        console::show_diagnostics(&sources);
    }
    verdict?;
    process::run(invocation(&sources, arguments), || interpreter.run(&sources))
}

pub fn invocation(sources: &Sources, arguments: Vec<OsString>) -> Invocation {
    Invocation { arguments, source: Some(launch::full_path(&sources.main().path)) }
}
