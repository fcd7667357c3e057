//! Gives each call its own clone of its function, so that what one caller sends does not blur the types of the others.
//!
//! Clones that turn out alike are merged again in the typed form.

use std::collections::{BTreeSet, HashMap};

use crate::languages::enigma::ir::{
    Budget, CallGraph, Callee, Closure, ClosureId, FunctionId, Kind, Program, Statement, Var, each_statement,
    each_statement_mut, statement_count,
};

/// The most statements that clones may add.
const BUDGET: usize = 6000;

/// A function with no parameters is cloned only for the sake of what it makes, and only up to this many statements.
const LONGEST_CONSTRUCTOR: usize = 40;

pub fn clone_for_each_call(program: &mut Program) {
    if program.mode.is_open {
        return;
    }
    let graph = CallGraph::of(program);
    let mut cloner = Cloner { cycle: graph.cycle, users: vec![0; program.functions.len()], budget: BUDGET, program };
    cloner.program.function_ids().for_each(|function| cloner.count_uses(function));
    let mut pending = graph.order;
    while let Some(caller) = pending.pop() {
        // The body stays in place meanwhile, since a clone may be made of a function that calls it.
        let mut body = cloner.program[caller].body.clone();
        each_statement_mut(&mut body, &mut |statement| {
            let Statement { kind: Kind::Call(call), place, .. } = statement else { return };
            let (Callee::Direct(callee) | Callee::Tried(callee) | Callee::Held(callee)) = &mut call.callee else {
                return;
            };
            if !cloner.is_worthwhile(caller, *callee) {
                return;
            }
            match cloner.clone_family(*callee) {
                Some(clones) => {
                    cloner.users[callee.0] -= 1;
                    *callee = clones[&*callee];
                    cloner.users[callee.0] += 1;
                    pending.extend(clones.into_values().collect::<BTreeSet<_>>());
                }
                None if graph.is_hot.get(callee.0) != Some(&false) => {
                    cloner.program.fall_short(Budget::Specialisation, place)
                }
                None => {}
            }
        });
        cloner.program[caller].body = body;
    }
}

struct Cloner<'a> {
    program: &'a mut Program,
    /// For each function, a number that it shares with those that it is recursive with.
    cycle: Vec<Option<usize>>,
    /// How many calls and closures of each function there are outside its own recursion.
    users: Vec<usize>,
    budget: usize,
}

impl Cloner<'_> {
    fn callees(&self, function: FunctionId) -> Vec<FunctionId> {
        let mut callees = Vec::new();
        each_statement(&self.program[function].body, &mut |statement| {
            callees.extend(statement.functions(self.program))
        });
        callees
    }

    fn are_recursive(&self, one: FunctionId, other: FunctionId) -> bool {
        self.cycle[one.0].is_some() && self.cycle[one.0] == self.cycle[other.0]
    }

    fn count_uses(&mut self, caller: FunctionId) {
        for callee in self.callees(caller) {
            self.users[callee.0] += usize::from(!self.are_recursive(caller, callee));
        }
    }

    fn is_worthwhile(&self, caller: FunctionId, callee: FunctionId) -> bool {
        let function = &self.program[callee];
        let constructs = || function.result().is_some() && statement_count(&function.body) <= LONGEST_CONSTRUCTOR;
        self.users[callee.0] > 1
            && !self.are_recursive(caller, callee)
            && (!function.parameters.is_empty() || constructs())
    }

    /// `root`, those that it is recursive with, and those that use their variables.
    fn family(&self, root: FunctionId) -> BTreeSet<FunctionId> {
        let (mut family, mut has_grown) = (BTreeSet::from([root]), true);
        while has_grown {
            let callees: Vec<FunctionId> = family.iter().flat_map(|&member| self.callees(member)).collect();
            let is_inner = |callee: FunctionId| {
                self.program[callee].captures.iter().any(|&var| family.contains(&self.program[var].owner))
            };
            let more: Vec<FunctionId> =
                callees.into_iter().filter(|&callee| self.are_recursive(root, callee) || is_inner(callee)).collect();
            let before = family.len();
            family.extend(more);
            has_grown = family.len() > before;
        }
        family
    }

    /// Gives the clone of each member, unless the budget is spent.
    fn clone_family(&mut self, root: FunctionId) -> Option<HashMap<FunctionId, FunctionId>> {
        self.budget.checked_sub(statement_count(&self.program[root].body))?;
        let family = self.family(root);
        self.budget =
            self.budget.checked_sub(family.iter().map(|&member| statement_count(&self.program[member].body)).sum())?;
        let first = self.program.functions.len();
        let functions: HashMap<FunctionId, FunctionId> =
            family.iter().copied().zip((first..).map(FunctionId)).collect();
        let mut copy = Renaming { functions, variables: HashMap::new(), closures: HashMap::new() };
        for &member in &family {
            copy.add_function(self.program, member);
            self.cycle.push(self.cycle[member.0].map(|cycle| cycle + (first << 32)));
            self.users.push(0);
        }
        (first..self.program.functions.len()).for_each(|clone| self.count_uses(FunctionId(clone)));
        Some(copy.functions)
    }
}

/// What stands for each part of a family in its clone.
struct Renaming {
    functions: HashMap<FunctionId, FunctionId>,
    variables: HashMap<Var, Var>,
    closures: HashMap<ClosureId, ClosureId>,
}

impl Renaming {
    fn variable(&mut self, program: &mut Program, var: Var) -> Var {
        let Some(&owner) = self.functions.get(&program[var].owner) else { return var };
        *self.variables.entry(var).or_insert_with(|| {
            let clone = program.variable_like(var, owner);
            program[clone].holding = program[var].holding;
            clone
        })
    }

    fn closure(&mut self, program: &mut Program, closure: ClosureId) -> ClosureId {
        let Some(&function) = self.functions.get(&program[closure].function) else { return closure };
        *self.closures.entry(closure).or_insert_with(|| {
            program.closures.push(Closure { function, ..program[closure].clone() });
            ClosureId(program.closures.len() - 1)
        })
    }

    fn add_function(&mut self, program: &mut Program, original: FunctionId) {
        let mut clone = program[original].clone();
        clone.parameters.iter_mut().chain(&mut clone.captures).for_each(|var| *var = self.variable(program, *var));
        each_statement_mut(&mut clone.body, &mut |statement| {
            statement.rename(|var| self.variable(program, var));
            match &mut statement.kind {
                Kind::Call(call) => {
                    if let Callee::Direct(callee) | Callee::Tried(callee) | Callee::Held(callee) = &mut call.callee {
                        *callee = self.functions.get(callee).copied().unwrap_or(*callee);
                    }
                }
                Kind::Enclose { closure, .. } => *closure = self.closure(program, *closure),
                _ => {}
            }
        });
        program.functions.push(clone);
    }
}
