//! The typed form, in which every value has its Rust type and every conversion, guard, borrow and move is spelt out.
//!
//! [`representation`] gives each type its Rust type, [`select`] chooses the runtime's step for each of the program's, and
//! [`fast`] puts guarded versions in front of hot arithmetic. Four passes then keep the result small and plain, and
//! [`grouping`] cuts it into parts.

mod fast;
pub mod form;
mod forwarding;
mod grouping;
mod jumps;
mod merging;
mod outlining;
mod partition;
pub mod representation;
mod select;

use self::form::Unit;
use super::ir::{Budget, FunctionId};
use super::optimize::Optimized;
use crate::source::Sources;

pub fn build(optimized: &mut Optimized, sources: &Sources, has_marks: bool) -> Unit {
    let (mut unit, shortfall) = select::program(optimized, sources, has_marks);
    shortfall.into_iter().for_each(|place| optimized.program.fall_short(Budget::FastVersions, &place));
    unit.functions.iter_mut().for_each(forwarding::forward);
    unit.functions.iter_mut().for_each(jumps::simplify);
    merging::merge_functions(&mut unit);
    unit.functions.iter_mut().for_each(outlining::shorten);
    grouping::group(&mut unit, optimized.program.modules.values().copied().chain([FunctionId::MAIN]));
    unit
}
