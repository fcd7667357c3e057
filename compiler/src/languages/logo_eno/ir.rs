//! A program whose names are resolved and whose expressions have their form. `infer` makes it and `emit` reads it.

use std::collections::BTreeMap;

use enigma_logo_eno::{BuiltIn, Relation};

pub use super::scopes::VariableId;
pub use super::syntax::tree::{FunctionId, Line, Parameter, SectionId, TagChange};

/// A function as compiled for one kind of arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct InstanceId(pub usize);

/// It holds only the procedures and instances that can run.
pub struct Program {
    pub main: Block,
    pub procedures: BTreeMap<SectionId, Procedure>,
    pub instances: BTreeMap<InstanceId, Instance>,
    pub functions: Vec<Function>,
    pub variables: Vec<Variable>,
}

/// The Rust type of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    /// `f64`: a number with no tags.
    Number,
    /// `bool`: `yes` or `no`, with no tags.
    Truth,
    Value,
}

pub struct Variable {
    pub name: String,
    pub held: Type,
    pub storage: Storage,
    /// Its section can run more than once.
    pub is_repeated: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Storage {
    #[default]
    Local,
    /// An inner procedure or a function reads it.
    Global,
    /// A function reads it, and must keep hold of the one from its own run of the section.
    Captured,
}

pub struct Procedure {
    pub name: String,
    /// They are the first variables of the body.
    pub parameters: Vec<Parameter>,
    pub body: Block,
}

pub struct Function {
    pub name: String,
    pub parameters: Vec<Parameter>,
    pub uses_self: bool,
    /// The same for all the functions written in one statement.
    pub captures: Vec<VariableId>,
    /// The instance that serves calls through the function's value, if there are any.
    pub entry: Option<InstanceId>,
}

pub struct Instance {
    pub function: FunctionId,
    pub parameters: Vec<Type>,
    pub result: Type,
    pub body: Expression,
    pub makes_calls: bool,
}

pub struct Block {
    pub variables: Vec<VariableId>,
    pub statements: Vec<Statement>,
}

pub enum Statement {
    Assign(Target, Expression),
    Say(Expression, Line),
    Call {
        procedure: SectionId,
        arguments: Arguments,
        line: Line,
    },
    /// Runs `body` with one more context open.
    Context {
        object: Expression,
        body: Vec<Statement>,
    },
    /// `isa` or `has`, on the innermost context.
    Relate {
        relation: Relation,
        written: String,
        named: Vec<Binding>,
    },
    If {
        branches: Vec<(Expression, Block)>,
        otherwise: Option<Block>,
    },
    /// The conditions of `branches`, an `If`, compare with [`Expression::Subject`].
    Switch {
        subject: Expression,
        held: Type,
        branches: Box<Statement>,
    },
    While(Expression, Block),
    Block(Block),
    /// An expression that never gives a value.
    Fail(Expression),
}

pub enum Arguments {
    Known(Vec<Expression>),
    Read(Reading),
}

/// Where a name may be found.
#[derive(Clone, PartialEq, Eq)]
pub enum Place {
    /// A slot of an open context, counted from the outermost. A fieldset opens one for its entries.
    Context(usize),
    Variable(VariableId),
    /// The first of these variables that exists, if it holds a function.
    IfFunction(Vec<VariableId>),
    Parameter(usize),
    Receiver,
    /// The running function, under its key.
    Itself,
}

/// A name, and the places that are tried for it in order.
#[derive(Clone)]
pub struct Binding {
    pub name: String,
    pub places: Vec<Place>,
}

/// An assignment goes to the first of `existing` that has the name, and else to `otherwise`.
pub struct Target {
    pub existing: Binding,
    pub otherwise: Place,
}

pub enum Expression {
    Number(f64),
    Truth(bool),
    Text(String),
    Name(Binding),
    /// The last use of a variable before it is assigned.
    Take(VariableId),
    Subject(Type),
    Function(FunctionId),
    List(Vec<Expression>),
    NewObject(String),
    /// What a fieldset adds to: the object that the name holds, or else a new one, which is assigned.
    ObjectOrNew(Binding, Target),
    /// What a lone name enters.
    Entered(Binding, Line),
    Ask(Line),
    Slot(Box<Expression>, String),
    Item {
        list: Box<Expression>,
        index: Box<Expression>,
        line: Line,
    },
    Tag(TagChange, String, Box<Expression>),
    BuiltIn {
        built_in: BuiltIn,
        operands: Vec<Expression>,
        result: Type,
        line: Line,
    },
    /// With no instance, the call goes through the callee's value.
    Call {
        name: String,
        callee: Box<Expression>,
        instance: Option<InstanceId>,
        arguments: Vec<Expression>,
        line: Line,
    },
    /// Whether a name is visible.
    IsVisible(Binding),
    Read(Reading),
    Fail(String, Line),
}

/// Tokens for the run-time reader, and the values that they refer to by index.
pub struct Reading {
    pub tokens: Vec<ReadToken>,
    pub values: Vec<Expression>,
    pub line: Line,
}

/// Mirrors [`enigma_logo_eno::Token`].
pub enum ReadToken {
    Number(f64),
    Text(String),
    Word(String),
    BuiltIn(BuiltIn),
    Name(String, usize),
    Quoted(String, usize),
    Tag(TagChange, String),
    Function(usize),
    Malformed(String),
}
