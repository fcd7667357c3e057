//! The stack of calls, and what `trace` and `debug` show of it.

use enigma_core::{Outcome, stream};

use super::{Code, Global, Model};
use crate::library::Builtin;
use crate::value::Value;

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

impl Model {
    #[inline(always)]
    pub(crate) fn in_frame<T>(&mut self, frame: Frame, call: impl FnOnce(&mut Self) -> T) -> T {
        self.calls.stack.push(frame);
        let result = call(self);
        self.calls.stack.pop();
        result
    }

    #[cold]
    pub(super) fn call_and_show(&mut self, function: Global, code: &Code, arguments: &[Value]) -> Outcome<Value> {
        let (indent, kind) = (" ".repeat(self.calls.stack.len()), self.symbol(function).kind().name());
        let show = |event: &str, value: &Value, model: &Self| {
            let start = format!("{indent}{kind} {} {event} ", model.label(function));
            stream::stderr().write(&[start.as_bytes(), &value.quoted(model), b"\n"].concat())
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
}
