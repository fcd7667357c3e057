//! A script whose names are resolved.

use enigma_core::diagnostic::Span;

use super::transforms::BuiltIn;

#[derive(Default)]
pub struct Script {
    /// `%argmin` and `%argmax`.
    pub least_arguments: Option<Bound>,
    pub most_arguments: Option<Bound>,
    pub variables: Vec<String>,
    pub constants: Vec<Constant>,
    pub statements: Vec<Statement>,
}

#[derive(Clone, Copy)]
pub struct Bound {
    pub count: u64,
    pub line: u32,
}

pub struct Constant {
    pub name: String,
    pub value: String,
}

/// An index into [`Script::variables`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct VariableId(pub usize);

/// An index into [`Script::constants`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ConstantId(pub usize);

pub struct Statement {
    pub line: u32,
    pub action: Action,
}

pub enum Action {
    /// Both `load` and `write`.
    Store(Source, Target),
    Apply(Transform, VariableId),
}

/// `a $op b $op last`. The operations stand as written, each with its left operand, and run from the right.
pub struct Source {
    pub operations: Vec<(Operand, Operation)>,
    pub last: Operand,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Variable(VariableId),
    Stdout,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Operand {
    Variable(VariableId),
    Constant(ConstantId),
    Text(String),
    Stdin,
    Argument(usize),
    ArgumentCount,
    LastTransform,
    LastOperation,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    Cat,
    Eq,
    Repeat,
}

pub enum Transform {
    BuiltIn(&'static BuiltIn, Option<i64>),
    Method { name: String, span: Span, arguments: Vec<String> },
}

impl Script {
    /// The name and place of each use of a method.
    pub fn applied_methods(&self) -> impl Iterator<Item = (&str, Span)> {
        self.statements.iter().filter_map(|statement| match &statement.action {
            Action::Apply(Transform::Method { name, span, .. }, _) => Some((name.as_str(), *span)),
            _ => None,
        })
    }
}

impl Source {
    /// Whether the value that `operand` has before the statement is read.
    pub fn reads(&self, operand: &Operand) -> bool {
        // Further left than the first operation to run, `_o` is already this statement's own.
        let own = if *operand == Operand::LastOperation { self.operations.len().saturating_sub(1) } else { 0 };
        self.last == *operand || self.operations[own..].iter().any(|(left, _)| left == operand)
    }
}
