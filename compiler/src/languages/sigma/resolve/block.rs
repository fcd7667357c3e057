//! Resolves blocks, and cuts long ones into parts so that rustc's time stays in proportion.

use enigma_core::limits::NESTING;

use super::{Context, Resolver};
use crate::emit::split::{FUNCTION_TOKENS, runs};
use crate::languages::sigma::flow;
use crate::languages::sigma::syntax::{self, Declaration, ExpressionKind, StatementKind};
use crate::languages::sigma::tree::{Block, Statement};

/// A block of more tokens than this is cut. Each becomes about three tokens of Rust.
const LONG_BLOCK: usize = FUNCTION_TOKENS / 3;
const PART: usize = LONG_BLOCK / 3;
/// A block so short that it is never worth a function of its own.
const SHORT_BLOCK: usize = 24;
/// How many branches of a crowded `if` share a function.
const BRANCHES_IN_PART: usize = 64;

/// Whether a block is one of very many branches, which together are too long for one function.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Crowding {
    Roomy,
    Crowded,
}

impl Crowding {
    pub fn of_branches(statement: &syntax::Statement) -> Self {
        if statement.weight > 3 * LONG_BLOCK { Self::Crowded } else { Self::Roomy }
    }
}

/// How many of the `count` branches of an `if` to keep in one function. Each part lies inside the one before, so their
/// number is bounded.
pub fn branches_in_part(statement: &syntax::Statement, count: usize) -> usize {
    match Crowding::of_branches(statement) {
        Crowding::Crowded if !jumps_out(statement) => BRANCHES_IN_PART.max(count / NESTING),
        _ => count,
    }
}

impl<'a> Resolver<'a> {
    pub(super) fn block(&mut self, statements: &[syntax::Statement<'a>], crowding: Crowding) -> Block {
        self.open_scope();
        self.finish_block(statements, crowding)
    }

    /// Resolves the statements of the innermost scope, and closes it.
    pub(super) fn finish_block(&mut self, statements: &[syntax::Statement<'a>], crowding: Crowding) -> Block {
        self.announce_all(statements);
        let weight: usize = statements.iter().map(|statement| statement.weight).sum();
        let is_long = weight > if crowding == Crowding::Crowded { SHORT_BLOCK } else { LONG_BLOCK };
        let is_movable = |statement: &syntax::Statement| is_long && !jumps_out(statement);
        let mut resolved = Vec::new();
        for stretch in statements.chunk_by(|left, right| is_movable(left) == is_movable(right)) {
            if !is_movable(&stretch[0]) {
                stretch.iter().for_each(|statement| self.statement_into(statement, &mut resolved));
                continue;
            }
            for run in runs(stretch, PART, |statement| statement.weight) {
                let (mut part, context) = (Vec::new(), Context { frame: self.new_frame(), ..self.context });
                self.within(context, |this| run.iter().for_each(|statement| this.statement_into(statement, &mut part)));
                resolved.push(Statement::Part(part));
            }
        }
        self.fill_declarations(&mut resolved);
        let scope = self.scope();
        self.open.pop();
        Block { scope, statements: resolved }
    }

    /// A block of one statement, which declares nothing, in a function of its own.
    pub(super) fn block_apart(&mut self, statement: impl FnOnce(&mut Self) -> Statement) -> Block {
        self.open_scope();
        let context = Context { frame: self.new_frame(), ..self.context };
        let part = Statement::Part(vec![self.within(context, statement)]);
        let scope = self.scope();
        self.open.pop();
        Block { scope, statements: vec![part] }
    }

    fn announce_all(&mut self, statements: &[syntax::Statement<'a>]) {
        let mut certain_from = 0;
        for (index, statement) in statements.iter().enumerate() {
            if !is_quiet(statement) {
                certain_from = index + 1;
            }
            match &statement.kind {
                StatementKind::Declare(declaration) => self.announce(declaration.name, certain_from),
                StatementKind::Function(function) => self.announce(function.name, certain_from),
                _ => {}
            }
        }
    }

    /// Gives `nothing` to each variable declared without a value, unless the program cannot see it.
    fn fill_declarations(&self, mut statements: &mut [Statement]) {
        while let Some((statement, rest)) = statements.split_first_mut() {
            match statement {
                Statement::Declare(id, value @ None) => {
                    let variable = &self.program[*id];
                    if variable.is_shared || flow::may_read_unassigned(*id, rest) {
                        *value = Some(self.nothing(variable.span));
                    }
                }
                Statement::Part(part) => self.fill_declarations(part),
                _ => {}
            }
            statements = rest;
        }
    }
}

/// Whether an `end` or a `fall` in `statement` acts on something around it.
fn jumps_out(statement: &syntax::Statement) -> bool {
    match &statement.kind {
        StatementKind::End | StatementKind::Fall(_) => true,
        StatementKind::If(branches, otherwise) => {
            branches.iter().map(|(_, block)| block).chain(otherwise).flatten().any(jumps_out)
        }
        _ => false,
    }
}

/// Whether `statement` is a declaration during which no function of the program runs.
fn is_quiet(statement: &syntax::Statement) -> bool {
    fn is_plain(expression: &syntax::Expression) -> bool {
        match &expression.kind {
            ExpressionKind::Literal(_) | ExpressionKind::Name(_) => true,
            ExpressionKind::Array(items) => items.iter().all(is_plain),
            ExpressionKind::Chain(first, links) => is_plain(first) && links.iter().all(|(.., next)| is_plain(next)),
            ExpressionKind::Call(..) | ExpressionKind::Step(..) | ExpressionKind::Unary(..) => false,
        }
    }
    match &statement.kind {
        StatementKind::Function(_) => true,
        StatementKind::Declare(Declaration { value, .. }) => value.as_ref().is_none_or(is_plain),
        _ => false,
    }
}
