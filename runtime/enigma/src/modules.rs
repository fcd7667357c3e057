//! Runs each imported file once, whether it was compiled into the executable or is loaded by the evaluator.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::mem::ManuallyDrop;

use enigma_core::{Fault, Outcome};

use crate::value::Value;

/// A file that was compiled into the executable.
pub struct Module {
    /// Its path from the main file's directory.
    pub name: &'static str,
    /// Runs it, and gives a copy of its `return`.
    pub run: fn() -> Outcome<Value>,
}

thread_local! {
    /// The result of each file that was imported, or `None` while it runs.
    static IMPORTED: ManuallyDrop<RefCell<BTreeMap<String, Option<Value>>>> =
        const { ManuallyDrop::new(RefCell::new(BTreeMap::new())) };
    static COMPILED: Cell<&'static [&'static Module]> = const { Cell::new(&[]) };
}

impl Module {
    /// Lets computed imports find the compiled files, and records that the main file is running.
    pub fn declare(main: &str, compiled: &'static [&'static Self]) {
        COMPILED.set(compiled);
        IMPORTED.with(|imported| imported.borrow_mut().insert(main.into(), None));
    }

    pub fn compiled(name: &str) -> Option<&'static Self> {
        COMPILED.get().iter().copied().find(|module| module.name == name)
    }

    /// The names of the compiled files, and of all others that have run.
    pub fn names() -> Vec<String> {
        let compiled = COMPILED.get().iter().map(|module| module.name.into());
        IMPORTED.with(|imported| imported.borrow().keys().cloned().chain(compiled).collect())
    }

    pub fn import(&self) -> Outcome<Value> {
        import_once(self.name, self.run)
    }
}

/// Gives what `run` gave the first time that the file `name` was imported. A file that failed may be imported again.
pub fn import_once(name: &str, run: impl FnOnce() -> Outcome<Value>) -> Outcome<Value> {
    if let Some(outcome) = earlier_import(name) {
        return outcome.map_err(|fault| fault.about("import"));
    }
    IMPORTED.with(|imported| imported.borrow_mut().insert(name.into(), None));
    let outcome = run();
    IMPORTED.with(|imported| match &outcome {
        Ok(result) => imported.borrow_mut().insert(name.into(), Some(result.clone())),
        Err(_) => imported.borrow_mut().remove(name),
    });
    outcome
}

/// What importing the file `name` gives, if it has run or is still running. A fault does not name `import` yet.
pub fn earlier_import(name: &str) -> Option<Outcome<Value>> {
    let state = IMPORTED.with(|imported| imported.borrow().get(name).cloned())?;
    Some(state.ok_or_else(|| Fault::new(cycle_cause(name))))
}

fn cycle_cause(name: &str) -> String {
    format!("\"{name}\" is still running, so the imports form a cycle")
}

pub fn cycle_message(name: &str) -> String {
    format!("import: {}", cycle_cause(name))
}
