//! Loads the main file, any library, and every file that is included by a known path and can be read now.

use std::collections::BTreeMap;
use std::path::Path;

use enigma_eden::library::builtins;
use enigma_eden::{LIBRARY_FILE, LIBRARY_VARIABLE, PREDEFINED_VARIABLES};
use enigma_eden_syntax::Names;
use enigma_eden_syntax::tree::{Binary, Expression, ExpressionKind, Literal};
use enigma_eden_syntax::walk::Node;

use super::names::NameTable;
use super::parse::{File, parse};
use crate::source::{FileId, Sources};

pub struct Script {
    pub names: NameTable,
    /// The main file is the first.
    pub files: Vec<File>,
    /// What each known path of an `include` leads to, or why it cannot be read.
    pub includes: BTreeMap<String, Result<FileId, String>>,
    /// The directory that `--eden-library` named.
    pub library: Option<String>,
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
