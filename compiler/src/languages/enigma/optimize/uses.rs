//! Says where a variable is used and changed, by the positions of statements. A store counts as a use, as it must where a link
//! could see it. [`super::liveness`] answers the finer question of whether a value is still needed.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use crate::languages::enigma::ir::{FunctionId, Kind, Program, Role, Statement, Var};

/// Of one function, whose statements are numbered.
#[derive(Default)]
pub struct Uses {
    /// The positions, in order.
    uses: HashMap<Var, Vec<u32>>,
    changes: HashMap<Var, Vec<u32>>,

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
    /// A branch, with the positions of the later ones, which cannot follow it.
    Then(RangeInclusive<u32>),
}

impl Uses {
    pub fn of(program: &Program, function: FunctionId) -> Self {
        let mut uses = Self { enclosing: vec![None], ..Self::default() };
        uses.walk(program, &program[function].body, None);
        uses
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
            }
            let (first, last) = (statement.position, statement.last_position());
            for inner in statement.blocks() {
                let shape = match inner.last().map(Statement::last_position) {
                    _ if statement.repeats() => Some(Shape::Loop(first..=last)),
                    end => end.filter(|&end| end < last).map(|end| Shape::Then(end + 1..=last)),
                };
                let construct = shape.map(|shape| {
                    self.constructs.push(Construct { parent, shape });
                    self.constructs.len() - 1
                });
                self.walk(program, inner, construct.or(parent));
            }
            // What `each` walks is in use until it ends.
            if let Kind::For { over, .. } = &statement.kind {
                over.each(&mut |part| {
                    part.var().into_iter().for_each(|var| self.uses.entry(var).or_default().push(last))
                });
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
        self.comes_after(var, self.uses.get(&var), position)
    }

    pub fn is_changed_after(&self, var: Var, position: u32) -> bool {
        self.comes_after(var, self.changes.get(&var), position)
    }

    fn comes_after(&self, var: Var, mentions: Option<&Vec<u32>>, position: u32) -> bool {
        let is_used_in = |range| any_within(mentions, range);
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
        let start = self.definition(var) + 1;
        self.last_use(var).is_some_and(|last_use| any_within(self.changes.get(&changed), self.between(start, last_use)))
    }

    /// Whether `changed` may be changed between the definition of `var` and the statement at `position`, if no loop lies between.
    pub fn is_changed_before(&self, changed: Var, var: Var, position: u32) -> bool {
        any_within(self.changes.get(&changed), self.definition(var) + 1..=position - 1)
    }

    /// Whether `var` is never used again once the block that has `position`, and ends at `end`, has run.
    pub fn is_dead_after(&self, var: Var, position: u32, end: u32) -> bool {
        let repeats = |shape: &Shape| matches!(shape, Shape::Loop(passes) if self.definition(var) < *passes.start());
        self.last_use(var).is_none_or(|last| last <= end) && !self.around(position).any(repeats)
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
