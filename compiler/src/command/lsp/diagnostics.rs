//! Checks each open document as a program, and keeps what was found for the editor and for quick fixes.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use enigma_core::diagnostic::{Diagnostic, Severity, Span};
use serde_json::{Value, json};

use super::positions::Positions;
use super::transport::Refusal;
use super::workspace::{Workspace, path_of};
use crate::source::FileId;

/// An editor slows down under more than this many in a file.
const MOST: usize = 1000;

/// The report on the program of each open document.
#[derive(Default)]
pub struct Reports(BTreeMap<PathBuf, Report>);

struct Report {
    /// The files that it has read, and the paths that it could not.
    read: BTreeSet<PathBuf>,
    missed: BTreeSet<PathBuf>,
    findings: BTreeMap<PathBuf, Vec<Finding>>,
    is_accepted: bool,
}

struct Finding {
    diagnostic: Value,
    /// The code action that cures it.
    fix: Option<Value>,
}

impl Reports {
    /// Checks the programs that read a changed path, and gives the parameters of each notification that is due.
    pub fn refresh(&mut self, workspace: &Workspace, changed: &[PathBuf]) -> Vec<Value> {
        let readers = self.0.iter().filter(|(_, report)| {
            changed.iter().any(|path| report.read.contains(path) || report.missed.contains(path))
        });
        let mains: BTreeSet<PathBuf> = readers.map(|(main, _)| main).chain(changed).cloned().collect();
        let mut touched = BTreeSet::new();
        for main in mains {
            let (old, new) = (self.0.remove(&main), check(workspace, &main));
            for report in old.iter().chain(&new) {
                let open = report.read.iter().filter(|path| self.0.get(*path).is_some_and(|own| !own.is_accepted));
                touched.extend(report.findings.keys().chain(open).chain([&main]).cloned());
            }
            self.0.extend(new.map(|new| (main, new)));
        }
        let notification = |path: PathBuf| {
            let diagnostics: Vec<_> = self.findings(&path).iter().map(|finding| &finding.diagnostic).collect();
            let mut report = json!({ "uri": workspace.uri_of(&path), "diagnostics": diagnostics });
            if let Some(document) = workspace.document(&path).filter(|document| document.version.is_number()) {
                report["version"] = document.version.clone();
            }
            report
        };
        touched.into_iter().map(notification).collect()
    }

    pub fn quick_fixes(&self, parameters: &Value) -> Result<Value, Refusal> {
        let path = path_of(&parameters["textDocument"]["uri"]).ok_or_else(|| Refusal::lacking("textDocument"))?;
        let lines = |range: &Value| range["start"]["line"].as_u64().zip(range["end"]["line"].as_u64());
        let (first, last) = lines(&parameters["range"]).ok_or_else(|| Refusal::lacking("range"))?;
        let is_near =
            |it: &&Finding| lines(&it.diagnostic["range"]).is_some_and(|(from, to)| from <= last && first <= to);
        Ok(self.findings(&path).iter().filter(is_near).filter_map(|finding| finding.fix.clone()).collect())
    }

    /// A file may need the globals of one that imports it, so a program that is accepted counts before the file's own.
    fn findings(&self, path: &Path) -> &[Finding] {
        let readers = self.0.iter().filter(|(_, report)| report.read.contains(path));
        let best = readers
            .max_by_key(|(main, report)| (report.is_accepted, *main == path, report.findings.contains_key(path)));
        best.and_then(|(_, report)| report.findings.get(path)).map_or(&[], Vec::as_slice)
    }
}

/// Gives nothing if the document is not open.
fn check(workspace: &Workspace, main: &Path) -> Option<Report> {
    let document = workspace.document(main)?;
    let mut sources = workspace.sources(main, document.text.as_deref().unwrap_or_default());
    match &document.text {
        Ok(_) => document.language.check(&mut sources),
        Err(cause) => {
            sources.report(FileId::MAIN, [Diagnostic::error(Span::default(), format!("cannot read this: {cause}"))])
        }
    }
    let read = sources.files().iter().map(|file| file.path.clone()).collect();
    let missed = sources.unreadable().iter().cloned().collect();
    let mut findings = BTreeMap::new();
    for group in sources.diagnostics().chunk_by(|(one, _), (next, _)| one == next) {
        let file = sources.file(group[0].0);
        let (uri, positions) = (workspace.uri_of(&file.path), Positions::new(&file.text, workspace.encoding));
        let mut diagnostics: Vec<_> = group.iter().map(|(_, diagnostic)| diagnostic).collect();
        diagnostics.sort_by_key(|diagnostic| diagnostic.severity != Severity::Error);
        findings
            .insert(file.path.clone(), diagnostics.iter().take(MOST).map(|it| finding(it, &uri, &positions)).collect());
    }
    Some(Report { read, missed, findings, is_accepted: !sources.has_errors() })
}

fn finding(diagnostic: &Diagnostic, uri: &str, positions: &Positions) -> Finding {
    let Diagnostic { severity, message, span, hint, related, edits } = diagnostic;
    let level = match severity {
        Severity::Error => 1,
        Severity::Warning(_) => 2,
        Severity::Note(_) => 3,
    };
    let related = related.iter();
    let related = related
        .map(|(span, label)| json!({ "location": { "uri": uri, "range": positions.range(*span) }, "message": label }));
    let mut diagnostic = json!({
        "range": positions.range(*span),
        "severity": level,
        "source": "enigma",
        "message": hint.as_ref().map_or(message.clone(), |hint| format!("{message}\n{hint}")),
        "relatedInformation": related.collect::<Value>(),
    });
    if let Some(name) = severity.name() {
        diagnostic["code"] = name.into();
    }
    let changes: Value =
        edits.iter().map(|(span, text)| json!({ "range": positions.range(*span), "newText": text })).collect();
    let fix = (!edits.is_empty()).then(|| {
        let title = hint.as_ref().unwrap_or(message);
        json!({ "title": title, "kind": "quickfix", "diagnostics": [diagnostic], "edit": { "changes": { uri: changes } } })
    });
    Finding { diagnostic, fix }
}
