//! The intermediate form: functions of structured statements over variables.
//!
//! A variable here is one *object* of the language, not one name: lowering has already worked out which names are linked.
//! The links that remain are those that depend on the run, and they are statements of their own.

mod print;
mod walk;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use enigma_core::diagnostic::Span;
use enigma_runtime::Value;
use enigma_runtime::catalog::{Builtin, Effect, Id, Predefined};
pub use walk::{Role, each_statement, each_statement_mut, statement_count};

use super::foreign::Declaration;
use crate::ids::ids;
use crate::source::FileId;

ids!(Program {
    Var => variables: Variable,
    FunctionId => functions: Function,
    ClosureId => closures: Closure,
    LayoutId => layouts: Layout,
    ForeignId => foreign: Rc<Declaration>,
});

#[derive(Default)]
pub struct Program {
    /// The main file comes first.
    pub functions: Vec<Function>,
    pub variables: Vec<Variable>,
    pub closures: Vec<Closure>,
    pub layouts: Vec<Layout>,
    pub foreign: Vec<Rc<Declaration>>,
    /// The files that are imported at a moment that only the run decides.
    pub modules: BTreeMap<FileId, FunctionId>,
    /// The globals that are found at run time, by their place there.
    pub globals: Vec<Rc<str>>,
    /// The names that code under [`Presumption::All`] takes not to be globals.
    pub presumed_absent: BTreeSet<Rc<str>>,
    /// The operands that a step took one at a time, which is right only if they are not lists.
    pub taken_singly: Vec<(Var, Origin)>,
    /// The variable that each name and result is, where the lowering is only a survey.
    pub sightings: Vec<(Place, Var)>,
    /// Whether the program can make code at run time, and so links the evaluator.
    pub is_open: bool,
}

impl Program {
    pub fn function_ids(&self) -> impl DoubleEndedIterator<Item = FunctionId> + use<> {
        (0..self.functions.len()).map(FunctionId)
    }

    /// Whether `var` is still there for the caller once `function` has returned.
    pub fn outlives(&self, var: Var, function: FunctionId) -> bool {
        let is_input = self[var].owner != function || self[function].parameters.contains(&var);
        is_input && self[function].passing.get(&var) != Some(&Passing::Owned)
    }

    /// A new variable with the name and place of `model`.
    pub fn variable_like(&mut self, model: Var, owner: FunctionId) -> Var {
        self.variables.push(Variable { owner, ..self[model].clone() });
        Var(self.variables.len() - 1)
    }

    pub fn is_shared(&self, var: Var) -> bool {
        self[var].storage != Storage::Value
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
    pub place: Place,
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

#[derive(Default)]
pub struct Function {
    pub name: Option<Rc<str>>,
    pub parameters: Vec<Var>,
    /// Ends in a [`Kind::Return`] if any caller uses the result.
    pub body: Vec<Statement>,
    pub is_recursive: bool,
    pub is_unreachable: bool,
    /// The variables of other functions that it or its callees use. They are passed like parameters.
    pub captures: Vec<Var>,
    /// The parameters and captures that it or its callees change.
    pub changes: BTreeSet<Var>,
    /// How each parameter and capture with [`Storage::Value`] is passed.
    pub passing: BTreeMap<Var, Passing>,
}

impl Function {
    pub fn inputs(&self) -> impl Iterator<Item = Var> {
        self.parameters.iter().chain(&self.captures).copied()
    }

    pub fn result(&self) -> Option<&Argument> {
        match &self.body.last()?.kind {
            Kind::Return(result) => Some(result),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    Owned,
    Borrowed,
    Mutable,
}

/// A block that exists as a value at run time.
pub struct Closure {
    /// Takes the names of the header, and then `args` if it uses that.
    pub function: FunctionId,
    pub header_length: usize,
    pub text: Rc<str>,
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
}

pub struct Frame {
    /// What the source calls the function there, if anything.
    pub function: Option<Rc<str>>,
    pub place: Place,
}

/// Identifies a node of the syntax tree across repeated lowerings. Its value means nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Origin(usize);

impl Origin {
    pub fn of<T>(node: &T) -> Self {
        Self(std::ptr::from_ref(node) as usize)
    }
}

pub struct Statement {
    pub kind: Kind,
    pub place: Place,
    /// Counts the statements of the function from 1, in the order of the text.
    pub position: u32,
}

pub enum Kind {
    /// A new object.
    Let(Var, Expr),
    /// Announces a variable that each branch of the next `If` sets.
    Declare(Var),
    Store(Var, Expr),
    /// A built-in that changes its first operand.
    Change {
        builtin: &'static Builtin,
        target: Var,
        operands: Vec<Expr>,
        result: Option<Var>,
    },
    /// Evaluates for the effect alone.
    Run(Expr),
    /// A variable that is, or has as its items, objects that exist already.
    Link(Var, Linkage),
    /// Binds a header to the one object that was sent: to its items, if it is a list.
    Spread {
        from: Var,
        into: Vec<Var>,
    },
    If {
        condition: Expr,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    Loop(Vec<Statement>),
    /// Stands directly in the body of the loop that it leaves.
    ExitUnless(Expr),
    Call(Call),
    Return(Argument),
    /// Frees a value that is no longer needed, so that it does not share storage with one that is about to change.
    /// An object keeps its value if anything else links to it.
    Release(Var),
    NewScope {
        scope: Var,
        layout: LayoutId,
        parent: Option<Var>,
    },
    /// Lets the run-time scope find a variable that has just come to exist.
    Publish {
        scope: Var,
        slot: usize,
        name: Rc<str>,
        var: Var,
    },
    /// Finds a name at run time. Where it is missing, `source` becomes it; where it is found, `source` is stored in it.
    Find {
        var: Var,
        lookup: Lookup,
        source: Option<Var>,
    },
}

pub enum Linkage {
    /// Sets a declared variable, at the end of a branch.
    Same(Var),
    List(Vec<Var>),
    /// The number that a built-in has just changed in this variable: the object itself, or the item of a list of one.
    SoleItem(Var),
    /// What a built-in yields after changing this variable as its only operand.
    LoneResult(&'static Builtin, Var),
}

pub struct Call {
    pub callee: Callee,
    pub arguments: Vec<Argument>,
    pub result: Option<Var>,
    /// What the source calls the function here, for the call chain.
    pub name: Option<Rc<str>>,
}

pub enum Callee {
    Direct {
        function: FunctionId,
        site: Origin,
    },
    /// A direct call under `try`, whose result is what `try` yields.
    Tried(FunctionId),
    /// A direct call of code that runs on presumptions. [`Presumption::CanLend`] has shown that its arguments are apart.
    Lending(FunctionId),
    Dynamic {
        function: Expr,
        caller: Option<Var>,
    },
}

impl Callee {
    pub fn function(&self) -> Option<FunctionId> {
        match self {
            Self::Direct { function, .. } | Self::Tried(function) | Self::Lending(function) => Some(*function),
            Self::Dynamic { .. } => None,
        }
    }
}

pub enum Argument {
    /// The object itself.
    Link(Var),
    /// A value, where nothing can tell it from the object.
    Value(Expr),
}

/// Where a name may be at run time, nearest first.
pub struct Lookup {
    pub name: Rc<str>,
    pub slots: Vec<(Var, usize)>,
    pub global: Option<usize>,
    pub otherwise: Missing,
}

#[derive(Clone, Copy)]
pub enum Missing {
    Fail,
    Builtin(&'static Builtin),
    CreateLocal,
    CreateGlobal,
}

/// Gives a value, and never an object.
#[derive(Clone)]
pub enum Expr {
    Constant(Value),
    Var(Var),
    /// The last use of a variable, which may move its value out.
    Take(Var),
    Op(Box<Operation>),
}

#[derive(Clone)]
pub struct Operation {
    pub op: Op,
    pub operands: Vec<Expr>,
    pub place: Place,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Op {
    /// One that changes its first operand works on a copy here, and gives that.
    Builtin(&'static Builtin),
    List,
    /// The forms of [`Linkage`] and [`Kind::Spread`] that copy.
    SoleItem,
    LoneResult(&'static Builtin),
    Parameter(usize),
    /// The steps of `each`.
    Walk,
    Passes,
    Item,
    /// The steps of `sort`.
    Sortable,
    Sorted,
    /// A literal that is too long to be worth parsing while compiling.
    Decimal(Rc<str>),
    ProgramArguments,
    Predefined(Predefined),
    SetPredefined(Predefined),
    /// Its operand, if any, is the surrounding scope.
    Closure(ClosureId),
    Presumption(Presumption),
    LoadForeign(ForeignId),
    CallForeign(ForeignId),
    /// `peek` or `poke` with this literal type.
    AccessMemory(Id, Rc<str>),
    Import(FileId),
    Fail(Rc<str>),
}

/// What must be so for a call to run as if the program made no code.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Presumption {
    /// No global hides a name, no predefined value is replaced, and its operands, which are the other kinds, hold.
    All,
    Builtin(&'static Builtin),
    /// Its first operand is the closure that was made in the scope which is its second.
    Closure(ClosureId),
    /// Its operands, as objects, can be the arguments of this function.
    CanLend(FunctionId),
}

impl Op {
    /// Whether it can be moved or repeated, apart from the fault that it may raise.
    pub fn is_pure(&self) -> bool {
        match self {
            Self::Builtin(builtin) => builtin.effect == Effect::Pure,
            Self::Predefined(_) | Self::SetPredefined(_) | Self::Closure(_) | Self::Presumption(_) => false,
            Self::LoadForeign(_) | Self::CallForeign(_) | Self::AccessMemory(..) => false,
            Self::Import(_) | Self::Fail(_) => false,
            _ => true,
        }
    }

    /// Whether leaving it out changes nothing but its result. Lowering has checked the number of operands.
    pub fn is_harmless(&self) -> bool {
        match self {
            Self::Builtin(builtin) => {
                matches!(builtin.id, Id::Not | Id::And | Id::Or | Id::Bool | Id::Clone | Id::List)
            }
            Self::List | Self::SoleItem | Self::LoneResult(_) | Self::Parameter(_) | Self::Passes | Self::Item => true,
            Self::ProgramArguments | Self::Predefined(_) | Self::Closure(_) => true,
            _ => false,
        }
    }
}

impl Expr {
    pub fn op(op: Op, operands: Vec<Self>, place: &Place) -> Self {
        Self::Op(Box::new(Operation { op, operands, place: place.clone() }))
    }

    /// What `builtin` would leave in an object that held `first`.
    pub fn changed(builtin: &'static Builtin, first: Self, operands: &[Self], place: &Place) -> Self {
        Self::op(Op::Builtin(builtin), std::iter::once(first).chain(operands.iter().cloned()).collect(), place)
    }

    pub fn var(&self) -> Option<Var> {
        match self {
            Self::Var(var) | Self::Take(var) => Some(*var),
            _ => None,
        }
    }

    /// The built-in that this applies, and its operands.
    pub fn as_builtin(&self) -> Option<(Id, &[Self])> {
        match self {
            Self::Op(operation) => match operation.op {
                Op::Builtin(builtin) => Some((builtin.id, &operation.operands)),
                _ => None,
            },
            _ => None,
        }
    }

    /// The expression under any [`Op::SoleItem`] or [`Op::LoneResult`], which leave a number as it is.
    pub fn as_number(&self) -> &Self {
        match self {
            Self::Op(operation) if matches!(operation.op, Op::SoleItem | Op::LoneResult(_)) => {
                operation.operands[0].as_number()
            }
            _ => self,
        }
    }

    /// Whether every operation in it passes `test`.
    pub fn all(&self, test: fn(&Op) -> bool) -> bool {
        match self {
            Self::Op(operation) => test(&operation.op) && operation.operands.iter().all(|operand| operand.all(test)),
            _ => true,
        }
    }
}
