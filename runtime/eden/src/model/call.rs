//! Calls function values, and keeps the stack of calls for `trace` and `debug`.

use enigma_core::{Fault, Outcome, fail, stack, stream};

use super::{Code, Global, Meaning, Model};
use crate::library::Builtin;
use crate::value::{Floats, Value, View};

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

/// A call that has not returned.
#[derive(Clone, Copy)]
pub enum Frame {
    Defined(Global),
    Builtin(&'static Builtin),
}

#[derive(Default)]
pub struct Calls {
    /// The outermost comes first. A program that cannot ask for it leaves out its direct calls.
    pub stack: Vec<Frame>,
    /// Whether `debug` has asked to see calls, and executed texts.
    pub are_shown: bool,
    pub are_texts_shown: bool,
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

    #[inline(always)]
    pub(crate) fn in_frame<T>(&mut self, frame: Frame, call: impl FnOnce(&mut Self) -> T) -> T {
        self.calls.stack.push(frame);
        let result = call(self);
        self.calls.stack.pop();
        result
    }

    #[cold]
    fn call_and_show(&mut self, function: Global, code: &Code, arguments: &[Value]) -> Outcome<Value> {
        let (indent, kind) = (" ".repeat(self.calls.stack.len()), self.symbol(function).kind().name());
        let show = |event: &str, value: &Value, model: &Self| {
            let mut line = format!("{indent}{kind} {} {event} ", model.label(function)).into_bytes();
            value.show_quoted(Floats::Shortest, model, &mut line);
            line.push(b'\n');
            stream::stderr().write(&line)
        };
        show("starting: args", &Value::from_items(arguments.into()), self)?;
        let result = code.run(arguments, self)?;
        show("ending: return", &result, self).map(|()| result)
    }

    pub(crate) fn name_of_frame(&self, frame: Frame) -> &[u8] {
        match frame {
            Frame::Defined(function) => self.name(function),
            Frame::Builtin(builtin) => builtin.name().as_bytes(),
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
