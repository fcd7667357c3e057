//! Flow analysis: finds the [`Type`] of every variable and expression, by letting types flow until none grows.
//!
//! It runs twice. The first time it settles what each call and link may reach, while both are still as the source has them.
//! The second time it sees the simplified program, and its types choose how the data is kept.

mod arithmetic;
mod bounds;
mod boxing;
mod builtins;
mod containers;
mod heap;
mod operations;
mod passes;
mod range;
mod statements;
pub mod types;

pub use self::boxing::Part;
use self::heap::SlotId;
pub use self::heap::{Cause, Exposure, Heap};
pub use self::range::Range;
use self::types::UNKNOWN;
pub use self::types::{SetId, ShapeId, Type};
use super::ir::{CallGraph, ClosureId, Expr, Place, Program, Target, Var};
use enigma_runtime::catalog::{Action, Id, Provider};

/// After this many rounds, a range that still grows is given up.
const PATIENCE: usize = 80;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// A link passes its object's type one way, and what is stored through it the other.
    Links,
    /// Both ends of a link get one type, and so does all that must be kept in one way.
    Representation,
}

pub struct Flow {
    purpose: Purpose,
    pub heap: Heap,
    /// By variable.
    slots: Vec<SlotId>,
    accumulators: passes::Accumulators,
    /// What comparisons have shown on the way to the current statement.
    bounds: Vec<bounds::Bound>,
    /// Whether unknown code has any function, so that what comes from it may be one.
    code_escapes: bool,
    /// Where the program first may make code at run time, which takes the evaluator.
    pub makes_code: Option<Place>,
}

impl Flow {
    /// Analyses the program afresh.
    pub fn of(program: &mut Program, purpose: Purpose) -> Self {
        program.each_statement(|statement| {
            statement.each_part(&mut |part| {
                if let Expr::Op(operation) = part {
                    operation.held.set(Type::NOTHING);
                }
            })
        });
        let heap = Heap::new((0..program.closures.len()).map(|index| Target::Closure(ClosureId(index))));
        let accumulators =
            if purpose == Purpose::Links { Default::default() } else { passes::Accumulators::of(program) };
        let mut flow = Self {
            purpose,
            heap,
            accumulators,
            bounds: Vec::new(),
            slots: Vec::new(),
            code_escapes: program.mode.is_open,
            makes_code: None,
        };
        flow.settle(program);
        flow
    }

    /// Goes on until nothing grows, and records the types in the program, which may have gained statements since.
    pub fn settle(&mut self, program: &mut Program) {
        while self.slots.len() < program.variables.len() {
            self.slots.push(self.heap.slot());
        }
        let mut order = CallGraph::of(program).order;
        for round in 0.. {
            (self.heap.has_grown, self.heap.is_impatient) = (false, round > PATIENCE);
            order.reverse();
            for &function in &order {
                self.block(program, &program[function].body);
            }
            self.heap.admit_absence();
            self.spread_exposure(program);
            if !self.heap.has_grown && self.purpose == Purpose::Representation {
                self.box_what_has_no_type(program);
            }
            if !self.heap.has_grown {
                break;
            }
        }
        for (variable, slot) in program.variables.iter_mut().zip(&self.slots) {
            variable.held = self.heap.held(*slot);
        }
    }

    /// Whether code that the compiler cannot see may call the function.
    pub fn escapes(&self, target: Target) -> bool {
        self.heap.set(self.heap.set_of(target)).exposure == Exposure::Escaped
    }

    fn slot(&self, var: Var) -> SlotId {
        self.slots[var.0]
    }

    fn held(&self, var: Var) -> Type {
        self.heap.held(self.slot(var))
    }

    /// Unknown code gets a copy.
    fn escape(&mut self, held: Type) {
        self.heap.expose(held, Exposure::Escaped);
    }

    /// Unknown code gets the object, or has given it, and may store anything in it.
    fn share_with_unknown(&mut self, var: Var) {
        self.heap.store(self.slot(var), Type::of(UNKNOWN));
        self.escape(self.held(var));
    }

    fn may_be_code(&self, held: Type) -> bool {
        held.code.is_some() || (held.has(UNKNOWN) && self.code_escapes)
    }

    fn note_escaped_code(&mut self) {
        self.heap.has_grown |= !std::mem::replace(&mut self.code_escapes, true);
    }

    /// Notes a built-in that is a value, and so may be called with anything once it escapes.
    fn note_builtin_value(&mut self, id: Id, place: &Place) {
        let target = Target::Builtin(id);
        let needs_evaluator =
            matches!(target.builtin().map(|builtin| builtin.action), Some(Action::Provided(Provider::Evaluator)));
        if needs_evaluator || (id == Id::Add && self.escapes(target) && self.code_escapes) {
            self.makes_code.get_or_insert_with(|| place.clone());
        }
    }
}
