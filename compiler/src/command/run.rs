//! `enigma run`: builds a program if need be, and then becomes it.

use std::ffi::OsString;
use std::io::IsTerminal;
#[cfg(unix)]
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use enigma_core::process::{self, Invocation, SOURCE_DIRECTORY_VARIABLE};

use super::console;
use super::input::{CheckFlags, CompileFlags, load};
use crate::driver::{Builder, Cache, Linking, Project, Purpose, Shortcut, Target, Toolchain};
use crate::failure::Failure;
use crate::language::Program;
use crate::source::Sources;

#[derive(clap::Args)]
pub struct Arguments {
    /// Use the evaluator, which starts at once and needs no Rust toolchain
    #[arg(long, conflicts_with_all = ["no_optimize", "explain"])]
    interpret: bool,

    #[command(flatten)]
    flags: CompileFlags,

    /// The program, and then its arguments: everything after FILE is the program's
    #[arg(required = true, trailing_var_arg = true, value_names = ["FILE", "ARGS"], num_args = 1..)]
    #[arg(value_hint = clap::ValueHint::FilePath)]
    words: Vec<OsString>,
}

pub fn run(Arguments { interpret, flags, mut words }: Arguments) -> Result<(), Failure> {
    let file = PathBuf::from(words.remove(0));
    let mut sources = load(&file)?;
    if interpret {
        return evaluate(sources, &flags.check, words);
    }
    let cache = Cache::open()?;
    let options = flags.options();
    let shortcut =
        Shortcut::new(&cache, &sources, (flags.check.language(&file).name(), options, flags.check.deny_warnings));
    if let Some(executable) = shortcut.follow().filter(|_| !options.explain) {
        // This returns only if the executable was just removed from the cache or is damaged, so it is built again.
        become_program(launch(&executable, &file).args(&words));
        let _ = std::fs::remove_file(executable);
    }
    let program = flags.compile(&mut sources)?;
    let toolchain = Toolchain::find(&cache)?;
    let executable = build(program, &cache, &toolchain)?;
    shortcut.record(&sources, &toolchain, &executable);
    Err(become_program(launch(&executable, &file).args(&words)))
}

/// Builds `program`, which was compiled from `file`, and becomes it. `prepare` gives it its arguments and streams.
///
/// This returns only on failure.
pub fn execute(
    program: Program,
    file: &Path,
    prepare: impl FnOnce(&mut Command) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let cache = Cache::open()?;
    let mut command = launch(&build(program, &cache, &Toolchain::find(&cache)?)?, file);
    prepare(&mut command)?;
    Err(become_program(&mut command))
}

fn build(program: Program, cache: &Cache, toolchain: &Toolchain) -> Result<PathBuf, Failure> {
    let target = Target::new(toolchain.host(), Linking::Dynamic);
    Builder { cache, toolchain, target: &target, purpose: Purpose::Run }.executable(&Project::new(program)?)
}

/// The command that starts the executable of `file`.
fn launch(executable: &Path, file: &Path) -> Command {
    let mut command = Command::new(executable);
    command.env(SOURCE_DIRECTORY_VARIABLE, directory_of(file));
    #[cfg(unix)]
    command.arg0(file);
    command
}

/// Replacing this process lets signals and the exit status pass as if the program had been started directly.
fn become_program(command: &mut Command) -> Failure {
    #[cfg(unix)]
    let error = command.exec();
    #[cfg(not(unix))]
    let error = match command.status() {
        Ok(status) => std::process::exit(process::status_number(status)),
        Err(error) => error,
    };
    Failure::new(format!("cannot run `{}`: {}", command.get_program().display(), process::describe(&error)))
        .with_help("the cache must be on a file system that lets programs run; ENIGMA_CACHE_DIR moves it")
}

fn evaluate(mut sources: Sources, flags: &CheckFlags, arguments: Vec<OsString>) -> Result<(), Failure> {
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
    let source_directory = Some(directory_of(&sources.main().path));
    process::run(Invocation { arguments, source_directory }, || interpreter.run(&sources))
}

fn directory_of(file: &Path) -> PathBuf {
    let file = std::path::absolute(file).unwrap_or_else(|_| file.into());
    file.parent().unwrap_or(&file).into()
}
