//! Gives names their formulas and functions, and takes them away.

use std::borrow::Cow;
use std::rc::Rc;

use enigma_core::fault::{self, Line};
use enigma_core::{Outcome, fail, interrupt};

use super::{Code, Global, Kind, Meaning, Model};
use crate::value::{Floats, Value};

/// The name of the procedure that Ctrl-C calls.
pub const INTERRUPT_HOOK: &str = "edeninterruptedhook";

#[derive(Clone)]
pub struct Definition {
    pub code: Code,
    pub kind: Kind,
    /// What `symboltext` gives.
    pub text: Cow<'static, [u8]>,
    pub site: Site,
    pub origin: Option<Origin>,
    /// The functions that it calls, if it is pure so long as they are.
    pub pure_but_for: Option<Box<[Global]>>,
}

/// Where a definition was written.
#[derive(Clone)]
pub enum Site {
    Compiled(Line),
    #[cfg(feature = "evaluator")]
    Text(Rc<str>, u32),
}

/// The statement that made a definition. Running it again does nothing while that definition stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// Each inclusion of a file has its own statements.
    Compiled { statement: u32, inclusion: u32 },
    /// The address of the syntax tree, which the definition's code keeps alive.
    #[cfg(feature = "evaluator")]
    Tree(usize),
}

impl Site {
    pub fn locate(&self) -> (&str, u32) {
        match self {
            Self::Compiled(line) => fault::locate(*line),
            #[cfg(feature = "evaluator")]
            Self::Text(file, line) => (file, *line),
        }
    }
}

/// `text`, with the literal of each value put in at its offset.
pub fn splice<'a>(text: &[u8], holes: impl Iterator<Item = (usize, &'a Value)>, model: &Model) -> Vec<u8> {
    let (mut spliced, mut copied) = (Vec::with_capacity(text.len()), 0);
    for (offset, value) in holes {
        spliced.extend_from_slice(&text[copied..offset]);
        value.show_quoted(Floats::SixDecimals, model, &mut spliced);
        copied = offset;
    }
    spliced.extend_from_slice(&text[copied..]);
    spliced
}

impl Model {
    /// Makes `global` a formula over `sources`, or a function that they trigger. `compiled` is the number by which
    /// generated code knows the function, or else zero.
    pub(crate) fn define(&mut self, global: Global, sources: &[Global], new: Definition, compiled: u32) -> Outcome {
        let symbol = self.symbol(global);
        if new.origin.is_some() && symbol.definition().is_some_and(|old| old.origin == new.origin) {
            // The locals that a formula reads are from now on those of this call.
            if new.kind == Kind::Formula && new.pure_but_for.is_none() {
                self.symbol_mut(global).meaning = Meaning::Formula(Rc::new(new));
            }
            return Ok(());
        }
        if symbol.kind().is_fixed() {
            fail!("`{}` is built in, and cannot be redefined", self.label(global));
        }
        self.refuse_cycle(global, sources)?;
        self.undefine(global);
        self.schedules.outdate();
        sources.iter().for_each(|&source| self.connect(source, global));
        let (author, is_formula) = (self.author, new.kind == Kind::Formula);
        let symbol = self.symbol_mut(global);
        (symbol.value, symbol.meaning) = match is_formula {
            true => (Value::UNDEFINED, Meaning::Formula(Rc::new(new))),
            false => (Value::function(global), Meaning::Function(Rc::new(new))),
        };
        (symbol.compiled, symbol.author, symbol.exists, symbol.is_quiet) = (compiled, author, true, false);
        if !is_formula && self.name(global) == INTERRUPT_HOOK.as_bytes() {
            interrupt::install();
        }
        self.changed(global, is_formula || !sources.is_empty())
    }

    /// Makes `global` a plain variable with no sources. It keeps its value and its targets.
    pub(super) fn undefine(&mut self, global: Global) {
        self.drop_sources(global);
        let symbol = self.symbol_mut(global);
        if !matches!(symbol.meaning, Meaning::Variable) {
            (symbol.meaning, symbol.compiled) = (Meaning::Variable, 0);
            self.schedules.outdate();
        }
    }

    /// Makes `global` as if it had never been mentioned. Gives false if something depends on it, or it is built in.
    pub(crate) fn forget(&mut self, global: Global) -> bool {
        if !self.symbol(global).targets.is_empty() || self.symbol(global).kind().is_fixed() {
            return false;
        }
        self.undefine(global);
        self.dequeue(global);
        let symbol = self.symbol_mut(global);
        (symbol.value, symbol.is_stale, symbol.is_quiet, symbol.exists) = (Value::UNDEFINED, true, false, false);
        symbol.life = symbol.life.wrapping_add(1);
        true
    }
}
