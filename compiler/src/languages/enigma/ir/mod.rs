//! The intermediate form: functions of structured statements over variables.
//!
//! A variable here is one *object* of the language, not one name: lowering has already worked out which names are linked.
//! The links that remain are those that depend on the run, and they are statements of their own.

mod builder;
mod expression;
mod graph;
mod intrinsic;
mod print;
mod statement;
mod verify;
mod walk;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

pub use builder::Builder;
use enigma_core::diagnostic::Span;
use enigma_runtime::catalog::Builtin;
pub use expression::{Expr, Guard, Key, Op, Operation};
pub use graph::{CallGraph, components};
pub use intrinsic::Intrinsic;
pub use statement::{Argument, Call, Callee, Kind, Label, Linkage, Lookup, Missing, Statement, Target};
pub use verify::verify;
pub use walk::{Captures, Role, each_statement, each_statement_mut, statement_count};

use super::flow::Type;
use super::foreign::Declaration;
use crate::ids::ids;
use crate::source::{Embedded, FileId};

ids!(Program {
    Var => variables: Variable,
    FunctionId => functions: Function,
    ClosureId => closures: Closure,
    LayoutId => layouts: Layout,
    ForeignId => foreign: Rc<Declaration>,
});

/// How much lowering may take for granted.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Mode {
    /// The program can make code at run time, which may name any variable in sight and create any global.
    pub is_open: bool,
    /// Every block is a closure, every call of one is dynamic, and every variable is an object.
    pub is_plain: bool,
}

#[derive(Default)]
pub struct Program {
    pub mode: Mode,
    /// The main file comes first.
    pub functions: Vec<Function>,
    pub variables: Vec<Variable>,
    pub closures: Vec<Closure>,
    pub layouts: Vec<Layout>,
    pub foreign: Vec<Rc<Declaration>>,
    /// What each `embed` of a literal path gives.
    pub embedded: Vec<Rc<Embedded>>,
    /// The files that are imported at a moment that only the run decides.
    pub modules: BTreeMap<FileId, FunctionId>,
    /// The globals that are found at run time, by their place there.
    pub globals: Vec<Rc<str>>,
    /// The names that code under [`Guard::All`] takes not to be globals.
    pub assumed_absent: BTreeSet<Rc<str>>,
    /// The variables that exist once and to the end. A closure does not hold them: its caller passes them.
    pub statics: BTreeSet<Var>,
    /// Where it may make code, if it is open.
    pub makes_code: Option<Place>,
    /// Nothing overwrites a predefined value.
    pub keeps_predefined: bool,
    /// Where a budget ran out, and what it was for.
    pub shortfalls: Vec<(Place, Budget)>,
    pub labels: usize,
}

/// What keeps build time in proportion to the source.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Budget {
    Inlining,
    Specialisation,
    Dispatch,
    Captures,
    Guards,
    FastVersions,
}

impl Program {
    pub fn function_ids(&self) -> impl DoubleEndedIterator<Item = FunctionId> + use<> {
        (0..self.functions.len()).map(FunctionId)
    }

    /// Whether `var` is still there for the caller once `function` has returned.
    pub fn outlives(&self, var: Var, function: FunctionId) -> bool {
        self[var].owner != function || (self[var].holding != Holding::Owned && self[function].parameters.contains(&var))
    }

    /// A new variable with no name.
    pub fn variable(&mut self, owner: FunctionId, place: &Place) -> Var {
        self.variables.push(Variable {
            name: None,
            purpose: "temp",
            owner,
            storage: Storage::Value,
            holding: Holding::Owned,
            held: Type::NOTHING,
            place: place.clone(),
            is_copied_to_change: false,
        });
        Var(self.variables.len() - 1)
    }

    /// A new variable with the name and place of `model`.
    pub fn variable_like(&mut self, model: Var, owner: FunctionId) -> Var {
        self.variables.push(Variable { owner, holding: Holding::Owned, ..self[model].clone() });
        Var(self.variables.len() - 1)
    }

    /// Makes `var` the next parameter of its function. It is linked to its argument until a pass finds better.
    pub fn add_parameter(&mut self, var: Var) {
        self[var].holding = Holding::Mutable;
        let owner = self[var].owner;
        self[owner].parameters.push(var);
    }

    pub fn label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels)
    }

    pub fn is_shared(&self, var: Var) -> bool {
        self[var].storage != Storage::Value
    }

    /// Notes that `budget` ran out here, unless it has before.
    pub fn fall_short(&mut self, budget: Budget, place: &Place) {
        if self.shortfalls.iter().all(|(_, other)| *other != budget) {
            self.shortfalls.push((place.clone(), budget));
        }
    }
}

impl FunctionId {
    pub const MAIN: Self = Self(0);
}

#[derive(Clone)]
pub struct Variable {
    /// The first name that the source gives it.
    pub name: Option<Rc<str>>,
    /// What the generated Rust calls it if it has no name.
    pub purpose: &'static str,
    pub owner: FunctionId,
    pub storage: Storage,
    pub holding: Holding,
    /// What the last flow analysis found that it may hold.
    pub held: Type,
    pub place: Place,
    /// It is fetched, changed and stored back, and the original must stay where it is meanwhile.
    pub is_copied_to_change: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    /// A Rust local. Its value holds no link, so copying it is all that any link to it needs.
    Value,
    /// A counted cell, because a link to it can be told from a copy.
    Object,
    /// Not an object, but the run-time scope of one call.
    Scope,
}

/// Whether a variable has its value to itself, or refers to one that lies elsewhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Holding {
    Owned,
    Borrowed,
    Mutable,
}

#[derive(Clone, Default)]
pub struct Function {
    pub name: Option<Rc<str>>,
    pub parameters: Vec<Var>,
    /// Ends in a [`Kind::Return`] if any caller uses the result.
    pub body: Vec<Statement>,
    pub is_unreachable: bool,
    /// The variables of other functions that it or its callees use, until they become parameters.
    pub captures: Vec<Var>,
    /// The parameters and captures that it or its callees change.
    pub changes: BTreeSet<Var>,
}

impl Function {
    pub fn result(&self) -> Option<&Argument> {
        match &self.body.last()?.kind {
            Kind::Return(result) => Some(result),
            _ => None,
        }
    }
}

/// A block that exists as a value at run time.
#[derive(Clone)]
pub struct Closure {
    /// Takes the names of the header, then `args` if it uses that, and then what it captures.
    pub function: FunctionId,
    pub header_length: usize,
    pub takes_args: bool,
    pub text: Rc<str>,
    /// The parameters of the function whose values the closure holds, once captures have become parameters.
    pub environment: Vec<Var>,
    /// Code that the compiler cannot see may call it.
    pub escapes: bool,
}

/// The variables of a run-time scope.
pub struct Layout {
    pub file: FileId,
    pub is_global: bool,
    pub names: Vec<Rc<str>>,
}

#[derive(Clone)]
pub struct Place {
    pub file: FileId,
    pub span: Span,
    /// The text of `code` has no lines of its own, so a fault in it takes the line of the step that called it.
    pub is_in_code: bool,
    /// The call that this code was inlined for, so that a fault can still name it.
    pub inlined: Option<Rc<Frame>>,
    /// The built-in that this step is spelt out for, so that a fault names that and not the step.
    pub part_of: Option<&'static Builtin>,
}

impl Place {
    #[must_use]
    pub fn for_part_of(&self, builtin: &'static Builtin) -> Self {
        Self { part_of: Some(builtin), ..self.clone() }
    }
}

pub struct Frame {
    /// What the source calls the function there, if anything.
    pub function: Option<Rc<str>>,
    pub place: Place,
}
