//! Instruction selection: chooses the runtime's step for each of the program's, by the types of its operands.
//!
//! Wherever no typed step fits, the operands are converted to values and the built-in itself runs.

mod arithmetic;
mod bits;
mod builtins;
mod calls;
mod changes;
mod constants;
mod containers;
mod expressions;
mod idioms;
mod links;
mod statements;
mod terms;

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

pub(super) use self::arithmetic::{
    Formula, Machine, comparator, float_function, operation_path, operator, rounding_path,
};
pub(super) use self::bits::bit_operator;
pub(super) use self::statements::Walk;
pub(super) use self::terms::{Held, Term};
use super::form::{Binding, Expr, Function, Local, Slot, Statement, Step, Unit};
use super::representation::{Repr, Representation};
use crate::languages::enigma::flow::Type;
use crate::languages::enigma::ir::{
    self, Argument, CallGraph, ClosureId, FunctionId, Holding, Kind, Label, Place, Program, Storage, Var,
};
use crate::languages::enigma::optimize::Optimized;
use crate::languages::enigma::optimize::uses::Uses;
use crate::source::Sources;

/// A chain of calls with no recursion checks the stack once in this many.
const CALLS_BETWEEN_CHECKS: usize = 32;

/// The most statements in all fast versions.
const FAST_BUDGET: usize = 3000;

/// What the functions of a program share.
pub(super) struct Context<'a> {
    pub representation: Representation<'a>,
    sources: &'a Sources,
    has_marks: bool,
    steps: Vec<Step>,
    numbers: HashMap<Step, usize>,
    /// The fast twin of each recursive function that has one.
    pub twins: HashMap<FunctionId, FunctionId>,
    pub fast_budget: usize,
    /// Where that ran out.
    pub shortfall: Option<Place>,
}

/// What is worth inlining in the code being selected.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effort {
    /// It runs once, or only where a guard has failed, so it should be small.
    Compact,
    /// It stands behind a fast version, and so do the loops in it.
    Fallback,
    /// It runs the first passes of a loop, until the fast version can take over.
    WarmUp,
    Inline,
    /// It is part of a fast version, where a fault is a failed guard.
    Guarded,
}

/// Selects for one function.
pub(super) struct Selector<'a, 'c> {
    pub context: &'c mut Context<'a>,
    pub program: &'a Program,
    pub function: FunctionId,
    pub uses: Uses,
    pub locals: Vec<Binding>,
    pub bound: HashMap<Var, Local>,
    /// The variables that were declared ahead of their definition.
    pub declared: HashSet<Var>,
    /// The variables that are only ever indexed, counted or walked.
    only_indexed: HashSet<Var>,
    /// For each variable that is being matched, the local with what its closure holds.
    environments: HashMap<Var, Local>,
    /// The variables that the last statement has moved.
    moved: Vec<Var>,
    /// The positions of the `set`s that are not needed, since the item was changed in its place.
    pub stored_in_place: HashSet<u32>,
    /// That of the statement being selected.
    position: u32,
    /// The label that each of the function's own gets.
    labels: HashMap<Label, Label>,
    next_label: usize,
    pub effort: Effort,
}

/// Also gives the place where the budget for fast versions ran out, if it did.
pub fn program(
    Optimized { program, heap, .. }: &Optimized,
    sources: &Sources,
    has_marks: bool,
) -> (Unit, Option<Place>) {
    let representation = Representation::choose(program, heap);
    let mut context = Context {
        representation,
        sources,
        has_marks,
        steps: Vec::new(),
        numbers: HashMap::new(),
        twins: HashMap::new(),
        fast_budget: FAST_BUDGET,
        shortfall: None,
    };
    let graph = CallGraph::of(program);
    let checks_stack = stack_checks(program, &graph);
    let mut twins = Vec::new();
    for &id in graph.order.iter().filter(|id| graph.cycle[id.0].is_some() && !program.mode.is_plain) {
        let twin = FunctionId(program.functions.len() + twins.len());
        twins.extend(super::fast::twin(Selector::new(&mut context, program, id, Effort::Guarded), twin));
    }
    let select = |id: FunctionId| {
        let effort = if graph.is_hot[id.0] && !program.mode.is_plain { Effort::Inline } else { Effort::Compact };
        Selector::new(&mut context, program, id, effort).function(id, checks_stack[id.0], graph.cycle[id.0].is_some())
    };
    let mut functions: Vec<Function> = program.function_ids().map(select).chain(twins).collect();
    let mut entries = Vec::new();
    for (index, closure) in program.closures.iter().enumerate() {
        let has_entry = closure.escapes && !program[closure.function].is_unreachable;
        entries.push(has_entry.then_some(FunctionId(functions.len())));
        if has_entry {
            functions
                .push(Selector::new(&mut context, program, closure.function, Effort::Compact).entry(ClosureId(index)));
        }
    }
    (
        Unit {
            functions,
            entries,
            parts: Vec::new(),
            definitions: context.representation.definitions,
            steps: context.steps,
        },
        context.shortfall,
    )
}

/// Calls of values check the stack themselves, which leaves recursion and very long chains.
fn stack_checks(program: &Program, graph: &CallGraph) -> Vec<bool> {
    let mut unchecked = vec![0; program.functions.len()];
    for &id in graph.order.iter().filter(|id| graph.cycle[id.0].is_none()) {
        let mut longest = 0;
        ir::each_statement(&program[id].body, &mut |statement| {
            longest =
                statement.functions(program).into_iter().map(|callee| unchecked[callee.0]).fold(longest, usize::max);
        });
        unchecked[id.0] = (longest + 1) % CALLS_BETWEEN_CHECKS;
    }
    unchecked.into_iter().map(|length| length == 0).collect()
}

impl<'a, 'c> Selector<'a, 'c> {
    fn new(context: &'c mut Context<'a>, program: &'a Program, function: FunctionId, effort: Effort) -> Self {
        let (locals, bound, declared, environments, moved, labels) = Default::default();
        Self {
            context,
            program,
            function,
            stored_in_place: HashSet::new(),
            uses: Uses::of(program, function),
            only_indexed: idioms::only_indexed(program, &program[function].body),
            locals,
            bound,
            declared,
            environments,
            moved,
            labels,
            next_label: 0,
            position: 0,
            effort,
        }
    }

    fn function(mut self, id: FunctionId, checks_stack: bool, is_recursive: bool) -> Function {
        let function = &self.program[id];
        function.parameters.iter().for_each(|&parameter| _ = self.bind(parameter, self.program[parameter].holding));
        let check =
            checks_stack.then(|| Statement::Run(Expr::Raise(Expr::call("enigma_core::stack::check", []).into(), None)));
        let body = check.into_iter().chain(self.block(&function.body)).collect();
        Function {
            name: function.name.clone(),
            parameters: function.parameters.len(),
            result: self.result_of(id),
            is_never_inlined: (checks_stack && !is_recursive)
                || matches!(function.body.first(), Some(ir::Statement { kind: Kind::NewScope { .. }, .. })),
            is_fast: false,
            locals: self.locals,
            body,
        }
    }

    fn result_of(&self, function: FunctionId) -> Option<Slot> {
        self.program[function].result().map(|result| match result {
            Argument::Link(var) => self.slot_of(*var),
            Argument::Value(value) => Slot::Plain(self.repr(self.program.type_of(value))),
        })
    }

    pub fn repr(&self, held: Type) -> Repr {
        self.context.representation.of(held)
    }

    pub fn repr_of(&self, var: Var) -> Repr {
        self.repr(self.program[var].held)
    }

    fn slot_of(&self, var: Var) -> Slot {
        match self.program[var].storage {
            Storage::Value => Slot::Plain(self.repr_of(var)),
            Storage::Object => Slot::Shared(self.repr_of(var)),
            Storage::Scope => Slot::Other("Rc<Scope>"),
        }
    }

    pub fn local(&mut self, name: impl Into<Rc<str>>, slot: Slot, holding: Holding) -> Local {
        self.locals.push(Binding { name: name.into(), slot, holding, is_mutable: false });
        Local(self.locals.len() - 1)
    }

    /// A new local with the name of `var`.
    pub fn local_for(&mut self, var: Var, slot: Slot, holding: Holding) -> Local {
        let variable = &self.program[var];
        self.local(variable.name.clone().unwrap_or_else(|| variable.purpose.into()), slot, holding)
    }

    /// Gives `var` a new local of its own type.
    pub fn bind(&mut self, var: Var, holding: Holding) -> Local {
        let local = self.local_for(var, self.slot_of(var), holding);
        self.bound.insert(var, local);
        local
    }

    /// A new label for the loop that has this one in the intermediate form.
    pub fn relabel(&mut self, label: Label) -> Label {
        self.next_label += 1;
        let own = Label(self.next_label);
        self.labels.insert(label, own);
        own
    }

    pub fn label(&self, label: Label) -> Label {
        self.labels[&label]
    }

    /// What a profiled program has before the code for a statement at `place`.
    pub fn mark(&self, place: &Place) -> Option<Statement> {
        let mut outwards = std::iter::successors(Some(place), |place| Some(&place.inlined.as_ref()?.place));
        let written = self.context.has_marks.then(|| outwards.find(|place| !place.is_in_code))??;
        Some(Statement::Mark(written.file, written.span.start))
    }

    /// Takes the value out of an `Outcome`, and passes on its fault.
    pub fn raise(&mut self, outcome: Expr, place: &Place) -> Expr {
        self.raise_from(outcome, place, None)
    }

    /// [`Self::raise`], for the call of a function that the source may name.
    fn raise_from(&mut self, outcome: Expr, place: &Place, callee: Option<&Rc<str>>) -> Expr {
        match self.effort {
            Effort::Guarded => outcome.method("ok", []).guarded(),
            _ => Expr::Raise(outcome.into(), Some(self.context.step(place, callee))),
        }
    }
}

impl Context<'_> {
    fn step(&mut self, place: &Place, callee: Option<&Rc<str>>) -> usize {
        let outer = place.inlined.as_ref().map(|frame| self.step(&frame.place, frame.function.as_ref()));
        let position = (!place.is_in_code).then(|| (place.file, self.sources.file(place.file).position(place.span)));
        *self
            .numbers
            .entry(Step {
                position,
                callee: callee.cloned(),
                part_of: place.part_of.map(|builtin| builtin.name),
                outer,
            })
            .or_insert_with_key(|step| {
                self.steps.push(step.clone());
                self.steps.len()
            })
    }
}
