//! Says whether a variable may be used again after a statement.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use crate::languages::enigma::ir::{FunctionId, Kind, Program, Role, Statement, Var};

/// Of one function, whose statements are numbered. A store counts as a use.
#[derive(Default)]
pub struct Liveness {
    /// The positions, in order.
    uses: HashMap<Var, Vec<u32>>,
    changes: HashMap<Var, Vec<u32>>,
    /// Where each is defined, changed, moved or freed.
    disturbances: HashMap<Var, Vec<u32>>,
    definitions: HashMap<Var, u32>,
    constructs: Vec<Construct>,
    /// For each position, the innermost construct around it.
    enclosing: Vec<Option<usize>>,
}

struct Construct {
    parent: Option<usize>,
    shape: Shape,
}

enum Shape {
    Loop(RangeInclusive<u32>),
    /// The first branch of an `If`, with the positions of the second, which cannot follow it.
    Then(RangeInclusive<u32>),
}

impl Liveness {
    pub fn of(program: &Program, function: FunctionId) -> Self {
        let mut liveness = Self { enclosing: vec![None], ..Self::default() };
        liveness.walk(program, &program[function].body, None);
        liveness
    }

    fn walk(&mut self, program: &Program, block: &[Statement], parent: Option<usize>) {
        for statement in block {
            self.enclosing.push(parent);
            for (var, role) in statement.variables(program) {
                match role {
                    _ if matches!(statement.kind, Kind::Release(_)) => {}
                    Role::Defined => drop(self.definitions.entry(var).or_insert(statement.position)),
                    _ => self.uses.entry(var).or_default().push(statement.position),
                }
                if role == Role::Changed {
                    self.changes.entry(var).or_default().push(statement.position);
                }
                if matches!(role, Role::Changed | Role::Defined) {
                    self.disturbances.entry(var).or_default().push(statement.position);
                }
            }
            for var in statement.emptied() {
                self.disturbances.entry(var).or_default().push(statement.position);
            }
            let mut enter = |shape| {
                self.constructs.push(Construct { parent, shape });
                Some(self.constructs.len() - 1)
            };
            match &statement.kind {
                Kind::Loop(body) => {
                    let inner = enter(Shape::Loop(statement.position..=statement.last_position()));
                    self.walk(program, body, inner);
                }
                Kind::If { then, otherwise, .. } => {
                    let inner = otherwise
                        .first()
                        .map_or(parent, |first| enter(Shape::Then(first.position..=statement.last_position())));
                    self.walk(program, then, inner);
                    self.walk(program, otherwise, parent);
                }
                _ => {}
            }
        }
    }

    fn around(&self, position: u32) -> impl Iterator<Item = &Shape> {
        let indexes = std::iter::successors(self.enclosing[position as usize], |&index| self.constructs[index].parent);
        indexes.map(|index| &self.constructs[index].shape)
    }

    fn definition(&self, var: Var) -> u32 {
        self.definitions.get(&var).copied().unwrap_or(0)
    }

    /// Whether the function may use `var` after the statement at `position`, or inside its blocks.
    pub fn is_used_after(&self, var: Var, position: u32) -> bool {
        let is_used_in = |range| any_within(self.uses.get(&var), range);
        let mut next = position + 1;
        for shape in self.around(position) {
            match shape {
                Shape::Loop(passes) if self.definition(var) < *passes.start() && is_used_in(passes.clone()) => {
                    return true;
                }
                Shape::Then(skipped) if is_used_in(next..=*skipped.start() - 1) => return true,
                Shape::Then(skipped) => next = *skipped.end() + 1,
                Shape::Loop(_) => {}
            }
        }
        is_used_in(next..=u32::MAX)
    }

    pub fn is_changed(&self, var: Var) -> bool {
        self.changes.contains_key(&var)
    }

    /// Whether `changed` may be changed between the definition of `var` and its last use.
    pub fn is_changed_during(&self, changed: Var, var: Var) -> bool {
        let start = self.definition(var);
        self.last_use(var).is_some_and(|last_use| any_within(self.changes.get(&changed), self.between(start, last_use)))
    }

    /// Whether `var` stays as it is from the start of the statement at `from` to the end of that at `to`.
    pub fn is_steady(&self, var: Var, from: u32, to: u32) -> bool {
        !any_within(self.disturbances.get(&var), self.between(from, to))
    }

    /// The positions that may run on the way from one to another.
    fn between(&self, from: u32, to: u32) -> RangeInclusive<u32> {
        let loop_ends = self.around(to).filter_map(|shape| match shape {
            Shape::Loop(passes) if *passes.start() >= from => Some(*passes.end()),
            _ => None,
        });
        from..=loop_ends.max().unwrap_or(to)
    }

    pub fn last_use(&self, var: Var) -> Option<u32> {
        self.uses.get(&var)?.last().copied()
    }
}

fn any_within(positions: Option<&Vec<u32>>, range: RangeInclusive<u32>) -> bool {
    positions.is_some_and(|positions| {
        positions
            .get(positions.partition_point(|position| position < range.start()))
            .is_some_and(|first| first <= range.end())
    })
}
