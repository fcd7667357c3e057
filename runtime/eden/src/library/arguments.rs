//! Reads the arguments of a built-in, and words the errors about them.

use enigma_core::{Fault, Outcome, fail};

use crate::model::{Global, Model};
use crate::value::{Pointer, Value, View};

/// There are at least as many as the built-in is declared to need.
#[derive(Clone, Copy)]
pub struct Arguments<'a>(pub &'a [Value]);

impl<'a> std::ops::Deref for Arguments<'a> {
    type Target = [Value];

    fn deref(&self) -> &[Value] {
        self.0
    }
}

impl<'a> Arguments<'a> {
    #[cold]
    pub fn wrong(self, index: usize, wanted: &str) -> Fault {
        Fault::new(format!("argument {} must be {wanted}, not {}", index + 1, self[index].description()))
    }

    /// An int, or the code of a char.
    pub fn int(self, index: usize) -> Outcome<i32> {
        self[index].as_code().ok_or_else(|| self.wrong(index, "an int"))
    }

    /// An int that is not negative.
    pub fn count(self, index: usize) -> Outcome<usize> {
        usize::try_from(self.int(index)?).map_err(|_| self.wrong(index, "at least 0"))
    }

    /// An int or a float.
    pub fn number(self, index: usize) -> Outcome<f64> {
        self[index].as_number().ok_or_else(|| self.wrong(index, "a number"))
    }

    pub fn string(self, index: usize) -> Outcome<&'a [u8]> {
        self.0[index].as_string().ok_or_else(|| self.wrong(index, "a string"))
    }

    /// A string or a char.
    pub fn text(self, index: usize) -> Outcome<&'a [u8]> {
        self.0[index].as_text().ok_or_else(|| self.wrong(index, "a string or a char"))
    }

    pub fn list(self, index: usize) -> Outcome<&'a [Value]> {
        self.0[index].as_list().ok_or_else(|| self.wrong(index, "a list"))
    }

    pub fn pointer(self, index: usize) -> Outcome<&'a Pointer> {
        match self.0[index].view() {
            View::Pointer(pointer) => Ok(pointer),
            _ => Err(self.wrong(index, "a pointer")),
        }
    }

    /// The global that a name, a pointer or a function stands for. A name that was never mentioned gives `None`.
    pub fn possible_symbol(self, index: usize, model: &Model) -> Outcome<Option<Global>> {
        match self[index].view() {
            View::String(name) => Ok(model.lookup(name)),
            View::Function(name) => Ok(Some(name)),
            View::Pointer(pointer) if pointer.global().is_some() => model.global_of(pointer),
            _ => Err(self.wrong(index, "a name or a pointer to a global")),
        }
    }

    pub fn symbol(self, index: usize, model: &Model) -> Outcome<Global> {
        let Some(global) = self.possible_symbol(index, model)? else {
            fail!("there is no name `{}`", String::from_utf8_lossy(self.string(index)?));
        };
        Ok(global)
    }

    /// The items of a lone list, or else all the arguments.
    pub fn items(self) -> &'a [Value] {
        match self.0 {
            [only] => only.as_list().unwrap_or(self.0),
            all => all,
        }
    }
}
