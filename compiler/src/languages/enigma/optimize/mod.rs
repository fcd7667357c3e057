//! The passes between lowering and emitting. None changes what a program does.

pub mod constants;
pub mod copies;
pub mod dead;
pub mod effects;
mod expectations;
pub mod explain;
pub mod fold;
pub mod inference;
pub mod items;
mod lending;
pub mod lifetimes;
mod links;
pub mod liveness;
pub mod moves;
pub mod objects;
pub mod passing;
pub mod regions;
pub mod results;
mod tuples;
pub mod types;
pub mod variants;

use self::expectations::Expectations;
use self::inference::Types;
use self::objects::Sharing;
use self::regions::Regions;
use super::ir::Program;
use super::load::Modules;
use super::lower::{Plan, lower};
use crate::source::Sources;

/// A program that is ready to emit.
pub struct Optimized {
    pub program: Program,
    pub types: Types,
    pub regions: Regions,
    pub sharing: Sharing,
}

/// Sees the program after each pass, with the pass's name. The tests use it.
pub type Observer<'a> = &'a mut dyn FnMut(&'static str, &Program);

/// How often the program is lowered again for the sake of functions that serve several types.
const VARIANT_ROUNDS: usize = 2;

/// Lowers and optimises the program, again whenever the passes find a reason to lower it differently.
pub fn optimize(modules: &Modules, sources: &Sources, mut plan: Plan, observe: Observer) -> Optimized {
    let (mut variant_rounds, mut surveyed) = (0, None);
    loop {
        let mut program = lower(modules, sources, &mut plan);
        observe("lower", &program);
        dead::remove(&mut program);
        constants::propagate(&mut program);
        dead::remove(&mut program);
        if plan.is_plain {
            effects::summarise(&mut program);
        } else if !effects::try_summarise(&mut program) {
            plan.is_plain = true;
            continue;
        }
        observe("dead", &program);
        let nothing_expected = Expectations::default();
        let expectations = match lending::outline(&mut program) {
            true => &*surveyed.get_or_insert_with(|| Expectations::survey(modules, sources)),
            false => &nothing_expected,
        };
        observe("lending", &program);
        let types = inference::infer(&program, expectations);
        if types.may_add_code && plan.open() {
            continue;
        }
        if items::keep_steps_whole(&program, &types, &mut plan.kept_whole) {
            continue;
        }
        items::resolve(&mut program, &types);
        effects::summarise(&mut program);
        observe("items", &program);

        let sharing = objects::analyse(&mut program, plan.is_plain);
        passing::own_spent_arguments(&mut program);
        observe("objects", &program);
        if !plan.is_plain {
            simplify(&mut program, expectations, observe);
        }
        let types = inference::infer(&program, expectations);
        variant_rounds += 1;
        if variant_rounds <= VARIANT_ROUNDS && variants::propose(&program, &types, &mut plan.variants) {
            continue;
        }
        passing::choose(&mut program, &types);
        moves::insert(&mut program, &types);
        effects::summarise(&mut program);
        observe("moves", &program);
        let regions = if plan.is_plain { Regions::default() } else { regions::choose(&program) };
        return Optimized { program, types, regions, sharing };
    }
}

/// Each of these passes opens the way for the others, so they run twice.
fn simplify(program: &mut Program, expectations: &Expectations, observe: Observer) {
    for _ in 0..2 {
        constants::propagate(program);
        dead::remove(program);
        effects::summarise(program);
        observe("constants", program);
        fold::expressions(program);
        effects::summarise(program);
        observe("fold", program);
        copies::remove(program);
        observe("copies", program);
        tuples::take_apart(program);
        observe("tuples", program);
    }
    effects::summarise(program);
    copies::remove(program);
    effects::summarise(program);
    lifetimes::split(program, &inference::infer(program, expectations));
    constants::propagate(program);
    dead::remove(program);
    effects::summarise(program);
    observe("lifetimes", program);
}
