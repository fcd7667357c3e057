//! The variables of a call that must be found while the program runs: those that a closure may meet before they exist,
//! and those that code made at run time may name.

use std::cell::Cell;
use std::ops::Deref;
use std::rc::Rc;

use enigma_core::cycles::Mark;

use crate::object::Object;
use crate::value::{Repr, Value};

/// The names of a scope's variables, the file that it is written in, and whether it is in a body marked `*`.
#[derive(Clone)]
pub enum Names {
    Compiled(&'static CompiledNames),
    Made(Rc<MadeNames>),
}

pub struct CompiledNames {
    pub file: &'static str,
    pub is_global: bool,
    pub variables: &'static [&'static str],
}

pub struct MadeNames {
    pub file: Rc<str>,
    pub is_global: bool,
    pub variables: Vec<Rc<str>>,
}

impl Names {
    /// The path of the source file, from the main file's directory.
    pub fn file(&self) -> &str {
        match self {
            Self::Compiled(names) => names.file,
            Self::Made(names) => &names.file,
        }
    }

    pub fn is_global(&self) -> bool {
        match self {
            Self::Compiled(names) => names.is_global,
            Self::Made(names) => names.is_global,
        }
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        match self {
            Self::Compiled(names) => names.variables.iter().position(|own| *own == name),
            Self::Made(names) => names.variables.iter().position(|own| own.deref() == name),
        }
    }

    fn len(&self) -> usize {
        match self {
            Self::Compiled(names) => names.variables.len(),
            Self::Made(names) => names.variables.len(),
        }
    }
}

pub struct Scope {
    pub names: Names,
    /// The scope of the enclosing function's call, where run-time code may need it.
    pub parent: Option<Rc<Scope>>,
    /// For each name a handle, or [`Value::UNBOUND`] until the variable exists.
    pub variables: Box<[Cell<Value>]>,
    pub(crate) mark: Mark,
}

impl Scope {
    pub fn compiled(names: &'static CompiledNames, parent: Option<&Rc<Self>>) -> Rc<Self> {
        Self::new(Names::Compiled(names), parent)
    }

    pub fn new(names: Names, parent: Option<&Rc<Self>>) -> Rc<Self> {
        let variables = (0..names.len()).map(|_| Cell::new(Value::UNBOUND)).collect();
        Rc::new(Self { names, parent: parent.cloned(), variables, mark: Mark::default() })
    }

    /// Makes the variable at `position` name `object`.
    pub fn bind(&self, position: usize, object: &Object) {
        self.variables[position].set(object.link());
    }

    /// The object that the variable at `position` names, if it exists yet.
    pub fn find(&self, position: usize) -> Option<Object> {
        let mut handle = self.variables[position].take();
        let object = (!matches!(handle.repr(), Repr::Unbound)).then(|| handle.identify());
        self.variables[position].set(handle);
        object
    }

    /// What a closure holds to capture this scope.
    pub fn captured(self: &Rc<Self>) -> Value {
        Repr::Scope(self.clone()).into()
    }
}
