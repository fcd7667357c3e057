//! What one run of cargo made, or why it failed, gathered from its JSON messages.

use std::collections::BTreeSet;
use std::io::{BufReader, Read};
use std::path::PathBuf;

use cargo_metadata::diagnostic::{Diagnostic, DiagnosticLevel};
use cargo_metadata::{Artifact, Message};

use super::Project;
use super::progress::Progress;

#[derive(Default)]
pub struct Transcript {
    pub executable: Option<PathBuf>,
    /// All else that was compiled, or found to be up to date.
    artifacts: Vec<Artifact>,
    /// Where build scripts have put libraries, as values of rustc's `-L` flag.
    pub linked_paths: BTreeSet<String>,
    errors: Vec<Diagnostic>,
}

impl Transcript {
    /// Reads cargo's standard output to its end.
    pub fn read(output: impl Read, progress: &Progress) -> Self {
        let mut transcript = Self::default();
        for message in Message::parse_stream(BufReader::new(output)).map_while(Result::ok) {
            match message {
                Message::CompilerArtifact(Artifact { executable: Some(executable), .. }) => {
                    transcript.executable = Some(executable.into());
                }
                Message::CompilerArtifact(artifact) => {
                    transcript.artifacts.push(artifact);
                    progress.show(format!("{} crates done", transcript.libraries().count()));
                }
                Message::BuildScriptExecuted(script) => {
                    transcript.linked_paths.extend(script.linked_paths.into_iter().map(String::from));
                }
                Message::CompilerMessage(report) if report.message.level == DiagnosticLevel::Error => {
                    transcript.errors.push(report.message);
                }
                _ => {}
            }
        }
        transcript
    }

    /// Each file of the artifacts, and whether this run has made it.
    pub fn files(&self) -> impl Iterator<Item = (&str, bool)> {
        self.artifacts
            .iter()
            .flat_map(|artifact| artifact.filenames.iter().map(|file| (file.as_str(), !artifact.fresh)))
    }

    /// The files that rustc may read to link a program.
    pub fn library_files(&self) -> impl Iterator<Item = &str> {
        self.libraries().flat_map(|library| &library.filenames).map(|file| file.as_str())
    }

    /// The arguments with which rustc finds what the `main.rs` of `project` needs.
    pub fn library_arguments(&self, project: &Project) -> BTreeSet<String> {
        let mut arguments = BTreeSet::from_iter(self.linked_paths.iter().map(|path| format!("-L{path}")));
        for Artifact { target, filenames, .. } in self.libraries() {
            arguments.extend(filenames.iter().filter_map(|file| Some(format!("-Ldependency={}", file.parent()?))));
            if project.dependencies().any(|dependency| dependency.replace('-', "_") == target.name) {
                arguments.extend(filenames.iter().map(|file| format!("--extern={}={file}", target.name)));
            }
        }
        arguments
    }

    /// The first error that points into source code, as rustc shows it.
    pub fn error_in_code(&self) -> Option<&str> {
        Some(self.errors.iter().find(|error| !error.spans.is_empty())?.rendered.as_deref()?.trim_end())
    }

    /// What went wrong in linking, if anything did.
    pub fn linker_error(&self) -> Option<String> {
        let error = self.errors.iter().find(|error| error.message.starts_with("link"))?;
        // The last note holds the linker's own words. Those before it repeat its long command line.
        let note = error.children.iter().rfind(|note| note.level == DiagnosticLevel::Note);
        let words = note.into_iter().flat_map(|note| note.message.trim_end().lines().take(2));
        Some(std::iter::once(&*error.message).chain(words).collect::<Vec<_>>().join("\n"))
    }

    /// The first line of each error.
    pub fn messages(&self) -> impl Iterator<Item = &str> {
        self.errors.iter().map(|error| error.message.trim_end())
    }

    fn libraries(&self) -> impl Iterator<Item = &Artifact> {
        self.artifacts.iter().filter(|artifact| !artifact.target.is_custom_build())
    }
}
