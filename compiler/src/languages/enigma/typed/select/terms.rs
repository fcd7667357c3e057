//! An expression together with its Rust type, and the ways to own, borrow and convert one.

use super::{Effort, Selector};
use crate::languages::enigma::ir::{Holding, Var};
use crate::languages::enigma::typed::form::{Expr, Member, Slot};
use crate::languages::enigma::typed::representation::{Repr, StructId};

#[derive(Clone)]
pub struct Term {
    pub expr: Expr,
    pub repr: Repr,
    pub held: Held,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Held {
    Owned,
    /// It names a value that lies elsewhere.
    Place,
    /// It is a `&` to one.
    Reference,
    /// It is a variable at its last use.
    Spent(Var),
}

impl Term {
    pub fn owned(expr: Expr, repr: Repr) -> Self {
        Self { expr, repr, held: Held::Owned }
    }

    pub fn reference(expr: Expr, repr: Repr) -> Self {
        Self { expr, repr, held: Held::Reference }
    }

    pub fn of_struct(id: StructId, is_boxed: bool, fields: Vec<(Member, Expr)>) -> Self {
        let made = Expr::Struct(id, fields);
        Self::owned(if is_boxed { Expr::call("Boxed::new", [made]) } else { made }, Repr::Struct(id, is_boxed))
    }

    /// What names the value itself.
    pub fn place(self) -> Expr {
        if self.held == Held::Reference { self.expr.prefixed("*") } else { self.expr }
    }

    pub fn borrowed(self) -> Expr {
        if self.held == Held::Reference { self.expr } else { self.expr.borrowed() }
    }

    pub fn method(self, name: &'static str, arguments: impl IntoIterator<Item = Expr>) -> Expr {
        self.expr.method(name, arguments)
    }
}

impl Selector<'_, '_> {
    /// What `var` holds. An object gives a copy.
    pub fn variable(&self, var: Var) -> Term {
        let local = self.bound[&var];
        let (expr, binding) = (Expr::Local(local), &self.locals[local.0]);
        match (binding.slot.clone(), binding.holding) {
            (Slot::Shared(repr), _) => Term::owned(expr.method("get", []), repr),
            (Slot::Plain(repr), Holding::Borrowed) => Term::reference(expr, repr),
            (Slot::Plain(repr), Holding::Mutable) => Term { expr: expr.prefixed("*"), repr, held: Held::Place },
            (Slot::Plain(repr), Holding::Owned) | (Slot::Array(repr), _) => Term { expr, repr, held: Held::Place },
            (Slot::Other(_), _) => Term { expr, repr: Repr::Value, held: Held::Place },
        }
    }

    /// `var`, to be written.
    pub fn target(&mut self, var: Var) -> Term {
        let binding = &mut self.locals[self.bound[&var].0];
        binding.is_mutable |= binding.holding == Holding::Owned && matches!(binding.slot, Slot::Plain(_));
        match self.variable(var) {
            Term { repr, held: Held::Owned, .. } => {
                Term { expr: self.name(var).method("lend", []).prefixed("*"), repr, held: Held::Place }
            }
            plain => plain,
        }
    }

    /// The Rust variable, whatever it is.
    pub(super) fn name(&self, var: Var) -> Expr {
        Expr::Local(self.bound[&var])
    }

    /// The value of a local that is done with. A Rust closure could not give it a new one once it has been moved.
    pub(super) fn spent(&mut self, var: Var) -> Expr {
        match self.uses.is_changed_after(var, self.position) {
            true => self.target(var).method("take", []),
            false => Expr::Move(self.bound[&var]),
        }
    }

    pub fn own(&mut self, term: Term) -> Expr {
        match (term.held, &term.expr) {
            (Held::Owned, _) => term.expr,
            // Each `literal!` is a constant of its own to rustc, which costs more than making a value.
            (_, Expr::Macro("literal", None, whole)) => Expr::call("Value::int", [(**whole).clone()]),
            _ if term.repr.is_copy() => term.place(),
            (Held::Spent(var), &Expr::Local(_)) if self.effort != Effort::Guarded => {
                self.moved.push(var);
                self.spent(var)
            }
            (Held::Spent(_), _) if self.effort != Effort::Guarded => term.method("take", []),
            _ => term.method("clone", []),
        }
    }

    /// The same value as another type. Where that is narrower, the flow analysis has proven that it fits.
    pub fn convert(&mut self, term: Term, to: &Repr) -> Term {
        use Repr::{Float, Int, Number, Real, Value, Wide};
        let expr = match (&term.repr, to) {
            (from, to) if from == to => return term,
            (Int, Wide) | (Wide, Int) => term.place().cast(to.clone()),
            (Number, Real) | (Real, Number) => Expr::call_of(to, "recast", [self.own(term)]),
            (Wide, Number | Real) => Expr::call_of(to, "of_wide", [term.place()]),
            (Int | Float, Number | Real) | (Value, Number | Real) => Expr::call_of(to, "from", [self.own(term)]),
            (Number | Real | Value, Int) => term.method("to_whole", []),
            (Number | Real | Value, Float) => term.method("float", []),
            (from, Value) if from.is_scalar() && *from != Wide => Expr::call_of(to, "from", [self.own(term)]),
            (_, Value) => term.method("to_value", []),
            _ => {
                let value = self.convert(term, &Value);
                Expr::call_of(to, "of_value", [self.own(value)])
            }
        };
        Term::owned(expr, to.clone())
    }

    pub fn own_as(&mut self, term: Term, to: &Repr) -> Expr {
        let converted = self.convert(term, to);
        self.own(converted)
    }

    /// The term in a type that the runtime takes as a number, an index or a key.
    pub fn loose(&mut self, term: Term) -> Term {
        match term.repr {
            Repr::Int | Repr::Float | Repr::Number | Repr::Real | Repr::Text | Repr::Value => term,
            Repr::Wide => self.convert(term, &Repr::Number),
            _ => self.convert(term, &Repr::Value),
        }
    }

    /// [`Self::loose`], as an argument.
    pub fn as_operand(&mut self, term: Term) -> Expr {
        match self.loose(term) {
            term if term.repr.is_copy() || term.held == Held::Owned => term.place(),
            term => term.borrowed(),
        }
    }
}
