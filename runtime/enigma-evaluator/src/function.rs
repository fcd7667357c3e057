//! Lowered bodies that have a scope of their own, and the life of that scope.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use enigma_core::diagnostic::Span;
use enigma_core::{Outcome, interrupt, stack};
use enigma_runtime::Value;
use enigma_runtime::code::{self, Code};
use enigma_runtime::scope::{MadeNames, Names, Scope};
use enigma_runtime::value::Repr;

use crate::execute::{Frame, inspect};
use crate::source::Source;
use crate::step::{Block, Lifetime, Slot};

/// How deeply calls may nest. Their scopes lie on the heap, which the stack guard alone would not keep in bounds.
const LIMIT_DEPTH: u32 = 6_000_000;

/// How many scopes a function keeps for its next calls.
const SPARE_SCOPES: usize = 64;

thread_local! {
    static DEPTH: Cell<u32> = const { Cell::new(0) };
}

pub struct Function {
    block: Block,
    names: Rc<MadeNames>,
    short_lived: Box<[(Slot, Lifetime)]>,
    source: Rc<Source>,
    span: Span,
    /// They have no parent, and all their slots are unbound.
    spare_scopes: RefCell<Vec<Rc<Scope>>>,
}

impl Function {
    pub fn new(
        block: Block,
        names: MadeNames,
        short_lived: Box<[(Slot, Lifetime)]>,
        source: Rc<Source>,
        span: Span,
    ) -> Self {
        Self { block, names: Rc::new(names), short_lived, source, span, spare_scopes: RefCell::default() }
    }

    pub fn closure(self: &Rc<Self>, surroundings: &Rc<Scope>) -> Value {
        Code::made(self.clone(), [], Some(surroundings))
    }

    /// The arguments and the result are handles.
    #[inline(always)]
    pub fn run(&self, surroundings: Option<&Rc<Scope>>, arguments: &mut [Value]) -> Outcome<Value> {
        interrupt::check()?;
        let depth = DEPTH.get();
        if depth >= LIMIT_DEPTH {
            return Err(stack::too_deep());
        }
        let scope = self.open(surroundings, arguments);
        DEPTH.set(depth + 1);
        let outcome = Frame::new(&scope).run(&self.block);
        DEPTH.set(depth);
        self.close(scope);
        outcome
    }

    /// The main file's `args` is always a list, and its header takes the items one by one.
    pub fn run_as_main(&self, mut arguments: Value) -> Outcome {
        let scope = self.open(None, &mut []);
        let arguments_object = arguments.identify();
        if let Some(args) = self.block.args {
            scope.bind(args.0 as usize, &arguments_object);
        }
        let count = self.block.parameters.len();
        for (slot, handle) in self.block.parameters.iter().zip(arguments.spread(count, count).unwrap_or_default()) {
            scope.variables[slot.0 as usize].set(handle);
        }
        let outcome = Frame::new(&scope).run(&self.block);
        // The process ends now, so nothing is gained by freeing.
        std::mem::forget(scope);
        outcome.map(drop)
    }

    /// Runs an entry at the prompt, which starts with the `temp` that the one before it left.
    pub fn run_as_entry(&self, root: &Rc<Scope>, temp: &Cell<Value>) -> Outcome<Value> {
        let scope = self.open(Some(root), &mut []);
        let swap_temp = || scope.names.position("temp").inspect(|&position| scope.variables[position].swap(temp));
        swap_temp();
        let outcome = Frame::new(&scope).run(&self.block);
        swap_temp();
        outcome
    }

    #[inline(never)]
    fn open(&self, surroundings: Option<&Rc<Scope>>, arguments: &mut [Value]) -> Rc<Scope> {
        let spare = self.spare_scopes.borrow_mut().pop();
        let mut scope = spare.unwrap_or_else(|| Scope::new(Names::Made(self.names.clone()), None));
        if let Some(unshared) = Rc::get_mut(&mut scope) {
            unshared.parent = surroundings.cloned();
        }
        Frame::new(&scope).bind(&self.block, arguments);
        scope
    }

    #[inline(never)]
    fn close(&self, mut scope: Rc<Scope>) {
        if Rc::strong_count(&scope) > 1 && !is_held_only_by_itself(&scope) {
            self.free_what_no_closure_sees(&scope);
            if Rc::strong_count(&scope) > 1 {
                return;
            }
        }
        scope.variables.iter().for_each(|slot| slot.set(Value::UNBOUND));
        let Some(unshared) = Rc::get_mut(&mut scope) else { return };
        unshared.parent = None;
        let mut spare_scopes = self.spare_scopes.borrow_mut();
        if spare_scopes.len() < SPARE_SCOPES {
            spare_scopes.push(scope);
        }
    }

    /// A variable that exists must go on existing, so that an assignment to its name still stops there.
    #[inline(never)]
    fn free_what_no_closure_sees(&self, scope: &Scope) {
        if let Some(args) = self.block.args {
            scope.variables[args.0 as usize].set(Value::UNBOUND);
        }
        for &(slot, lifetime) in &self.short_lived {
            inspect(&scope.variables[slot.0 as usize], |handle| match handle.repr() {
                Repr::Unbound => {}
                Repr::Link(object) if object.owners() > 1 && lifetime == Lifetime::CallUnlessLinked => {}
                _ => *handle = Value::NONE,
            });
        }
    }
}

/// Whether all that holds a finished call's scope is closures in its own variables. That is the cycle that every local
/// function makes, and freeing it at once spares the memory that would wait for the collector.
fn is_held_only_by_itself(scope: &Rc<Scope>) -> bool {
    let is_own_closure = |value: &mut Value| match value.repr() {
        Repr::Code(code) => {
            Rc::strong_count(code) == 1 && code.surroundings.as_ref().is_some_and(|own| Rc::ptr_eq(own, scope))
        }
        _ => false,
    };
    let holds_own_closure = |slot: &&Cell<Value>| {
        inspect(slot, |handle| match handle.repr() {
            Repr::Link(object) if object.owners() > 1 => false,
            _ => handle.update(is_own_closure),
        })
    };
    scope.variables.iter().filter(holds_own_closure).count() + 1 == Rc::strong_count(scope)
}

impl code::Function for Function {
    fn text(&self) -> &[u8] {
        self.source.text[self.span.range()].as_bytes()
    }

    fn call(&self, code: &Code, arguments: &mut [Value]) -> Outcome<Value> {
        self.run(code.surroundings.as_ref(), arguments)
    }
}
