//! From the syntax tree to the intermediate form.
//!
//! A body has no branches, so lowering it step by step knows which names exist and which are linked. It also knows which
//! variables hold which function, and so turns `act` and `loop` into control flow, inlines functions that take blocks, and
//! calls the others directly.
//!
//! The semantic model has said beforehand which variables can never change, and only those are taken to hold a known function.

mod bodies;
mod builtins;
mod calls;
mod control;
mod definitions;
mod exits;
mod forward;
mod functions;
mod guards;
mod inlining;
mod inspection;
mod jumps;
mod mapping;
mod names;
mod provided;
mod written;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::rc::Rc;

use enigma_core::diagnostic::Span;
use enigma_runtime::Value;

use self::calls::Instances;
use self::exits::{ExitTarget, RunTimeTargets};
use self::functions::{Block, Target};
use self::guards::Region;
use self::names::{Scope, ScopeId};
use self::provided::ModuleState;
use super::ir::{
    Builder, Expr, Frame, Function, FunctionId, Intrinsic, Kind, Mode, Op, Place, Program, Statement, Var,
};
use super::load::Modules;
use super::model::Facts;
use crate::source::{FileId, Sources};

pub fn lower(modules: &Modules, sources: &Sources, facts: &Facts, mode: Mode) -> Program {
    let (mut targets, mut rounds) = (RunTimeTargets::These(HashSet::new()), 0);
    loop {
        let mut lowering = Lowering::new(modules, sources, facts, mode, targets);
        lowering.main_file();
        if lowering.needed_targets == lowering.run_time_targets {
            return Program { keeps_predefined: facts.overwritten.is_empty() && !mode.is_open, ..lowering.program };
        }
        rounds += 1;
        targets = if rounds < MOST_ROUNDS { lowering.needed_targets } else { RunTimeTargets::All };
    }
}

/// A target that is needed at run time may put another out of reach of its jumps. After this many rounds of that, all are.
const MOST_ROUNDS: usize = 4;

/// How many statements the program may grow to before inlining stops.
fn full_budget(facts: &Facts) -> isize {
    (4_000 + 8 * facts.size) as isize
}

struct Lowering<'a> {
    modules: &'a Modules,
    sources: &'a Sources,
    facts: &'a Facts,
    mode: Mode,
    program: Program,
    context: Context,
    scopes: Vec<Scope>,
    blocks: Vec<Block>,
    /// The variables that hold a known function. They have no existence at run time.
    known: HashMap<Var, Target>,
    /// In a program that makes code, the variables that hold this function unless that code has changed them.
    likely: HashMap<Var, Target>,
    /// The items of each `args` that is only ever indexed.
    argument_lists: HashMap<Var, Vec<Var>>,
    instances: Instances,
    /// The calls being lowered, outermost first.
    active: Vec<inlining::Activation>,
    /// The globals that are sure to exist from here on.
    globals: HashMap<Rc<str>, Var>,
    global_places: HashMap<Rc<str>, usize>,
    imported: BTreeMap<FileId, ModuleState>,
    inlined_blocks: HashSet<functions::BlockId>,
    /// How many more statements inlining and specialising may add.
    budget: isize,
    /// How many statements have been lowered a second time, behind guards.
    guarded: usize,
    exits: Vec<ExitTarget>,
    /// How many of the targets that are being lowered have been jumped to.
    jumps_made: usize,
    /// The targets that this round makes at run time, and those that it has found it should.
    run_time_targets: RunTimeTargets,
    needed_targets: RunTimeTargets,
}

/// Where the statements being made will run.
#[derive(Clone)]
struct Context {
    function: FunctionId,
    scope: ScopeId,
    statements: Rc<std::cell::RefCell<Vec<Statement>>>,
    inlined: Option<Rc<Frame>>,
    repetition: Repetition,
    /// Whether this code may run at any moment, as a closure may. It then cannot know how far other calls have got.
    is_floating: bool,
    /// How many calls of `update` this code is inside of.
    updates: usize,
    region: Option<Rc<Region>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Repetition {
    /// It runs exactly once, after all that was lowered before it.
    Once,
    Unknown,
    InLoop,
}

/// An object on its way through a command.
#[derive(Clone)]
struct Operand {
    var: Var,
    spelling: Spelling,
}

/// How an operand was written, where that matters.
#[derive(Clone)]
enum Spelling {
    Other,
    Name(Rc<str>),
    /// A literal whole number that is not negative.
    Index(usize),
    String(Rc<str>),
    /// It is the number that this variable stands for, so arithmetic on it can go on changing that variable.
    NumberIn(Var),
    /// It is a new list of these objects, so a step that takes it for its items can be sent those.
    Items(Rc<[Operand]>),
}

impl From<Var> for Operand {
    fn from(var: Var) -> Self {
        Self { var, spelling: Spelling::Other }
    }
}

impl<'a> Lowering<'a> {
    fn new(modules: &'a Modules, sources: &'a Sources, facts: &'a Facts, mode: Mode, targets: RunTimeTargets) -> Self {
        Self {
            modules,
            sources,
            facts,
            mode,
            program: Program { functions: vec![Function::default()], mode, ..Program::default() },
            context: Context {
                function: FunctionId::MAIN,
                scope: ScopeId::FIRST,
                statements: Rc::default(),
                inlined: None,
                repetition: Repetition::Once,
                is_floating: false,
                updates: 0,
                region: None,
            },
            scopes: Vec::new(),
            blocks: Vec::new(),
            known: HashMap::new(),
            likely: HashMap::new(),
            argument_lists: HashMap::new(),
            instances: Instances::default(),
            active: Vec::new(),
            globals: HashMap::new(),
            global_places: HashMap::new(),
            imported: BTreeMap::new(),
            inlined_blocks: HashSet::new(),
            budget: full_budget(facts),
            guarded: 0,
            exits: Vec::new(),
            jumps_made: 0,
            run_time_targets: targets.clone(),
            needed_targets: targets,
        }
    }

    /// Whether run-time code may have changed anything by the time this code runs.
    fn is_open(&self) -> bool {
        self.mode.is_open && self.context.region.is_none()
    }

    fn place(&self, span: Span) -> Place {
        Place { inlined: self.context.inlined.clone(), ..self.scope().home.place(span) }
    }

    fn push(&mut self, kind: Kind, place: &Place) {
        self.budget -= 1;
        self.context.statements.borrow_mut().push(Statement::new(kind, place));
    }

    fn variable(&mut self, place: &Place) -> Var {
        self.program.variable(self.context.function, place)
    }

    /// Lets `build` add statements here.
    fn build<T>(&mut self, place: &Place, build: impl FnOnce(&mut Builder) -> T) -> T {
        let (function, mut statements) = (self.context.function, self.context.statements.borrow_mut());
        let before = statements.len();
        let built = build(&mut Builder { program: &mut self.program, function, statements: &mut statements, place });
        self.budget -= (statements.len() - before) as isize;
        built
    }

    fn define(&mut self, value: Expr, place: &Place) -> Var {
        let var = self.variable(place);
        self.push(Kind::Let(var, value), place);
        var
    }

    fn compute(&mut self, op: Op, operands: Vec<Expr>, place: &Place) -> Var {
        self.define(Expr::op(op, operands, place), place)
    }

    /// Runs an intrinsic for its effect.
    fn tell(&mut self, intrinsic: Intrinsic, operands: Vec<Expr>, place: &Place) {
        self.push(Kind::Run(Expr::op(Op::Intrinsic(intrinsic), operands, place)), place);
    }

    fn none(&mut self, place: &Place) -> Var {
        self.define(Expr::Constant(Value::NONE), place)
    }

    /// A step that is sure to fail. It has a result only so that lowering can go on.
    fn failure(&mut self, message: &str, place: &Place) -> Var {
        self.compute(Op::Fail(message.into()), Vec::new(), place)
    }

    /// Lowers in `context`, and gives the statements made.
    fn within(&mut self, context: Context, lower: impl FnOnce(&mut Self)) -> Vec<Statement> {
        let outer = std::mem::replace(&mut self.context, Context { statements: Rc::default(), ..context });
        lower(self);
        std::mem::replace(&mut self.context, outer).statements.take()
    }

    /// Lowers a branch or the body of a loop.
    fn nested(&mut self, repetition: Repetition, lower: impl FnOnce(&mut Self)) -> Vec<Statement> {
        self.within(Context { repetition: repetition.max(self.context.repetition), ..self.context.clone() }, lower)
    }
}
