//! The source files of one program, and what has been reported about them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use enigma_core::diagnostic::{Diagnostic, LineIndex, Severity, Span};
use enigma_core::fault::Position;
use enigma_core::location::{self, Resolver};
pub use enigma_library::walk::Embedded;

/// Gives the text of a file, or the cause of failure. The command passes [`enigma_core::encoding::read_source`].
pub type Reader = Box<dyn Fn(&Path) -> Result<String, String>>;

/// The same for a file or directory that a program carries. The command passes [`Embedded::read`].
pub type Embedder = fn(&Path) -> Result<Embedded, String>;

/// The cause of failure for a file that is not there.
pub const MISSING: &str = "No such file or directory";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(u32);

impl FileId {
    pub const MAIN: Self = Self(0);

    /// The file's index in [`Sources::files`], which is also its index at run time.
    pub fn index(self) -> u32 {
        self.0
    }
}

pub struct SourceFile {
    /// Where the file was read from. Diagnostics show this.
    pub path: PathBuf,
    /// What the file is known by: its path with no links or dots, if it is on the disk.
    pub real: PathBuf,
    /// The path from the main file's directory. Executables hold only this, so they show nothing of the build machine.
    pub name: String,
    pub text: String,
    pub lines: LineIndex,
}

impl SourceFile {
    fn new(path: PathBuf, name: String, text: String) -> Self {
        Self { real: path.clone(), path, name, lines: LineIndex::new(&text), text }
    }

    /// The line on which `span` starts.
    pub fn line(&self, span: Span) -> u32 {
        self.lines.line(span.start)
    }

    pub fn position(&self, span: Span) -> Position {
        self.lines.position(span.start)
    }
}

pub struct Sources {
    /// The full path of a directory of code that runs before the main file, in a language that has such libraries.
    pub library: Option<String>,
    files: Vec<SourceFile>,
    /// The other paths by which files were reached.
    aliases: BTreeMap<PathBuf, FileId>,
    unreadable: Vec<PathBuf>,
    diagnostics: Vec<(FileId, Diagnostic)>,
    reader: Reader,
    embedded: BTreeMap<PathBuf, Result<Rc<Embedded>, String>>,
    /// The key in `embedded` that each path in a file led to.
    embeds: BTreeMap<(FileId, String), PathBuf>,
    embedder: Embedder,
    resolver: Resolver,
}

impl Sources {
    /// Starts with the main file. `reader` serves the files that it imports.
    pub fn new(path: &Path, text: String, reader: Reader) -> Self {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let files = vec![SourceFile::new(path.into(), name, text)];
        let (library, aliases, unreadable, diagnostics, embedded, embeds) = Default::default();
        let embedder = |_: &Path| Err(MISSING.into());
        Self {
            library,
            files,
            aliases,
            unreadable,
            diagnostics,
            reader,
            embedded,
            embeds,
            embedder,
            resolver: |_| None,
        }
    }

    /// Says that the files are on a disk, where there may be links and things to embed.
    #[must_use]
    pub fn on_disk(mut self, resolver: Resolver, embedder: Embedder) -> Self {
        let main = &mut self.files[0];
        main.real = resolver(&main.path).unwrap_or_else(|| main.path.clone());
        Self { embedder, resolver, ..self }
    }

    /// A program of one file, which can import nothing.
    pub fn single(name: &str, text: &str) -> Self {
        Self::new(Path::new(name), text.into(), Box::new(|_| Err(MISSING.into())))
    }

    pub fn main(&self) -> &SourceFile {
        self.file(FileId::MAIN)
    }

    pub fn file(&self, id: FileId) -> &SourceFile {
        &self.files[id.0 as usize]
    }

    pub fn files(&self) -> &[SourceFile] {
        &self.files
    }

    /// Loads what `path` means in `importer`. A file that is already loaded keeps its id, under any spelling.
    pub fn load(&mut self, importer: FileId, path: &Path) -> Result<FileId, String> {
        let (resolver, main, importer) = (self.resolver, self.main().path.clone(), self.file(importer));
        let spelt = location::spelt_name(&importer.name, path);
        let places = location::places(resolver, &importer.path, path);
        self.load_first(places, |place| location::name(resolver, &main, spelt, place))
    }

    /// Like [`Self::load`], but takes `path` from the working directory. A full path is named by its last part.
    pub fn load_as_written(&mut self, path: &Path) -> Result<FileId, String> {
        let name = location::spelt_name("", path.file_name().filter(|_| path.has_root()).map_or(path, Path::new));
        self.load_first(location::places(self.resolver, Path::new(""), path), |_| name)
    }

    fn load_first(&mut self, places: Vec<PathBuf>, name: impl FnOnce(&Path) -> String) -> Result<FileId, String> {
        let mut failure = String::from(MISSING);
        for path in places {
            let real = (self.resolver)(&path).unwrap_or_else(|| path.clone());
            if let Some(index) = self.files.iter().position(|file| file.real == real) {
                self.aliases.insert(path, FileId(index as u32));
                return Ok(FileId(index as u32));
            }
            match (self.reader)(&path) {
                Ok(text) => {
                    let name = name(&path);
                    self.files.push(SourceFile { real, ..SourceFile::new(path, name, text) });
                    return Ok(FileId(self.files.len() as u32 - 1));
                }
                Err(cause) if failure == MISSING => failure = cause,
                Err(_) => {}
            }
            self.unreadable.push(path);
        }
        Err(failure)
    }

    /// Each path that led to a file, with that file. The program may change when one leads elsewhere.
    pub fn paths(&self) -> impl Iterator<Item = (&PathBuf, &SourceFile)> {
        let aliases = self.aliases.iter().map(|(path, file)| (path, self.file(*file)));
        self.files[1..].iter().map(|file| (&file.path, file)).chain(aliases)
    }

    /// Reads the file or directory that `path` means in `file`, for the program to carry.
    pub fn embed(&mut self, file: FileId, path: &str) -> Result<Rc<Embedded>, String> {
        let mut found = Err(MISSING.into());
        // The empty path stands for the file's own directory.
        for place in location::places(self.resolver, &self.file(file).path, &Path::new(".").join(path)) {
            let (place, embedder) = (Path::new(".").join(place), self.embedder);
            found = self.embedded.entry(place.clone()).or_insert_with_key(|place| embedder(place).map(Rc::new)).clone();
            if !matches!(&found, Err(cause) if cause == MISSING) {
                self.embeds.insert((file, path.into()), place);
                break;
            }
        }
        found
    }

    /// What [`Self::embed`] has read, with the file and the path that it was given.
    pub fn embeds(&self) -> impl Iterator<Item = (FileId, &str, &Rc<Embedded>)> {
        self.embeds
            .iter()
            .filter_map(|((file, path), place)| Some((*file, &**path, self.embedded[place].as_ref().ok()?)))
    }

    /// What [`Self::embed`] gave for each path.
    pub fn embedded(&self) -> &BTreeMap<PathBuf, Result<Rc<Embedded>, String>> {
        &self.embedded
    }

    /// The paths that [`Self::load`] could not read. The program may change when one appears.
    pub fn unreadable(&self) -> &[PathBuf] {
        &self.unreadable
    }

    pub fn report(&mut self, file: FileId, diagnostics: impl IntoIterator<Item = Diagnostic>) {
        self.diagnostics.extend(diagnostics.into_iter().map(|diagnostic| (file, diagnostic)));
        self.diagnostics.sort_by_key(|(file, diagnostic)| (*file, diagnostic.span.start));
    }

    /// Everything reported so far, in the order of the source.
    pub fn diagnostics(&self) -> &[(FileId, Diagnostic)] {
        &self.diagnostics
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|(_, diagnostic)| diagnostic.severity == Severity::Error)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_spellings_of_a_path_are_one_file_named_from_the_main_directory() {
        let mut sources = Sources::new(Path::new("/home/a/main.x"), String::new(), Box::new(|_| Ok(String::new())));
        let part = sources.load(FileId::MAIN, Path::new("./lib/part.x")).unwrap();
        assert_eq!(sources.file(part).name, "lib/part.x");
        assert_eq!(sources.load(part, Path::new("../lib/part.x")), Ok(part));
        assert_eq!(sources.load(part, Path::new("../main.x")), Ok(FileId::MAIN));
    }
}
