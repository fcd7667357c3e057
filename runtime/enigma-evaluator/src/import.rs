//! `import`: finds a file among those that the program already has, or else reads it.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::mem::ManuallyDrop;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use enigma_core::{Fault, Outcome, encoding, fail, process, stack};
use enigma_runtime::Value;
use enigma_runtime::builtins::operand;
use enigma_runtime::call::Caller;
use enigma_runtime::modules::{Module, earlier_import, import_once};

use crate::function::Function;
use crate::lower;
use crate::source::parse_file;
use crate::survey::Survey;

thread_local! {
    /// The files that `--interpret` read before the run, as a build would have.
    static PRELOADED: ManuallyDrop<RefCell<BTreeMap<Rc<str>, Rc<Function>>>> =
        const { ManuallyDrop::new(RefCell::new(BTreeMap::new())) };
}

pub fn preload(name: &Rc<str>, function: Function) {
    PRELOADED.with(|preloaded| preloaded.borrow_mut().insert(name.clone(), Rc::new(function)));
}

pub fn import(path: &Value, caller: Caller) -> Outcome<Value> {
    let path = operand::string(&path.peek())?;
    let importer = caller.map_or("", |scope| scope.names.file());
    for name in names(importer, &String::from_utf8_lossy(&path.to_bytes())) {
        if let Some(outcome) = earlier_import(&name) {
            return outcome;
        }
        if let Some(module) = Module::compiled(&name) {
            return module.import();
        }
        if let Some(function) = PRELOADED.with(|preloaded| preloaded.borrow().get(&*name).cloned()) {
            return import_once(&name, || run(&function));
        }
        let file = process::program_directory().join(&name);
        if file.exists() && !file.is_dir() {
            return import_once(&name, || run(&load(&name, &file)?));
        }
    }
    let directory = process::program_directory().join(importer).with_file_name("");
    fail!("cannot find the file {} in {}", path.excerpt(), directory.display())
}

fn load(name: &str, file: &Path) -> Outcome<Function> {
    let text = encoding::read_source(file).map_err(|cause| Fault::new(format!("cannot read \"{name}\": {cause}")))?;
    let (source, body) = parse_file(name, &text)?;
    lower::function(&source, &body, &Survey::Open, None)
}

fn run(file: &Function) -> Outcome<Value> {
    stack::check()?;
    Ok(file.run(None, &mut [])?.copy())
}

/// The files that `path` may mean in the file `importer`, in the order to try them. Each is named by its path from the
/// main file's directory, so that two spellings are one file.
pub fn names(importer: &str, path: &str) -> Vec<String> {
    let directory = Path::new(importer).parent().unwrap_or(Path::new(""));
    let name = |candidate: String| {
        let name = without_dots(&directory.join(candidate));
        let within = name.is_absolute().then(|| name.strip_prefix(without_dots(&process::program_directory())).ok());
        within.flatten().unwrap_or(&name).to_string_lossy().into_owned()
    };
    enigma_syntax::import_candidates(path).map(name).collect()
}

fn without_dots(path: &Path) -> PathBuf {
    path.components().fold(PathBuf::new(), |mut plain, component| {
        match component {
            Component::CurDir => {}
            Component::ParentDir if plain.file_name().is_some() => drop(plain.pop()),
            other => plain.push(other),
        }
        plain
    })
}
