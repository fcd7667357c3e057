//! From a path on the command line to a checked or compiled program, with the flags that several subcommands share.

use std::path::Path;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use enigma_core::diagnostic::Severity;
use enigma_core::encoding::{decode, read_bytes, read_source, read_stream};
use enigma_core::location;

use super::console;
use crate::driver::{Cache, Shortcut, is_audited};
use crate::failure::Failure;
use crate::language::{Language, Options, Program};
use crate::languages;
use crate::languages::eden::Eden;
use crate::source::{Embedded, Sources};

#[derive(clap::Args)]
pub struct CheckFlags {
    /// The language, whatever the file's extension
    #[arg(long, value_parser = language_parser())]
    lang: Option<&'static dyn Language>,

    /// Reject a program that has warnings
    #[arg(long)]
    pub deny_warnings: bool,

    #[command(flatten)]
    library: LibraryFlag,
}

#[derive(clap::Args)]
pub struct LibraryFlag {
    /// Run DIR/eden.eden before an EDEN program, as `ttyeden -l DIR` does
    #[arg(long, value_name = "DIR")]
    eden_library: Option<String>,
}

impl LibraryFlag {
    /// The value of [`Sources::library`] for a program in `language`.
    pub fn for_language(&self, language: &dyn Language) -> Result<Option<String>, Failure> {
        let Some(directory) = &self.eden_library else { return Ok(None) };
        if language.name() != Eden.name() {
            return Err(Failure::rejected(format!("`--eden-library` is for EDEN, and not for `{}`", language.name())));
        }
        let first_file = format!("{directory}{}", enigma_eden::LIBRARY_FILE);
        read_source(first_file.as_ref()).map_err(|cause| {
            unreadable(first_file.as_ref(), &cause).with_help("name the folder `lib-tkeden` of a copy of tkeden")
        })?;
        let full = location::real(directory.as_ref()).and_then(|full| full.into_os_string().into_string().ok());
        full.map(Some).ok_or_else(|| unreadable(directory.as_ref(), "its full path is not UTF-8"))
    }
}

#[derive(clap::Args)]
pub struct CompileFlags {
    #[command(flatten)]
    pub check: CheckFlags,

    /// Translate the program plainly, to tell whether a fault is the optimiser's
    #[arg(long)]
    no_optimize: bool,

    /// Say what stays slow, why, and what to write instead
    #[arg(long)]
    explain: bool,
}

impl CheckFlags {
    pub fn language(&self, path: &Path) -> &'static dyn Language {
        self.lang.unwrap_or_else(|| languages::of_file(path))
    }

    /// Reads the main file of a program.
    pub fn load(&self, path: &Path) -> Result<Sources, Failure> {
        self.applied_to(load(path)?)
    }

    pub fn applied_to(&self, mut sources: Sources) -> Result<Sources, Failure> {
        sources.library = self.library.for_language(self.language(&sources.main().path))?;
        Ok(sources)
    }

    /// Fails if what was reported rejects the program.
    pub fn verdict(&self, sources: &Sources) -> Result<(), Failure> {
        let mut severities = sources.diagnostics().iter().map(|(_, diagnostic)| diagnostic.severity);
        if sources.has_errors() {
            Err(Failure::REPORTED)
        } else if self.deny_warnings && severities.any(|severity| matches!(severity, Severity::Warning(_))) {
            let path = sources.main().path.display();
            Err(Failure::rejected(format!("`{path}` has warnings, and `--deny-warnings` was given")))
        } else {
            Ok(())
        }
    }
}

impl CompileFlags {
    pub fn options(&self) -> Options {
        Options { optimize: !self.no_optimize, explain: self.explain, audit: is_audited(), profile: false }
    }

    /// Leads to the executable that `run` or `build` last made of `sources` with these flags.
    pub fn shortcut<'a>(&self, cache: &'a Cache, sources: &Sources) -> Shortcut<'a> {
        let language = self.check.language(&sources.main().path).name();
        Shortcut::new(
            cache,
            sources,
            (language, Options { explain: false, ..self.options() }, self.check.deny_warnings),
        )
    }

    /// Compiles `sources`, and shows what was reported.
    pub fn compile(&self, sources: &mut Sources) -> Result<Program, Failure> {
        self.compile_with(sources, &self.options())
    }

    pub fn compile_with(&self, sources: &mut Sources, options: &Options) -> Result<Program, Failure> {
        let program = self.check.language(&sources.main().path).compile(sources, options);
        console::show_diagnostics(sources);
        self.check.verdict(sources)?;
        program.ok_or_else(|| Failure::bug("the program was refused without a reason"))
    }
}

/// The path that stands for standard input.
pub const STANDARD_INPUT: &str = "-";

/// Reads the main file of a program.
pub fn load(path: &Path) -> Result<Sources, Failure> {
    let text = decode(&read(path)?).map_err(|cause| unreadable(path, &cause))?;
    Ok(sources_of(name_of(path), text))
}

/// A program with this main file, whose other files are on the disk.
pub fn sources_of(path: &Path, text: String) -> Sources {
    Sources::new(path, text, Box::new(read_source)).on_disk(location::real, Embedded::read)
}

/// The bytes of a source file.
pub fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    let bytes = if path == Path::new(STANDARD_INPUT) { read_stream(std::io::stdin()) } else { read_bytes(path) };
    bytes.map_err(|cause| unreadable(path, &cause))
}

/// What messages call the source at `path`.
pub fn name_of(path: &Path) -> &Path {
    if path == Path::new(STANDARD_INPUT) { Path::new("<stdin>") } else { path }
}

pub fn unreadable(path: &Path, cause: &str) -> Failure {
    Failure::rejected(format!("cannot read `{}`: {cause}", name_of(path).display()))
}

/// Parses the value of a `--lang` flag.
pub fn language_parser() -> impl TypedValueParser<Value = &'static dyn Language> {
    PossibleValuesParser::new(languages::ALL.iter().map(|language| language.name()))
        .try_map(|name| languages::named(&name).ok_or("there is no such language"))
}
