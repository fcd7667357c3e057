//! What generated programs import: the types that they name, and the two forms of the operations.

pub mod compact;
mod definitions;
pub mod inline;
mod operations;
mod table;

pub use definitions::{Formula, Function};
pub use table::{Constant, Row};

use crate::library::Builtin;
pub use crate::library::builtins;
pub use crate::model::{Callee, Global, Included, Kind, Model};
pub use crate::value::join::Extension;
pub use crate::value::{Change, Shared, Value};

pub struct Program {
    /// The globals after the predefined variables, in the order of their numbers, with white space between them.
    pub names: &'static [&'static str],
    /// The predefined functions that the program can reach. No other is linked.
    pub builtins: &'static [&'static Builtin],
    pub included: &'static [Included],
    /// The directory that `--eden-library` named.
    pub library: Option<&'static str>,
    pub main: fn(&mut Model) -> enigma_core::Outcome,
}

impl Program {
    pub fn run(&self) -> ! {
        let mut model = Model::new(self.names.iter().flat_map(|names| names.split_ascii_whitespace()), self.builtins);
        model.texts.carry(self.included);
        model.texts.input.name = enigma_core::fault::locate(0).0.into();
        model.run_to_end(|model| {
            self.library.map_or(Ok(()), |directory| model.load_library(directory))?;
            (self.main)(model)
        })
    }
}
