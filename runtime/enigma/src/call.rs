//! Calls of functions that are known only at run time.
//!
//! Arguments and results travel as *handles*. A handle is a [`Value`] that is either a link to an object, or the value of
//! an object that nothing else can reach, which so needs no identity yet. A function may take its arguments' handles.

use std::rc::Rc;

use enigma_core::{Outcome, fail};

use crate::catalog::Builtin;
use crate::globals::Global;
use crate::object::Object;
use crate::scope::Scope;
use crate::value::{List, Repr, Value};

/// The scope that a call is written in, which `code` and `import` need. Only programs that name those have one.
pub type Caller<'a> = Option<&'a Rc<Scope>>;

/// What compiled code wants of a handle: nothing, a copy of its value, or its object.
pub trait Received {
    fn of_handle(handle: Value) -> Self;
}

impl Received for () {
    fn of_handle(_: Value) {}
}

impl Received for Value {
    fn of_handle(handle: Value) -> Self {
        handle.into_copy()
    }
}

impl Received for Object {
    fn of_handle(handle: Value) -> Self {
        handle.into_object()
    }
}

// A program that makes code is mostly such calls, so no part of one is inlined.
impl Object {
    /// Calls the function that this holds now.
    #[inline(never)]
    pub fn call<R: Received>(&self, mut arguments: impl AsMut<[Value]>, caller: Caller) -> Outcome<R> {
        self.peek().call(arguments.as_mut(), caller).map(R::of_handle)
    }
}

impl Global {
    /// Calls the function that this variable holds, or `builtin` while it does not exist.
    #[inline(never)]
    pub fn call<R: Received>(
        self,
        builtin: &'static Builtin,
        mut arguments: impl AsMut<[Value]>,
        caller: Caller,
    ) -> Outcome<R> {
        let function = self.find().map_or(Value::builtin(builtin), |object| object.peek());
        function.call(arguments.as_mut(), caller).map(R::of_handle)
    }
}

impl Value {
    /// Calls this value, or the function that this handle stands for.
    #[inline]
    pub fn call(&self, arguments: &mut [Self], caller: Caller) -> Outcome<Self> {
        if let Repr::Code(code) = self.repr() { code.call(arguments) } else { self.call_other(arguments, caller) }
    }

    fn call_other(&self, arguments: &mut [Self], caller: Caller) -> Outcome<Self> {
        match self.repr() {
            Repr::Builtin(builtin) => builtin.call(arguments, caller),
            Repr::Link(object) => object.peek().call(arguments, caller),
            _ => match self.sole_item() {
                Some(item) => enigma_core::stack::with_room(|| item.call(arguments, caller)),
                None => fail!("{} is not a function", self.described()),
            },
        }
    }

    pub fn is_function(&self) -> bool {
        matches!(self.peek().repr(), Repr::Code(_) | Repr::Builtin(_))
    }

    /// A handle to the object that these are together: the only one, or a list of them.
    pub fn together(handles: &mut [Self]) -> Self {
        match handles {
            [only] => only.take(),
            _ => Self::linking(handles.iter_mut().map(Self::take)),
        }
    }

    /// Handles to the items of the list that this handle stands for, if it is one, up to `most` of them.
    ///
    /// Only the first `linked` are sure to be the items themselves. The rest may be copies.
    pub fn spread(&mut self, linked: usize, most: usize) -> Option<Vec<Self>> {
        self.with_items(linked, |list| (0..list.len().min(most)).map(|index| list.handle(index)).collect())
    }

    /// Reads the list that this handle stands for, if it is one, once handles to its first `linked` items are links.
    #[inline]
    fn with_items<T>(&mut self, linked: usize, read: impl FnOnce(List) -> T) -> Option<T> {
        let is_reachable = matches!(self.repr(), Repr::Link(object) if object.owners() > 1);
        self.update(|value| {
            if is_reachable && linked > 0 {
                value.identify_items(linked);
            }
            value.as_list().map(read)
        })
    }

    /// A handle to the number that this handle stands for: the object itself, or the item of a list of one.
    #[must_use]
    #[inline]
    pub fn into_sole_item(self) -> Self {
        if self.owns_memory() { self.into_item_of_lists() } else { self }
    }

    fn into_item_of_lists(mut self) -> Self {
        while self.update(|value| value.item_count() == Some(1)) {
            self = self.with_items(1, |list| list.handle(0)).unwrap_or_default();
        }
        self
    }
}

/// Binds what was sent to the names of a function.
pub struct Arguments;

impl Arguments {
    /// The object that `args` names. Handles in `sent` stay valid.
    pub fn all(sent: &mut [Value]) -> Object {
        match sent {
            [only] => only.identify(),
            _ => Object::new(Value::linking(sent.iter_mut().map(|handle| handle.identify().link()))),
        }
    }

    /// Handles for the names of a header.
    #[inline]
    pub fn bind<const N: usize>(sent: &mut [Value]) -> [Value; N] {
        let mut parameters = [Value::NONE; N];
        match sent.len() {
            count if count == N => parameters.swap_with_slice(sent),
            _ => Self::bind_into(sent, &mut parameters),
        }
        parameters
    }

    /// Fills `parameters`, which hold none, with handles for the names of a header.
    pub fn bind_into(sent: &mut [Value], parameters: &mut [Value]) {
        let is_spread = match (&mut *sent, &mut *parameters) {
            ([_, _, ..], [all]) => return *all = Value::linking(sent.iter_mut().map(Value::take)),
            ([only], [_, _, ..]) => only.with_items(parameters.len(), |list| {
                (0..list.len()).zip(&mut *parameters).for_each(|(index, parameter)| *parameter = list.handle(index));
            }),
            _ => None,
        };
        if is_spread.is_none() {
            parameters.iter_mut().zip(sent).for_each(|(parameter, handle)| *parameter = handle.take());
        }
    }

    /// The main file's `args`.
    pub fn of_program() -> Value {
        enigma_core::process::arguments().iter().map(|argument| Value::decode(argument)).collect()
    }
}
