//! The predefined functions. [`builtins`] declares each one once, for the compiler, the model and the evaluator.

mod arguments;
pub mod builtins;
mod control;
mod files;
mod notations;
mod numbers;
mod numerals;
#[cfg(feature = "regex")]
mod pcre;
mod printf;
#[cfg(feature = "regex")]
mod regex;
mod scanf;
mod statistics;
mod symbols;
mod system;
mod text;
mod values;

use enigma_core::{Outcome, fail};

use self::arguments::Arguments;
pub(crate) use self::symbols::{query, query_pointee};
pub(crate) use self::system::STANDARD_FILES;
use crate::model::{Frame, Kind, Model};
use crate::value::Value;

pub struct Builtin {
    /// May start with `r#`.
    spelling: &'static str,
    /// A `Func` or a `Proc` is an ordinary definition, which a program may replace.
    pub kind: Kind,
    fewest_arguments: usize,
    pub needs: Needs,
    /// Whether it only computes a result from its arguments.
    pub(crate) is_pure: bool,
    run: fn(Arguments, &mut Model) -> Outcome<Value>,
}

/// What a program that can call a built-in must have with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Needs {
    Nothing,
    /// The `regex` feature.
    Regex,
    /// The `evaluator` feature.
    Evaluator,
    /// The `evaluator` feature, unless every file that it is given was compiled.
    Files,
    /// The `evaluator` feature if the program includes files, since this can change which file a path leads to.
    FreshFiles,
    /// A record of which names have been mentioned so far, and every built-in, since any can be asked about.
    Names,
    /// A record of which line has been reached.
    Lines,
    /// A record of the calls that have not returned.
    Calls,
}

impl Builtin {
    pub fn name(&self) -> &'static str {
        self.spelling.trim_start_matches("r#")
    }

    /// Why a call with `given` arguments fails, if they are too few.
    #[inline]
    pub fn refusal_of(&self, given: usize) -> Option<String> {
        let (fewest, plural) = (self.fewest_arguments, if self.fewest_arguments == 1 { "" } else { "s" });
        (given < fewest).then(|| format!("`{}` needs {fewest} argument{plural}, but is given {given}", self.name()))
    }

    #[inline(never)]
    pub(crate) fn call(&'static self, arguments: &[Value], model: &mut Model) -> Outcome<Value> {
        if let Some(refusal) = self.refusal_of(arguments.len()) {
            fail!("{refusal}");
        }
        // The message of `error` is the program's own.
        model
            .in_frame(Frame::Builtin(self), |model| (self.run)(Arguments(arguments), model))
            .map_err(|it| if self.name() == "error" { it } else { it.about(self.name()) })
    }
}

/// What the library keeps between calls.
#[derive(Default)]
pub(crate) struct State {
    random: u64,
    system: system::System,
    #[cfg(feature = "regex")]
    patterns: regex::Patterns,
}

impl State {
    /// Closes the pipes that the program writes to, and waits until their readers have finished.
    pub fn shut_down(&mut self) -> Outcome {
        self.system.shut_down()
    }
}
