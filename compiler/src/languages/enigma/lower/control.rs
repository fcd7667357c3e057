//! Lowers the built-ins that call functions to branches and loops.

use enigma_runtime::Value;
use enigma_runtime::catalog::declarations::{BOOL, EXIT};
use enigma_runtime::catalog::{Builtin, Id};

use super::bodies::{Demand, vars};
use super::calls::Site;
use super::{Lowering, Operand, Repetition, Spelling};
use crate::languages::enigma::ir::{Expr, Intrinsic, Kind, Label, Linkage, Op, Place, Statement, Var};

impl Lowering<'_> {
    /// Gives `None` where the built-in must be called as a value.
    pub(super) fn call_control(&mut self, builtin: &'static Builtin, sent: &[Operand], site: &Site) -> Option<Var> {
        let place = &site.place;
        match (builtin.id, sent) {
            (Id::Act, [condition, function, rest @ ..]) => {
                Some(self.choose(condition, [Some(function), None], rest, site))
            }
            (Id::If, [condition, then, otherwise @ ..]) => {
                Some(self.choose(condition, [Some(then), otherwise.first()], &[], site))
            }
            (Id::Loop, [function, rest @ ..]) => {
                let function = self.read_once(function, place);
                let rest: Vec<Operand> =
                    rest.iter().map(|operand| self.real_object(operand.var, place).into()).collect();
                self.repeat(place, |this, label| this.break_unless(label, &function, &rest, site));
                Some(self.none(place))
            }
            (Id::While, [condition, body]) => {
                let (condition, body) = (self.read_once(condition, place), self.read_once(body, place));
                self.repeat(place, |this, label| {
                    this.break_unless(label, &condition, &[], site);
                    this.call(&body, &[], &site.with(Demand::Effect));
                });
                Some(self.none(place))
            }
            (Id::Each, [walked, function]) => {
                let walked = self.value(walked.var, place);
                let function = self.read_once(function, place);
                self.walk(walked, place, |this, item| {
                    drop(this.call(&function, &[item.into()], &site.with(Demand::Effect)))
                });
                Some(self.none(place))
            }
            (Id::Cond, _) => Some(self.choose_among(sent, site)),
            (Id::Try, [function, rest @ ..]) => Some(self.call_tried(function, rest, site)),
            (Id::Leave, _) => Some(self.compute(Op::Builtin(&EXIT), Vec::new(), place)),
            (Id::Test, _) => Some(self.none(place)),
            (Id::Debug, _) => {
                let operands = self.values(&vars(sent), place);
                self.tell(Intrinsic::Debug, operands, place);
                Some(self.one_object(&vars(sent), place))
            }
            _ => self.call_mapping(builtin, sent, site),
        }
    }

    fn choose(&mut self, condition: &Operand, functions: [Option<&Operand>; 2], sent: &[Operand], site: &Site) -> Var {
        let condition = self.truth(condition.var);
        self.branch(condition, site, |this, index| match functions[index] {
            Some(function) => this.call(function, sent, site).var,
            None => this.none(&site.place),
        })
    }

    fn choose_among(&mut self, sent: &[Operand], site: &Site) -> Var {
        match sent {
            [] => self.none(&site.place),
            [otherwise] => self.call(otherwise, &[], site).var,
            [test, then, rest @ ..] => {
                let holds = self.test(test, &site.with(Demand::Result));
                self.branch(holds, site, |this, index| match index {
                    0 => this.call(then, &[], site).var,
                    _ => enigma_core::stack::with_room(|| this.choose_among(rest, site)),
                })
            }
        }
    }

    /// Whether a test of `cond` holds. The call of one that turns out to be no function is dropped later.
    fn test(&mut self, test: &Operand, site: &Site) -> Expr {
        let (place, truth) = (&site.place, |value| Expr::op(Op::Builtin(&BOOL), vec![value], &site.place));
        let call = |this: &mut Self| {
            let result = this.call(test, &[], site).var;
            this.truth(result)
        };
        if self.callable(test.var).is_some() {
            return call(self);
        }
        let holds = self.define(truth(Expr::Var(test.var)), place);
        let then = self.nested(Repetition::Unknown, |this| {
            let result = call(this);
            this.push(Kind::Store(holds, truth(result)), place);
        });
        let condition = Expr::op(Op::Intrinsic(Intrinsic::IsFunction), vec![Expr::Var(test.var)], place);
        self.push(Kind::If { condition, then, otherwise: Vec::new() }, place);
        Expr::Var(holds)
    }

    /// Lowers branch 0 for a true condition and branch 1 for a false one, and gives the result of whichever runs.
    pub(super) fn branch(
        &mut self,
        condition: Expr,
        site: &Site,
        mut lower: impl FnMut(&mut Self, usize) -> Var,
    ) -> Var {
        let result = self.variable(&site.place);
        let [then, otherwise] = [0, 1].map(|index| {
            self.nested(Repetition::Unknown, |this| {
                let own = lower(this, index);
                this.end_branch(result, own, site);
            })
        });
        self.push_if(result, Kind::If { condition, then, otherwise }, site)
    }

    pub(super) fn end_branch(&mut self, result: Var, own: Var, site: &Site) {
        if site.demand == Demand::Result {
            let own = self.real_object(own, &site.place);
            self.push(Kind::Link(result, Linkage::Same(own)), &site.place);
        }
    }

    pub(super) fn push_if(&mut self, result: Var, branches: Kind, site: &Site) -> Var {
        let declaration = match site.demand {
            Demand::Result => Kind::Declare(result),
            Demand::Effect => Kind::Let(result, Expr::Constant(Value::NONE)),
        };
        self.push(declaration, &site.place);
        self.push(branches, &site.place);
        result
    }

    /// A loop goes on calling the function that it started with, whatever is stored in that variable meanwhile.
    pub(super) fn read_once(&mut self, function: &Operand, place: &Place) -> Operand {
        match self.callable(function.var) {
            Some(_) => function.clone(),
            None => Operand {
                var: self.copy(function.var, place),
                spelling: function.name().map_or(Spelling::Other, Spelling::Name),
            },
        }
    }

    fn repeat(&mut self, place: &Place, pass: impl FnOnce(&mut Self, Label)) {
        self.note_repetition();
        let label = self.program.label();
        let body = self.nested(Repetition::InLoop, |this| pass(this, label));
        self.push(Kind::Loop(label, body), place);
    }

    fn break_unless(&mut self, label: Label, function: &Operand, sent: &[Operand], site: &Site) {
        let result = self.call(function, sent, &site.with(Demand::Result));
        let (condition, otherwise) = (self.truth(result.var), vec![Statement::new(Kind::Break(label), &site.place)]);
        self.push(Kind::If { condition, then: Vec::new(), otherwise }, &site.place);
    }

    pub(super) fn walk(&mut self, over: Expr, place: &Place, pass: impl FnOnce(&mut Self, Var)) {
        self.note_repetition();
        let (label, item) = (self.program.label(), self.variable(place));
        self.program[item].purpose = "item";
        let body = self.nested(Repetition::InLoop, |this| {
            let copy = this.copy(item, place);
            pass(this, copy);
        });
        self.push(Kind::For { label, item, over, body }, place);
    }
}

impl Site {
    pub(super) fn with(&self, demand: Demand) -> Self {
        Self { demand, ..self.clone() }
    }
}
