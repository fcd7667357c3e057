//! What is known about one variable: what each assignment may put in it, and so what it may hold at a given time.

use std::collections::{BTreeMap, BTreeSet};

use super::clock::Clock;
use super::shape::Shape;
use crate::languages::logo_eno::ir::{Line, Storage};

struct Assignment {
    shape: Shape,
    clock: Clock,
}

#[derive(Default)]
pub struct VariableFacts {
    /// All that it ever holds.
    pub shape: Shape,
    pub storage: Storage,
    /// Some code must test whether it exists.
    pub is_optional: bool,
    assignments: BTreeMap<Line, Assignment>,
    /// The assignments that run exactly once, unless the variable never exists.
    sure: BTreeSet<Line>,
}

impl VariableFacts {
    /// Gives whether this is news.
    pub fn assign(&mut self, line: Line, shape: &Shape, clock: Clock, is_sure: bool) -> bool {
        self.shape.add(shape);
        let known = self.assignments.entry(line).or_insert(Assignment { shape: Shape::default(), clock });
        self.sure.extend(is_sure.then_some(line));
        known.shape.add(shape) | (std::mem::replace(&mut known.clock, clock) != clock)
    }

    pub fn shape_at(&self, clock: Clock) -> Shape {
        if self.shape.is_single() {
            return self.shape.clone();
        }
        let replaced_before = self.sure.range(..clock.earliest).next_back().copied().unwrap_or(0);
        let may_last = |it: &&Assignment| it.clock.earliest < clock.horizon && it.clock.horizon >= replaced_before;
        let mut shape = Shape::default();
        for assignment in self.assignments.values().filter(may_last) {
            if shape.add(&assignment.shape) && shape == self.shape {
                break;
            }
        }
        shape
    }
}
