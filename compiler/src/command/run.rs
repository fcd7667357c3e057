//! `enigma run`: builds a program if need be, and then becomes it.

use std::ffi::OsString;
use std::io::IsTerminal;
use std::path::PathBuf;

use super::input::{CompileFlags, sources_of};
use super::launch::{self, become_program};
use super::watch::WatchFlags;
use super::{console, interpret, profile};
use crate::driver::{Cache, Project, Purpose, Recipe, Symbols, Toolchain};
use crate::failure::Failure;
use crate::language::Language;
use crate::languages::enigma::Enigma;
use crate::source::Sources;

#[derive(clap::Args)]
pub struct Arguments {
    /// Use the evaluator, which starts at once and needs no Rust toolchain
    #[arg(long, conflicts_with_all = ["no_optimize", "explain"])]
    interpret: bool,

    /// Show each step with its line and result, on standard error. This uses the evaluator
    #[arg(long, conflicts_with_all = ["no_optimize", "explain"])]
    trace: bool,

    /// Show where the time went, by function and by line, on standard error
    #[arg(long, conflicts_with_all = ["interpret", "trace"])]
    profile: bool,

    #[command(flatten)]
    watch: WatchFlags,

    #[command(flatten)]
    flags: CompileFlags,

    /// The program, or `-` for standard input, and then its arguments: everything after FILE is the program's
    #[arg(required = true, trailing_var_arg = true, value_names = ["FILE", "ARGS"], num_args = 1..)]
    #[arg(value_hint = clap::ValueHint::FilePath)]
    words: Vec<OsString>,
}

pub fn run(Arguments { interpret, trace, profile, watch, flags, mut words }: Arguments) -> Result<(), Failure> {
    let file = PathBuf::from(words.remove(0));
    let language = flags.check.language(&file);
    if let Some(flag) = trace.then_some("--trace").or(profile.then_some("--profile"))
        && language.name() != Enigma.name()
    {
        return Err(Failure::rejected(format!("`{flag}` is for Enigma, and not for `{}`", language.name())));
    }
    watch.serve(|| vec![(file.clone(), language)])?;
    let sources = flags.check.load(&file)?;
    if trace {
        enigma_evaluator::trace();
    }
    match (interpret || trace, profile) {
        (true, _) => interpret::run(sources, &flags.check, words),
        (_, true) => profile::run(sources, &flags, words),
        _ => run_compiled(sources, &flags, words),
    }
}

fn run_compiled(mut sources: Sources, flags: &CompileFlags, words: Vec<OsString>) -> Result<(), Failure> {
    let (cache, file) = match Cache::open() {
        Ok(cache) => (cache, sources.main().path.clone()),
        Err(failure) => {
            return Toolchain::require()
                .map_or_else(|lack| run_without_toolchain(sources, flags, words, lack), |()| Err(failure));
        }
    };
    let (shortcut, options) = (flags.shortcut(&cache, &sources), flags.options());
    if let Some(executable) = shortcut.follow().filter(|_| !options.explain) {
        if shortcut.is_first_run() {
            let mut checked = flags.check.applied_to(sources_of(&file, sources.main().text.clone()))?;
            flags.check.language(&file).check(&mut checked);
            console::show_diagnostics(&checked);
        }
        // This returns only if the executable was just removed from the cache, so it is built again.
        become_program(launch::command(&executable, &file).args(&words));
    }
    let toolchain = match Toolchain::find(&cache) {
        Ok(toolchain) => toolchain,
        Err(lack) => return run_without_toolchain(sources, flags, words, lack),
    };
    let program = flags.compile(&mut sources)?;
    let recipe = Recipe::native(&toolchain, Symbols::Stripped)?;
    let executable = launch::build(&Project::new(program)?.edited_at(&file), &cache, &recipe)?;
    shortcut.record(&sources, &recipe, &executable, Purpose::Run);
    Err(become_program(launch::command(&executable, &file).args(&words)))
}

/// Falls back on the evaluator where that does what was asked. `lack` says what is missing.
fn run_without_toolchain(
    mut sources: Sources,
    flags: &CompileFlags,
    words: Vec<OsString>,
    lack: Failure,
) -> Result<(), Failure> {
    let options = flags.options();
    if flags.check.language(&sources.main().path).interpreter().is_none() || !options.optimize || options.explain {
        return flags.compile(&mut sources).and(Err(lack));
    }
    if std::io::stderr().is_terminal() {
        let cause = lack.message.as_deref().and_then(|message| message.lines().next()).unwrap_or_default();
        console::show(&format!(
            "note: running in the evaluator, which is slower, since building needs Rust and {cause}\n"
        ));
    }
    interpret::run(sources, &flags.check, words)
}
