//! Parses the main file and every file that it imports by a literal path, directly or not, and reads what they embed.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::rc::Rc;

use enigma_core::diagnostic::{Diagnostic, Span};
use enigma_syntax::tree::{Body, Command, Object, Step};

use crate::source::{Embedded, FileId, MISSING, Sources};

/// The parsed files of one program.
#[derive(Default)]
pub struct Modules {
    bodies: BTreeMap<FileId, Rc<Body>>,
    imports: BTreeMap<(FileId, Rc<str>), FileId>,
    embedded: BTreeMap<(FileId, Rc<str>), Rc<Embedded>>,
}

/// Whether the program is rejected when a file is missing or malformed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    Required,
    /// The import runs through `act` or `try`, or `import` may be the program's own variable.
    Optional,
}

struct Import {
    path: Rc<str>,
    span: Span,
    need: Need,
}

impl Modules {
    /// Gives nothing after reporting an error.
    pub fn load(sources: &mut Sources) -> Option<Self> {
        Some(Self::load_with(sources, enigma_syntax::parse)).filter(|_| !sources.has_errors())
    }

    /// Gives as much of each file as makes sense, for an editor.
    pub fn load_leniently(sources: &mut Sources) -> Self {
        Self::load_with(sources, |text| Ok(enigma_syntax::parse_leniently(text).0))
    }

    fn load_with(sources: &mut Sources, parse: fn(&str) -> Result<Rc<Body>, Vec<Diagnostic>>) -> Self {
        let mut modules = Self::default();
        let (mut visited, mut required) = (BTreeSet::new(), BTreeSet::new());
        // Required files sort first, so a file that is needed both ways is met as required.
        let mut waiting = BTreeSet::from([(Need::Required, FileId::MAIN)]);
        while let Some((need, file)) = waiting.pop_first() {
            if !visited.insert(file) {
                continue;
            }
            let body = match parse(&sources.file(file).text) {
                Ok(body) => body,
                Err(errors) => {
                    sources.report(file, errors.into_iter().filter(|_| need == Need::Required));
                    continue;
                }
            };
            for import in imports(&body) {
                let need = need.max(import.need);
                match find(sources, file, &import) {
                    Ok(found) => {
                        modules.imports.insert((file, import.path), found);
                        waiting.insert((need, found));
                    }
                    Err(error) => sources.report(file, (need == Need::Required).then_some(error)),
                }
            }
            modules.bodies.insert(file, body);
            required.extend((need == Need::Required).then_some(file));
        }
        modules.embed(sources, &required);
        modules.imports.retain(|_, file| modules.bodies.contains_key(file));
        modules
    }

    /// Reads what each `"path" ! embed` names. A program in which `embed` may be something else is never rejected for it.
    fn embed(&mut self, sources: &mut Sources, required: &BTreeSet<FileId>) {
        let (mut paths, mut may_be_hidden) = (Vec::new(), false);
        for (&file, body) in &self.bodies {
            body.for_each_body(&mut |body| {
                may_be_hidden |= declares(body, "embed");
                paths.extend(
                    body.commands.iter().filter_map(Command::embedded_path).map(|(path, span)| (file, path, span)),
                );
                for command in &body.commands {
                    let is_seen =
                        literal_import(command).is_some_and(|import| self.imports.contains_key(&(file, import.path)));
                    let runs_text = |name| matches!(name, "code" | "compile") || (name == "import" && !is_seen);
                    may_be_hidden |= command.mentions().filter_map(Object::name).any(runs_text);
                }
            });
        }
        for (file, path, span) in paths {
            match sources.embed(file, path) {
                Ok(embedded) => _ = self.embedded.insert((file, path.clone()), embedded),
                Err(_) if may_be_hidden || !required.contains(&file) => {}
                Err(cause) => {
                    let error = Diagnostic::error(span, format!("cannot embed {path:?}: {cause}"));
                    sources.report(file, [error.with_hint("a path starts from the directory of this file")]);
                }
            }
        }
    }

    /// What `embed` gives for a literal path in `file`, if that could be read.
    pub fn embedded(&self, file: FileId, path: &Rc<str>) -> Option<&Rc<Embedded>> {
        self.embedded.get(&(file, path.clone()))
    }

    /// `file` is the main file, or one that [`Self::imported`] or [`Self::files`] gave.
    pub fn body(&self, file: FileId) -> &Rc<Body> {
        &self.bodies[&file]
    }

    /// The file that `path` names in `importer`. If there is none, the import is left to run time.
    pub fn imported(&self, importer: FileId, path: &str) -> Option<FileId> {
        self.imports.get(&(importer, path.into())).copied()
    }

    /// Where `file` imports another by a literal path, and which.
    pub fn imports_of(&self, file: FileId) -> impl Iterator<Item = (Span, FileId)> {
        let found = move |import: Import| Some((import.span, self.imported(file, &import.path)?));
        imports(self.body(file)).into_iter().filter_map(found)
    }

    /// Every file that parsed, the main one first.
    pub fn files(&self) -> impl Iterator<Item = (FileId, &Rc<Body>)> {
        self.bodies.iter().map(|(file, body)| (*file, body))
    }
}

fn find(sources: &mut Sources, importer: FileId, import: &Import) -> Result<FileId, Diagnostic> {
    let mut failures = Vec::new();
    for candidate in enigma_syntax::import_candidates(&import.path) {
        match sources.load(importer, Path::new(&candidate)) {
            Ok(file) => return Ok(file),
            Err(cause) => failures.push((candidate, cause)),
        }
    }
    let unreadable = failures.iter().find(|(_, cause)| cause != MISSING);
    let (candidate, cause) = unreadable.unwrap_or(&failures[0]);
    let error = Diagnostic::error(import.span, format!("cannot import {candidate:?}: {cause}"));
    Err(if unreadable.is_some() { error } else { error.with_hint("a path starts from the directory of this file") })
}

/// Whether the body itself assigns the name, or takes it.
fn declares(body: &Body, wanted: &str) -> bool {
    let assigned = body.commands.iter().flat_map(Command::assignments).map(|(name, _)| name);
    body.parameters.iter().chain(assigned).any(|name| &*name.text == wanted)
}

fn imports(file: &Body) -> Vec<Import> {
    let mut imports = Vec::new();
    let mut is_hidden = false;
    file.for_each_body(&mut |body| {
        is_hidden |= declares(body, "import");
        imports.extend(body.commands.iter().filter_map(literal_import));
    });
    if is_hidden {
        imports.iter_mut().for_each(|import| import.need = Need::Optional);
    }
    imports
}

fn literal_import(command: &Command) -> Option<Import> {
    let is = |object: &Object, word: &str| matches!(object, Object::Name(name) if &*name.text == word);
    let (Some(Step::Call(callee)), [before @ .., Object::String(path, span)]) =
        (command.steps.first(), command.objects.as_slice())
    else {
        return None;
    };
    let need = match before {
        [] if is(callee, "import") => Need::Required,
        [.., function] if is(function, "import") => Need::Optional,
        _ => return None,
    };
    Some(Import { path: path.clone(), span: *span, need })
}
