//! `enigma method`: installs, lists and runs the methods of the Cipherlang dictionary.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use enigma_core::encoding::read_source;

use super::console;
use super::input::load;
use crate::driver::{is_same_file, write_atomically};
use crate::failure::{Cannot, Failure};
use crate::language::{Language, Options};
use crate::languages::cipherlang::{Cipherlang, built_in_names, dictionary};
use crate::source::Sources;
use crate::spelling::closest;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Check a script, and store it in ~/.ciplang/methods, replacing any method of that name
    Install {
        /// The script
        file: PathBuf,

        /// The method's name [default: the file's name without its extension]
        #[arg(long)]
        name: Option<String>,
    },
    /// Print the names of the installed methods
    List,
    /// Run an installed method, or a script whose name ends in .cpl
    Run(Run),
}

#[derive(clap::Args)]
struct Run {
    /// Read this file instead of standard input
    #[arg(short, long, value_name = "FILE")]
    input: Option<PathBuf>,

    /// Write this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// The method, and then its arguments: everything after NAME is the method's
    #[arg(required = true, trailing_var_arg = true, value_names = ["NAME", "ARGS"], num_args = 1..)]
    words: Vec<OsString>,
}

pub fn run(Arguments { action }: Arguments) -> Result<(), Failure> {
    match action {
        Action::Install { file, name } => {
            install(&file, &name.unwrap_or_else(|| file.file_stem().unwrap_or_default().to_string_lossy().into()))
        }
        Action::List => console::print(installed()?.iter().flat_map(|name| [name, "\n"]).collect::<String>()),
        Action::Run(arguments) => run_method(arguments),
    }
}

fn install(file: &Path, name: &str) -> Result<(), Failure> {
    let text = load(file)?.main().text.clone();
    let refusal = |cause: &str| {
        Failure::rejected(format!("cannot install a method `{name}`: {cause}"))
            .with_help("`--name` gives it another name")
    };
    // A missing home directory is no fault of the name.
    dictionary::directory().map_err(Failure::new)?;
    let destination = dictionary::path(name).map_err(|cause| refusal(&cause))?;
    if built_in_names().any(|built_in| built_in == name) {
        return Err(refusal("the built-in transform of that name would always win"));
    }
    // The check sees the dictionary as it will be, so that it finds a cycle which the new method would close.
    let (replaced, replacement) = (destination.clone(), text.clone());
    let reader = move |path: &Path| if path == replaced { Ok(replacement.clone()) } else { read_source(path) };
    let mut sources = Sources::new(file, text, Box::new(reader));
    Cipherlang.check(&mut sources);
    console::show_diagnostics(&sources);
    if sources.has_errors() {
        return Err(Failure::REPORTED);
    }
    write_atomically(&destination, sources.main().text.as_bytes())
}

/// The names of the methods, in order.
fn installed() -> Result<Vec<String>, Failure> {
    let directory = dictionary::directory().map_err(Failure::new)?;
    let entries = match fs::read_dir(&directory) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
        entries => entries.and_then(Iterator::collect::<Result<Vec<_>, _>>).cannot("read", &directory)?,
    };
    let name = |entry: &fs::DirEntry| Some(entry.file_name().to_str()?.strip_suffix(".cpl")?.to_owned());
    let mut names: Vec<String> = entries.iter().filter_map(name).collect();
    names.retain(|name| dictionary::path(name).is_ok_and(|path| path.is_file()));
    names.sort();
    Ok(names)
}

/// The script that `word` names. No method's name holds a dot, so a file cannot be taken for one.
fn script(word: OsString) -> Result<PathBuf, Failure> {
    if Path::new(&word).extension().is_some_and(|extension| extension.eq_ignore_ascii_case("cpl")) {
        return Ok(word.into());
    }
    let name = word.to_string_lossy();
    if let Some(path) = dictionary::path(&name).ok().filter(|path| path.exists()) {
        return Ok(path);
    }
    let help = match closest(&name, installed()?.iter().map(String::as_str)) {
        Some(near) => crate::spelling::did_you_mean(near),
        None => "`enigma method list` shows the methods, and `enigma method install FILE` adds one".into(),
    };
    Err(Failure::rejected(format!("there is no method `{name}`")).with_help(help))
}

fn run_method(Run { input, output, mut words }: Run) -> Result<(), Failure> {
    let file = script(words.remove(0))?;
    let mut sources = load(&file)?;
    let program = Cipherlang.compile(&mut sources, &Options::default());
    console::show_diagnostics(&sources);
    let program = program.ok_or(Failure::REPORTED)?;
    let mut needed = sources.files().iter().map(|source| &source.path).chain(&input);
    if let Some(output) = output.as_ref().filter(|output| output.is_file())
        && needed.any(|path| is_same_file(path, output))
    {
        return Err(Failure::rejected(format!(
            "the output would overwrite `{}`, which this run reads",
            output.display()
        )));
    }
    let open = |path: &PathBuf| if path.is_dir() { Err(ErrorKind::IsADirectory.into()) } else { File::open(path) };
    let input = input.map(|path| open(&path).cannot("read", &path)).transpose()?;
    super::launch::execute(program, &file, |command| {
        command.args(words);
        if let Some(input) = input {
            command.stdin(input);
        }
        if let Some(path) = output {
            command.stdout(File::create(&path).cannot("write", &path)?);
        }
        Ok(())
    })
}
