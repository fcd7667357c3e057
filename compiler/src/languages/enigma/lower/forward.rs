//! Names that a closure uses before the call around it has created them, as a handler may use a function defined below it.
//!
//! Where the variable will be a new object, it can be made at the start of that call, with a flag that says whether it
//! exists yet. That spares the search by name at run time, and keeps its type, or its function, known.

use std::rc::Rc;

use enigma_runtime::Value;
use enigma_runtime::catalog::Builtin;
use enigma_runtime::globals::missing_message;
use enigma_syntax::tree::Object;

use super::Lowering;
use super::bodies::Demand;
use super::calls::Site;
use super::functions::{Block, BlockId, Target};
use super::names::ScopeId;
use crate::languages::enigma::ir::{Expr, Kind, Op, Place, Statement, Var};

#[derive(Clone, Copy)]
pub struct Forward {
    exists: Var,
    var: Var,
}

impl Lowering<'_> {
    /// The variable that the call `id` has yet to create, if it can be made ahead.
    pub(super) fn forward(&mut self, id: ScopeId, name: &Rc<str>) -> Option<Forward> {
        let scope = self.scope_of(id);
        if let Some(forward) = scope.forwards.get(name) {
            return Some(*forward);
        }
        let (body, home, owner) = (scope.body.clone(), scope.home.clone(), scope.function);
        let command = &body.commands[scope.assigned[name]];
        let (declared, _) = command.assignments().find(|(own, _)| own.text == *name)?;
        let is_fresh = home.code.is_none() && self.facts.fresh.contains(&(home.file, declared.span));
        if !is_fresh || self.mode.is_open || self.mode.is_plain || self.facts.starred.contains(name) {
            return None;
        }
        let place = home.place(declared.span);
        let [exists, var] = [(); 2].map(|()| self.program.variable(owner, &place));
        (self.program[exists].purpose, self.program[var].name) = ("exists", Some(name.clone()));
        let mut prologue = vec![Kind::Let(exists, Expr::Constant(Value::bool(false)))];
        match (&*command.objects, &*command.steps) {
            ([Object::Block(function)], [_]) if self.is_stable(&home, declared.span) => {
                self.known.insert(var, Target::Block(BlockId(self.blocks.len())));
                self.blocks.push(Block {
                    body: function.clone(),
                    scope: id,
                    home,
                    name: Some(name.clone()),
                    closure: None,
                });
            }
            _ => prologue.push(Kind::Let(var, Expr::op(Op::Undefined, Vec::new(), &place))),
        }
        let scope = self.scope_mut(id);
        scope.prologue.extend(prologue.into_iter().map(|kind| Statement::new(kind, &place)));
        scope.forwards.insert(name.clone(), Forward { exists, var });
        Some(Forward { exists, var })
    }

    /// The object that the new variable `name` gets: `var`, or the one made ahead for it.
    pub(super) fn fulfil_forward(&mut self, name: &Rc<str>, var: Var, place: &Place) -> Var {
        let Some(&forward) = self.scope().forwards.get(name) else { return var };
        if self.target(forward.var).is_none() {
            self.store(forward.var, &[var], place);
        }
        self.push(Kind::Store(forward.exists, Expr::Constant(Value::bool(true))), place);
        forward.var
    }

    pub(super) fn read_forward(&mut self, Forward { exists, var }: Forward, name: &str, place: &Place) -> Var {
        if let Some(builtin) = Builtin::named(name) {
            return self.branch(
                Expr::Var(exists),
                &Site { place: place.clone(), demand: Demand::Result },
                |this, index| {
                    if index == 0 { var } else { this.builtin_object(builtin, place) }
                },
            );
        }
        let failure = Kind::Run(Expr::op(Op::Fail(missing_message(name).into()), Vec::new(), place));
        let otherwise = vec![Statement::new(failure, place)];
        self.push(Kind::If { condition: Expr::Var(exists), then: Vec::new(), otherwise }, place);
        var
    }

    /// Stores in the variable if it exists, and gives the object that the name then has.
    pub(super) fn assign_forward(&mut self, Forward { exists, var }: Forward, sent: &[Var], place: &Place) -> Var {
        let source = self.one_object(sent, place);
        let source = self.real_object(source, place);
        self.branch(Expr::Var(exists), &Site { place: place.clone(), demand: Demand::Result }, |this, index| {
            if index == 0 { this.store(var, &[source], place) } else { source }
        })
    }
}
