//! A program as it was written.

use enigma_core::diagnostic::Span;
pub use enigma_sigma::Arithmetic;

#[derive(Clone, Copy, Debug)]
pub struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

pub type Block<'a> = Vec<Statement<'a>>;

#[derive(Debug)]
pub struct Statement<'a> {
    pub kind: StatementKind<'a>,
    /// Its first token.
    pub span: Span,
    /// How many tokens it has, outside the bodies of functions.
    pub weight: usize,
}

#[derive(Debug)]
pub enum StatementKind<'a> {
    Declare(Declaration<'a>),
    /// `x +<- e` and a bare `++x` come here too, spelt out.
    Assign(Name<'a>, Expression<'a>),
    Expression(Expression<'a>),
    Function(Function<'a>),
    Take(Option<Expression<'a>>),
    End,
    Fall(Option<Expression<'a>>),
    If(Vec<(Expression<'a>, Block<'a>)>, Option<Block<'a>>),
    Loop(Header<'a>, Block<'a>),
    Change(Expression<'a>, Vec<(Expression<'a>, Block<'a>)>, Option<Block<'a>>),
}

#[derive(Debug)]
pub struct Declaration<'a> {
    pub name: Name<'a>,
    pub value: Option<Expression<'a>>,
}

#[derive(Debug)]
pub struct Function<'a> {
    pub name: Name<'a>,
    pub parameters: Vec<Name<'a>>,
    /// How many of the parameters, from the first on, are not optional.
    pub required: usize,
    pub body: Block<'a>,
    /// How many tokens the body has.
    pub weight: usize,
}

#[derive(Debug)]
pub enum Header<'a> {
    Times(Expression<'a>),
    When(Expression<'a>),
    Each(Name<'a>, Expression<'a>),
    For { start: Declaration<'a>, test: Expression<'a>, step: Box<(Name<'a>, Expression<'a>)> },
}

#[derive(Debug)]
pub struct Expression<'a> {
    pub kind: ExpressionKind<'a>,
    /// The token that an error in this expression points at.
    pub span: Span,
}

#[derive(Debug)]
pub enum ExpressionKind<'a> {
    Literal(Literal),
    Array(Vec<Expression<'a>>),
    Name(Name<'a>),
    Call(Name<'a>, Vec<Expression<'a>>),
    /// `++x` or `--x`, with the value to assign.
    Step(Name<'a>, Box<Expression<'a>>),
    Unary(Unary, Box<Expression<'a>>),
    /// Operators applied from left to right. It is flat, so that a long sum is not deep.
    Chain(Box<Expression<'a>>, Vec<(Binary, Span, Expression<'a>)>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Nothing,
    Tf(bool),
    Num(f64),
    Str(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Negate,
    Not,
    ToNum,
    ToStr,
    ToTf,
    ToArr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Arithmetic(Arithmetic),
    Order(Order),
    Holds(Relation),
    Fails(Relation),
    Logic(Logic),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Less,
    Greater,
    AtMost,
    AtLeast,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Equal,
    SameType,
    Approximately,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Logic {
    And,
    Or,
    Nand,
    Nor,
    Xor,
    Xnor,
    Implies,
}
