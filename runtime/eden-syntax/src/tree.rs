//! The syntax tree. Names are resolved, and each node that can fail at run time knows its line.

use std::rc::Rc;

use enigma_core::diagnostic::Span;

/// The number that [`crate::Names`] gave to a global name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct GlobalId(pub u32);

/// One top-level statement.
#[derive(Debug)]
pub struct Unit {
    pub statement: Statement,
    /// The operand of each `eval`, to be computed in this order before the statement starts.
    pub frozen: Vec<Expression>,
    /// Every global that the statement names, in order of first appearance.
    pub mentions: Vec<GlobalId>,
    /// The line on which the statement ends.
    pub last_line: u32,
}

#[derive(Debug)]
pub enum Statement {
    Expression(Expression),
    Block(Vec<Statement>),
    /// A whole `if`, `else if` chain, so that a long one is not deep.
    If {
        arms: Vec<(Expression, Statement)>,
        otherwise: Option<Box<Statement>>,
    },
    Loop(Box<Loop>),
    Switch(Switch),
    Break,
    Continue,
    Return(Option<Expression>),
    Formula(Name, Rc<Formula>),
    Function(Rc<Function>),
    /// `source ~> [targets];`
    Link {
        source: Name,
        targets: Vec<GlobalId>,
        line: u32,
    },
    /// `?root;`
    Query {
        root: Root,
        line: u32,
    },
    /// What a `procmacro` does after each statement.
    Settle {
        line: u32,
    },
}

/// `while`, `do` or `for`.
#[derive(Debug)]
pub struct Loop {
    pub start: Option<Expression>,
    pub test_before: Option<Expression>,
    pub body: Statement,
    pub step: Option<Expression>,
    pub test_after: Option<Expression>,
    pub line: u32,
}

#[derive(Debug)]
pub struct Switch {
    pub subject: Expression,
    /// Each label, with the section at which it starts.
    pub cases: Vec<(Literal, usize)>,
    pub default: Option<usize>,
    /// The statements between labels. One section falls through to the next.
    pub sections: Vec<Vec<Statement>>,
}

/// A global, as written or as computed between backticks.
#[derive(Debug)]
pub enum Name {
    Written(GlobalId),
    Computed(Box<Expression>),
}

#[derive(Debug)]
pub struct Formula {
    pub expression: Expression,
    pub sources: Vec<GlobalId>,
    /// The address of each local that it reads, to be taken when it is defined.
    pub captures: Vec<Expression>,
    pub text: Quotation,
    pub line: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FunctionKind {
    Func,
    Proc,
    Procmacro,
}

#[derive(Debug)]
pub struct Function {
    pub kind: FunctionKind,
    pub name: GlobalId,
    pub triggers: Vec<GlobalId>,
    pub parameters: Vec<String>,
    pub autos: Vec<String>,
    pub body: Vec<Statement>,
    pub text: Quotation,
    pub line: u32,
}

/// The source text of a definition, with each `eval(...)` cut out.
#[derive(Debug, Default)]
pub struct Quotation {
    pub bytes: Vec<u8>,
    /// Where in `bytes` each value belongs, and its index in [`Unit::frozen`].
    pub holes: Vec<(usize, usize)>,
}

#[derive(Debug)]
pub struct Expression {
    pub kind: ExpressionKind,
    pub span: Span,
    pub line: u32,
}

#[derive(Debug)]
pub enum ExpressionKind {
    Literal(Literal),
    List(Vec<Expression>),
    /// The value of an `eval`, by its index in [`Unit::frozen`].
    Frozen(usize),
    /// A pointer to a local, by its index in [`Formula::captures`].
    Captured(usize),
    Read(Root),
    Index(Box<Expression>, Box<Expression>),
    Call(Box<Expression>, Vec<Expression>),
    Unary(Unary, Box<Expression>),
    /// Binary operations, applied from left to right, so that a long sum is not deep.
    Chain(Box<Expression>, Vec<Operation>),
    Conditional(Box<[Expression; 3]>),
    Address(Place),
    /// The first argument of `sprintf`: the pointer that this place holds, or else its address.
    Destination(Place),
    Change(Place, Box<Change>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Undefined,
    Int(i32),
    Char(u8),
    Float(f64),
    String(Vec<u8>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Local {
    /// An index into [`Function::autos`].
    Auto(usize),
    /// `$n`, or the n-th `para` name. The first is 1.
    Parameter(i32),
    /// `$`
    Arguments,
}

/// A whole variable.
#[derive(Debug)]
pub enum Root {
    Local(Local),
    Global(Name),
    /// `*pointer`
    Pointee(Box<Expression>),
}

/// A variable, or an element of one.
#[derive(Debug)]
pub struct Place {
    pub root: Root,
    pub indexes: Vec<Expression>,
}

#[derive(Debug)]
pub enum Change {
    Set(Expression),
    Add(Expression),
    Subtract(Expression),
    /// `++place` or `--place`
    StepBefore(i32),
    /// `place++` or `place--`
    StepAfter(i32),
    Append(Expression),
    Insert(Expression, Expression),
    Delete(Expression),
    Shift,
}

#[derive(Debug)]
pub struct Operation {
    pub operator: Binary,
    pub operand: Expression,
    pub line: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Negate,
    /// `!`
    LazyNot,
    Not,
    Length,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    /// `||`
    LazyOr,
    /// `&&`
    LazyAnd,
    Or,
    And,
    BitOr,
    BitAnd,
    Equal,
    Unequal,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Add,
    Subtract,
    Join,
    Multiply,
    Divide,
    Remainder,
}

impl Expression {
    /// The global that this expression names, if it is a bare name.
    pub fn as_global(&self) -> Option<GlobalId> {
        match self.kind {
            ExpressionKind::Read(Root::Global(Name::Written(global))) => Some(global),
            _ => None,
        }
    }

    /// The parts of `variable // a // b`. Assigning that back to the variable should extend it where it is.
    pub fn as_extension(&self) -> Option<(&Self, &[Operation])> {
        let ExpressionKind::Chain(first, rest) = &self.kind else { return None };
        let is_stored = matches!(first.kind, ExpressionKind::Read(_) | ExpressionKind::Index(..));
        (is_stored && rest.iter().all(|operation| operation.operator == Binary::Join)).then_some((first, rest))
    }
}

impl Change {
    pub fn operands(&self) -> impl Iterator<Item = &Expression> {
        let operands = match self {
            Self::Set(one) | Self::Add(one) | Self::Subtract(one) | Self::Append(one) | Self::Delete(one) => {
                [Some(one), None]
            }
            Self::Insert(position, item) => [Some(position), Some(item)],
            Self::StepBefore(_) | Self::StepAfter(_) | Self::Shift => [None, None],
        };
        operands.into_iter().flatten()
    }

    /// Whether computing the operands may do something, so that a bad target has to be noticed first.
    pub fn has_effects(&self) -> bool {
        let acts = |part: &Expression| matches!(part.kind, ExpressionKind::Call(..) | ExpressionKind::Change(..));
        self.operands().any(|operand| operand.contains(acts))
    }
}
