//! Starts the executable of a program, as if it lay beside the source.

#[cfg(unix)]
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use enigma_core::process::{self, SOURCE_VARIABLE};

use crate::driver::{Builder, Cache, Project, Purpose, Recipe, Symbols, Toolchain};
use crate::failure::Failure;
use crate::language::Program;

/// Builds `program`, which was compiled from `file`, and becomes it. `prepare` gives it its arguments and streams.
///
/// This returns only on failure.
pub fn execute(
    program: Program,
    file: &Path,
    prepare: impl FnOnce(&mut Command) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let cache = Cache::open()?;
    let toolchain = Toolchain::find(&cache)?;
    let executable = build(&Project::new(program)?, &cache, &Recipe::native(&toolchain, Symbols::Stripped)?)?;
    let mut command = command(&executable, file);
    prepare(&mut command)?;
    Err(become_program(&mut command))
}

/// The executable that runs `project` on this machine.
pub fn build(project: &Project, cache: &Cache, recipe: &Recipe) -> Result<PathBuf, Failure> {
    Builder { cache, recipe, purpose: Purpose::Run }.executable(project)
}

/// The command that starts the executable of `file`.
pub fn command(executable: &Path, file: &Path) -> Command {
    let mut command = Command::new(executable);
    command.env(SOURCE_VARIABLE, full_path(file));
    #[cfg(unix)]
    command.arg0(file);
    command
}

/// Replacing this process lets signals and the exit status pass as if the program had been started directly.
pub fn become_program(command: &mut Command) -> Failure {
    #[cfg(unix)]
    let error = command.exec();
    #[cfg(not(unix))]
    let error = {
        // Ctrl-C is the program's alone.
        enigma_core::interrupt::install();
        match command.status() {
            Ok(status) => std::process::exit(enigma_core::child::status_number(status)),
            Err(error) => error,
        }
    };
    unrunnable(command, &error)
}

pub fn unrunnable(command: &Command, error: &std::io::Error) -> Failure {
    Failure::new(format!("cannot run `{}`: {}", command.get_program().display(), process::describe(error)))
        .with_help("the cache must be on a file system that lets programs run; ENIGMA_CACHE_DIR moves it")
}

pub fn full_path(file: &Path) -> PathBuf {
    std::path::absolute(file).unwrap_or_else(|_| file.into())
}

/// A command that starts `enigma` itself.
pub fn own_command() -> Result<Command, Failure> {
    let path = std::env::current_exe();
    let path =
        path.map_err(|error| Failure::new(format!("cannot find this command: {}", process::describe(&error))))?;
    Ok(Command::new(path))
}
