//! Functions as values, and calls whose target is known only at run time.

use std::any::Any;
use std::rc::Rc;

use enigma_core::cycles::{Mark, Node, Tracer};
use enigma_core::fault::Line;
use enigma_core::{Fault, Outcome, Traced, stack};

use crate::item::View;
use crate::{Item, Scope, Value, Variables};

/// How many arguments a function takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arity {
    pub least: usize,
    pub most: usize,
}

impl Arity {
    /// What is wrong with giving `function` so many arguments, if anything.
    #[inline]
    pub fn complaint(self, function: &str, given: usize) -> Option<String> {
        (given < self.least || given > self.most).then(|| self.mismatch(function, given))
    }

    #[cold]
    fn mismatch(self, function: &str, given: usize) -> String {
        let wanted = match (self.least, self.most) {
            (0, 0) => "no arguments".into(),
            (1, 1) => "1 argument".into(),
            (0, 1) => "at most 1 argument".into(),
            (least, most) if least == most => format!("{most} arguments"),
            (least, most) => format!("{least} to {most} arguments"),
        };
        format!("`{function}` takes {wanted}, but was given {given}")
    }
}

/// Runs a function on one value for each of its parameters.
type Entry = fn(&Function, &[Value]) -> Outcome<Value>;

/// What all the closures of one `func` have in common.
pub struct Definition {
    pub name: &'static str,
    pub arity: Arity,
    /// Absent if the compiler knows the target of every call that can reach the function.
    pub entry: Option<Entry>,
}

/// A `func` runs once in each entry into its block, so its definition and that scope identify it.
#[derive(Clone)]
pub struct Function(Rc<Closure>);

struct Closure {
    definition: &'static Definition,
    scope: Option<Rc<dyn Node>>,
    mark: Mark,
}

impl Function {
    /// A function of the outermost scope.
    pub fn new(definition: &'static Definition) -> Self {
        Self(Rc::new(Closure { definition, scope: None, mark: Mark::default() }))
    }

    #[inline]
    pub fn closure<V: Variables>(definition: &'static Definition, scope: &Scope<V>) -> Self {
        Self(Rc::new(Closure { definition, scope: Some(scope.0.clone()), mark: Mark::default() }))
    }

    /// The scope that [`Self::closure`] was given.
    #[inline]
    pub fn scope<V: Variables>(&self) -> Scope<V> {
        let frame = self.0.scope.clone().and_then(|scope| (scope as Rc<dyn Any>).downcast().ok());
        Scope(frame.expect("a definition has one type of scope"))
    }

    pub(crate) fn name(&self) -> &'static str {
        self.0.definition.name
    }
}

/// Calls `callee`, the value of the variable `name`.
#[inline(never)]
pub fn call(callee: &Value, name: &str, arguments: &[Value], line: Line) -> Outcome<Value> {
    let View::Func(function) = callee.view() else { return Err(not_callable(callee, name)).at(line) };
    let definition = function.0.definition;
    let entry = definition.entry.expect("a function in a `Value` has an entry");
    let outcome = match arguments.len() == definition.arity.most {
        true => entry(function, arguments),
        false => entry(function, &padded(definition, arguments).at(line)?),
    };
    outcome.called(definition.name, line)
}

fn padded(definition: &Definition, arguments: &[Value]) -> Outcome<Vec<Value>> {
    if let Some(complaint) = definition.arity.complaint(definition.name, arguments.len()) {
        return Err(Fault::new(complaint));
    }
    Ok(arguments.iter().cloned().chain(std::iter::repeat(Value::NOTHING)).take(definition.arity.most).collect())
}

#[cold]
fn not_callable(callee: &Value, name: &str) -> Fault {
    Fault::new(format!("`{name}` cannot be called: it is {}", callee.view().describe()))
}

impl Default for Function {
    fn default() -> Self {
        Self::new(&Definition { name: "", arity: Arity { least: 0, most: 0 }, entry: None })
    }
}

impl PartialEq for Function {
    fn eq(&self, other: &Self) -> bool {
        let scope = |function: &Self| function.0.scope.as_ref().map(|scope| Rc::as_ptr(scope).cast::<()>());
        std::ptr::eq(self.0.definition, other.0.definition) && scope(self) == scope(other)
    }
}

impl Item for Function {
    const CAN_CYCLE: bool = true;

    #[inline(always)]
    fn view(&self) -> View<'_> {
        View::Func(self)
    }

    fn node(&self) -> Option<Rc<dyn Node>> {
        self.may_lead_on().then(|| self.0.clone() as _)
    }

    #[inline]
    fn may_lead_on(&self) -> bool {
        self.0.scope.is_some()
    }
}

impl Node for Closure {
    fn mark(&self) -> &Mark {
        &self.mark
    }

    fn trace(&self, tracer: &mut Tracer) {
        tracer.follow(self.scope.clone());
    }
}

impl Drop for Closure {
    fn drop(&mut self) {
        stack::with_room(|| self.scope = None);
    }
}
