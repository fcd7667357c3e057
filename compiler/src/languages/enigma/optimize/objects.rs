//! Decides which variables need an identity at run time.
//!
//! A link is the same as a copy unless one side is changed while the other is still in use. So every variable starts as
//! a plain value, and becomes a shared object only when a link to it can be told from a copy, or reaches unknown code.
//!
//! Within a function, two variables may be the same object, or one an item of the other, if they have a *root* in common.
//! A caller sees to it that an input which the callee changes is the same as no other input.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::uses::Uses;
use crate::languages::enigma::ir::{
    Argument, Call, Callee, ClosureId, Expr, FunctionId, Kind, Linkage, Op, Place, Program, Role, Statement, Storage,
    Var,
};

/// Why each shared variable is shared, and where.
pub type Sharing = BTreeMap<Var, (Reason, Place)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    Captured,
    SentToUnknown,
    FromUnknown,
    FoundAtRunTime,
    ChangedWhileLinked,
    LinkedToShared,
}

/// What callers need to know of a function.
#[derive(Clone, Default, PartialEq)]
struct Summary {
    changes_shared: bool,
    /// The inputs that its result may be, or hold.
    result_roots: BTreeSet<Var>,
    result_holds_links: bool,
    /// The inputs of which a closure may keep a copy, so that nothing may change them afterwards.
    retains: BTreeSet<Var>,
}

/// Sets the storage of every variable, and turns the links between plain values into copies.
pub fn analyse(program: &mut Program, shares_all: bool) -> Sharing {
    let all_uses: Vec<Uses> = program.function_ids().map(|id| Uses::of(program, id)).collect();
    let mut findings = Findings { summaries: vec![Summary::default(); all_uses.len()], ..Findings::default() };
    for (index, variable) in program.variables.iter().enumerate().filter(|(_, it)| it.storage == Storage::Object) {
        findings.sharing.insert(Var(index), (Reason::ChangedWhileLinked, variable.place.clone()));
    }
    let mut order: Vec<FunctionId> = program.function_ids().collect();
    let mut has_grown = !shares_all;
    while has_grown {
        let shared_before = findings.sharing.len();
        has_grown = false;
        order.reverse();
        for &function in &order {
            let mut walk = Walk::new(program, function, &all_uses[function.0], &mut findings);
            walk.block(&program[function].body);
            let summary = walk.summary;
            has_grown |=
                std::mem::replace(&mut findings.summaries[function.0], summary) != findings.summaries[function.0];
        }
        has_grown |= findings.sharing.len() > shared_before;
    }
    for (index, variable) in program.variables.iter_mut().enumerate() {
        if variable.storage == Storage::Value && (shares_all || findings.sharing.contains_key(&Var(index))) {
            variable.storage = Storage::Object;
        }
    }
    super::links::turn_into_copies(program);
    for result in super::links::results_copied_at_once(program) {
        program[result].storage = Storage::Value;
        findings.sharing.remove(&result);
    }
    findings.sharing
}

#[derive(Default)]
struct Findings {
    sharing: Sharing,
    summaries: Vec<Summary>,
    /// The lists that start with linked items and may grow. Copying one visits every item.
    costly_to_copy: HashSet<Var>,
}

struct Walk<'a> {
    program: &'a Program,
    function: FunctionId,
    uses: &'a Uses,
    findings: &'a mut Findings,
    summary: Summary,
    /// The roots of each variable, besides itself.
    roots: HashMap<Var, BTreeSet<Var>>,
    /// The variables so far that have each root.
    descendants: HashMap<Var, Vec<Var>>,
    /// The variables that may be lists of linked items.
    holders: HashSet<Var>,
    /// The variables of which a closure may hold a copy.
    retained: HashSet<Var>,
}

impl<'a> Walk<'a> {
    fn new(program: &'a Program, function: FunctionId, uses: &'a Uses, findings: &'a mut Findings) -> Self {
        let summary = findings.summaries[function.0].clone();
        let (roots, descendants, holders, retained) = Default::default();
        Self { program, function, uses, findings, summary, roots, descendants, holders, retained }
    }

    fn is_shared(&self, var: Var) -> bool {
        self.findings.sharing.contains_key(&var)
    }

    fn share(&mut self, var: Var, reason: Reason, at: &Statement) {
        self.findings.sharing.entry(var).or_insert_with(|| (reason, at.place.clone()));
    }

    fn roots_of(&self, var: Var) -> impl Iterator<Item = Var> {
        self.roots.get(&var).into_iter().flatten().copied().chain([var])
    }

    /// The variables that `var` may be linked with, itself among them.
    fn aliases(&self, var: Var) -> impl Iterator<Item = Var> {
        self.roots_of(var).flat_map(|root| self.descendants.get(&root).into_iter().flatten().copied().chain([root]))
    }

    fn is_live(&self, var: Var, at: &Statement) -> bool {
        self.program.outlives(var, self.function)
            || self.retained.contains(&var)
            || self.uses.is_used_after(var, at.position)
    }

    /// Those of `mentioned` that are or may be linked with another of them.
    fn repeated(&self, mentioned: &[Var]) -> BTreeSet<Var> {
        let mut counts: BTreeMap<Var, usize> = BTreeMap::new();
        mentioned.iter().flat_map(|&var| self.roots_of(var)).for_each(|root| *counts.entry(root).or_default() += 1);
        mentioned.iter().copied().filter(|&var| self.roots_of(var).any(|root| counts[&root] > 1)).collect()
    }

    /// Whether the object can be given away, because nothing else will ever reach it.
    fn is_spent(&self, var: Var, repeated: &BTreeSet<Var>, at: &Statement) -> bool {
        !self.is_shared(var) && !repeated.contains(&var) && !self.aliases(var).any(|alias| self.is_live(alias, at))
    }

    fn block(&mut self, block: &[Statement]) {
        for (index, statement) in block.iter().enumerate() {
            self.statement(statement);
            statement.blocks().for_each(|inner| self.block(inner));
            // The result of an `If` exists only from its end.
            if let Some(&Kind::Declare(result)) = index.checked_sub(1).map(|previous| &block[previous].kind) {
                self.register(result);
            }
        }
    }

    fn statement(&mut self, statement: &Statement) {
        let variables = statement.variables(self.program);
        let mentioned: Vec<Var> =
            variables.iter().filter(|(_, role)| *role != Role::Defined).map(|(var, _)| *var).collect();
        // A built-in reads its other operands first, but a function may read them at any time.
        let repeated = self.repeated(if matches!(statement.kind, Kind::Call(_)) { &mentioned } else { &[] });
        for (var, _) in variables.iter().filter(|(_, role)| *role == Role::Changed) {
            self.change(*var, &repeated, statement);
        }
        let runs_unknown_code =
            |value: &&Expr| matches!(value, Expr::Op(it) if matches!(it.op, Op::Import(_) | Op::CallForeign(_)));
        self.summary.changes_shared |= statement.expressions().iter().any(runs_unknown_code);
        match &statement.kind {
            Kind::Link(var, Linkage::Same(from)) => _ = self.link(*var, &[*from], false, statement),
            Kind::Link(var, Linkage::List(items)) => {
                self.findings.costly_to_copy.extend(self.uses.is_changed(*var).then_some(*var));
                self.define(*var, items, true, statement)
            }
            Kind::Link(var, Linkage::SoleItem(from) | Linkage::LoneResult(_, from)) => {
                self.define(*var, &[*from], false, statement)
            }
            Kind::Spread { from, into } => {
                into.iter().for_each(|var| _ = self.link(*var, &[*from], false, statement));
                into.iter().for_each(|var| self.register(*var));
            }
            Kind::Enclose { closure, .. } => self.closure(*closure, statement),
            Kind::Call(call) => self.call(call, &repeated, statement),
            Kind::Return(Argument::Link(result)) => {
                let inputs: Vec<Var> =
                    self.roots_of(*result).filter(|&root| self.program.outlives(root, self.function)).collect();
                self.summary.result_roots.extend(inputs);
                if self.aliases(*result).any(|alias| self.retained.contains(&alias)) {
                    self.share(*result, Reason::Captured, statement);
                }
                self.summary.result_holds_links |= self.holders.contains(result);
            }
            Kind::Publish { var, .. } => self.share(*var, Reason::FoundAtRunTime, statement),
            Kind::Find { var, source, .. } => {
                self.summary.changes_shared |= source.is_some();
                let kept = source.filter(|&source| !self.is_spent(source, &repeated, statement));
                kept.into_iter().chain([*var]).for_each(|var| self.share(var, Reason::FoundAtRunTime, statement));
            }
            _ => {}
        }
    }

    fn change(&mut self, var: Var, repeated: &BTreeSet<Var>, at: &Statement) {
        if self.is_shared(var) {
            self.summary.changes_shared = true;
        } else if self.retained.contains(&var) {
            self.share(var, Reason::Captured, at);
        } else if repeated.contains(&var) || self.aliases(var).any(|alias| alias != var && self.is_live(alias, at)) {
            self.share(var, Reason::ChangedWhileLinked, at);
        }
    }

    fn define(&mut self, var: Var, sources: &[Var], holds: bool, at: &Statement) {
        self.link(var, sources, holds, at);
        self.register(var);
    }

    /// Notes that `var` may be one of `sources`, or hold them. Says whether any of them can still be reached otherwise.
    fn link(&mut self, var: Var, sources: &[Var], holds: bool, at: &Statement) -> bool {
        let repeated = self.repeated(if holds { sources } else { &[] });
        if sources.iter().any(|&source| self.is_shared(source)) {
            self.share(var, Reason::LinkedToShared, at);
        } else if !repeated.is_empty() {
            self.share(var, Reason::ChangedWhileLinked, at);
        }
        if holds || sources.iter().any(|source| self.holders.contains(source)) {
            self.holders.insert(var);
        }
        let kept: Vec<Var> = sources.iter().copied().filter(|&source| !self.is_spent(source, &repeated, at)).collect();
        for &source in &kept {
            let roots: Vec<Var> = self.roots_of(source).collect();
            self.roots.entry(var).or_default().extend(roots);
            if self.is_shared(var) {
                self.share(source, Reason::LinkedToShared, at);
            }
        }
        !kept.is_empty()
    }

    fn register(&mut self, var: Var) {
        for &root in self.roots.get(&var).into_iter().flatten() {
            self.descendants.entry(root).or_default().push(var);
        }
    }

    /// Whether a copy of a shared object will do for this parameter.
    fn accepts_copy(&self, function: FunctionId, parameter: Var) -> bool {
        let summary = &self.findings.summaries[function.0];
        !self.program[function].changes.contains(&parameter)
            && !summary.changes_shared
            && !summary.result_roots.contains(&parameter)
            && !summary.retains.contains(&parameter)
    }

    fn result_of(&self, function: FunctionId) -> Option<Var> {
        if let Some(&Argument::Link(result)) = self.program[function].result() { Some(result) } else { None }
    }

    /// A closure holds a copy of each variable that will never change again, and shares the others.
    fn closure(&mut self, closure: ClosureId, at: &Statement) {
        let (program, function) = (self.program, self.program[closure].function);
        for &var in program[function].captures.iter().filter(|var| !program.statics.contains(var)) {
            let is_yielded = self.findings.summaries[function.0].result_roots.contains(&var);
            if is_yielded || program[function].changes.contains(&var) {
                self.share(var, Reason::Captured, at);
            }
            self.retain(var, at);
        }
        // Anything may call one that escapes, with any objects, and keep its result.
        for &parameter in program[function].parameters.iter().filter(|_| program[closure].escapes) {
            if !self.accepts_copy(function, parameter) {
                self.share(parameter, Reason::FromUnknown, at);
            }
        }
    }

    /// Notes that a closure may hold `var` from here on.
    fn retain(&mut self, var: Var, at: &Statement) {
        if self.aliases(var).any(|alias| self.uses.is_changed_after(alias, at.position)) {
            self.share(var, Reason::Captured, at);
        }
        let inputs: Vec<Var> = self.roots_of(var).filter(|&root| self.program.outlives(root, self.function)).collect();
        self.summary.retains.extend(inputs);
        self.retained.insert(var);
    }

    fn call(&mut self, call: &Call, repeated: &BTreeSet<Var>, at: &Statement) {
        let sent: Vec<Var> = call.arguments.iter().filter_map(Argument::link).collect();
        let Some(function) = call.callee.function() else {
            self.summary.changes_shared = true;
            for &var in &sent {
                if !self.is_spent(var, repeated, at) {
                    self.share(var, Reason::SentToUnknown, at);
                }
            }
            return call.result.into_iter().for_each(|result| self.share(result, Reason::FromUnknown, at));
        };
        let (parameters, summary) = (&self.program[function].parameters, self.findings.summaries[function.0].clone());
        self.summary.changes_shared |= summary.changes_shared;
        for (&parameter, &argument) in parameters.iter().zip(&sent) {
            let is_costly = self.is_shared(argument) && self.findings.costly_to_copy.contains(&argument);
            self.findings.costly_to_copy.extend(is_costly.then_some(parameter));
            let needs_object = match call.callee {
                Callee::Lending(_) => summary.result_roots.contains(&parameter),
                _ => is_costly || !self.accepts_copy(function, parameter),
            };
            if self.is_shared(argument) && needs_object {
                self.share(parameter, Reason::LinkedToShared, at);
            }
            if self.is_shared(parameter) && !self.is_spent(argument, repeated, at) {
                self.share(argument, Reason::LinkedToShared, at);
            }
        }
        let source =
            |root: &Var| parameters.iter().position(|parameter| parameter == root).map_or(*root, |index| sent[index]);
        let is_provided =
            |root: &&Var| parameters.contains(root) || at.share_of_captures().includes(**root, self.program);
        let [retained, sources] = [&summary.retains, &summary.result_roots]
            .map(|roots| roots.iter().filter(is_provided).map(source).collect::<Vec<Var>>());
        retained.into_iter().for_each(|var| self.retain(var, at));
        let (Callee::Direct(_) | Callee::Closure(..) | Callee::Lending(_), Some(result), Some(returned)) =
            (&call.callee, call.result, self.result_of(function))
        else {
            return;
        };
        if self.is_shared(returned) {
            self.share(result, Reason::LinkedToShared, at);
        }

        if self.link(result, &sources, summary.result_holds_links, at) && self.is_shared(result) {
            self.share(returned, Reason::LinkedToShared, at);
        }
        self.register(result);
    }
}
