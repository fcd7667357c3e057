//! The passes between lowering and the typed form. None changes what a program does.

mod borrows;
mod constants;
mod copies;
mod dead;
mod dispatch;
mod effects;
mod expansion;
pub mod explain;
mod extraction;
mod fold;
mod hoisting;
mod items;
mod lending;
mod lifting;
mod links;
mod liveness;
mod moves;
mod objects;
mod passing;
mod ranges;
mod records;
mod refetching;
mod specialisation;
mod splitting;
mod threading;
mod updates;
pub mod uses;

use self::objects::Sharing;
use super::flow::{Flow, Heap, Purpose};
use super::ir::{Budget, FunctionId, Mode, Place, Program};

/// A program whose every variable and expression has its type.
pub struct Optimized {
    pub program: Program,
    pub heap: Heap,
    pub sharing: Sharing,
}

/// Sees the program after each pass, with the pass's name. The tests use it.
pub type Observer<'a> = &'a mut dyn FnMut(&'static str, &Program);

/// Why a program cannot be compiled in the mode that it was lowered in.
pub enum Obstacle {
    /// It may make code here, so nothing that lowering took for granted holds.
    MakesCode(Place),
    /// Its functions would have to pass on too many variables.
    TooManyCaptures(Place),
}

type Pass = (&'static str, fn(&mut Program));

/// Before any types are known.
const PREPARE: &[Pass] = &[("dead", dead::remove), ("constants", constants::propagate), ("dead", dead::remove)];

/// To let the flow analysis tell more apart.
const SEPARATE: &[Pass] = &[
    ("lending", lending::outline),
    ("specialisation", specialisation::clone_for_each_call),
    ("constants", constants::propagate),
    ("dead", dead::remove),
    ("records", records::gather),
    ("updates", updates::start_from_literals),
];

/// Each of these opens the way for the others, so they run twice.
const SIMPLIFY: &[Pass] = &[
    ("constants", constants::propagate),
    ("dead", dead::remove),
    ("fold", fold::expressions),
    ("copies", copies::remove),
    ("ranges", ranges::count),
    ("threading", threading::thread),
    ("splitting", splitting::split),
];

/// Towards Rust, where nothing is captured and nothing is read while it is written.
const ARRANGE: &[Pass] = &[
    ("constants", constants::propagate),
    ("dead", dead::remove),
    ("lifting", lifting::lift),
    ("hoisting", hoisting::evaluate_operands_first),
    ("ownership", passing::own_spent_arguments),
    ("extraction", extraction::move_items_out),
    ("refetching", refetching::refetch),
];

/// With the final types.
const FINISH: &[Pass] = &[("passing", passing::choose), ("borrows", borrows::borrow), ("moves", moves::insert)];

pub fn optimize(mut program: Program, observe: Observer) -> Result<Optimized, Obstacle> {
    let Mode { is_open, is_plain } = program.mode;
    observe("lower", &program);
    PREPARE.iter().for_each(|(_, pass)| pass(&mut program));
    count_captures(&mut program)?;
    observe("prepare", &program);
    run(if is_plain { &[] } else { SEPARATE }, &mut program, observe);

    if let Some(place) = dispatch::resolve_calls(&mut program).makes_code.filter(|_| !is_open) {
        return Err(Obstacle::MakesCode(place));
    }
    count_captures(&mut program)?;
    observe("dispatch", &program);
    run(&[("expansion", expansion::expand), ("items", items::resolve), ("dead", dead::remove)], &mut program, observe);
    let sharing = objects::analyse(&mut program, is_plain);
    effects::summarise(&mut program);
    observe("objects", &program);

    for _ in 0..if is_plain { 0 } else { 2 } {
        run(SIMPLIFY, &mut program, observe);
    }
    run(ARRANGE, &mut program, observe);
    let heap = Flow::of(&mut program, Purpose::Representation).heap;
    run(FINISH, &mut program, observe);
    Ok(Optimized { program, heap, sharing })
}

/// Each pass finds the statements numbered, and what each function captures and changes up to date.
fn run(passes: &[Pass], program: &mut Program, observe: Observer) {
    for (name, pass) in passes {
        pass(program);
        effects::summarise(program);
        observe(name, program);
    }
}

fn count_captures(program: &mut Program) -> Result<(), Obstacle> {
    if program.mode.is_plain {
        effects::summarise(program);
    } else if !effects::try_summarise(program) {
        return Err(Obstacle::TooManyCaptures(program[FunctionId::MAIN].body[0].place.clone()));
    }
    Ok(())
}

impl Obstacle {
    /// The mode that gets past it.
    pub fn remedy(&self, mode: Mode) -> Mode {
        match self {
            Self::MakesCode(_) => Mode { is_open: true, ..mode },
            Self::TooManyCaptures(_) => Mode { is_plain: true, ..mode },
        }
    }

    /// Records it for `--explain`.
    pub fn note_in(&self, program: &mut Program) {
        match self {
            Self::MakesCode(place) => program.makes_code = Some(place.clone()),
            Self::TooManyCaptures(place) => program.fall_short(Budget::Captures, place),
        }
    }
}
