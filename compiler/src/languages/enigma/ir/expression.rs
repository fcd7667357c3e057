//! The expressions of the intermediate form.

use std::cell::Cell;
use std::rc::Rc;

use enigma_runtime::Value;
use enigma_runtime::catalog::{Builtin, Effect, Id, Predefined, Yields};

use super::{ClosureId, ForeignId, FunctionId, Intrinsic, Place, Program, Var};
use crate::languages::enigma::flow::Type;
use crate::source::FileId;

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
    /// What the last flow analysis found that it may give.
    pub held: Cell<Type>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Op {
    /// One that changes its first operand works on a copy here, and gives that.
    Builtin(&'static Builtin),
    /// What a built-in does to one of several operands. Unlike a lone one, that is never spread.
    Single(&'static Builtin),
    List,
    /// A table with these keys, and its operands as their values.
    Table(Vec<Key>),
    /// The forms of [`super::Linkage`] and [`super::Kind::Spread`] that copy.
    SoleItem,
    LoneResult(&'static Builtin),
    Parameter(usize),
    Captured(ClosureId, usize),
    /// What a call of its operand runs: that, or the item of a list of one.
    Unwrapped,
    /// How many passes `each` makes over its operand, and what it sends in the pass that is its second operand.
    Passes,
    Pass,
    /// How many items `range` would give for its operands.
    RangeLength,
    /// The steps of `sort`.
    Sortable,
    Sorted,
    Intrinsic(Intrinsic),
    /// This exit as a value, tied to the target that is its operand.
    Exit(&'static Builtin),
    /// Ends the target that is its first operand. Its second says whether the call of that has held back a fault.
    Arrive,
    /// The entry of [`Program::embedded`] at this position.
    Embedded(usize),
    /// A literal that is too long to be worth parsing while compiling.
    Decimal(Rc<str>),
    ProgramArguments,
    Predefined(Predefined),
    SetPredefined(Predefined),
    Guard(Guard),
    LoadForeign(ForeignId),
    CallForeign(ForeignId),
    /// `peek` or `poke` with this literal type.
    AccessMemory(Id, Rc<str>),
    Import(FileId),
    Fail(Rc<str>),
    /// Fails, since its operand is called and is no function.
    Uncallable,
    /// Stands for a variable that does not exist yet, where nothing can read it.
    Undefined,
}

/// A constant key or index.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Key {
    Whole(i64),
    Text(Rc<str>),
}

impl Key {
    pub fn of(expression: &Expr) -> Option<Self> {
        let Expr::Constant(value) = expression else { return None };
        let text = || Some(Self::Text(String::from_utf8(value.as_text().map(|_| value.to_bytes())?).ok()?.into()));
        value.as_int().map(Self::Whole).or_else(text)
    }

    pub fn value(&self) -> Value {
        match self {
            Self::Whole(whole) => Value::int(*whole),
            Self::Text(text) => Value::text(text),
        }
    }
}

/// What must be so for a call to run as if the program made no code.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Guard {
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
            Self::Intrinsic(intrinsic) => intrinsic.yields() != Yields::None,
            Self::Predefined(_) | Self::SetPredefined(_) | Self::Guard(_) | Self::Arrive => false,
            Self::LoadForeign(_) | Self::CallForeign(_) | Self::AccessMemory(..) => false,
            Self::Import(_) | Self::Fail(_) | Self::Uncallable => false,
            _ => true,
        }
    }

    /// Whether leaving it out changes nothing but its result. Lowering has checked the number of operands.
    pub fn is_harmless(&self) -> bool {
        match self {
            Self::Builtin(builtin) => {
                matches!(builtin.id, Id::Not | Id::And | Id::Or | Id::Bool | Id::Clone | Id::List)
            }
            Self::List | Self::Table(_) | Self::SoleItem | Self::LoneResult(_) | Self::Parameter(_) => true,
            Self::Intrinsic(Intrinsic::IsFunction) | Self::Exit(_) | Self::Embedded(_) => true,
            Self::Unwrapped
            | Self::Pass
            | Self::Captured(..)
            | Self::ProgramArguments
            | Self::Predefined(_)
            | Self::Undefined => true,
            _ => false,
        }
    }
}

impl Expr {
    pub fn op(op: Op, operands: Vec<Self>, place: &Place) -> Self {
        Self::Op(Box::new(Operation { op, operands, place: place.clone(), held: Cell::default() }))
    }

    /// For an operation that is made after the last flow analysis.
    #[must_use]
    pub fn with_type(self, held: Type) -> Self {
        if let Self::Op(operation) = &self {
            operation.held.set(held);
        }
        self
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

    pub fn constant(&self) -> Option<&Value> {
        if let Self::Constant(value) = self { Some(value) } else { None }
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

    /// The variable that this is, or is a part of.
    pub fn root(&self) -> Option<Var> {
        match (self, self.as_builtin()) {
            (_, Some((Id::Get, [container, _, ..]))) => container.root(),
            (Self::Op(part), _) if matches!(part.op, Op::Parameter(_) | Op::Captured(..)) => part.operands[0].root(),
            _ => self.var(),
        }
    }

    /// Whether every operation in it passes `test`.
    pub fn all(&self, test: fn(&Op) -> bool) -> bool {
        match self {
            Self::Op(operation) => test(&operation.op) && operation.operands.iter().all(|operand| operand.all(test)),
            _ => true,
        }
    }

    /// Whether both are one variable or equal constants.
    pub fn is_same(&self, other: &Self) -> bool {
        match (self.var(), Key::of(self)) {
            (None, None) => false,
            own => own == (other.var(), Key::of(other)),
        }
    }
}

impl Program {
    /// What the last flow analysis found that the expression may give.
    pub fn type_of(&self, expression: &Expr) -> Type {
        match expression {
            Expr::Constant(value) => Type::of_constant(value),
            Expr::Var(var) | Expr::Take(var) => self[*var].held.of_content(),
            Expr::Op(operation) => operation.held.get(),
        }
    }
}
