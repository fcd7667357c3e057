//! Works out what each name may hold, and with that how each expression is built.
//!
//! A pass lowers all the code that can run, using the shapes known so far and adding to them. Shapes only grow, so the
//! passes settle, and the last one, which learns nothing, is the result.

mod calls;
mod clock;
mod estimate;
mod expression;
mod heap;
mod names;
mod sections;
mod shape;
mod statements;
mod variables;

use std::collections::{BTreeMap, BTreeSet};

use calls::{Calls, Unit};
use clock::Clock;
use heap::Heap;
use shape::Shape;
use variables::VariableFacts;

use super::ir::{self, FunctionId, InstanceId, Line, SectionId, Storage, Type, VariableId};
use super::scopes::Scopes;
use super::syntax::tree::{Site, Title, Tree};
use crate::language::Options;

/// With more variables than this, a section keeps them all as globals, since rustc is slow to free many locals.
const MOST_LOCALS: usize = 64;

/// What the user may want to know about a line.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum Remark {
    /// Holds the message of the error that it is sure to raise.
    Fails(String),
    /// A condition is this literal.
    Constant(String),
    /// Holds the reason why an expression is left to the run-time reader.
    Read(String),
}

/// The code that is being lowered.
struct Frame<'a> {
    site: Site,
    clock: Clock,
    /// The first line after the outermost loop around the code.
    loop_end: Option<Line>,
    instance: Option<InstanceId>,
    /// The objects of the open contexts, outermost first.
    contexts: Vec<Shape>,
    /// A variable that the current value uses once and then replaces.
    replaced: Option<(&'a str, VariableId)>,
    makes_calls: bool,
}

impl Frame<'_> {
    fn new(site: Site, earliest: Line, instance: Option<InstanceId>) -> Self {
        let clock = Clock::from(earliest);
        Self { site, clock, loop_end: None, instance, contexts: Vec::new(), replaced: None, makes_calls: false }
    }
}

struct Inference<'a> {
    tree: &'a Tree,
    scopes: &'a Scopes<'a>,
    /// Unless this is set, every expression is left to the reader.
    finds_forms: bool,
    variables: Vec<VariableFacts>,
    captures: BTreeMap<Site, BTreeSet<VariableId>>,
    heap: Heap<'a>,
    calls: Calls,
    frame: Frame<'a>,
    remarks: BTreeSet<(Line, Remark)>,
    /// A variable's shape grew during this pass.
    has_changed: bool,
}

pub fn lower(tree: &Tree, scopes: &Scopes, options: &Options) -> (ir::Program, BTreeSet<(Line, Remark)>) {
    let mut inference = Inference {
        tree,
        scopes,
        finds_forms: options.optimize,
        variables: scopes.variables.iter().map(|_| VariableFacts::default()).collect(),
        captures: BTreeMap::new(),
        heap: Heap::default(),
        calls: Calls::default(),
        frame: Frame::new(Site { section: SectionId::PROGRAM, line: 0 }, 0, None),
        remarks: BTreeSet::new(),
        has_changed: false,
    };
    loop {
        let mut program = inference.pass();
        let flags = [&mut inference.has_changed, &mut inference.heap.has_changed, &mut inference.calls.has_changed];
        if !flags.map(std::mem::take).contains(&true) {
            program.variables = (0..scopes.variables.len()).map(|id| inference.variable(VariableId(id))).collect();
            program.functions = (0..tree.functions.len()).map(|id| inference.function(FunctionId(id))).collect();
            return (program, inference.remarks);
        }
    }
}

impl Inference<'_> {
    fn pass(&mut self) -> ir::Program {
        self.remarks.clear();
        self.calls.start_pass();
        self.frame = Frame::new(Site { section: SectionId::PROGRAM, line: 0 }, 0, None);
        let main = self.block(SectionId::PROGRAM);
        let (procedures, instances, functions, variables) = Default::default();
        let mut program = ir::Program { main, procedures, instances, functions, variables };
        let mut done = 0;
        while let Some(&unit) = self.calls.reached().get(done) {
            self.unit(unit, &mut program);
            done += 1;
        }
        // Results flow from callee to caller, so going back over the units spares a pass for each level of calls.
        if self.calls.has_changed {
            for unit in self.calls.reached().to_vec().into_iter().rev() {
                self.unit(unit, &mut program);
            }
        }
        program
    }

    fn unit(&mut self, unit: Unit, program: &mut ir::Program) {
        let earliest = self.calls.earliest(unit);
        match unit {
            Unit::Procedure(section) => {
                let Title::Procedure { name, parameters } = &self.tree[section].title else { return };
                self.frame = Frame::new(Site { section, line: self.tree[section].line }, earliest, None);
                let procedure =
                    ir::Procedure { name: name.clone(), parameters: parameters.clone(), body: self.block(section) };
                program.procedures.insert(section, procedure);
            }
            Unit::Instance(id) => {
                let function = self.calls.instance(id).function;
                self.frame = Frame::new(self.tree[function].site, earliest, Some(id));
                let body = self.formula(&self.tree[function].body);
                self.calls.add_result(id, &body.shape);
                let facts = self.calls.instance(id);
                let instance = ir::Instance {
                    function,
                    parameters: facts.parameters.iter().map(Shape::rust_type).collect(),
                    result: facts.result.rust_type(),
                    body: body.expression,
                    makes_calls: self.frame.makes_calls,
                };
                program.instances.insert(id, instance);
            }
        }
    }

    fn variable(&self, id: VariableId) -> ir::Variable {
        let (declared, facts) = (&self.scopes.variables[id.0], &self.variables[id.0]);
        let scope = &self.scopes.scopes[declared.section.0];
        let least = if scope.variables.len() > MOST_LOCALS { Storage::Global } else { Storage::Local };
        let is_general = facts.is_optional || facts.storage == Storage::Captured;
        ir::Variable {
            name: declared.name.into(),
            held: if is_general { Type::Value } else { facts.shape.rust_type() },
            storage: facts.storage.max(least),
            is_repeated: scope.once_with.is_none(),
        }
    }

    fn function(&self, id: FunctionId) -> ir::Function {
        let function = &self.tree[id];
        ir::Function {
            name: function.key.clone().unwrap_or_else(|| "unnamed".into()),
            parameters: function.parameters.clone(),
            uses_self: function.uses_self,
            captures: self.captures.get(&function.site).into_iter().flatten().copied().collect(),
            entry: self.calls.entry(id),
        }
    }
}
