//! Definitions, references and renaming. A global reaches every program that imports its file, so those are searched too.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use enigma_core::diagnostic::Span;
use serde_json::{Value, json};

use super::positions::Positions;
use super::transport::Refusal;
use super::workspace::Request;
use crate::languages::enigma::editor::{self, Analysis, Meaning};
use crate::source::FileId;

/// Places in several files, each with its range.
#[derive(Default)]
struct Places(BTreeMap<PathBuf, BTreeMap<Span, Value>>);

impl Places {
    fn add(&mut self, request: &Request, analysis: &Analysis, found: &[(FileId, Span)]) {
        for group in found.chunk_by(|(one, _), (next, _)| one == next) {
            let file = analysis.sources.file(group[0].0);
            let positions = Positions::new(&file.text, request.workspace.encoding);
            let ranges = group.iter().map(|(_, span)| (*span, positions.range(*span)));
            self.0.entry(file.path.clone()).or_default().extend(ranges);
        }
    }

    fn locations(&self, request: &Request) -> Value {
        let of_file = |(path, ranges): (&PathBuf, &BTreeMap<Span, Value>)| {
            let uri = request.workspace.uri_of(path);
            ranges.values().map(|range| json!({ "uri": uri, "range": range })).collect::<Vec<_>>()
        };
        self.0.iter().flat_map(of_file).collect()
    }
}

pub fn definition(request: &Request) -> Result<Value, Refusal> {
    let (offset, mut places) = (request.offset()?, Places::default());
    let is_unknown = request.analyse(|analysis| {
        let meaning = analysis.at(FileId::MAIN, offset).map(|(_, meaning)| meaning);
        places.add(request, analysis, &meaning.map(|meaning| analysis.definitions(meaning)).unwrap_or_default());
        matches!(meaning, Some(Meaning::Unknown(_)))
    });
    if is_unknown {
        in_each_program(request, Search::ForGlobals, |analysis, meaning| {
            places.add(request, analysis, &analysis.definitions(meaning));
            Ok(())
        })?;
    }
    Ok(places.locations(request))
}

pub fn references(request: &Request) -> Result<Value, Refusal> {
    let mut places = Places::default();
    in_each_program(request, Search::ForGlobals, |analysis, meaning| {
        let mut found = analysis.references(meaning);
        if request.parameters["context"]["includeDeclaration"] == false {
            let definitions = BTreeSet::from_iter(analysis.definitions(meaning));
            found.retain(|place| !definitions.contains(place));
        }
        places.add(request, analysis, &found);
        Ok(())
    })?;
    Ok(places.locations(request))
}

pub fn prepare_rename(request: &Request) -> Result<Value, Refusal> {
    let offset = request.offset()?;
    request.analyse(|analysis| {
        let Some((span, meaning)) = analysis.at(FileId::MAIN, offset) else { return Ok(Value::Null) };
        analysis.renamable(meaning).map(|_| request.positions.range(span)).map_err(Refusal::failed)
    })
}

pub fn rename(request: &Request) -> Result<Value, Refusal> {
    let new = request.parameters["newName"].as_str().ok_or_else(|| Refusal::lacking("newName"))?;
    let mut places = Places::default();
    in_each_program(request, Search::Always, |analysis, meaning| {
        analysis.check_renaming(meaning, new).map_err(Refusal::failed)?;
        places.add(request, analysis, &analysis.references(meaning));
        Ok(())
    })?;
    let of_file = |(path, ranges): (&PathBuf, &BTreeMap<Span, Value>)| {
        let edits: Value = ranges.values().map(|range| json!({ "range": range, "newText": new })).collect();
        (request.workspace.uri_of(path), edits)
    };
    let changes = (!places.0.is_empty()).then(|| json!({ "changes": places.0.iter().map(of_file).collect::<Value>() }));
    Ok(changes.into())
}

/// When the programs that import the document are searched. Their globals can take the place of any variable of its own.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Search {
    ForGlobals,
    Always,
}

/// Visits the name under the cursor in the document's own program, and in each that shares a mention of it with one visited.
fn in_each_program(
    request: &Request,
    search: Search,
    mut visit: impl for<'a> FnMut(&Analysis<'a>, Meaning<'a>) -> Result<(), Refusal>,
) -> Result<(), Refusal> {
    // One mention in each file that is known to have the name.
    let mut known = BTreeMap::from([(request.path.clone(), request.offset()?)]);
    let mut enter = |analysis: &Analysis, known: &mut BTreeMap<PathBuf, u32>| {
        let path = |file| -> &Path { &analysis.sources.file(file).path };
        let Some((_, meaning)) = analysis.files().find_map(|file| analysis.at(file, *known.get(path(file))?)) else {
            return Ok(false);
        };
        visit(analysis, meaning)?;
        let is_shared = search == Search::Always || matches!(meaning, Meaning::Global(_) | Meaning::Unknown(_));
        known.extend(analysis.references(meaning).into_iter().map(|(file, span)| (path(file).to_owned(), span.start)));
        Ok(is_shared)
    };
    if !request.analyse(|analysis| enter(analysis, &mut known))? {
        return Ok(());
    }
    let (mut waiting, mut files) = (request.workspace.importers(&request.path), 0);
    waiting.retain(|sources| sources.main().path != request.path);
    while std::mem::replace(&mut files, known.len()) < known.len() {
        for mut sources in std::mem::take(&mut waiting) {
            if !editor::analyse(&mut sources, |analysis| enter(analysis, &mut known))? {
                waiting.push(sources);
            }
        }
    }
    Ok(())
}
