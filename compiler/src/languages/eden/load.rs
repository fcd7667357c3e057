//! Parses the main file, any library, and every file that is included by a known path and can be read now.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use enigma_core::diagnostic::Diagnostic;
use enigma_eden::library::{Builtin, Needs, builtins};
use enigma_eden::{LIBRARY_FILE, LIBRARY_VARIABLE, PREDEFINED_VARIABLES};
use enigma_eden_syntax::tree::{Binary, Expression, ExpressionKind, GlobalId, Literal, Unit};
use enigma_eden_syntax::walk::{Definitions, Node};
use enigma_eden_syntax::{Names, Reader, Section};

use crate::source::{FileId, SourceFile, Sources};

/// After this many errors in one file, the rest are likely to be echoes.
const MOST_ERRORS: usize = 20;

pub struct Script {
    pub names: NameTable,
    /// The main file is the first.
    pub files: Vec<File>,
    /// What each known path of an `include` leads to, or why it cannot be read.
    pub includes: BTreeMap<String, Result<FileId, String>>,
    /// The directory that `--eden-library` named.
    pub library: Option<String>,
}

pub struct File {
    pub id: FileId,
    /// Up to the first error outside a section.
    pub passages: Vec<Passage>,
    /// All the errors outside sections.
    pub errors: Vec<Diagnostic>,
    /// Whether only the library includes it, so that its flaws are not the user's to mend.
    pub is_in_library: bool,
}

/// A stretch of a file, read as EDEN.
#[derive(Default)]
pub struct Passage {
    /// Set if this is a section that a notation may take instead, with all the text that is then not read.
    pub section: Option<(Section, String)>,
    /// The statements before the first error.
    pub units: Vec<Unit>,
    /// That error, with its line. Running the passage raises it.
    pub refusal: Option<(Diagnostic, u32)>,
}

/// The globals, numbered as the model will number them.
#[derive(Default)]
pub struct NameTable {
    entries: Vec<(String, Option<&'static Builtin>)>,
    numbers: HashMap<String, GlobalId>,
}

impl NameTable {
    pub fn name(&self, global: GlobalId) -> &str {
        &self.entries[global.0 as usize].0
    }

    pub fn builtin(&self, global: GlobalId) -> Option<&'static Builtin> {
        self.entries[global.0 as usize].1
    }

    /// Whether `global` exists before the program starts.
    pub fn is_predefined(&self, global: GlobalId) -> bool {
        (global.0 as usize) < PREDEFINED_VARIABLES.len() || self.builtin(global).is_some()
    }

    pub fn contains(&self, name: &str) -> bool {
        self.numbers.contains_key(name)
    }

    /// The globals after the predefined variables.
    pub fn mentioned(&self) -> impl Iterator<Item = GlobalId> + use<> {
        (PREDEFINED_VARIABLES.len() as u32..self.entries.len() as u32).map(GlobalId)
    }

    /// The arguments of `expression`, if it is a call of `include`.
    pub fn included_by<'a>(&self, expression: &'a Expression) -> Option<&'a [Expression]> {
        let ExpressionKind::Call(callee, arguments) = &expression.kind else { return None };
        (self.builtin(callee.as_global()?)?.needs == Needs::Files).then_some(arguments)
    }
}

impl Names for NameTable {
    fn mention(&mut self, name: &str) -> GlobalId {
        self.numbers.get(name).copied().unwrap_or_else(|| {
            let global = GlobalId(self.entries.len() as u32);
            self.entries.push((name.into(), builtins::ALL.iter().copied().find(|builtin| builtin.name() == name)));
            self.numbers.insert(name.into(), global);
            global
        })
    }

    fn is_fixed(&self, global: GlobalId) -> bool {
        self.builtin(global).is_some_and(|builtin| builtin.kind.is_fixed())
    }
}

impl File {
    /// Visits all the code of this file.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(Node<'a>)) {
        for unit in self.passages.iter().flat_map(|passage| &passage.units) {
            unit.frozen.iter().for_each(|operand| operand.walk(visit));
            unit.statement.walk(Definitions::Enter, visit);
        }
    }
}

fn literal_text(argument: &Expression) -> Option<&str> {
    let ExpressionKind::Literal(Literal::String(bytes)) = &argument.kind else { return None };
    std::str::from_utf8(bytes).ok()
}

/// Reports nothing, since a section that is not EDEN is an error only if no notation can be installed.
pub fn load(sources: &mut Sources) -> Script {
    let mut names = NameTable::default();
    for name in PREDEFINED_VARIABLES {
        names.mention(name);
    }
    let (main, library) = (parse(FileId::MAIN, sources, &mut names), sources.library.clone());
    let mut script = Script { names, files: vec![main], includes: BTreeMap::new(), library };
    if script.files[0].errors.is_empty() {
        script.include_from(0, sources);
        let own_files = script.files.len();
        if let Some(directory) = script.library.clone() {
            script.include(directory + LIBRARY_FILE, sources);
            script.include_from(own_files, sources);
        }
        script.files[own_files..].iter_mut().for_each(|file| file.is_in_library = true);
    }
    script
}

impl Script {
    /// The path that an argument of `include` is sure to give: a literal, or one that starts from the library's directory.
    pub fn known_path(&self, argument: &Expression) -> Option<String> {
        let ExpressionKind::Chain(first, rest) = &argument.kind else {
            return literal_text(argument).map(String::from);
        };
        let ExpressionKind::Call(callee, arguments) = &first.kind else { return None };
        let is_directory = self.names.name(callee.as_global()?) == builtins::getenv.name()
            && literal_text(arguments.first()?)? == LIBRARY_VARIABLE;
        let directory = self.library.as_deref().filter(|_| is_directory);
        let parts = rest.iter().map(|part| literal_text(&part.operand).filter(|_| part.operator == Binary::Join));
        [directory].into_iter().chain(parts).collect()
    }

    /// Loads what the files from this index on include, and what those do.
    fn include_from(&mut self, mut index: usize, sources: &mut Sources) {
        while let Some(file) = self.files.get(index) {
            let mut paths = Vec::new();
            file.walk(&mut |node| {
                if let Node::Expression(expression) = node {
                    let arguments = self.names.included_by(expression).into_iter().flatten();
                    paths.extend(arguments.filter_map(|argument| self.known_path(argument)));
                }
            });
            paths.into_iter().for_each(|path| self.include(path, sources));
            index += 1;
        }
    }

    fn include(&mut self, path: String, sources: &mut Sources) {
        let found = self.includes.entry(path).or_insert_with_key(|path| sources.load_as_written(Path::new(path)));
        if let Some(&id) = found.as_ref().ok().filter(|id| self.files.iter().all(|file| file.id != **id)) {
            self.files.push(parse(id, sources, &mut self.names));
        }
    }
}

fn parse(id: FileId, sources: &Sources, names: &mut NameTable) -> File {
    let source = sources.file(id);
    let (mut reader, mut passages, mut errors) = (Reader::new(source.text.as_bytes()), Vec::new(), Vec::new());
    let mut plain = Passage::default();
    while errors.len() < MOST_ERRORS {
        if let Some(section) = reader.next_section() {
            if !section.is_eden() {
                let passage = parse_section(section, &mut reader, source, names);
                if errors.is_empty() {
                    passages.extend([std::mem::take(&mut plain), passage]);
                }
            }
            continue;
        }
        match reader.next_unit(names) {
            None => break,
            Some(Ok(unit)) => plain.units.extend(errors.is_empty().then_some(unit)),
            Some(Err(found)) => errors.extend(found),
        }
    }
    errors.dedup_by_key(|error| error.span);
    errors.truncate(MOST_ERRORS);
    plain.refusal = errors.first().map(|error| (error.clone(), source.line(error.span)));
    passages.push(plain);
    File { id, passages, errors, is_in_library: false }
}

/// As EDEN, a section goes on past any `%` line in a comment, a string or a statement.
fn parse_section<'a>(
    section: Section,
    reader: &mut Reader<'a>,
    source: &'a SourceFile,
    names: &mut NameTable,
) -> Passage {
    let mut passage = Passage::default();
    while !reader.is_at_section() {
        let start = reader.position();
        match reader.next_unit(names) {
            None => break,
            Some(Ok(unit)) => passage.units.push(unit),
            Some(Err(errors)) => {
                passage.refusal = Some((section.refusal(&errors[0]), source.line(errors[0].span)));
                let rest = &source.text[start..];
                let end = rest.find("\n%").map_or(source.text.len(), |newline| start + newline + 1);
                *reader = Reader::at(source.text.as_bytes(), end, source.lines.line(end as u32));
            }
        }
    }
    let text = source.text[section.span.start as usize..reader.position()].into();
    Passage { section: Some((section, text)), ..passage }
}
