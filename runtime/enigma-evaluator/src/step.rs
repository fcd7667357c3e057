//! What the evaluator executes: each body as a list of steps, with names resolved to the slots that they may mean.
//!
//! A slot holds a handle (see [`enigma_runtime::call`]), or [`Value::UNBOUND`] while its variable does not exist. So a
//! variable has no object of its own until something links it.

use std::ops::Range;
use std::rc::Rc;

use enigma_runtime::Value;
use enigma_runtime::catalog::{Builtin, Predefined};
use enigma_runtime::globals::Global;

use crate::function::Function;
use crate::source::Location;

/// A position among the variables of a scope.
#[derive(Clone, Copy)]
pub struct Slot(pub u32);

/// A slot of the scope that lies `hops` parents out.
#[derive(Clone, Copy)]
pub struct Place {
    pub hops: u32,
    pub slot: Slot,
}

/// A body. It has a scope of its own if it is a [`Function`], and else runs in place, on slots of the enclosing scope.
pub struct Block {
    pub steps: Box<[Step]>,
    pub parameters: Box<[Slot]>,
    pub args: Option<Slot>,
    /// The slot of `return`.
    pub result: Option<Slot>,
    /// The exit that ends it, if it names that.
    pub exit: Option<Target>,
    /// The slots of its own variables, which are all unbound between its runs.
    pub slots: Range<usize>,
}

/// How long the value of a variable can be seen, when a closure keeps its scope.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lifetime {
    Call,
    /// A closure may assign the variable, which would show in whatever is linked to it.
    CallUnlessLinked,
    Scope,
}

/// A block or step that an exit may end. While it runs, the slot holds that exit, tied to it.
#[derive(Clone, Copy)]
pub struct Target(pub &'static Builtin, pub Slot);

pub struct Step {
    pub action: Action,
    pub destination: Destination,
    pub location: Location,
}

pub enum Action {
    /// Yields the one object of a command.
    Pass(Operand),
    /// Yields a list of the objects of a command.
    Gather(Box<[Operand]>),
    Call(Operand, Box<[Operand]>),
    /// Calls a built-in that nothing can hide, and that calls no function itself.
    Builtin(&'static Builtin, Box<[Operand]>),
    /// `divide` with `floor` as the next step, so whole numbers need not make a fraction.
    DivideBeforeFloor(Box<[Operand; 2]>),
    /// `act`.
    When(Operand, Box<Action>),
    InPlace(Box<InPlace>),
    /// A loop whose block names `break`. It has the step's destination.
    Breakable(Target, Box<Action>),
    /// Tells `debug` where it is named, and what it is sent there.
    NameDebugged(Box<[Value]>),
    /// Offers `embed` what this literal path holds.
    OfferEmbedded(Rc<str>),
    /// Tells `backtrace` of the `try` that has just ended, and of the name of its function.
    NoteTry(Option<Rc<str>>),
    /// Shows the text of a step, with its result.
    Trace(Box<(String, Operand)>),
}

/// The calls of blocks that need no closure.
pub enum InPlace {
    Run(Block, Box<[Operand]>),
    If(Operand, Block, Option<Block>),
    Loop(Block),
    While(Block, Block),
    Each(Operand, Block),
}

pub enum Operand {
    Constant(Value),
    Variable(Variable),
    /// A variable that is not used again. If it is the body's own, its handle moves out, so that nothing stays shared.
    Spent(Variable),
    Closure(Rc<Function>),
}

/// A name means the first of its places that is bound at that moment.
pub struct Variable {
    pub nearest: Option<Place>,
    pub further: Box<Further>,
}

pub struct Further {
    pub name: Rc<str>,
    pub location: Location,
    /// From the inside out.
    pub places: Vec<Place>,
    pub globals: Vec<Global>,
    pub otherwise: Otherwise,
}

/// What a name means when no variable has it.
#[derive(Clone, Copy)]
pub enum Otherwise {
    Missing,
    Builtin(&'static Builtin),
    Predefined(Predefined),
    /// An exit, which is in the slot of its target.
    Exit(Place),
    /// `return` and `temp` get their first object only when it is asked for.
    NewNone(Slot),
}

/// Where the object that a step yields goes.
pub enum Destination {
    Nowhere,
    /// Links it afresh: for `args`, `return`, `temp`, and the next step.
    Link(Slot),
    /// `|`.
    Copy(Slot),
    /// Stores it in the variable, if that exists.
    Assign(Variable, Creation),
}

/// What an assignment does when no variable has the name.
#[derive(Clone, Copy)]
pub enum Creation {
    Local(Slot),
    Global(Global),
    Overwrite(Predefined),
}
