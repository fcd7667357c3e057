//! Calls function values.

use enigma_core::{Fault, Outcome, fail, stack};

use super::{Frame, Global, Meaning, Model};
use crate::value::{Value, View};

/// What stands before the parentheses of a call.
pub struct Callee {
    pub value: Value,
    /// The global that the value was read from.
    pub name: Option<Global>,
}

impl From<Value> for Callee {
    #[inline]
    fn from(value: Value) -> Self {
        Self { value, name: None }
    }
}

/// Why a name that the language's manual lists is not defined here, if this is one.
pub fn why_unavailable(name: &str) -> Option<&'static str> {
    match name {
        "tcl" => Some("belongs to the graphical tkeden, and is not part of terminal EDEN"),
        "installAOP" | "installeddi" | "installarca" | "installdenota" | "installedensl" | "installangel" => {
            Some("is part of ttyeden's library, which `--eden-library DIR` loads from your own copy")
        }
        _ => None,
    }
}

impl Model {
    pub(crate) fn callee(&mut self, global: Global) -> Outcome<Callee> {
        Ok(Callee { value: self.get(global)?, name: Some(global) })
    }

    pub(crate) fn call(&mut self, callee: &Callee, arguments: &[Value]) -> Outcome<Value> {
        match callee.value.view() {
            View::Function(function) => self.call_function(function, arguments),
            _ => Err(self.not_callable(callee)),
        }
    }

    pub(crate) fn call_function(&mut self, function: Global, arguments: &[Value]) -> Outcome<Value> {
        stack::check()?;
        match &self.symbol(function).meaning {
            Meaning::Function(definition) => {
                // The clone keeps the code alive if it redefines itself.
                let definition = definition.clone();
                self.in_frame(Frame::Defined(function), |model| match model.calls.are_shown {
                    true => model.call_and_show(function, &definition.code, arguments),
                    false => definition.code.run(arguments, model),
                })
            }
            Meaning::Predefined(builtin) => builtin.call(arguments, self),
            Meaning::Variable | Meaning::Formula(_) => fail!("`{}` is no longer a function", self.label(function)),
        }
    }

    #[cold]
    fn not_callable(&self, Callee { value, name }: &Callee) -> Fault {
        let Some(name) = name.map(|name| self.label(name)) else {
            return Fault::new(format!("only a function can be called, not {}", value.description()));
        };
        Fault::new(match value.is_undefined() {
            true => format!("`{name}` {}", why_unavailable(&name).unwrap_or("is called, but is not defined")),
            false => format!("`{name}` is {}, not a function", value.description()),
        })
    }
}
