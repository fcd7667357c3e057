//! What a name means at each step.
//!
//! Once a name means a variable it always will, since no nearer variable of that name can be created while that one is in
//! sight. So a name is looked up at run time only where it may or may not exist *yet*.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use enigma_runtime::catalog::{Builtin, Predefined};
use enigma_syntax::tree::{Body, Name, Reach};

use super::bodies::Demand;
use super::calls::Site;
use super::exits::ExitId;
use super::forward::Forward;
use super::functions::{Home, Target};
use super::{Lowering, Repetition};
use crate::languages::enigma::ir::{
    Expr, FunctionId, Guard, Kind, Layout, LayoutId, Lookup, Missing, Op, Place, Statement, Storage, Var,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ScopeId(usize);

impl ScopeId {
    pub const FIRST: Self = Self(0);
}

/// One call of a body, as far as lowering has got with it.
pub struct Scope {
    parent: Option<ScopeId>,
    pub function: FunctionId,
    pub body: Rc<Body>,
    pub home: Home,
    pub is_global: bool,
    pub bindings: HashMap<Rc<str>, Var>,
    /// The names that the body assigns at some point, each with the command that first does.
    pub assigned: HashMap<Rc<str>, usize>,
    pub forwards: HashMap<Rc<str>, Forward>,
    /// The target that it is, and that of the `break` of each of its loop blocks.
    pub exit: Option<ExitId>,
    pub breaks: HashMap<*const Body, ExitId>,
    /// What must come before the first statement of the call, and the block and position of that.
    pub prologue: Vec<Statement>,
    start: (Rc<RefCell<Vec<Statement>>>, usize),
    /// Its run-time scope, which is dropped later if nothing looks into it.
    pub at_run_time: Var,
    layout: LayoutId,
    slots: HashMap<Rc<str>, usize>,
    /// For each name, the functions that were lowered on the knowledge that it does not exist here yet.
    missed: HashMap<Rc<str>, Vec<FunctionId>>,
}

enum Meaning {
    Variable(Var),
    /// It is this variable of an enclosing call, if that exists by then.
    Forward(Forward),
    /// It may be in these places, if any.
    Unsure(Lookup),
}

pub fn belongs_to_each_call(name: &str) -> bool {
    matches!(name, "args" | "return" | "temp")
}

impl Lowering<'_> {
    pub(super) fn scope(&self) -> &Scope {
        self.scope_of(self.context.scope)
    }

    pub(super) fn scope_of(&self, id: ScopeId) -> &Scope {
        &self.scopes[id.0]
    }

    pub(super) fn scope_mut(&mut self, id: ScopeId) -> &mut Scope {
        &mut self.scopes[id.0]
    }

    pub(super) fn leave_scope(&mut self, outer: ScopeId) {
        let Scope { prologue, start: (statements, position), .. } = &mut self.scopes[self.context.scope.0];
        statements.borrow_mut().splice(*position..*position, prologue.drain(..));
        self.context.scope = outer;
    }

    /// Gives the scope that was current.
    pub(super) fn enter_scope(&mut self, body: &Rc<Body>, parent: Option<ScopeId>, home: Home) -> ScopeId {
        let place = home.place(body.span);
        let at_run_time = self.variable(&place);
        (self.program[at_run_time].storage, self.program[at_run_time].purpose) = (Storage::Scope, "scope");
        let is_global = body.is_global || parent.is_some_and(|parent| self.scope_of(parent).is_global);
        let layout = LayoutId(self.program.layouts.len());
        self.program.layouts.push(Layout { file: home.file, is_global, names: Vec::new() });
        let outer = parent.filter(|_| self.is_open()).map(|parent| self.scope_of(parent).at_run_time);
        self.push(Kind::NewScope { scope: at_run_time, layout, parent: outer }, &place);

        let commands = body.commands.iter().enumerate();
        let assigned = commands.flat_map(|(index, command)| command.assignments().map(move |(name, _)| (name, index)));
        let assigned: Vec<(&Name, usize)> =
            assigned.filter(|(name, _)| Predefined::named(&name.text).is_none()).collect();
        let id = ScopeId(self.scopes.len());
        self.scopes.push(Scope {
            parent,
            function: self.context.function,
            home,
            is_global,
            bindings: HashMap::new(),
            assigned: assigned.iter().rev().map(|(name, index)| (name.text.clone(), *index)).collect(),
            body: body.clone(),
            forwards: HashMap::new(),
            exit: None,
            breaks: HashMap::new(),
            prologue: Vec::new(),
            start: (self.context.statements.clone(), self.context.statements.borrow().len()),
            at_run_time,
            layout,
            slots: HashMap::new(),
            missed: HashMap::new(),
        });
        if self.is_open() {
            let names = body.parameters.iter().chain(assigned.into_iter().map(|(name, _)| name));
            for name in names.filter(|name| !belongs_to_each_call(&name.text)) {
                self.slot(id, &name.text);
            }
        }
        std::mem::replace(&mut self.context.scope, id)
    }

    fn slot(&mut self, id: ScopeId, name: &Rc<str>) -> (Var, usize) {
        let scope = &mut self.scopes[id.0];
        let names = &mut self.program[scope.layout].names;
        let slot = scope.slots.entry(name.clone()).or_insert_with(|| {
            names.push(name.clone());
            names.len() - 1
        });
        (scope.at_run_time, *slot)
    }

    /// Makes `name` mean `var` in the current scope, and gives the object that it then names.
    pub(super) fn bind(&mut self, name: &Rc<str>, var: Var, place: &Place) -> Var {
        let var = self.fulfil_forward(name, var, place);
        let var = if &**name == "return" { self.note_return(var, place) } else { var };
        if !matches!(&**name, "return" | "temp") {
            self.note_name(var, name, place);
        }
        let scope = &mut self.scopes[self.context.scope.0];
        scope.bindings.insert(name.clone(), var);
        self.instances.forget(scope.missed.remove(name).unwrap_or_default());
        if let Some(&slot) = scope.slots.get(name) {
            let (scope, var) = (scope.at_run_time, self.real_object(var, place));
            self.push(Kind::Publish { scope, slot, var }, place);
        }
        var
    }

    /// From the inside out.
    pub(super) fn scopes_in_sight(&self) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(self.context.scope), |id| self.scope_of(*id).parent)
    }

    /// The variable of this name, if one is sure to exist.
    pub(super) fn bound(&self, name: &str) -> Option<Var> {
        self.scopes_in_sight().find_map(|id| self.scope_of(id).bindings.get(name)).or(self.globals.get(name)).copied()
    }

    fn resolve(&mut self, name: &Rc<str>) -> Meaning {
        if let Some(var) = self.bound(name) {
            return Meaning::Variable(var);
        }
        let mut later = Vec::new();
        for id in self.scopes_in_sight().collect::<Vec<_>>() {
            let scope = &mut self.scopes[id.0];
            if scope.function == self.context.function || !scope.assigned.contains_key(name) {
                continue;
            }
            match self.context.is_floating {
                true => later.push(id),
                false => scope.missed.entry(name.clone()).or_default().push(self.context.function),
            }
        }
        if let [only] = *later
            && let Some(forward) = self.forward(only, name)
        {
            return Meaning::Forward(forward);
        }
        let slots = later.into_iter().map(|id| self.slot(id, name)).collect();
        let global = self.may_be_global(name).then(|| self.global_place(name));
        Meaning::Unsure(Lookup { name: name.clone(), slots, global, otherwise: Missing::Fail })
    }

    fn may_be_global(&self, name: &str) -> bool {
        let is_first_use = self.runs_in_order() && !self.global_places.contains_key(name);
        Predefined::named(name).is_none() && (self.is_open() || (self.facts.starred.contains(name) && !is_first_use))
    }

    /// Whether all the code that can have run before this has been lowered.
    pub(super) fn runs_in_order(&self) -> bool {
        self.context.repetition == Repetition::Once
            && !self.may_be_jumped_over()
            && !self.facts.imports_late
            && !self.mode.is_open
    }

    fn global_place(&mut self, name: &Rc<str>) -> usize {
        *self.global_places.entry(name.clone()).or_insert_with(|| {
            self.program.globals.push(name.clone());
            self.program.globals.len() - 1
        })
    }

    pub(super) fn read(&mut self, name: &Name) -> Var {
        let (place, text) = (self.place(name.span), &name.text);
        if belongs_to_each_call(text) {
            return self.scope().bindings.get(text).copied().unwrap_or_else(|| {
                let none = self.none(&place);
                self.bind(text, none, &place)
            });
        }
        let mut lookup = match self.resolve(text) {
            Meaning::Variable(var) => return var,
            Meaning::Forward(forward) => return self.read_forward(forward, text, &place),
            Meaning::Unsure(lookup) => lookup,
        };
        if let Some(predefined) = Predefined::named(text) {
            return self.predefined(predefined, &place);
        }
        let builtin = Builtin::named(text);
        if builtin.is_none() && self.mode.is_open {
            lookup.global = Some(self.global_place(text));
        }
        self.assume_absent(&lookup);
        match builtin {
            Some(builtin) if lookup.is_nowhere() => self.builtin_object(builtin, &place),
            Some(builtin) if self.exit_named(builtin).is_some() => {
                let var = self.find(Lookup { otherwise: Missing::Builtin(builtin), ..lookup }, None, &place);
                let is_unhidden = Expr::op(Op::Guard(Guard::Builtin(builtin)), vec![Expr::Var(var)], &place);
                let site = Site { place: place.clone(), demand: Demand::Result };
                self.branch(
                    is_unhidden,
                    &site,
                    |this, index| if index == 0 { this.builtin_object(builtin, &place) } else { var },
                )
            }
            None if lookup.is_nowhere() => self.failure(&enigma_runtime::globals::missing_message(text), &place),
            _ => {
                let otherwise = builtin.map_or(Missing::Fail, Missing::Builtin);
                let var = self.find(Lookup { otherwise, ..lookup }, None, &place);
                let is_presumable = self.context.region.is_none();
                self.likely.extend(builtin.filter(|_| is_presumable).map(|builtin| (var, Target::Builtin(builtin))));
                var
            }
        }
    }

    /// What the name of a built-in gives here. An exit is tied to its target.
    pub(super) fn builtin_object(&mut self, builtin: &'static Builtin, place: &Place) -> Var {
        self.function_object(self.exit_named(builtin).map_or(Target::Builtin(builtin), Target::Exit), place)
    }

    fn predefined(&mut self, predefined: Predefined, place: &Place) -> Var {
        let varies = matches!(predefined, Predefined::Cwd | Predefined::Cpd | Predefined::Fnm);
        match varies || self.is_open() || self.facts.overwritten.contains(&predefined) {
            true => self.compute(Op::Predefined(predefined), Vec::new(), place),
            false => self.define(Expr::Constant(predefined.original("")), place),
        }
    }

    /// Lowers `= name` or `* name`, and gives the variable's object.
    pub(super) fn assign(&mut self, name: &Name, reach: Reach, sent: &[Var]) -> Var {
        let (place, text) = (self.place(name.span), &name.text);
        if belongs_to_each_call(text) {
            let var = self.one_object(sent, &place);
            let var = self.for_variable(var, text, name.span);
            return self.bind(text, var, &place);
        }
        let lookup = match self.resolve(text) {
            Meaning::Variable(var) => return self.store(var, sent, &place),
            Meaning::Forward(forward) => {
                let var = self.assign_forward(forward, sent, &place);
                return self.bind(text, var, &place);
            }
            Meaning::Unsure(lookup) => lookup,
        };
        if let Some(predefined) = Predefined::named(text) {
            let value = self.one_value(sent, &place);
            self.push(Kind::Run(Expr::op(Op::SetPredefined(predefined), vec![value], &place)), &place);
            return self.predefined(predefined, &place);
        }
        self.assume_absent(&lookup);
        let var = self.one_object(sent, &place);
        let mut var = self.for_variable(var, text, name.span);
        if !lookup.is_nowhere() {
            let otherwise = if reach == Reach::Global { Missing::CreateGlobal } else { Missing::CreateLocal };
            let source = self.real_object(var, &place);
            var = self.find(Lookup { otherwise, ..lookup }, Some(source), &place);
            if let Some(likely) = self.likely.remove(&source) {
                self.likely.insert(var, likely);
            }
        } else if reach == Reach::Global {
            self.globals.insert(text.clone(), var);
        }
        self.bind(text, var, &place)
    }

    pub(super) fn store(&mut self, var: Var, sent: &[Var], place: &Place) -> Var {
        if sent == [var] {
            return var;
        }
        let (value, target) = (self.one_value(sent, place), self.real_object(var, place));
        self.push(Kind::Store(target, value), place);
        target
    }

    pub(super) fn find(&mut self, lookup: Lookup, source: Option<Var>, place: &Place) -> Var {
        let var = self.variable(place);
        self.program[var].name = Some(lookup.name.clone());
        self.push(Kind::Find { var, lookup, source }, place);
        var
    }
}

impl Lookup {
    fn is_nowhere(&self) -> bool {
        self.slots.is_empty() && self.global.is_none()
    }
}
