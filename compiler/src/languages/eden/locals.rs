//! Decides how the locals of a function are held.

use std::collections::HashSet;

use enigma_eden_syntax::tree::{Expression, ExpressionKind, Function, Local, Place, Root, Statement};
use enigma_eden_syntax::walk::{Definitions, Node};

/// A function that reaches further into its arguments keeps them as a list.
const MOST_PARAMETERS: i32 = 16;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Arguments {
    /// The body only ever names one of this many arguments, so each is a Rust variable.
    Separate(usize),
    /// The body uses `$` as a list, and its parameters are only aliases.
    #[default]
    List,
}

#[derive(Default)]
pub struct Locals {
    pub arguments: Arguments,
    /// The locals whose address is taken, which live in cells.
    addressed: HashSet<Local>,
}

impl Locals {
    pub fn of(function: &Function) -> Self {
        let (mut used, mut addressed) = (HashSet::new(), HashSet::new());
        let mut visit = |node| match node {
            Node::Statement(Statement::Query { root: Root::Local(local), .. }) => drop(addressed.insert(*local)),
            Node::Expression(Expression { kind, .. }) => match kind {
                ExpressionKind::Address(Place { root: Root::Local(local), .. })
                | ExpressionKind::Destination(Place { root: Root::Local(local), .. }) => drop(addressed.insert(*local)),
                ExpressionKind::Read(Root::Local(local))
                | ExpressionKind::Change(Place { root: Root::Local(local), .. }, _) => drop(used.insert(*local)),
                _ => {}
            },
            Node::Statement(_) => {}
        };
        function.body.iter().for_each(|statement| statement.walk(Definitions::Skip, &mut visit));
        let named = (1..=function.parameters.len() as i32).map(Local::Parameter);
        let count =
            used.into_iter().chain(addressed.iter().copied()).chain(named).try_fold(0, |count, local| match local {
                Local::Auto(_) => Some(count),
                Local::Parameter(number @ 1..=MOST_PARAMETERS) => Some(count.max(number as usize)),
                Local::Parameter(_) | Local::Arguments => None,
            });
        let mut locals = Self { arguments: count.map_or(Arguments::List, Arguments::Separate), ..Self::default() };
        locals.addressed = addressed.into_iter().map(|local| locals.holder(local)).collect();
        locals
    }

    /// The Rust variable that `local` is, or is an item of.
    pub fn holder(&self, local: Local) -> Local {
        match (local, self.arguments) {
            (Local::Parameter(_), Arguments::List) => Local::Arguments,
            _ => local,
        }
    }

    pub fn is_shared(&self, local: Local) -> bool {
        self.addressed.contains(&self.holder(local))
    }
}
