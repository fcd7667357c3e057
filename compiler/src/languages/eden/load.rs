//! Parses the main file, and every file that is included by a literal path and can be read now.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use enigma_core::diagnostic::{Diagnostic, Severity};
use enigma_eden::PREDEFINED_VARIABLES;
use enigma_eden::library::{Builtin, Needs, builtins};
use enigma_eden_syntax::tree::{Expression, ExpressionKind, GlobalId, Literal, Unit};
use enigma_eden_syntax::walk::{Definitions, Node};
use enigma_eden_syntax::{Names, Reader};

use crate::source::{FileId, Sources};

/// After this many errors in one file, the rest are likely to be echoes.
const MOST_ERRORS: usize = 20;

pub struct Script {
    pub names: NameTable,
    /// The main file is the first.
    pub files: Vec<File>,
    /// What each literal path of an `include` leads to, or why it cannot be read.
    pub includes: BTreeMap<String, Result<FileId, String>>,
}

pub struct File {
    pub id: FileId,
    /// The statements before the first error.
    pub units: Vec<Unit>,
    /// The first static error of an included file, and its line. Running the file raises it.
    pub refusal: Option<(String, u32)>,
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
        for unit in &self.units {
            unit.frozen.iter().for_each(|operand| operand.walk(visit));
            unit.statement.walk(Definitions::Enter, visit);
        }
    }
}

pub fn literal_path(argument: &Expression) -> Option<&str> {
    let ExpressionKind::Literal(Literal::String(bytes)) = &argument.kind else { return None };
    std::str::from_utf8(bytes).ok()
}

/// Gives nothing if the main file has an error.
pub fn load(sources: &mut Sources) -> Option<Script> {
    let mut names = NameTable::default();
    for name in PREDEFINED_VARIABLES {
        names.mention(name);
    }
    let (main, errors) = parse(FileId::MAIN, sources, &mut names);
    if !errors.is_empty() {
        sources.report(FileId::MAIN, errors);
        return None;
    }
    let mut script = Script { names, files: vec![main], includes: BTreeMap::new() };
    let mut searched = 0;
    while let Some(file) = script.files.get(searched) {
        for path in literal_paths(file, &script.names) {
            script.include(path, sources);
        }
        searched += 1;
    }
    Some(script)
}

impl Script {
    fn include(&mut self, path: String, sources: &mut Sources) {
        let found = self.includes.entry(path).or_insert_with_key(|path| sources.load_as_written(Path::new(path)));
        let Some(&id) = found.as_ref().ok().filter(|id| self.files.iter().all(|file| file.id != **id)) else { return };
        let (file, errors) = parse(id, sources, &mut self.names);
        // An error in an included file ends only that file, when it is reached.
        let as_warning = |error| Diagnostic { severity: Severity::Warning("error-in-include"), ..error };
        sources.report(id, errors.into_iter().map(as_warning));
        self.files.push(file);
    }
}

fn literal_paths(file: &File, names: &NameTable) -> Vec<String> {
    let mut paths = Vec::new();
    file.walk(&mut |node| {
        if let Node::Expression(expression) = node {
            paths
                .extend(names.included_by(expression).into_iter().flatten().filter_map(literal_path).map(String::from));
        }
    });
    paths
}

fn parse(id: FileId, sources: &Sources, names: &mut NameTable) -> (File, Vec<Diagnostic>) {
    let source = sources.file(id);
    let (mut reader, mut units, mut errors) = (Reader::new(source.text.as_bytes()), Vec::new(), Vec::new());
    while let Some(unit) = reader.next_unit(names).filter(|_| errors.len() < MOST_ERRORS) {
        match unit {
            Ok(unit) if errors.is_empty() => units.push(unit),
            Ok(_) => {}
            Err(found) => errors.extend(found),
        }
    }
    errors.dedup_by_key(|error| error.span);
    errors.truncate(MOST_ERRORS);
    let refusal = errors.first().map(|error| (enigma_eden::evaluator::message_of(error), source.line(error.span)));
    (File { id, units, refusal }, errors)
}
