//! `enigma check`: errors and warnings, with nothing built.

use std::path::PathBuf;

use super::console;
use super::input::CheckFlags;
use super::watch::WatchFlags;
use crate::failure::Failure;
use crate::report;

#[derive(clap::Args)]
pub struct Arguments {
    /// The programs to check, or `-` for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    #[command(flatten)]
    flags: CheckFlags,

    #[command(flatten)]
    watch: WatchFlags,

    /// How to report
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// For people, on standard error
    Text,
    /// For editors: one object a line, on standard output
    Json,
}

pub fn run(Arguments { files, flags, watch, format }: Arguments) -> Result<(), Failure> {
    watch.serve(|| files.iter().map(|path| (path.clone(), flags.language(path))).collect())?;
    let mut outcome = Ok(());
    for path in &files {
        let verdict = match flags.load(path) {
            Ok(mut sources) => {
                flags.language(path).check(&mut sources);
                match format {
                    Format::Text => console::show_diagnostics(&sources),
                    Format::Json => console::print(report::json(&sources))?,
                }
                flags.verdict(&sources)
            }
            Err(Failure { message: Some(message), .. }) if format == Format::Json => {
                console::print(report::json_unreadable(path, &message))?;
                Err(Failure::REPORTED)
            }
            Err(failure) => Err(failure),
        };
        if let Err(failure) = verdict {
            console::show_failure(&failure);
            outcome = Err(Failure::REPORTED);
        }
    }
    outcome
}
