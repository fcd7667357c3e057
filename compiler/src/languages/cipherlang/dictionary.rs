//! The dictionary of methods: where it lies, what a method may be called, and the gathering of those that a script needs.

use std::collections::HashMap;
use std::path::PathBuf;

use enigma_core::diagnostic::{Diagnostic, Span};
use enigma_core::limits::NESTING;

use super::parser::parse;
use super::transforms::built_in_names;
use super::tree::Script;
use crate::source::{FileId, Sources};
use crate::spelling::suggestion;

/// `~/.ciplang/methods`. The error is the cause.
pub fn directory() -> Result<PathBuf, String> {
    let home = std::env::home_dir().and_then(|home| std::path::absolute(home).ok());
    Ok(home.ok_or("there is no home directory to hold the dictionary; set HOME")?.join(".ciplang").join("methods"))
}

/// The file of the method `name`. No name that is accepted can lead out of the dictionary.
pub fn path(name: &str) -> Result<PathBuf, String> {
    if name.is_empty() || !name.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-')) {
        return Err("a method's name is made of ASCII letters, digits, `_` and `-`".into());
    }
    Ok(directory()?.join(format!("{name}.cpl")))
}

/// A script, and each method that it applies directly or through others.
pub(super) struct Linked {
    pub main: Script,
    pub methods: Vec<Method>,
}

pub(super) struct Method {
    pub name: String,
    pub file: FileId,
    pub script: Script,
}

/// Parses the main file and the methods that it needs, and reports all their errors.
pub(super) fn link(sources: &mut Sources) -> Linked {
    let mut linker = Linker { sources, methods: Vec::new(), found: HashMap::new(), chain: Vec::new() };
    Linked { main: linker.script(FileId::MAIN), methods: linker.methods }
}

struct Linker<'a> {
    sources: &'a mut Sources,
    methods: Vec<Method>,
    /// For each name that was looked up, why it is no method, if it is none.
    found: HashMap<String, Result<(), String>>,
    /// The methods being read, each applied by the one before.
    chain: Vec<String>,
}

impl Linker<'_> {
    fn script(&mut self, file: FileId) -> Script {
        let (script, mut errors) = parse(&self.sources.file(file).text);
        errors.extend(script.applied_methods().filter_map(|(name, span)| self.require(name, span).err()));
        self.sources.report(file, errors);
        script
    }

    fn require(&mut self, name: &str, span: Span) -> Result<(), Diagnostic> {
        if !self.found.contains_key(name) {
            if self.chain.len() >= NESTING {
                return Err(Diagnostic::error(span, format!("methods apply one another more than {NESTING} deep")));
            }
            let file = path(name).and_then(|path| {
                let file = self.sources.load_as_written(&path);
                file.map_err(|cause| format!("cannot read ~/.ciplang/methods/{name}.cpl: {cause}"))
            });
            self.found.insert(name.into(), file.clone().map(drop));
            match file {
                // The main file lies in the dictionary, so the chain started with this method.
                Ok(FileId::MAIN) => self.chain.insert(0, name.into()),
                Ok(file) => self.add_method(name, file),
                Err(_) => {}
            }
        }
        if let Some(start) = self.chain.iter().position(|outer| outer == name) {
            let cycle = [&self.chain[start..], &[name.into()]].concat().join(" -> ");
            return Err(Diagnostic::error(span, format!("the method `{name}` applies itself, so it could never end"))
                .with_hint(cycle));
        }
        self.found[name].clone().map_err(|cause| {
            let hint = suggestion(name, built_in_names()).unwrap_or(cause);
            Diagnostic::error(span, format!("`{name}` is neither a built-in transform nor an installed method"))
                .with_hint(hint)
        })
    }

    fn add_method(&mut self, name: &str, file: FileId) {
        self.chain.push(name.into());
        let script = self.script(file);
        self.chain.pop();
        self.methods.push(Method { name: name.into(), file, script });
    }
}
