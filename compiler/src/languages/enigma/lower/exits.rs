//! Lowers `leave`, `break` and `continue`.
//!
//! An exit is a known function, tied to its *target*: the call or step that it ends. Called in the function that the target is
//! lowered in, it is a jump. Any other use needs the target at run time ([`enigma_runtime::exits`]), which must then be a
//! function of its own. Only lowering can tell, so it notes such targets, and is done again.

use std::collections::HashSet;
use std::rc::Rc;

use enigma_runtime::Value;
use enigma_runtime::catalog::declarations::{BREAK, CONTINUE, LEAVE};
use enigma_runtime::catalog::{Builtin, Id};
use enigma_runtime::exits::Exit;
use enigma_syntax::exits::Standing;
use enigma_syntax::tree::{Body, Command};

use super::bodies::{Demand, vars};
use super::calls::Site;
use super::jumps::enclose;
use super::names::ScopeId;
use super::{Lowering, Operand};
use crate::languages::enigma::ir::{
    Expr, FunctionId, Kind, Label, Layout, LayoutId, Linkage, Lookup, Missing, Op, Place, Storage, Var,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ExitId(usize);

/// A target in the source: its exit, and its body or its first loop block.
pub type Key = (Id, *const Body);

/// Which targets are needed at run time.
#[derive(Clone, PartialEq)]
pub enum RunTimeTargets {
    These(HashSet<Key>),
    All,
}

pub struct ExitTarget {
    builtin: &'static Builtin,
    key: Key,
    /// The call whose `return` a bare `leave` yields.
    call: Option<ScopeId>,
    at_run_time: Option<Var>,
    /// Set while it is being lowered.
    jump: Option<Jump>,
}

struct Jump {
    /// Where it can be made from.
    reach: Reach,
    label: Label,
    result: Var,
    is_made: bool,
}

/// The function, the region, and how many `update`s are under way, which a jump would keep from storing.
type Reach = (FunctionId, Option<usize>, usize);

impl Lowering<'_> {
    fn reach(&self) -> Reach {
        (self.context.function, self.context.region.as_ref().map(|region| region.id), self.context.updates)
    }

    fn new_target(&mut self, builtin: &'static Builtin, body: &Rc<Body>, place: &Place) -> ExitId {
        let key = (builtin.id, Rc::as_ptr(body));
        let is_needed = match &self.run_time_targets {
            RunTimeTargets::These(keys) => keys.contains(&key),
            RunTimeTargets::All => true,
        };
        let at_run_time = (is_needed && self.context.region.is_none()).then(|| {
            let (scope, layout) = (self.variable(place), LayoutId(self.program.layouts.len()));
            (self.program[scope].storage, self.program[scope].purpose) = (Storage::Scope, "target");
            let names = Exit::TARGET.variables.iter().map(|&name| name.into()).collect();
            self.program.layouts.push(Layout { file: place.file, is_global: false, names });
            self.push(Kind::NewScope { scope, layout, parent: None }, place);
            scope
        });
        self.exits.push(ExitTarget { builtin, key, call: None, at_run_time, jump: None });
        ExitId(self.exits.len() - 1)
    }

    /// Lowers a call of `body` by `lower`, which is given the target that the call is, if it names its exit.
    pub(super) fn ended_by_exit(
        &mut self,
        body: &Rc<Body>,
        place: &Place,
        lower: impl FnOnce(&mut Self, Option<ExitId>) -> Option<Var>,
    ) -> Option<Var> {
        let builtin = body.may_be_left().then_some(&LEAVE).or(body.may_be_continued().then_some(&CONTINUE));
        let Some(id) = builtin.map(|builtin| self.new_target(builtin, body, place)) else { return lower(self, None) };
        let site = Site { place: place.clone(), demand: Demand::Result };
        let call = |this: &mut Self| lower(this, Some(id)).unwrap_or_else(|| this.none(place));
        Some(self.caught(Some(id), &site, |this| this.jumped_out_of(Some(id), place, call)))
    }

    /// Makes the current scope the call that the target is.
    pub(super) fn begin_target(&mut self, id: Option<ExitId>) {
        self.scope_mut(self.context.scope).exit = id;
        id.into_iter().for_each(|id| self.exits[id.0].call = Some(self.context.scope));
    }

    /// Gives the target that the first step of the command is, if its loop blocks name `break`.
    pub(super) fn break_target(&mut self, command: &Command) -> Option<ExitId> {
        let id = self.new_target(&BREAK, command.breaking_blocks().next()?, &self.place(command.span));
        self.scope_mut(self.context.scope)
            .breaks
            .extend(command.breaking_blocks().map(|block| (Rc::as_ptr(block), id)));
        Some(id)
    }

    /// The target of the built-in, if it is an exit that has one here.
    pub(super) fn exit_named(&self, builtin: &Builtin) -> Option<ExitId> {
        let is_passed =
            |standing| standing == Standing::Inline || (standing == Standing::Loop && builtin.id == Id::Leave);
        let mut scopes =
            self.scopes_in_sight().map(|id| self.scope_of(id)).skip_while(|scope| is_passed(scope.body.standing));
        let ended = scopes.next()?;
        match (builtin.id, ended.body.standing) {
            (Id::Leave, _) | (Id::Continue, Standing::Loop) => ended.exit,
            (Id::Break, Standing::Loop) => scopes.next()?.breaks.get(&Rc::as_ptr(&ended.body)).copied(),
            _ => None,
        }
    }

    /// Whether what is being lowered may be passed over by a jump that has been lowered.
    pub(super) fn may_be_jumped_over(&self) -> bool {
        self.jumps_made > 0
    }

    /// Lets jumps to the target end what `lower` makes, and gives the result of whichever way it ends.
    pub(super) fn jumped_out_of(
        &mut self,
        id: Option<ExitId>,
        place: &Place,
        lower: impl FnOnce(&mut Self) -> Var,
    ) -> Var {
        let Some(id) = id else { return lower(self) };
        let (label, result, start) =
            (self.program.label(), self.variable(place), self.context.statements.borrow().len());
        let jump = Jump { reach: self.reach(), label, result, is_made: false };
        let outer = self.exits[id.0].jump.replace(jump);
        let own = lower(self);
        if !std::mem::replace(&mut self.exits[id.0].jump, outer).is_some_and(|jump| jump.is_made) {
            return own;
        }
        self.jumps_made -= 1;
        self.jump(label, result, own, place);
        let mut statements = self.context.statements.borrow_mut();
        let inside = statements.split_off(start);
        statements.extend(enclose(inside, self.exits[id.0].builtin.id, label, result, place));
        result
    }

    fn jump(&mut self, label: Label, result: Var, own: Var, place: &Place) {
        let own = self.real_object(own, place);
        self.push(Kind::Link(result, Linkage::Same(own)), place);
        self.push(Kind::Break(label), place);
    }

    /// Lets an exit that is found at run time end what `lower` makes, if the target is needed then.
    pub(super) fn caught(&mut self, id: Option<ExitId>, site: &Site, lower: impl FnOnce(&mut Self) -> Var) -> Var {
        let Some(target) = id.and_then(|id| self.exits[id.0].at_run_time) else { return lower(self) };
        let (place, none) = (&site.place, self.none(&site.place));
        self.push(Kind::Publish { scope: target, slot: Exit::RESULT, var: none }, place);
        let has_failed = self.call_held(place, |this| {
            let own = lower(this);
            if site.demand == Demand::Result {
                this.publish_result(target, own, place);
            }
        });
        self.push(Kind::Run(Expr::op(Op::Arrive, vec![Expr::Var(target), Expr::Var(has_failed)], place)), place);
        let lookup = Lookup {
            name: "result".into(),
            slots: vec![(target, Exit::RESULT)],
            global: None,
            otherwise: Missing::Fail,
        };
        self.find(lookup, None, place)
    }

    fn publish_result(&mut self, target: Var, result: Var, place: &Place) {
        let var = self.real_object(result, place);
        self.push(Kind::Publish { scope: target, slot: Exit::RESULT, var }, place);
    }

    /// Keeps the `return` of the current call where a bare `leave` finds it at run time, and gives its object.
    pub(super) fn note_return(&mut self, var: Var, place: &Place) -> Var {
        let exit = self.scope().exit.map(|id| &self.exits[id.0]).filter(|exit| exit.builtin.id == Id::Leave);
        let Some(target) = exit.and_then(|exit| exit.at_run_time) else { return var };
        let var = self.real_object(var, place);
        self.publish_result(target, var, place);
        var
    }

    pub(super) fn call_exit(&mut self, id: ExitId, function: &Operand, sent: &[Operand], site: &Site) -> Var {
        let (reach, place) = (self.reach(), &site.place);
        let ExitTarget { builtin, call, jump, .. } = &mut self.exits[id.0];
        let (builtin, call) = (*builtin, *call);
        let Some(jump) = jump.as_mut().filter(|jump| jump.reach == reach && builtin.arity.allows(sent.len())) else {
            return self.call_value(function, sent, site);
        };
        self.jumps_made += usize::from(!std::mem::replace(&mut jump.is_made, true));
        let (label, result) = (jump.label, jump.result);
        let own = match (builtin.id, call.and_then(|call| self.scope_of(call).bindings.get("return"))) {
            (Id::Leave, _) if !sent.is_empty() => self.one_object(&vars(sent), place),
            (Id::Leave, Some(&returned)) => returned,
            (Id::Continue, _) => self.define(Expr::Constant(Value::bool(true)), place),
            _ => self.none(place),
        };
        self.jump(label, result, own, place);
        self.none(place)
    }

    /// A new object that holds the exit at run time.
    pub(super) fn exit_value(&mut self, id: ExitId, place: &Place) -> Var {
        let ExitTarget { builtin, key, at_run_time, .. } = self.exits[id.0];
        if let RunTimeTargets::These(keys) = &mut self.needed_targets {
            keys.insert(key);
        }
        match at_run_time {
            Some(target) => self.compute(Op::Exit(builtin), vec![Expr::Var(target)], place),
            None => self.none(place),
        }
    }

    /// Whether any exit travels as a fault.
    pub(super) fn has_run_time_targets(&self) -> bool {
        !matches!(&self.run_time_targets, RunTimeTargets::These(keys) if keys.is_empty())
    }
}
