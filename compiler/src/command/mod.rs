//! The command line: one file for each subcommand, with its arguments and a `run`.
#![allow(clippy::disallowed_methods, clippy::disallowed_types, reason = "the command works with files and processes")]

mod build;
mod cache;
mod check;
mod completions;
mod console;
mod doc;
mod emit;
mod eval;
mod fmt;
mod input;
mod interpret;
mod launch;
mod lsp;
mod method;
mod paths;
mod profile;
mod repl;
mod run;
mod test;
mod watch;

use std::ffi::OsString;
use std::io::IsTerminal;
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::failure::{Failure, Status};
use crate::source::Sources;
use crate::{languages, spelling};

const EXAMPLES: &str = "\
Examples:
  enigma hello.enigma one two     Run a program with two arguments
  enigma build hello.enigma       Write the executable `hello`
  enigma check *.enigma           Look for mistakes

The file's extension picks the language: .enigma, .sigma, .e or .eden, .cpl, .eno. Any other is Enigma.";

/// Compiles Enigma, Sigma, EDEN, Cipherlang and logo.eno programs to native executables
#[derive(Parser)]
#[command(name = "enigma", version, after_help = EXAMPLES)]
#[command(override_usage = "enigma <COMMAND>\n       enigma <FILE> [ARGS]...")]
enum Command {
    /// Write a program's standalone native executable
    Build(build::Arguments),
    /// Run a program, building it first if it has changed
    Run(run::Arguments),
    /// Report errors and warnings, without building
    Check(check::Arguments),
    /// Run a program that is given as text
    Eval(eval::Arguments),
    /// Run the `test` blocks of Enigma files
    Test(test::Arguments),
    /// Lay out Enigma files in the standard style
    Fmt(fmt::Arguments),
    /// Serve an editor over the Language Server Protocol, on standard input and output
    Lsp(lsp::Arguments),
    /// Print a program's generated Rust, or write it as a cargo project
    Emit(emit::Arguments),
    /// Start an interactive prompt
    Repl(repl::Arguments),
    /// Describe a built-in
    Doc(doc::Arguments),
    /// Manage the Cipherlang dictionary of methods
    Method(method::Arguments),
    /// Show or clear the cache of compiled programs
    Cache(cache::Arguments),
    /// Print the script that completes this command in a shell
    Completions(completions::Arguments),
}

/// Does what the process's arguments ask.
pub fn main() -> ExitCode {
    std::panic::set_hook(Box::new(|panic| {
        let place = panic.location().map(|place| format!(" at {place}")).unwrap_or_default();
        let cause = panic.payload().downcast_ref::<String>().map(String::as_str);
        let cause = cause.or_else(|| panic.payload().downcast_ref::<&str>().copied()).unwrap_or("no details");
        console::show_failure(&Failure::bug(format!("internal error{place}: {cause}")));
        std::process::exit(Status::Bug as i32);
    }));
    enigma_core::signal::reset_inherited();
    if let Some(mut zig) = crate::driver::zig::substitute() {
        console::show_failure(&launch::become_program(&mut zig));
        return ExitCode::FAILURE;
    }
    // Passes recurse as deeply as the program nests, so they run on a large stack.
    match enigma_core::stack::run(|| words().and_then(dispatch)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            console::show_failure(&failure);
            ExitCode::from(failure.status as u8)
        }
    }
}

fn dispatch(words: Vec<OsString>) -> Result<(), Failure> {
    match Command::parse_from(words) {
        Command::Build(arguments) => build::run(arguments),
        Command::Run(arguments) => run::run(arguments),
        Command::Check(arguments) => check::run(arguments),
        Command::Eval(arguments) => eval::run(arguments),
        Command::Test(arguments) => test::run(arguments),
        Command::Fmt(arguments) => fmt::run(arguments),
        Command::Lsp(arguments) => lsp::run(arguments),
        Command::Emit(arguments) => emit::run(arguments),
        Command::Repl(arguments) => repl::run(arguments),
        Command::Doc(arguments) => doc::run(arguments),
        Command::Method(arguments) => method::run(arguments),
        Command::Cache(arguments) => cache::run(arguments),
        Command::Completions(arguments) => completions::run(arguments),
    }
}

/// The command line, with the subcommand that may be left out: `run` before a file, and `repl` for no arguments on a terminal.
fn words() -> Result<Vec<OsString>, Failure> {
    let mut words: Vec<OsString> = std::env::args_os().collect();
    match words.get(1).map(|first| first.to_string_lossy()).as_deref() {
        None if std::io::stdin().is_terminal() => words.push("repl".into()),
        None | Some("help" | "-h" | "--help" | "-V" | "--version") => {}
        // `enigma test` has always run a script of that name.
        Some(first @ ("eval" | "test" | "fmt" | "lsp")) if is_script(Path::new(first)) => words.insert(1, "run".into()),
        Some(first) if <Command as clap::Subcommand>::has_subcommand(first) => {}
        Some(first) if first.chars().all(char::is_alphabetic) && !Path::new(first).exists() => {
            let command = Command::command();
            let help = match spelling::closest(first, command.get_subcommands().map(clap::Command::get_name)) {
                Some(name) => format!("did you mean `enigma {name}`?"),
                None => "`enigma --help` lists the commands".into(),
            };
            return Err(Failure::rejected(format!("`{first}` is neither a command nor a file")).with_help(help));
        }
        Some(_) => words.insert(1, "run".into()),
    }
    Ok(words)
}

fn is_script(path: &Path) -> bool {
    let is_accepted = |mut sources: Sources| {
        languages::of_file(path).check(&mut sources);
        !sources.has_errors()
    };
    path.is_file() && input::load(path).is_ok_and(is_accepted)
}
