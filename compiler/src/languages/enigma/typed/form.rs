//! The statements and expressions of the typed form. Each has one spelling in Rust.

use std::rc::Rc;

use enigma_core::fault::Position;

use enigma_runtime::catalog::{Id, Predefined};

use super::representation::{Definitions, EnumId, Repr, StructId};
use crate::languages::enigma::ir::{ClosureId, ForeignId, FunctionId, Holding, Label, LayoutId};
use crate::source::FileId;

pub struct Unit {
    /// Those of the intermediate form under the same ids, and then fast twins and the entries of closures.
    pub functions: Vec<Function>,
    /// For each closure, the function that unknown code calls it through.
    pub entries: Vec<Option<FunctionId>>,
    /// For each function, the number of the Rust module that it goes in.
    pub parts: Vec<usize>,
    pub definitions: Definitions,
    /// Numbered from 1.
    pub steps: Vec<Step>,
}

/// What a fault is tied to.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Step {
    /// None in the text of `code`.
    pub position: Option<(FileId, Position)>,
    pub callee: Option<Rc<str>>,
    /// The built-in that it is a part of.
    pub part_of: Option<&'static str>,
    /// The call that it was inlined for.
    pub outer: Option<usize>,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Function {
    pub name: Option<Rc<str>>,
    /// The parameters come first.
    pub locals: Vec<Binding>,
    pub parameters: usize,
    pub result: Option<Slot>,
    pub body: Vec<Statement>,
    /// It is a fast version, and gives an `Option` in place of an `Outcome`.
    pub is_fast: bool,
    /// It is slow anyway or ends a long chain of calls, and rustc would optimise it again in each caller.
    pub is_never_inlined: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Local(pub usize);

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Binding {
    pub name: Rc<str>,
    pub slot: Slot,
    pub holding: Holding,
    pub is_mutable: bool,
}

/// The Rust type of a variable, apart from any reference.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Slot {
    Plain(Repr),
    Shared(Repr),
    /// An array that stands for a list of this type. Rust infers its length.
    Array(Repr),
    /// One of the runtime's, or one that Rust infers.
    Other(&'static str),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Statement {
    Let(Local, Option<Expr>),
    Assign(Expr, Expr),
    Run(Expr),
    If(Expr, Vec<Statement>, Vec<Statement>),
    /// Each arm has the position of its variant, whose variables are in `environment`.
    Match {
        value: Expr,
        of: EnumId,
        environment: Local,
        arms: Vec<(usize, Vec<Statement>)>,
        otherwise: Vec<Statement>,
    },
    Loop(Label, Vec<Statement>),
    For {
        label: Label,
        item: Local,
        over: Expr,
        body: Vec<Statement>,
    },
    Break(Label),
    Continue(Label),
    /// Runs `fast`, and then `general` if one of its guards has failed, or else `success`. If it has an `is_strict`, `fast`
    /// runs first with that true, and on failure again with it false.
    Attempt {
        is_strict: Option<Local>,
        fast: Vec<Statement>,
        general: Vec<Statement>,
        success: Vec<Statement>,
    },

    /// Runs as a Rust function of its own.
    Outlined(Vec<Statement>),
    /// Gives the function's result, as its last statement.
    Return(Expr),
    /// Ends the function from anywhere, with its result if it has one.
    ReturnEarly(Option<Expr>),
    /// Says which offset of the source the next statements come from. Only a profiled program has these.
    Mark(FileId, u32),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Expr {
    Local(Local),
    /// The last use of a local.
    Move(Local),
    Bool(bool),
    /// With the type that it must be spelt with, if its place does not say.
    Whole(i128, Option<Repr>),
    Float(u64),
    Str(Rc<str>),
    Bytes(Rc<[u8]>),
    Item(Item),
    Call(Item, Vec<Expr>),
    Macro(&'static str, Option<&'static str>, Box<Expr>),
    Method(Box<Expr>, &'static str, Vec<Expr>),
    Field(Box<Expr>, Member),
    Index(Box<Expr>, usize),
    Unary(&'static str, Box<Expr>),
    Binary(Box<Expr>, &'static str, Box<Expr>),
    Cast(Box<Expr>, Repr),
    Array(Vec<Expr>),
    Tuple(Vec<Expr>),
    /// Its fields in the order that they are evaluated. The others get their defaults.
    Struct(StructId, Vec<(Member, Expr)>),
    /// Takes the value out of an `Outcome`, or passes on its fault as that of this step.
    Raise(Box<Expr>, Option<usize>),
    /// Takes the value out of an `Option`, or deoptimises.
    Guard(Box<Expr>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Member {
    Field(StructId, usize),
    /// The record of which keys a struct has.
    Keys,
    Position(usize),
    Named(&'static str),
}

/// What a path names.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Item {
    Runtime(&'static str),
    /// A function or constant of a type.
    Of(Repr, &'static str),
    /// A function of the runtime with a type or a number as its parameter.
    WithType(&'static str, Repr),
    WithCount(&'static str, usize),
    Function(FunctionId),
    Variant(EnumId, usize),
    Builtin(Id),
    Predefined(Predefined),
    Block(ClosureId),
    Layout(LayoutId),
    Module(FileId),
    /// The value of this entry of the program's embedded files.
    Embedded(usize),
    Foreign(ForeignId, &'static str),
    /// `peek` or `poke` with this literal type.
    Memory(Id, Rc<str>),
}

impl Expr {
    pub fn call(path: &'static str, arguments: impl IntoIterator<Item = Self>) -> Self {
        Self::Call(Item::Runtime(path), arguments.into_iter().collect())
    }

    pub fn call_of(repr: &Repr, name: &'static str, arguments: impl IntoIterator<Item = Self>) -> Self {
        Self::Call(Item::Of(repr.clone(), name), arguments.into_iter().collect())
    }

    pub fn path(path: &'static str) -> Self {
        Self::Item(Item::Runtime(path))
    }

    pub fn builtin(id: Id) -> Self {
        Self::Item(Item::Builtin(id))
    }

    pub fn whole(whole: impl TryInto<i128>) -> Self {
        Self::Whole(whole.try_into().unwrap_or_default(), None)
    }

    #[must_use]
    pub fn method(self, name: &'static str, arguments: impl IntoIterator<Item = Self>) -> Self {
        Self::Method(self.receiver().into(), name, arguments.into_iter().collect())
    }

    #[must_use]
    pub fn field(self, member: Member) -> Self {
        Self::Field(self.receiver().into(), member)
    }

    /// Rust follows references to a receiver by itself, but cannot tell the type of a bare number.
    fn receiver(self) -> Self {
        match self {
            Self::Unary("*" | "&" | "&mut", inner) => inner.into_typed(),
            other => other.into_typed(),
        }
    }

    /// A whole number with its type spelt out, if it is a literal.
    #[must_use]
    pub fn into_typed(self) -> Self {
        if let Self::Whole(whole, None) = self { Self::Whole(whole, Some(Repr::Int)) } else { self }
    }

    #[must_use]
    pub fn prefixed(self, operator: &'static str) -> Self {
        match (operator, self) {
            ("!", Self::Unary("!", inner)) => *inner,
            ("!", Self::Binary(left, "==", right)) => Self::Binary(left, "!=", right),
            (_, other) => Self::Unary(operator, other.into()),
        }
    }

    #[must_use]
    pub fn borrowed(self) -> Self {
        self.prefixed("&")
    }

    #[must_use]
    pub fn infix(self, operator: &'static str, right: Self) -> Self {
        Self::Binary(self.into(), operator, right.into())
    }

    #[must_use]
    pub fn cast(self, repr: Repr) -> Self {
        match self {
            Self::Whole(whole, _) if repr == Repr::Float => Self::Float((whole as f64).to_bits()),
            Self::Whole(whole, _) => Self::Whole(whole, Some(repr)),
            other => Self::Cast(other.into(), repr),
        }
    }

    #[must_use]
    pub fn guarded(self) -> Self {
        Self::Guard(self.into())
    }

    /// Visits each part after those inside it.
    pub fn each_mut(&mut self, visit: &mut impl FnMut(&mut Self)) {
        match self {
            Self::Call(_, parts) | Self::Array(parts) | Self::Tuple(parts) => {
                parts.iter_mut().for_each(|part| part.each_mut(visit))
            }
            Self::Method(receiver, _, parts) => {
                std::iter::once(&mut **receiver).chain(parts).for_each(|part| part.each_mut(visit))
            }
            Self::Struct(_, fields) => fields.iter_mut().for_each(|(_, part)| part.each_mut(visit)),
            Self::Binary(left, _, right) => [left, right].into_iter().for_each(|part| part.each_mut(visit)),
            Self::Macro(.., inner) | Self::Field(inner, _) | Self::Index(inner, _) | Self::Unary(_, inner) => {
                inner.each_mut(visit)
            }
            Self::Cast(inner, _) | Self::Raise(inner, _) | Self::Guard(inner) => inner.each_mut(visit),
            Self::Local(_)
            | Self::Move(_)
            | Self::Bool(_)
            | Self::Whole(..)
            | Self::Float(_)
            | Self::Str(_)
            | Self::Bytes(_)
            | Self::Item(_) => {}
        }
        visit(self);
    }
}

impl Statement {
    /// Its own expressions, and the blocks directly inside it.
    pub fn parts_mut(&mut self) -> (Vec<&mut Expr>, Vec<&mut Vec<Self>>) {
        match self {
            Self::Let(_, value) | Self::ReturnEarly(value) => (value.iter_mut().collect(), vec![]),
            Self::Assign(place, value) => (vec![place, value], vec![]),
            Self::Run(value) | Self::Return(value) => (vec![value], vec![]),
            Self::If(condition, then, otherwise) => (vec![condition], vec![then, otherwise]),
            Self::Match { value, arms, otherwise, .. } => {
                (vec![value], arms.iter_mut().map(|(_, arm)| arm).chain([otherwise]).collect())
            }
            Self::For { over, body, .. } => (vec![over], vec![body]),
            Self::Loop(_, body) | Self::Outlined(body) => (vec![], vec![body]),
            Self::Attempt { fast, general, success, .. } => (vec![], vec![fast, general, success]),
            Self::Break(_) | Self::Continue(_) | Self::Mark(..) => (vec![], vec![]),
        }
    }

    /// Visits it and the statements inside it.
    pub fn each_mut(&mut self, visit: &mut impl FnMut(&mut Self)) {
        visit(self);
        self.parts_mut().1.into_iter().flatten().for_each(|inner| inner.each_mut(visit));
    }

    /// Visits each part of each expression in it, at any depth.
    pub fn each_part_mut(&mut self, visit: &mut impl FnMut(&mut Expr)) {
        self.each_mut(&mut |statement| {
            statement.parts_mut().0.into_iter().for_each(|expression| expression.each_mut(visit))
        });
    }
}
