//! A program whose names are resolved: every use points at its variable, and every jump at its loop or `change`.

use enigma_core::diagnostic::Span;
use enigma_sigma::Arity;

use super::builtins::Builtin;
pub use super::syntax::{Arithmetic, Binary, Literal, Logic, Order, Relation, Unary};
use crate::ids::ids;

#[derive(Debug, Default)]
pub struct Program {
    pub variables: Vec<Variable>,
    pub scopes: Vec<Scope>,
    pub functions: Vec<Function>,
    pub targets: Vec<Target>,
}

ids!(Program {
    VariableId => variables: Variable,
    ScopeId => scopes: Scope,
    FunctionId => functions: Function,
    TargetId => targets: Target,
});

impl ScopeId {
    pub const OUTERMOST: Self = Self(0);
}

impl FunctionId {
    /// The statements outside all functions.
    pub const MAIN: Self = Self(0);
}

/// A place that may make an array or call a function, about which inference has something to record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SiteId(pub usize);

#[derive(Debug, Default)]
pub struct Variable {
    pub name: String,
    pub span: Span,
    pub scope: ScopeId,
    /// How many scopes around it, in the same function, have this name. `None` if no name in the source means it.
    pub shadows: Option<usize>,
    /// The function that declares it, if a `func` does.
    pub function: Option<FunctionId>,
    /// Whether it is used other than by being called or assigned.
    pub is_read: bool,
    pub is_assigned: bool,
    /// Whether it is assigned in the middle of an expression, by `++` or `--`.
    pub is_stepped: bool,
    /// Whether more than one function or [`Statement::Part`] uses it.
    pub is_shared: bool,
    /// Whether some use of it may come before its declaration.
    pub is_awaited: bool,
}

impl Variable {
    /// The function that it always holds. Such a variable needs no storage.
    pub fn fixed_function(&self) -> Option<FunctionId> {
        self.function.filter(|_| !self.is_assigned)
    }
}

#[derive(Debug)]
pub struct Scope {
    pub outer: Option<ScopeId>,
    pub variables: Vec<VariableId>,
}

#[derive(Debug)]
pub struct Function {
    pub name: String,
    /// The scope that it is defined in.
    pub home: ScopeId,
    pub parameters: Vec<VariableId>,
    pub arity: Arity,
    /// It never reaches its end: every path has a [`Statement::Take`].
    pub body: Block,
    pub makes_calls: bool,
    /// The number of its tokens.
    pub weight: usize,
}

/// How the jumps inside a loop or a `change` use it.
#[derive(Debug, Default)]
pub struct Target {
    pub has_end: bool,
    pub has_fall: bool,
}

#[derive(Debug, Default)]
pub struct Block {
    pub scope: ScopeId,
    pub statements: Vec<Statement>,
}

#[derive(Debug)]
pub enum Statement {
    Expression(Expression),
    /// With no value, the variable is sure to be assigned before it is read.
    Declare(VariableId, Option<Expression>),
    Define(VariableId, FunctionId),
    Assign(Use, Expression),
    If(Branches),
    Loop(Box<Loop>),
    Change(Box<Change>),
    Take(Expression),
    Jump(TargetId, Jump),
    /// A run of statements from a long block, which becomes a Rust function of its own. No jump leaves it.
    Part(Vec<Statement>),
}

/// The conditions or case labels with their blocks, and the `but` or `nocase`.
#[derive(Debug)]
pub struct Branches {
    pub tested: Vec<(Expression, Block)>,
    pub otherwise: Option<Block>,
}

impl Branches {
    pub fn blocks(&self) -> impl Iterator<Item = &Block> {
        self.tested.iter().map(|(_, block)| block).chain(&self.otherwise)
    }
}

#[derive(Debug)]
pub enum Jump {
    End,
    NextPass,
    /// Into the block of a `change` with this index.
    Case(usize),
    /// To the top of a `change`, with a new value for its subject.
    Rematch(VariableId, Expression),
}

#[derive(Debug)]
pub struct Loop {
    pub target: TargetId,
    /// Holds `count`, and the variable of a three-part `for`.
    pub scope: ScopeId,
    pub count: VariableId,
    pub header: Header,
    pub body: Block,
}

#[derive(Debug)]
pub enum Header {
    Times(Expression),
    When(Expression),
    Each(VariableId, Expression),
    For { start: Statement, test: Expression, step: Statement },
}

#[derive(Debug)]
pub struct Change {
    pub target: TargetId,
    pub subject: VariableId,
    pub value: Expression,
    pub cases: Branches,
}

#[derive(Clone, Copy, Debug)]
pub struct Use {
    pub variable: VariableId,
    /// The line of the use, if the declaration may not have run by then.
    pub early_at: Option<u32>,
}

#[derive(Debug)]
pub struct Expression {
    pub kind: ExpressionKind,
    pub line: u32,
}

#[derive(Debug)]
pub enum ExpressionKind {
    Literal(Literal),
    Array(SiteId, Vec<Expression>),
    Variable(Use),
    /// Assigns, and gives the new value.
    Step(Use, Box<Expression>),
    Unary(SiteId, Unary, Box<Expression>),
    Chain(Box<Expression>, Vec<Link>),
    Builtin(&'static Builtin, Vec<Expression>),
    Call(SiteId, Use, Vec<Expression>),
    /// Evaluates the expressions, and then fails with the message.
    Raise(Vec<Expression>, String),
}

#[derive(Debug)]
pub struct Link {
    pub operator: Binary,
    pub operand: Expression,
    pub line: u32,
}
