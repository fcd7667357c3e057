//! Early exits whose target is found while the program runs. The compiler makes jumps of all the others.
//!
//! A *target* is a call or a step that an exit may end. It is a [`Scope`] with the two variables of [`Exit::TARGET`]. An exit is a
//! function that holds its target, and travels there as a fault that nothing else handles.

use std::any::Any;
use std::rc::Rc;

use enigma_core::{Fault, Outcome, fail};

use crate::catalog::{Builtin, Id};
use crate::code::{Body, Code, Function};
use crate::scope::{CompiledNames, Scope};
use crate::value::{Repr, Value};

pub struct Exit(&'static Builtin);

impl Exit {
    /// The first is what the target yields, and the second exists once it is over.
    pub const TARGET: &CompiledNames = &CompiledNames { file: "", is_global: false, variables: &["result", "is-over"] };
    pub const RESULT: usize = 0;
    const IS_OVER: usize = 1;

    /// `leave`, `break` or `continue`, tied to `target`.
    pub fn function(builtin: &'static Builtin, target: &Rc<Scope>) -> Value {
        Code::made(Rc::new(Self(builtin)), [target.captured()], None)
    }

    /// Ends `target`, which has run with this outcome. It gives nothing if that was an exit to it.
    pub fn arrive<T>(target: &Rc<Scope>, outcome: Outcome<T>) -> Outcome<Option<T>> {
        target.variables[Self::IS_OVER].set(Value::NONE);
        match outcome.map_err(Fault::into_report) {
            Ok(result) => Ok(Some(result)),
            Err(report) if report.jump == Some(Rc::as_ptr(target).addr()) => Ok(None),
            Err(report) => Err(report.raise()),
        }
    }

    /// A handle to what the exit that has ended `target` yields, unless that is the call's own `return`.
    pub fn take_result(target: &Scope) -> Option<Value> {
        Some(target.variables[Self::RESULT].replace(Value::UNBOUND)).filter(|it| !matches!(it.repr(), Repr::Unbound))
    }

    /// [`Self::arrive`], after a call whose fault was held back.
    pub fn resume(target: &Rc<Scope>, has_failed: bool) -> Outcome {
        Self::arrive(target, if has_failed { Err(Fault::again()) } else { Ok(()) }).map(drop)
    }
}

impl Function for Exit {
    fn text(&self) -> &[u8] {
        self.0.name.as_bytes()
    }

    fn call(&self, code: &Code, arguments: &mut [Value]) -> Outcome<Value> {
        let (Builtin { id, name, arity, .. }, target) = (self.0, code.scope(0));
        if !arity.allows(arguments.len()) {
            fail!("{name}: {}", self.0.miscount_message(arguments.len()));
        }
        if target.find(Self::IS_OVER).is_some() {
            fail!("{name}: the {} that it would end is already over", if *id == Id::Break { "loop" } else { "call" });
        }
        let result = match (id, arguments) {
            (Id::Leave, []) => None,
            (Id::Leave, several) => Some(Value::together(several)),
            (Id::Continue, _) => Some(Value::bool(true)),
            _ => Some(Value::NONE),
        };
        result.into_iter().for_each(|result| target.variables[Self::RESULT].set(result));
        Err(Fault::jump(Rc::as_ptr(&target).addr(), "an exit cannot reach its target from here"))
    }
}

impl Value {
    /// Whether this is code with a text of its own. An exit counts as a built-in.
    pub fn is_written_code(&self) -> bool {
        let Repr::Code(code) = self.repr() else { return false };
        !matches!(&code.body, Body::Made(function) if (&**function as &dyn Any).is::<Exit>())
    }
}
