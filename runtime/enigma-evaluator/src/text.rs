//! Functions made from text: `code`, `compile`, and `add` on code.

use std::any::Any;
use std::cell::OnceCell;
use std::rc::Rc;

use enigma_core::{Fault, Outcome, encoding, fail};
use enigma_runtime::Value;
use enigma_runtime::builtins::operand::expected;
use enigma_runtime::call::Caller;
use enigma_runtime::code::{self, Body, Code};
use enigma_runtime::scope::Scope;
use enigma_runtime::value::Repr;
use enigma_syntax::tree::Reach;

use crate::function::Function;
use crate::lower;
use crate::source::Source;
use crate::survey::Survey;

/// How many scopes may lie around a text. Only code that is made by code, again and again, comes near it.
const LIMIT_SURROUNDINGS: usize = 2048;

/// Each belongs to one code value and its copies, so its surroundings never change.
struct Text {
    bytes: Vec<u8>,
    lowered: OnceCell<Function>,
}

impl Text {
    fn value(bytes: Vec<u8>, surroundings: Caller) -> Value {
        Code::made(Rc::new(Self { bytes, lowered: OnceCell::new() }), [], surroundings)
    }

    #[inline(never)]
    fn lowered(&self, surroundings: Option<&Scope>) -> Outcome<&Function> {
        if let Some(function) = self.lowered.get() {
            return Ok(function);
        }
        if std::iter::successors(surroundings, |scope| scope.parent.as_deref()).count() > LIMIT_SURROUNDINGS {
            fail!("code made by code is nested more than {LIMIT_SURROUNDINGS} deep; is the recursion endless?");
        }
        let text = encoding::decode(&self.bytes).map_err(|cause| Fault::new(format!("cannot run code: {cause}")))?;
        let source = Source::made_in(surroundings.map_or("", |scope| scope.names.file()), text);
        let reach =
            if surroundings.is_some_and(|scope| scope.names.is_global()) { Reach::Global } else { Reach::Local };
        let body = enigma_syntax::parse_within(&source.text, reach).map_err(|errors| source.syntax_fault(&errors))?;
        let function = lower::function(&source, &body, &Survey::Open, surroundings)?;
        Ok(self.lowered.get_or_init(|| function))
    }
}

impl code::Function for Text {
    fn text(&self) -> &[u8] {
        &self.bytes
    }

    fn call(&self, code: &Code, arguments: &mut [Value]) -> Outcome<Value> {
        self.lowered(code.surroundings.as_deref())?.run(code.surroundings.as_ref(), arguments)
    }
}

/// A function stays as it is. Any other object gives its text.
pub fn code(handle: &Value, caller: Caller) -> Value {
    let value = handle.peek().unwrapped();
    match value.repr() {
        Repr::Code(_) | Repr::Builtin(_) => value,
        _ => Text::value(value.to_bytes(), caller),
    }
}

pub fn compile(handle: &Value, caller: Caller) -> Outcome<Value> {
    if !matches!(handle.peek().unwrapped().type_name(), "string" | "code") {
        return Err(expected("a string or code", handle));
    }
    let value = code(handle, caller);
    if let Repr::Code(code) = value.repr()
        && let Body::Made(function) = &code.body
        && let Some(text) = (&**function as &dyn Any).downcast_ref::<Text>()
    {
        text.lowered(code.surroundings.as_deref())?;
    }
    Ok(value)
}

/// The result keeps the surroundings of the first part.
pub fn join(parts: &[Value]) -> Value {
    let surroundings = match parts.first().map(Value::repr) {
        Some(Repr::Code(first)) => first.surroundings.as_ref(),
        _ => None,
    };
    let mut bytes = Vec::new();
    parts.iter().for_each(|part| part.write_text(&mut bytes));
    Text::value(bytes, surroundings)
}
