//! Makes the statements of a call whose operands are objects: those that both lowering and dispatch need.

use enigma_runtime::Value;
use enigma_runtime::catalog::{Builtin, Id, Yields};

use super::{Expr, FunctionId, Kind, Linkage, Place, Program, Statement, Var};

pub struct Builder<'a> {
    pub program: &'a mut Program,
    pub function: FunctionId,
    pub statements: &'a mut Vec<Statement>,
    pub place: &'a Place,
}

impl Builder<'_> {
    pub fn push(&mut self, kind: Kind) {
        self.statements.push(Statement::new(kind, self.place));
    }

    pub fn variable(&mut self) -> Var {
        self.program.variable(self.function, self.place)
    }

    pub fn define(&mut self, value: Expr) -> Var {
        let var = self.variable();
        self.push(Kind::Let(var, value));
        var
    }

    pub fn link(&mut self, linkage: Linkage) -> Var {
        let var = self.variable();
        self.push(Kind::Link(var, linkage));
        var
    }

    /// Adds a loop over what `each` would walk, whose body `pass` builds for an item.
    pub fn walk(&mut self, over: Expr, pass: impl FnOnce(&mut Builder, Var)) {
        let (label, item) = (self.program.label(), self.variable());
        self.program[item].purpose = "item";
        let body = self.block(|builder| pass(builder, item));
        self.push(Kind::For { label, item, over, body });
    }

    /// Adds a choice with one branch, which `then` builds.
    pub fn when(&mut self, condition: Expr, then: impl FnOnce(&mut Builder)) {
        let then = self.block(then);
        self.push(Kind::If { condition, then, otherwise: Vec::new() });
    }

    fn block(&mut self, build: impl FnOnce(&mut Builder)) -> Vec<Statement> {
        let mut statements = Vec::new();
        build(&mut Builder {
            program: self.program,
            function: self.function,
            statements: &mut statements,
            place: self.place,
        });
        statements
    }

    /// The object that `objects` are together: the only one, or a list of them.
    pub fn one_object(&mut self, objects: &[Var]) -> Var {
        if let &[only] = objects { only } else { self.link(Linkage::List(objects.to_vec())) }
    }

    /// The objects for a header of this many names, in a call that sends these.
    pub fn bind_header(&mut self, names: usize, sent: &[Var]) -> Vec<Var> {
        match (names, sent) {
            (1, [_, _, ..]) => vec![self.one_object(sent)],
            (2.., &[only]) => {
                let into: Vec<Var> = (0..names).map(|_| self.variable()).collect();
                self.push(Kind::Spread { from: only, into: into.clone() });
                into
            }
            _ => self.bind_singly(names, sent),
        }
    }

    /// [`Self::bind_header`], where no list is made or spread.
    pub fn bind_singly(&mut self, names: usize, sent: &[Var]) -> Vec<Var> {
        (0..names)
            .map(|index| sent.get(index).copied().unwrap_or_else(|| self.define(Expr::Constant(Value::NONE))))
            .collect()
    }

    /// Calls a built-in that changes its first operand, and gives the object that it yields.
    pub fn change(&mut self, builtin: &'static Builtin, target: Var, operands: Vec<Expr>) -> Var {
        let is_lone = operands.is_empty() && builtin.is_arithmetic();
        let result = (!builtin.is_arithmetic() && !matches!(builtin.yields, Yields::First | Yields::None))
            .then(|| self.variable());
        self.push(Kind::Change { builtin, target, operands, result });
        match (builtin.yields, builtin.id) {
            _ if is_lone => self.link(Linkage::LoneResult(builtin, target)),
            (_, Id::Add | Id::Append) => target,
            (Yields::First, _) => self.link(Linkage::SoleItem(target)),
            _ => result.unwrap_or_else(|| self.define(Expr::Constant(Value::NONE))),
        }
    }
}
