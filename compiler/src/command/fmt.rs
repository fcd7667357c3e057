//! `enigma fmt`: lays out Enigma files in the one style.

use std::path::{Path, PathBuf};
use std::time::Duration;

use enigma_core::encoding::{decode, encode_like};
use enigma_core::limits::SOURCE_BYTES;
use enigma_core::replace::Content;

use super::console;
use super::input::{STANDARD_INPUT, name_of, read, unreadable};
use super::paths::{self, Chosen};
use crate::driver::save;
use crate::failure::{Failure, Status};
use crate::languages::enigma::format::format;
use crate::source::{FileId, Sources};

/// After this long, a diff settles for one that is not the shortest.
const DIFF_TIME: Duration = Duration::from_secs(2);

#[derive(clap::Args)]
pub struct Arguments {
    /// Files, folders, or `-` for standard input [default: the working directory]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Change nothing, but show a diff, and exit with 1 if there is one
    #[arg(long)]
    check: bool,
}

pub fn run(Arguments { paths, check }: Arguments) -> Result<(), Failure> {
    let files = paths::enigma_files(&paths).into_iter();
    let failures = files.filter_map(|file| file.and_then(|Chosen { path, .. }| format_file(&path, check)).err());
    let worst = failures.inspect(console::show_failure).map(|failure| failure.status).max();
    worst.map_or(Ok(()), |status| Err(Failure::silent(status)))
}

fn format_file(path: &Path, check: bool) -> Result<(), Failure> {
    let saved = read(path)?;
    let text = decode(&saved).map_err(|cause| unreadable(path, &cause))?;
    let formatted = format(&text).map_err(|errors| {
        let mut sources = Sources::single(&name_of(path).to_string_lossy(), &text);
        sources.report(FileId::MAIN, errors);
        console::show_diagnostics(&sources);
        Failure::REPORTED
    })?;
    let encoded = encode_like(&saved, &formatted);
    if encoded.len() > SOURCE_BYTES {
        let (name, limit) = (name_of(path).display(), SOURCE_BYTES >> 20);
        return Err(Failure::rejected(format!(
            "formatting would take `{name}` past the limit of {limit} MiB for a source file"
        )));
    }
    match (check, formatted == text) {
        (false, _) if path == Path::new(STANDARD_INPUT) => console::print(encoded),
        (_, true) => Ok(()),
        (false, false) if !path.is_file() => {
            Err(Failure::new(format!("cannot write `{}`: it is not a regular file", path.display())))
        }
        (false, false) => save(path, Content::Data, &encoded),
        (true, false) => {
            let name = name_of(path).to_string_lossy();
            let diff = similar::TextDiff::configure().timeout(DIFF_TIME).diff_lines(&text, &formatted);
            console::print(diff.unified_diff().header(&name, &name).to_string())?;
            Err(Failure::silent(Status::Failed))
        }
    }
}
