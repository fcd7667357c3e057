//! The interactive prompt. Its entries share one set of variables, as the commands of a file do.
//!
//! A scope cannot grow, so those variables are globals, under names that only text typed at the prompt looks for.

use std::cell::Cell;
use std::rc::Rc;

use enigma_core::Outcome;
use enigma_runtime::Value;
use enigma_runtime::catalog::{self, Predefined};
use enigma_runtime::globals::Global;
use enigma_runtime::scope::{CompiledNames, Scope};
use enigma_syntax::tree::Body;

use crate::source::Source;
use crate::{File, lower};

/// No name can hold this.
const MARK: &str = "=";

static ROOT: CompiledNames = CompiledNames { file: "", is_global: false, variables: &[MARK] };

/// Whether this is the scope around every entry.
pub(crate) fn is_root(scope: &Scope) -> bool {
    scope.names.position(MARK).is_some()
}

pub(crate) fn variable(name: &str) -> Global {
    Global::named(&[MARK, name].concat())
}

pub struct Prompt {
    root: Rc<Scope>,
    temp: Cell<Value>,
}

impl Default for Prompt {
    fn default() -> Self {
        crate::install();
        Self { root: Scope::compiled(&ROOT, None), temp: Cell::default() }
    }
}

impl Prompt {
    /// Runs `body`, which was parsed from `entry`, and gives a copy of what its last command ends with.
    pub fn evaluate(&self, entry: File, body: &Body) -> Outcome<Value> {
        let function = lower::entry(&Source::of_file(entry.name, entry.text), body, &self.root)?;
        Ok(function.run_as_entry(&self.root, &self.temp)?.copy())
    }

    /// Every name that means something now, in order.
    pub fn names(&self) -> Vec<String> {
        let variables = Global::existing();
        let variables = variables.iter().map(|name| name.trim_start_matches(MARK));
        let given = catalog::ALL.iter().map(|builtin| builtin.name).chain(Predefined::ALL.map(|(_, name, _)| name));
        let mut names: Vec<String> =
            variables.chain(given).chain(["args", "return", "temp"]).map(String::from).collect();
        names.sort();
        names.dedup();
        names
    }
}
