//! The statements of the intermediate form.

use std::rc::Rc;

use enigma_runtime::catalog::{ALL, Builtin, Id};

use super::{ClosureId, Expr, FunctionId, LayoutId, Place, Var};

#[derive(Clone)]
pub struct Statement {
    pub kind: Kind,
    pub place: Place,
    /// Counts the statements of the function from 1, in the order of the text.
    pub position: u32,
}

impl Statement {
    pub fn new(kind: Kind, place: &Place) -> Self {
        Self { kind, place: place.clone(), position: 0 }
    }

    /// Its label, if it is a loop.
    pub fn label(&self) -> Option<Label> {
        if let Kind::Loop(label, _) | Kind::For { label, .. } = self.kind { Some(label) } else { None }
    }

    /// Whether it is a loop that may make a second pass.
    pub fn repeats(&self) -> bool {
        match &self.kind {
            Kind::Loop(_, body) => !body.last().is_some_and(Self::jumps),
            other => matches!(other, Kind::For { .. }),
        }
    }

    /// Whether it is sure to end in a break, so that the statement after it never runs.
    pub fn jumps(&self) -> bool {
        match self.kind {
            Kind::If { .. } => self.blocks().all(|branch| branch.last().is_some_and(Self::jumps)),
            _ => matches!(self.kind, Kind::Break(_)),
        }
    }

    /// Whether it holds a break out of the loop with this label.
    pub fn breaks(&self, label: Label) -> bool {
        self.any(|inner| matches!(inner.kind, Kind::Break(own) if own == label))
    }
}

/// Names a loop for the statements that break out of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label(pub usize);

#[derive(Clone)]
pub enum Kind {
    /// A new object.
    Let(Var, Expr),
    /// Announces a variable that each way out of the next statement defines.
    Declare(Var),
    /// Gives a declared variable its value, at the end of a branch.
    Define(Var, Expr),
    Store(Var, Expr),
    /// A built-in that changes its first operand.
    Change {
        builtin: &'static Builtin,
        target: Var,
        operands: Vec<Expr>,
        result: Option<Var>,
    },
    /// Moves the item at this path out of its container, which a later `set` is sure to fill before anything looks. With a
    /// result it fails as `get` does, and with none it cannot fail.
    Extract {
        container: Var,
        path: Vec<Expr>,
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
    /// Makes a block a value. What it captures is implicit until captures become parameters.
    Enclose {
        var: Var,
        closure: ClosureId,
        captured: Vec<Argument>,
        surroundings: Option<Var>,
    },
    If {
        condition: Expr,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    /// Runs the arm for the function that the variable holds.
    Match {
        function: Var,
        arms: Vec<(Target, Vec<Statement>)>,
        otherwise: Vec<Statement>,
    },
    /// One that ends in a break runs once, and so can be the target of an early exit.
    Loop(Label, Vec<Statement>),
    /// `each`. Nothing changes the item.
    For {
        label: Label,
        item: Var,
        over: Expr,
        body: Vec<Statement>,
    },
    /// Ends a loop around it, from any depth.
    Break(Label),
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
        var: Var,
    },
    /// Finds a name at run time. Where it is missing, `source` becomes it; where it is found, `source` is stored in it.
    Find {
        var: Var,
        lookup: Lookup,
        source: Option<Var>,
    },
}

/// A function that a value may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Target {
    Closure(ClosureId),
    Builtin(Id),
}

impl Target {
    pub fn builtin(self) -> Option<&'static Builtin> {
        if let Self::Builtin(id) = self { Some(ALL[id as usize]) } else { None }
    }
}

#[derive(Clone)]
pub enum Linkage {
    /// Defines a declared variable, at the end of a branch.
    Same(Var),
    List(Vec<Var>),
    /// The number that a built-in has just changed in this variable: the object itself, or the item of a list of one.
    SoleItem(Var),
    /// What a built-in yields after changing this variable as its only operand.
    LoneResult(&'static Builtin, Var),
    /// The object at this position among those that the closure in the variable holds.
    Captured(ClosureId, usize, Var),
}

#[derive(Clone)]
pub struct Call {
    pub callee: Callee,
    pub arguments: Vec<Argument>,
    pub result: Option<Var>,
    /// What the source calls the function here, for the call chain.
    pub name: Option<Rc<str>>,
    /// It is dynamic, but will get an arm for each function that the flow analysis finds.
    pub is_dispatched: bool,
}

#[derive(Clone)]
pub enum Callee {
    Direct(FunctionId),
    /// A direct call under `try`, whose result is what `try` yields.
    Tried(FunctionId),
    /// A direct call that holds back any fault, for a later step to raise again. Its result is whether there was one.
    Held(FunctionId),
    /// A direct call of code that runs behind guards. [`super::Guard::CanLend`] has shown that its arguments are apart.
    Lending(FunctionId),
    /// The function of the closure that the variable holds, in an arm of a [`Kind::Match`].
    Closure(FunctionId, ClosureId, Var),
    Dynamic {
        function: Expr,
        caller: Option<Var>,
    },
}

impl Callee {
    pub fn function(&self) -> Option<FunctionId> {
        match self {
            Self::Direct(function) | Self::Tried(function) | Self::Held(function) => Some(*function),
            Self::Lending(function) | Self::Closure(function, ..) => Some(*function),
            Self::Dynamic { .. } => None,
        }
    }
}

#[derive(Clone)]
pub enum Argument {
    /// The object itself.
    Link(Var),
    /// A value, where nothing can tell it from the object.
    Value(Expr),
}

impl Argument {
    pub fn link(&self) -> Option<Var> {
        if let Self::Link(var) = self { Some(*var) } else { None }
    }
}

/// Where a name may be at run time, nearest first.
#[derive(Clone)]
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
