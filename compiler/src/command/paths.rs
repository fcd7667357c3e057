//! The Enigma files that the paths on a command line stand for.

use std::path::{Path, PathBuf};

use enigma_core::process::describe;
use walkdir::{DirEntry, WalkDir};

use crate::failure::Failure;
use crate::language::Language;
use crate::languages::{self, enigma::Enigma};

pub struct Chosen {
    pub path: PathBuf,
    /// It was found in a folder, and not named.
    pub is_found: bool,
}

/// Each file that is named, and those below each folder. No path at all stands for the working directory.
pub fn enigma_files(paths: &[PathBuf]) -> Vec<Result<Chosen, Failure>> {
    let found = |file: Result<PathBuf, Failure>| file.map(|path| Chosen { path, is_found: true });
    let expand = |path: &PathBuf| match languages::of_file(path).name() {
        _ if path.is_dir() => below(path, usize::MAX).map(found).collect(),
        name if name == Enigma.name() => vec![Ok(Chosen { path: path.clone(), is_found: false })],
        name => {
            let message = format!("`{}` is in the language `{name}`, and this command is for Enigma", path.display());
            vec![Err(Failure::rejected(message))]
        }
    };
    if paths.is_empty() { expand(&".".into()) } else { paths.iter().flat_map(expand).collect() }
}

/// The `.enigma` files below `folder`, in order of their names, apart from hidden ones and those behind a link to a folder.
pub fn below(folder: &Path, depth: usize) -> impl Iterator<Item = Result<PathBuf, Failure>> + use<> {
    let is_shown = |entry: &DirEntry| entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".");
    let is_source =
        |path: &Path| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("enigma")) && path.is_file();
    WalkDir::new(folder).max_depth(depth).sort_by_file_name().into_iter().filter_entry(is_shown).filter_map(
        move |entry| match entry {
            Ok(entry) => {
                is_source(entry.path()).then(|| Ok(entry.path().strip_prefix(".").unwrap_or(entry.path()).into()))
            }
            Err(error) => {
                let (path, cause) = (error.path()?.display(), describe(error.io_error()?));
                Some(Err(Failure::new(format!("cannot read `{path}`: {cause}"))))
            }
        },
    )
}
