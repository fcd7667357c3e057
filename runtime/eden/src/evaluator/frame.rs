//! The locals of one call in the evaluator, and the places that its assignments reach.

use std::cell::RefCell;
use std::rc::Rc;

use enigma_core::Outcome;
use enigma_eden_syntax::tree::{Local, Name, Place, Root};

use crate::model::{Global, Model};
use crate::value::{Change, Pointer, Shared, Value, missing_argument, position};

/// What the definitions in one top-level statement keep of it.
pub struct Context {
    pub file: Rc<str>,
    pub frozen: RefCell<Vec<Value>>,
}

pub struct Frame<'a> {
    pub model: &'a mut Model,
    pub context: &'a Rc<Context>,
    /// `$`, and then each `auto`.
    slots: Vec<Slot>,
}

enum Slot {
    Plain(Value),
    /// A local moves here when its address is first taken.
    Shared(Shared),
}

/// A place, with its indexes computed.
pub struct Target {
    start: Start,
    path: Vec<i32>,
}

enum Start {
    Slot(usize),
    Global(Global),
    Pointer(Pointer),
}

impl<'a> Frame<'a> {
    pub fn top_level(context: &'a Rc<Context>, model: &'a mut Model) -> Self {
        Self { model, context, slots: Vec::new() }
    }

    pub fn of_call(arguments: &[Value], autos: usize, context: &'a Rc<Context>, model: &'a mut Model) -> Self {
        let values = [Value::from_items(arguments.into())].into_iter().chain((0..autos).map(|_| Value::UNDEFINED));
        Self { model, context, slots: values.map(Slot::Plain).collect() }
    }

    fn slot(&self, index: usize) -> Value {
        match &self.slots[index] {
            Slot::Plain(value) => value.clone(),
            Slot::Shared(shared) => shared.get(),
        }
    }

    pub fn read(&mut self, root: &Root) -> Outcome<Value> {
        match root {
            Root::Local(Local::Auto(index)) => Ok(self.slot(index + 1)),
            Root::Local(Local::Parameter(number)) => self.model.argument(&self.slot(0), *number),
            Root::Local(Local::Arguments) => Ok(self.slot(0)),
            Root::Global(Name::Written(global)) => self.model.get((*global).into()),
            Root::Global(Name::Computed(name)) => self.evaluate(name).and_then(|name| self.model.get_named(&name)),
            Root::Pointee(pointer) => self.evaluate(pointer).and_then(|pointer| self.model.dereference(&pointer)),
        }
    }

    /// The global that `name` stands for, stale or not.
    pub fn global(&mut self, name: &Name) -> Outcome<Global> {
        match name {
            Name::Written(global) => Ok((*global).into()),
            Name::Computed(name) => self.evaluate(name).and_then(|name| self.model.named(&name)),
        }
    }

    pub fn root_target(&mut self, root: &Root) -> Outcome<Target> {
        let mut path = Vec::new();
        let start = match root {
            Root::Local(Local::Auto(index)) => Start::Slot(index + 1),
            Root::Local(Local::Arguments) => Start::Slot(0),
            &Root::Local(Local::Parameter(number)) => {
                self.slot(0).element(number).ok_or_else(|| missing_argument(number))?;
                path.push(number);
                Start::Slot(0)
            }
            Root::Global(name) => Start::Global(self.global(name).and_then(|global| self.model.refresh(global))?),
            Root::Pointee(pointer) => {
                let pointer = self.evaluate(pointer)?;
                Start::Pointer(self.model.pointee(&pointer)?.clone())
            }
        };
        Ok(Target { start, path })
    }

    pub fn target(&mut self, place: &Place) -> Outcome<Target> {
        let mut target = self.root_target(&place.root)?;
        for index in &place.indexes {
            target.path.push(position(self.evaluate(index)?)?);
        }
        Ok(target)
    }

    /// Fails unless `target` is there.
    pub fn find(&self, target: &Target) -> Outcome {
        let whole = match &target.start {
            Start::Slot(index) => self.slot(*index),
            Start::Global(global) => self.model.symbol(*global).value.clone(),
            Start::Pointer(pointer) => self.model.peek(pointer)?,
        };
        whole.find(&target.path).map(drop)
    }

    pub fn edit(&mut self, Target { start, path }: Target, change: Change) -> Outcome<Value> {
        match start {
            Start::Slot(index) => match &mut self.slots[index] {
                Slot::Plain(value) => value.edit(&path, change),
                Slot::Shared(shared) => shared.edit(&path, change),
            },
            Start::Global(global) => self.model.edit(global, &path, change),
            Start::Pointer(pointer) => self.model.edit_through(&pointer, &path, change),
        }
    }

    pub fn address(&mut self, Target { start, path }: Target) -> Outcome<Value> {
        let start = match start {
            Start::Slot(index) => self.share(index),
            Start::Global(global) => self.model.pointer_to(global),
            Start::Pointer(pointer) => pointer,
        };
        self.model.address(start, &path)
    }

    fn share(&mut self, index: usize) -> Pointer {
        match &mut self.slots[index] {
            Slot::Shared(shared) => shared.pointer(),
            Slot::Plain(value) => {
                let shared = Shared::new(value.take());
                let pointer = shared.pointer();
                self.slots[index] = Slot::Shared(shared);
                pointer
            }
        }
    }
}
