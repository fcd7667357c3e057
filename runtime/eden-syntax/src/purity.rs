//! Finds the definitions that only compute, so that nothing can tell when they run.
//!
//! Such a formula reads only its sources, and such a function only its locals. Each may still call functions by name. What those do
//! is known only at run time, so they are listed.

use crate::tree::{Expression, ExpressionKind, Formula, Function, GlobalId, Name, Place, Root, Statement};
use crate::walk::{Definitions, Node};

#[derive(Default)]
struct Search {
    callees: Vec<GlobalId>,
    /// How many times a global is named, as a callee or not.
    reads: usize,
    does_more: bool,
}

impl Search {
    fn visit(&mut self, node: Node) {
        use {ExpressionKind as Kind, Statement as S};
        match node {
            Node::Statement(statement) => {
                self.does_more |= matches!(
                    statement,
                    S::Formula(..) | S::Function(_) | S::Link { .. } | S::Query { .. } | S::Settle { .. }
                );
            }
            Node::Expression(Expression { kind, .. }) => match kind {
                Kind::Read(Root::Local(_)) | Kind::Change(Place { root: Root::Local(_), .. }, _) => {}
                Kind::Read(Root::Global(Name::Written(_))) => self.reads += 1,
                Kind::Read(_) | Kind::Change(..) | Kind::Address(_) | Kind::Destination(_) => self.does_more = true,
                Kind::Call(callee, _) => match callee.as_global() {
                    Some(global) => self.callees.push(global),
                    None => self.does_more = true,
                },
                _ => {}
            },
        }
    }

    fn finish(mut self) -> Option<Vec<GlobalId>> {
        self.callees.sort_unstable();
        self.callees.dedup();
        (!self.does_more).then_some(self.callees)
    }
}

impl Formula {
    /// The functions that it calls, if it is pure so long as they are.
    pub fn pure_but_for(&self) -> Option<Vec<GlobalId>> {
        let mut search = Search::default();
        self.expression.walk(&mut |node| search.visit(node));
        search.finish()
    }
}

impl Function {
    /// The functions that it calls, if it is pure so long as they are.
    pub fn pure_but_for(&self) -> Option<Vec<GlobalId>> {
        let mut search = Search::default();
        self.body.iter().for_each(|statement| statement.walk(Definitions::Skip, &mut |node| search.visit(node)));
        search.does_more |= search.reads > search.callees.len();
        search.finish()
    }
}
