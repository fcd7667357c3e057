//! The state of a running program: its symbol table, and everything that waits to happen.

mod access;
mod call;
mod chain;
mod clocks;
#[cfg_attr(not(feature = "evaluator"), allow(dead_code))]
mod code;
mod definition;
mod dependencies;
mod events;
mod linear;
mod names;
mod notations;
mod propagation;
mod schedule;
mod symbol;
mod texts;
mod tracing;

pub use call::{Callee, why_unavailable};
pub use code::Code;
#[cfg(feature = "evaluator")]
pub use code::{Operand, Operation, Operator};
pub use definition::{Definition, INTERRUPT_HOOK, Origin, Site, splice};
pub use events::Task;
pub use notations::{LIBRARY_FILE, LIBRARY_VARIABLE, Translator};
pub use propagation::Queue;
pub use symbol::{Author, Global, Kind, Meaning};
pub use texts::Included;
pub(crate) use texts::survive;
pub use tracing::{Calls, Frame};

use self::chain::{Chain, Links};
use self::dependencies::Edges;
use self::events::Events;
use self::names::Names;
use self::notations::Notations;
use self::schedule::Schedules;
use self::symbol::Symbol;
use self::texts::Texts;
use crate::library::{self, Builtin, STANDARD_FILES};
use crate::value::{Pointer, Value};

/// The variables that every model starts with. They have the first numbers, in this order.
pub const PREDEFINED_VARIABLES: [&str; 11] = [
    "autocalc",
    "eden_error_index_range",
    "eden_notice_undef_reference",
    "edenclocks",
    "eden_debug_edenclocks",
    "stdin",
    "stdout",
    "stderr",
    "PI",
    "TRUE",
    "FALSE",
];

const AUTOCALC: Global = Global(0);
const ERROR_INDEX_RANGE: Global = Global(1);
const NOTICE_UNDEFINED: Global = Global(2);
const CLOCKS: Global = Global(3);

pub struct Model {
    symbols: Vec<Symbol>,
    names: Names,
    edges: Edges,
    /// The formula queue and the action queue. They share links, since a name is in at most one.
    queues: [Chain; 2],
    queue_links: Links,
    /// Set while the queues are being worked off.
    is_busy: bool,
    /// The innermost running action.
    author: Author,
    schedules: Schedules,
    events: Events,
    notations: Notations,
    pub(crate) calls: Calls,
    pub(crate) texts: Texts,
    pub(crate) library: library::State,
    /// The value of each `eval` in compiled code.
    pub(crate) frozen: Vec<Value>,
}

impl Model {
    /// A model in which `names` have the numbers after the predefined variables, though they do not exist until mentioned.
    pub fn new<'a>(names: impl IntoIterator<Item = &'a str>, builtins: &[&'static Builtin]) -> Self {
        let mut model = Self {
            symbols: Vec::new(),
            names: Names::default(),
            edges: Edges::default(),
            queues: Default::default(),
            queue_links: Links::default(),
            is_busy: false,
            author: Author::INITIALISATION,
            schedules: Schedules::default(),
            events: Events::default(),
            notations: Notations::default(),
            calls: Calls::default(),
            texts: Texts::default(),
            library: library::State::default(),
            frozen: Vec::new(),
        };
        let [input, output, errors] = STANDARD_FILES.map(Value::int);
        let (int, pi) = (Value::int, Value::float(std::f64::consts::PI));
        let values = [int(1), int(1), int(0), Value::UNDEFINED, int(0), input, output, errors, pi, int(1), int(0)];
        for (name, value) in PREDEFINED_VARIABLES.iter().zip(values) {
            let global = model.number(name.as_bytes());
            model.symbol_mut(global).predefine(value, Meaning::Variable);
        }
        for name in names {
            model.number(name.as_bytes());
        }
        for builtin in builtins {
            let global = model.number(builtin.name().as_bytes());
            model.symbol_mut(global).predefine(Value::function(global), Meaning::Predefined(builtin));
        }
        model
    }

    #[inline(always)]
    pub(crate) fn symbol(&self, global: Global) -> &Symbol {
        &self.symbols[global.0 as usize]
    }

    #[inline(always)]
    fn symbol_mut(&mut self, global: Global) -> &mut Symbol {
        &mut self.symbols[global.0 as usize]
    }

    fn number(&mut self, name: &[u8]) -> Global {
        self.names.find(name).unwrap_or_else(|| {
            self.symbols.push(Symbol::NEW);
            self.queue_links.grow();
            self.edges.add_node();
            self.names.add(name)
        })
    }

    /// The global called `name`, which comes into being if need be.
    pub(crate) fn mention_name(&mut self, name: &[u8]) -> Global {
        let global = self.number(name);
        self.mention(global);
        global
    }

    pub(crate) fn mention(&mut self, global: Global) {
        let author = self.author;
        let symbol = self.symbol_mut(global);
        if !symbol.exists {
            (symbol.exists, symbol.author) = (true, author);
        }
    }

    /// The global called `name`, if it has been mentioned.
    pub(crate) fn lookup(&self, name: &[u8]) -> Option<Global> {
        self.names.find(name).filter(|global| self.symbol(*global).exists)
    }

    /// Every name that has been mentioned.
    pub fn globals(&self) -> impl Iterator<Item = Global> {
        (0..self.symbols.len() as u32).map(Global).filter(|global| self.symbol(*global).exists)
    }

    pub fn name(&self, global: Global) -> &[u8] {
        self.names.get(global)
    }

    /// A name as a message shows it.
    pub(crate) fn label(&self, global: Global) -> String {
        String::from_utf8_lossy(self.name(global)).into()
    }

    /// The name of the variable that `pointer` leads into.
    pub(crate) fn name_of(&self, pointer: &Pointer) -> &[u8] {
        pointer.global().map_or(b"(local)", |global| self.name(global))
    }

    /// The name of the action, or the phase, that last changed `global`.
    pub(crate) fn author_of(&self, global: Global) -> &[u8] {
        match self.symbol(global).author {
            Author::INITIALISATION => b"initialisation",
            Author::SYSTEM => b"system",
            Author(action) => self.name(action),
        }
    }

    /// The kind of the function that a value refers to. The name may since have been defined as something else.
    pub(crate) fn function_kind(&self, name: Global) -> Kind {
        match self.symbol(name).kind() {
            Kind::Variable | Kind::Formula => Kind::Func,
            kind => kind,
        }
    }

    /// Whether a predefined switch, such as `autocalc`, is on.
    fn is_on(&self, switch: Global) -> bool {
        self.symbol(switch).value.as_number() != Some(0.0)
    }
}
