//! The source files of one program, and what has been reported about them.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use enigma_core::diagnostic::{Diagnostic, LineIndex, Severity, Span};
use enigma_core::fault::Position;
pub use enigma_library::walk::Embedded;

/// Gives the text of a file, or the cause of failure. The command passes [`enigma_core::encoding::read_source`].
pub type Reader = Box<dyn Fn(&Path) -> Result<String, String>>;

/// The same for a file or directory that a program carries. The command passes [`Embedded::read`].
pub type Embedder = fn(&Path) -> Result<Embedded, String>;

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
    /// The path from the main file's directory. Executables hold only this, so they show nothing of the build machine.
    pub name: String,
    pub text: String,
    pub lines: LineIndex,
}

impl SourceFile {
    fn new(path: PathBuf, name: String, text: String) -> Self {
        Self { path, name, lines: LineIndex::new(&text), text }
    }

    /// Where `path` leads from the directory of this file.
    pub fn beside(&self, path: &str) -> PathBuf {
        self.path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new(".")).join(path)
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
    files: Vec<SourceFile>,
    unreadable: Vec<PathBuf>,
    diagnostics: Vec<(FileId, Diagnostic)>,
    reader: Reader,
    embedded: BTreeMap<PathBuf, Result<Rc<Embedded>, String>>,
    embedder: Embedder,
}

impl Sources {
    /// Starts with the main file. `reader` serves the files that it imports.
    pub fn new(path: &Path, text: String, reader: Reader) -> Self {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let files = vec![SourceFile::new(path.into(), name, text)];
        let (unreadable, diagnostics, embedded) = Default::default();
        Self { files, unreadable, diagnostics, reader, embedded, embedder: |_| Err("No such file or directory".into()) }
    }

    #[must_use]
    pub fn with_embedder(self, embedder: Embedder) -> Self {
        Self { embedder, ..self }
    }

    /// A program of one file, which can import nothing.
    pub fn single(name: &str, text: &str) -> Self {
        Self::new(Path::new(name), text.into(), Box::new(|_| Err("No such file or directory".into())))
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

    /// Loads `path`, taken from the directory of `importer`. A file that is already loaded keeps its id.
    pub fn load(&mut self, importer: FileId, path: &Path) -> Result<FileId, String> {
        let importer = self.file(importer);
        let beside = |file: &Path| without_dots(&file.parent().unwrap_or(Path::new("")).join(path));
        self.load_named(beside(&importer.path), &beside(Path::new(&importer.name)))
    }

    /// Like [`Self::load`], but takes `path` from the working directory.
    pub fn load_as_written(&mut self, path: &Path) -> Result<FileId, String> {
        let path = without_dots(path);
        self.load_named(path.clone(), &path)
    }

    fn load_named(&mut self, path: PathBuf, name: &Path) -> Result<FileId, String> {
        let name = if name.is_absolute() { name.file_name().unwrap_or_default() } else { name.as_os_str() };
        if let Some(index) = self.files.iter().position(|file| without_dots(&file.path) == path) {
            return Ok(FileId(index as u32));
        }
        let text = (self.reader)(&path).inspect_err(|_| self.unreadable.push(path.clone()))?;
        self.files.push(SourceFile::new(path, name.to_string_lossy().into_owned(), text));
        Ok(FileId(self.files.len() as u32 - 1))
    }

    /// Reads the file or directory at `path`, taken from the directory of `file`, for the program to carry.
    pub fn embed(&mut self, file: FileId, path: &str) -> Result<Rc<Embedded>, String> {
        let (path, embedder) = (self.file(file).beside(path), self.embedder);
        self.embedded.entry(path).or_insert_with_key(|path| embedder(path).map(Rc::new)).clone()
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

/// Resolves `.` and `..` by the text of the path alone, so that two spellings of an import are one file.
fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if plain.file_name().is_some() => drop(plain.pop()),
            other => plain.push(other),
        }
    }
    plain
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
