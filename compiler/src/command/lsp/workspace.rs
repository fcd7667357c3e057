//! The documents that the editor has open. Their text stands in for the files on the disk.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use enigma_core::encoding::{decode, line_end, read_source};
use enigma_core::process::{describe, os_string};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use serde_json::Value;

use super::positions::{Encoding, Positions};
use super::transport::Refusal;
use crate::command::paths;
use crate::language::Language;
use crate::languages::enigma::editor::{self, Analysis};
use crate::languages::{self, enigma::Enigma};
use crate::source::{Embedded, Sources};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

#[derive(Clone)]
pub struct Document {
    uri: String,
    pub language: &'static dyn Language,
    pub version: Value,
    /// As [`decode`] gives it.
    pub text: Result<Rc<str>, String>,
    pub line_end: &'static str,
}

#[derive(Default)]
pub struct Workspace {
    pub encoding: Encoding,
    folders: Vec<PathBuf>,
    documents: Rc<BTreeMap<PathBuf, Document>>,
}

/// A request about an open document in Enigma.
pub struct Request<'a> {
    pub workspace: &'a Workspace,
    pub path: PathBuf,
    pub document: &'a Document,
    pub text: &'a str,
    pub positions: Positions<'a>,
    pub parameters: &'a Value,
}

impl Request<'_> {
    pub fn offset(&self) -> Result<u32, Refusal> {
        self.positions.offset(&self.parameters["position"]).ok_or_else(|| Refusal::lacking("position"))
    }

    /// Analyses the program whose main file is the document.
    pub fn analyse<T>(&self, ask: impl FnOnce(&Analysis) -> T) -> T {
        editor::analyse(&mut self.workspace.sources(&self.path, self.text), ask)
    }
}

impl Workspace {
    /// `parameters` are those of `initialize`.
    pub fn new(encoding: Encoding, parameters: &Value) -> Self {
        let folders = parameters["workspaceFolders"].as_array().into_iter().flatten().map(|folder| &folder["uri"]);
        let mut folders: Vec<PathBuf> = folders.chain([&parameters["rootUri"]]).filter_map(path_of).collect();
        folders.dedup();
        Self { encoding, folders, documents: Rc::default() }
    }

    /// This, [`Self::change`] and [`Self::close`] give the path that they have changed.
    pub fn open(&mut self, item: &Value) -> Option<PathBuf> {
        let (path, uri, text) = (path_of(&item["uri"])?, item["uri"].as_str()?.into(), item["text"].as_str()?);
        // Editors guess the language of an extension that they do not know, so theirs counts only where there is none.
        let named = item["languageId"].as_str().and_then(languages::named).filter(|_| path.extension().is_none());
        let (language, version) = (named.unwrap_or_else(|| languages::of_file(&path)), item["version"].clone());
        let document =
            Document { uri, language, version, text: decode(text.as_bytes()).map(Rc::from), line_end: line_end(text) };
        Rc::make_mut(&mut self.documents).insert(path.clone(), document);
        Some(path)
    }

    /// The server asks for the whole text with each change.
    pub fn change(&mut self, item: &Value, changes: &Value) -> Option<PathBuf> {
        let (path, text) = (path_of(&item["uri"])?, changes.as_array()?.last()?["text"].as_str()?);
        let document = Rc::make_mut(&mut self.documents).get_mut(&path)?;
        (document.text, document.line_end) = (decode(text.as_bytes()).map(Rc::from), line_end(text));
        document.version = item["version"].clone();
        Some(path)
    }

    pub fn close(&mut self, item: &Value) -> Option<PathBuf> {
        path_of(&item["uri"]).filter(|path| Rc::make_mut(&mut self.documents).remove(path).is_some())
    }

    pub fn open_paths(&self) -> impl Iterator<Item = PathBuf> {
        self.documents.keys().cloned()
    }

    pub fn document(&self, path: &Path) -> Option<&Document> {
        self.documents.get(path)
    }

    /// Gives nothing for a document that is not open, not text, or in another language.
    pub fn request<'a>(&'a self, parameters: &'a Value) -> Result<Option<Request<'a>>, Refusal> {
        let path = path_of(&parameters["textDocument"]["uri"]).ok_or_else(|| Refusal::lacking("textDocument"))?;
        let document = self.document(&path).filter(|document| document.language.name() == Enigma.name());
        let Some((document, text)) = document.and_then(|it| Some((it, it.text.as_deref().ok()?))) else {
            return Ok(None);
        };
        let positions = Positions::new(text, self.encoding);
        Ok(Some(Request { workspace: self, path, document, text, positions, parameters }))
    }

    /// The program that has this main file.
    pub fn sources(&self, path: &Path, text: &str) -> Sources {
        let documents = self.documents.clone();
        // Only that an embedded file exists matters here.
        let find = |path: &Path| path.metadata().map(|_| Embedded::File(Vec::new())).map_err(|error| describe(&error));
        Sources::new(path, text.into(), Box::new(move |path| read(&documents, path)))
            .on_disk(enigma_core::location::real, find)
    }

    /// The programs near `path`, or open, that import something.
    pub fn importers(&self, path: &Path) -> Vec<Sources> {
        let folder = self.folders.iter().find(|folder| path.starts_with(folder));
        let near =
            folder.map(|folder| paths::below(folder, usize::MAX)).or_else(|| Some(paths::below(path.parent()?, 1)));
        let open = self.documents.iter().filter(|(_, document)| document.language.name() == Enigma.name());
        let mut paths: Vec<PathBuf> =
            near.into_iter().flatten().flatten().chain(open.map(|(it, _)| it.clone())).collect();
        paths.sort();
        paths.dedup();
        let text = |path: &Path| read(&self.documents, path).ok().filter(|text| text.contains("import"));
        paths.iter().filter_map(|path| Some(self.sources(path, &text(path)?))).collect()
    }

    pub fn uri_of(&self, path: &Path) -> String {
        self.document(path).map(|document| document.uri.clone()).unwrap_or_else(|| {
            let mut bytes = path.as_os_str().as_encoded_bytes().to_vec();
            if cfg!(windows) {
                bytes = [b'/'].into_iter().chain(bytes).map(|byte| if byte == b'\\' { b'/' } else { byte }).collect();
            }
            format!("file://{}", percent_encode(&bytes, ESCAPED))
        })
    }
}

fn read(documents: &BTreeMap<PathBuf, Document>, path: &Path) -> Result<String, String> {
    match documents.get(path) {
        Some(document) => document.text.as_deref().map(str::to_owned).map_err(Clone::clone),
        // Reading a pipe could wait for ever, or swallow the editor's messages.
        None if path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir()) => Err("it is not a regular file".into()),
        None => read_source(path),
    }
}

/// A document that is not a file, such as a new one, has its URI as its path.
pub fn path_of(uri: &Value) -> Option<PathBuf> {
    let uri = uri.as_str()?;
    let Some(rest) = uri.strip_prefix("file:") else { return Some(uri.into()) };
    let local = rest.strip_prefix("//localhost").or_else(|| rest.strip_prefix("//").filter(|it| it.starts_with('/')));
    let path = local.map_or(rest, |path| if cfg!(windows) { path.trim_start_matches('/') } else { path });
    Some(os_string(&percent_decode_str(path).collect::<Vec<u8>>()).into())
}
