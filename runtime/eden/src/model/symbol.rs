//! One entry of the symbol table.

use std::rc::Rc;

use super::chain::Chain;
use super::{Definition, Queue};
use crate::library::Builtin;
use crate::value::Value;

/// The index of a global in the symbol table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Global(pub u32);

/// Who made a change: an action, or one of two constants.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Author(pub Global);

impl Author {
    pub const INITIALISATION: Self = Self(Global(u32::MAX));
    pub const SYSTEM: Self = Self(Global(u32::MAX - 1));
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Variable,
    Formula,
    Func,
    Proc,
    Procmacro,
    Builtin,
    CFunction,
    RealFunction,
}

impl Kind {
    /// As `type` and `symboldetail` give it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Variable => "var",
            Self::Formula => "formula",
            Self::Func => "func",
            Self::Proc => "proc",
            Self::Procmacro => "procmacro",
            Self::Builtin => "builtin",
            Self::CFunction => "C-func",
            Self::RealFunction => "Real-func",
        }
    }

    /// As `write` gives it.
    pub fn description(self) -> &'static str {
        match self {
            Self::Variable | Self::Formula => self.name(),
            Self::Func => "user-defined function",
            Self::Proc => "user-defined procedure",
            Self::Procmacro => "user-defined procmacro",
            Self::Builtin => "built-in function",
            Self::CFunction => "int-valued C function",
            Self::RealFunction => "real-valued C function",
        }
    }

    /// Whether a name of this kind keeps it for good.
    pub fn is_fixed(self) -> bool {
        matches!(self, Self::Builtin | Self::CFunction | Self::RealFunction)
    }
}

#[derive(Clone)]
pub enum Meaning {
    Variable,
    Formula(Rc<Definition>),
    Function(Rc<Definition>),
    Predefined(&'static Builtin),
}

/// A change may go through many of these, so what it seldom needs lies elsewhere.
pub struct Symbol {
    pub value: Value,
    pub is_stale: bool,
    /// Set only on an up-to-date variable with no targets and no sources, so that a write to it can skip the queues.
    /// They are empty whenever such a write could settle them, as long as `autocalc` itself never counts as quiet.
    pub is_quiet: bool,
    /// False before the first mention, and after `forget`.
    pub exists: bool,
    pub queue: Option<Queue>,
    pub author: Author,
    /// The number of the compiled function that is in force here, or else zero.
    pub compiled: u32,
    /// How many of its sources are stale. The name is ready when none is.
    pub stale_sources: u32,
    /// How often the name has been forgotten.
    pub life: u32,
    pub targets: Chain,
    pub meaning: Meaning,
}

impl Symbol {
    pub const NEW: Self = Self {
        value: Value::UNDEFINED,
        is_stale: true,
        is_quiet: false,
        exists: false,
        queue: None,
        author: Author::INITIALISATION,
        compiled: 0,
        stale_sources: 0,
        life: 0,
        targets: Chain::EMPTY,
        meaning: Meaning::Variable,
    };

    pub fn predefine(&mut self, value: Value, meaning: Meaning) {
        (self.value, self.meaning) = (value, meaning);
        (self.is_stale, self.exists, self.author) = (false, true, Author::SYSTEM);
    }

    /// Whether it is up to date, and so are its sources.
    #[inline(always)]
    pub fn is_settled(&self) -> bool {
        !self.is_stale && self.stale_sources == 0
    }

    /// Whether it is stale, and not ready.
    pub fn is_waiting(&self) -> bool {
        self.is_stale && self.stale_sources > 0
    }

    pub fn kind(&self) -> Kind {
        match &self.meaning {
            Meaning::Variable => Kind::Variable,
            Meaning::Formula(definition) | Meaning::Function(definition) => definition.kind,
            Meaning::Predefined(builtin) => builtin.kind,
        }
    }

    pub fn definition(&self) -> Option<&Rc<Definition>> {
        match &self.meaning {
            Meaning::Formula(definition) | Meaning::Function(definition) => Some(definition),
            Meaning::Variable | Meaning::Predefined(_) => None,
        }
    }
}
