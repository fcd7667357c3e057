//! `import`: finds a file among those that the program already has, or else reads it.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use enigma_core::{Fault, Outcome, encoding, fail, location, stack};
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
    /// The name of each file that has been met, by its real path.
    static NAMES: ManuallyDrop<RefCell<BTreeMap<PathBuf, String>>> = const { ManuallyDrop::new(RefCell::new(BTreeMap::new())) };
    /// The name that a path has led to in a file, so that an import in a loop need not ask the disk each time.
    static MEANINGS: ManuallyDrop<RefCell<BTreeMap<(String, String), String>>> =
        const { ManuallyDrop::new(RefCell::new(BTreeMap::new())) };
}

pub fn preload(name: &Rc<str>, function: Function) {
    PRELOADED.with(|preloaded| preloaded.borrow_mut().insert(name.clone(), Rc::new(function)));
}

pub fn import(path: &Value, caller: Caller) -> Outcome<Value> {
    let path = operand::string(&path.peek())?;
    let importer = caller.map_or("", |scope| scope.names.file());
    let spelling = (importer.to_owned(), String::from_utf8_lossy(&path.to_bytes()).into_owned());
    if let Some(outcome) = MEANINGS.with(|meanings| earlier_import(meanings.borrow().get(&spelling)?)) {
        return outcome;
    }
    if NAMES.with(|names| names.borrow().is_empty()) {
        Module::names().iter().for_each(|name| introduce(name));
    }
    for candidate in enigma_syntax::import_candidates(&spelling.1) {
        let (name, place) = identify(importer, &candidate);
        MEANINGS.with(|meanings| meanings.borrow_mut().insert(spelling.clone(), name.clone()));
        if let Some(outcome) = earlier_import(&name) {
            return outcome;
        }
        if let Some(module) = Module::compiled(&name) {
            return module.import();
        }
        if let Some(function) = PRELOADED.with(|preloaded| preloaded.borrow().get(&*name).cloned()) {
            return import_once(&name, || run(&function));
        }
        if let Some(place) = place {
            return import_once(&name, || run(&load(&name, &place)?));
        }
    }
    fail!("cannot find the file {} in {}", path.excerpt(), location::home_of(&place_of(importer)).join("").display())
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

/// Has every path that leads to the file of this name give that name.
pub fn introduce(name: &str) {
    if let Some(real) = location::real(&place_of(name)) {
        NAMES.with(|names| names.borrow_mut().insert(real, name.into()));
    }
}

/// The name of the file that `path` means in the file `importer`, and its place if it is on the disk.
pub fn identify(importer: &str, path: &str) -> (String, Option<PathBuf>) {
    let (program, path) = (location::program(), Path::new(path));
    let spelt = match path.strip_prefix(location::home_of(&program)) {
        Ok(within) if path.is_absolute() => location::spelt_name("", within),
        _ => location::spelt_name(importer, path),
    };
    let mut places = location::places(location::real, &place_of(importer), path).into_iter();
    let Some(place) = places.find(|place| place.exists() && !place.is_dir()) else { return (spelt, None) };
    let name = NAMES.with(|names| {
        let mut names = names.borrow_mut();
        let entry = names.entry(location::real(&place).unwrap_or_else(|| place.clone()));
        entry.or_insert_with(|| location::name(location::real, &program, spelt, &place)).clone()
    });
    (name, Some(place))
}

/// Where the file of this name is, or would be if it were not inside the executable.
fn place_of(name: &str) -> PathBuf {
    let program = location::program();
    location::find(&program, Path::new(name)).unwrap_or_else(|| location::directory_of(&program).join(name))
}
