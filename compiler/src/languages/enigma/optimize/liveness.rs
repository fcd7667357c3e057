//! Finds which variables' values are still needed after each statement, by walking a function backwards.

use std::collections::{BTreeSet, HashMap};

use crate::languages::enigma::ir::{Holding, Kind, Label, Program, Role, Statement, Var, each_statement};

pub type Live = BTreeSet<Var>;

/// Gets each block once its liveness is known.
pub trait Visitor {
    /// `after` is what is live once the statement's own expressions have been evaluated.
    fn statement(&mut self, statement: &mut Statement, mentions: &[Var], after: &Live);

    /// The variables that are live on the way into a statement or branch, and dead on the way out.
    fn ended(&mut self, _ended: Live, _at: &Statement) -> Vec<Statement> {
        Vec::new()
    }
}

pub struct Liveness<'a> {
    program: &'a Program,
    /// The variable that each borrowed one refers into. A use of one is a use of both.
    lenders: HashMap<Var, Var>,
    /// What is live at the end of each loop around here.
    exits: HashMap<Label, Live>,
    /// The loops around here, outermost first, with what each walks.
    loops: Vec<(Label, Vec<Var>)>,
}

impl<'a> Liveness<'a> {
    pub fn walk(program: &'a Program, body: &mut Vec<Statement>, at_end: Live, visitor: &mut impl Visitor) {
        let mut lenders = HashMap::new();
        each_statement(body, &mut |statement| match &statement.kind {
            Kind::Let(var, value) if program[*var].holding == Holding::Borrowed => {
                lenders.extend(value.root().map(|root| (*var, root)))
            }
            _ => {}
        });
        Self { program, lenders, exits: HashMap::new(), loops: Vec::new() }.block(body, at_end, &mut Some(visitor));
    }

    /// The variables that the statement itself needs, once for each mention.
    fn mentions(&self, statement: &Statement) -> Vec<Var> {
        let is_needed = |(var, role): &(Var, Role)| match statement.kind {
            Kind::Store(stored, _) if stored == *var && !self.program.is_shared(stored) => *role == Role::Read,
            _ => *role != Role::Defined,
        };
        let own = statement.own_variables().into_iter().filter(is_needed);
        own.flat_map(|(var, _)| std::iter::successors(Some(var), |var| self.lenders.get(var).copied())).collect()
    }

    /// Gives what is live at the start. With no visitor it only finds that out.
    fn block<V: Visitor>(&mut self, block: &mut Vec<Statement>, mut live: Live, visitor: &mut Option<&mut V>) -> Live {
        let mut visited = Vec::with_capacity(block.len());
        for mut statement in std::mem::take(block).into_iter().rev() {
            let mentions = self.mentions(&statement);
            let ended = match statement.kind {
                Kind::If { .. } | Kind::Match { .. } => {
                    live = self.branches(&mut statement, &mentions, live, visitor);
                    Live::new()
                }
                Kind::Loop(..) | Kind::For { .. } => {
                    let before = self.repetition(&mut statement, &mentions, &live, visitor);
                    // The branches that break out of a `Loop` have seen to theirs.
                    let is_for = matches!(statement.kind, Kind::For { .. });
                    let ended = before.difference(&live).copied().filter(|_| is_for).collect();
                    live = before;
                    ended
                }
                Kind::Break(label) => {
                    live = self.exits.get(&label).cloned().unwrap_or_default();
                    let left = self.loops.iter().skip_while(|(other, _)| *other != label);
                    live.extend(left.flat_map(|(_, walked)| walked));
                    Live::new()
                }
                _ => {
                    let ended = mentions.iter().filter(|var| !live.contains(var)).copied().collect();
                    let is_overwritten = |role| role == Role::Defined || matches!(statement.kind, Kind::Store(..));
                    statement
                        .named()
                        .into_iter()
                        .filter(|(_, role)| is_overwritten(*role))
                        .for_each(|(var, _)| _ = live.remove(var));
                    ended
                }
            };
            if let Some(visitor) = visitor {
                visitor.statement(&mut statement, &mentions, &live);
                if !matches!(statement.kind, Kind::Return(_)) {
                    visited.extend(visitor.ended(ended, &statement));
                }
            }
            live.extend(mentions);
            visited.push(statement);
        }
        block.extend(visited.into_iter().rev());
        live
    }

    fn branches<V: Visitor>(
        &mut self,
        statement: &mut Statement,
        mentions: &[Var],
        after: Live,
        visitor: &mut Option<&mut V>,
    ) -> Live {
        let starts: Vec<Live> =
            statement.blocks_mut().map(|branch| self.block(branch, after.clone(), visitor)).collect();
        let mut before: Live = starts.iter().flatten().copied().collect();
        // The arms of a match borrow from its function.
        let is_borrowed = matches!(statement.kind, Kind::Match { .. });
        if let Some(visitor) = visitor {
            let ended = |start: &Live| {
                before
                    .iter()
                    .chain(mentions)
                    .filter(|var| !(start.contains(var) || (is_borrowed && mentions.contains(var))))
                    .copied()
                    .collect()
            };
            let releases: Vec<Vec<Statement>> =
                starts.iter().map(|start| visitor.ended(ended(start), statement)).collect();
            statement.blocks_mut().zip(releases).for_each(|(branch, releases)| drop(branch.splice(..0, releases)));
        }
        before.extend(mentions.iter().filter(|_| is_borrowed));
        before
    }

    /// Whatever a pass needs at its start is live all through the loop, as is what `each` walks.
    fn repetition<V: Visitor>(
        &mut self,
        statement: &mut Statement,
        mentions: &[Var],
        after: &Live,
        visitor: &mut Option<&mut V>,
    ) -> Live {
        let is_repeated = statement.repeats();
        let (label, body, item, mut head) = match &mut statement.kind {
            Kind::Loop(label, body) => (*label, body, None, Live::new()),
            Kind::For { label, item, body, .. } => {
                (*label, body, Some(*item), after.iter().chain(mentions).copied().collect())
            }
            _ => return after.clone(),
        };
        self.exits.insert(label, after.clone());
        self.loops.push((label, mentions.to_vec()));
        if is_repeated {
            head.extend(self.block::<V>(body, Live::new(), &mut None).into_iter().filter(|var| Some(*var) != item));
        } else {
            head = self.block(body, Live::new(), visitor);
        }
        if is_repeated && visitor.is_some() {
            // What an `each` has needed is freed after it, however it ends.
            self.exits.extend(item.map(|_| (label, head.clone())));
            self.block(body, head.clone(), visitor);
        }
        self.loops.pop();
        head
    }
}
