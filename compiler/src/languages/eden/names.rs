//! The globals that a program names.

use std::collections::HashMap;

use enigma_eden::PREDEFINED_VARIABLES;
use enigma_eden::library::{Builtin, Needs, builtins};
use enigma_eden_syntax::Names;
use enigma_eden_syntax::tree::{Expression, ExpressionKind, GlobalId};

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
