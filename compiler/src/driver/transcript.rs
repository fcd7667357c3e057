//! What one run of cargo made, or why it failed, gathered from its JSON messages.

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::Project;
use super::progress::Progress;

#[derive(Default)]
pub struct Transcript {
    pub executable: Option<PathBuf>,
    /// The name and file of each compiled library.
    libraries: Vec<(String, String)>,
    /// The values of rustc's `-L` flag under which the libraries, and those that build scripts made, are found.
    search_paths: BTreeSet<String>,
    errors: Vec<Value>,
}

impl Transcript {
    /// Reads cargo's standard output to its end.
    pub fn read(output: impl Read, progress: &Progress) -> Self {
        let mut transcript = Self::default();
        for line in BufReader::new(output).split(b'\n').map_while(Result::ok) {
            let mut message: Value = serde_json::from_slice(&line).unwrap_or_default();
            match text(&message["reason"]) {
                "compiler-artifact" => transcript.add_artifact(&message, progress),
                "build-script-executed" => transcript.search_paths.extend(texts(&message["linked_paths"])),
                "compiler-message" if message["message"]["level"] == "error" => {
                    transcript.errors.push(message["message"].take());
                }
                _ => {}
            }
        }
        transcript
    }

    /// The arguments with which rustc finds what the `main.rs` of `project` needs.
    pub fn library_arguments(&self, project: &Project) -> Vec<String> {
        let is_direct = |name: &str| project.dependencies().any(|dependency| dependency.replace('-', "_") == name);
        let direct = self.libraries.iter().filter(|(name, _)| is_direct(name));
        let search_paths = self.search_paths.iter().map(|path| format!("-L{path}"));
        direct.map(|(name, file)| format!("--extern={name}={file}")).chain(search_paths).collect()
    }

    /// The first error that points into source code, as rustc shows it.
    pub fn error_in_code(&self) -> Option<&str> {
        self.errors.iter().find(|error| items(&error["spans"]).next().is_some()).map(|error| text(&error["rendered"]))
    }

    /// What went wrong in linking, if anything did.
    pub fn linker_error(&self) -> Option<String> {
        let error = self.errors.iter().find(|error| text(&error["message"]).starts_with("link"))?;
        // The last note holds the linker's own words. Those before it repeat its long command line.
        let note = items(&error["children"]).rfind(|note| note["level"] == "note");
        let words = note.into_iter().flat_map(|note| text(&note["message"]).lines().take(2));
        Some(std::iter::once(text(&error["message"])).chain(words).collect::<Vec<_>>().join("\n"))
    }

    /// The first line of each error.
    pub fn messages(&self) -> impl Iterator<Item = &str> {
        self.errors.iter().map(|error| text(&error["message"]))
    }

    fn add_artifact(&mut self, artifact: &Value, progress: &Progress) {
        let name = text(&artifact["target"]["name"]);
        if let Some(executable) = artifact["executable"].as_str() {
            self.executable = Some(executable.into());
        }
        for file in texts(&artifact["filenames"]).filter(|file| !file.ends_with(".rmeta")) {
            if let Some(directory) = Path::new(&file).parent().filter(|directory| directory.ends_with("deps")) {
                self.search_paths.insert(format!("dependency={}", directory.display()));
                self.libraries.push((name.into(), file));
                progress.show(format!("{} crates done", self.libraries.len()));
            }
        }
    }
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default().trim_end()
}

fn texts(list: &Value) -> impl Iterator<Item = String> {
    items(list).map(|item| text(item).into())
}

fn items(list: &Value) -> impl DoubleEndedIterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}
