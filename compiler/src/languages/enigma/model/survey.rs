//! What holds for the program as a whole, across its files.

use std::collections::HashSet;

use enigma_syntax::tree::{Body, Command, Object, Reach, Step};

use crate::languages::enigma::load::Modules;
use crate::source::FileId;

#[derive(Default)]
pub struct Survey<'a> {
    /// Every name that something assigns or takes as a parameter.
    pub declared: HashSet<&'a str>,
    /// Every name that something assigns.
    pub assigned: HashSet<&'a str>,
    pub globals: HashSet<&'a str>,
    pub names_import: bool,
    /// Names `code` or `compile`, so that text we cannot see may change any variable in reach.
    pub makes_code: bool,
    /// Some import is left to run time.
    imports_unseen_files: bool,
    /// The words of all string literals, which may become code.
    quoted_words: HashSet<&'a str>,
    /// Those of them that follow a `*`.
    quoted_globals: HashSet<&'a str>,
}

impl<'a> Survey<'a> {
    pub fn of(modules: &'a Modules) -> Self {
        let mut program = Self::default();
        let mut strings = Vec::new();
        for (file, body) in modules.files() {
            body.for_each_body(&mut |body| program.add(body, modules, file, &mut strings));
        }
        if program.makes_code {
            let words = |text: &'a str| text.split(|character| !enigma_syntax::is_name_character(character));
            let after_stars = strings.iter().flat_map(|text| text.split('*').skip(1));
            program.quoted_globals = after_stars.filter_map(|rest| words(rest.trim_start()).next()).collect();
            program.quoted_words = strings.into_iter().flat_map(words).collect();
        }
        program
    }

    fn add(&mut self, body: &'a Body, modules: &Modules, file: FileId, strings: &mut Vec<&'a str>) {
        self.declared.extend(body.parameters.iter().map(|name| &*name.text));
        for command in &body.commands {
            for (name, reach) in command.assignments() {
                self.declared.insert(&name.text);
                self.assigned.insert(&name.text);
                if reach == Reach::Global {
                    self.globals.insert(&name.text);
                }
            }
            for object in command.mentions() {
                match object {
                    Object::String(text, _) => strings.push(text),
                    Object::Name(name) if matches!(&*name.text, "code" | "compile") => self.makes_code = true,
                    Object::Name(name) if &*name.text == "import" => {
                        self.names_import = true;
                        self.imports_unseen_files |=
                            literal_path(command).and_then(|path| modules.imported(file, path)).is_none();
                    }
                    _ => {}
                }
            }
        }
    }

    /// Whether all the code that will ever run is in view.
    pub fn is_closed(&self) -> bool {
        !self.makes_code && !self.imports_unseen_files
    }

    pub fn quotes(&self, name: &str) -> bool {
        self.quoted_words.contains(name)
    }

    pub fn quotes_as_global(&self, name: &str) -> bool {
        self.quoted_globals.contains(name)
    }
}

/// The path of `"path" ! import`, if that is the only call of the command.
fn literal_path(command: &Command) -> Option<&str> {
    let calls = command.steps.iter().filter(|step| matches!(step, Step::Call(_))).count();
    match command.objects.as_slice() {
        [Object::String(path, _)] if calls == 1 => Some(path),
        _ => None,
    }
}
