//! Questions about the order in which things happen.

use super::tree::{Branches, Expression, ExpressionKind, Header, Literal, Program, Statement, TargetId, VariableId};

impl Expression {
    /// Whether this or any expression inside it passes `test`.
    fn any(&self, test: &impl Fn(&ExpressionKind) -> bool) -> bool {
        test(&self.kind)
            || match &self.kind {
                ExpressionKind::Literal(_) | ExpressionKind::Variable(_) => false,
                ExpressionKind::Step(_, operand) | ExpressionKind::Unary(_, _, operand) => operand.any(test),
                ExpressionKind::Chain(first, links) => {
                    first.any(test) || links.iter().any(|link| link.operand.any(test))
                }
                ExpressionKind::Array(_, items)
                | ExpressionKind::Builtin(_, items)
                | ExpressionKind::Call(_, _, items)
                | ExpressionKind::Raise(items, _) => items.iter().any(|item| item.any(test)),
            }
    }

    /// Whether it may write output, or change a variable or an array.
    pub fn has_effects(&self) -> bool {
        self.any(&|kind| match kind {
            ExpressionKind::Call(..) | ExpressionKind::Step(..) => true,
            ExpressionKind::Builtin(builtin, _) => builtin.has_effects(),
            _ => false,
        })
    }

    pub fn mentions(&self, variable: VariableId) -> bool {
        self.any(&|kind| {
            matches!(kind, ExpressionKind::Variable(used) | ExpressionKind::Call(_, used, _) if used.variable == variable)
        })
    }

    pub fn is_true(&self) -> bool {
        matches!(self.kind, ExpressionKind::Literal(Literal::Tf(true)))
    }
}

/// False only if running `statements` never reaches their end.
pub fn may_complete(program: &Program, statements: &[Statement]) -> bool {
    let any_branch = |branches: &Branches| {
        branches.otherwise.is_none() || branches.blocks().any(|block| may_complete(program, &block.statements))
    };
    let is_ended = |target: TargetId| program[target].has_end;
    statements.iter().all(|statement| match statement {
        Statement::Take(_) | Statement::Jump(..) => false,
        Statement::If(branches) => any_branch(branches),
        Statement::Change(change) => is_ended(change.target) || any_branch(&change.cases),
        Statement::Loop(repeated) => match &repeated.header {
            Header::When(test) | Header::For { test, .. } => !test.is_true() || is_ended(repeated.target),
            Header::Times(_) | Header::Each(..) => true,
        },
        Statement::Part(statements) => may_complete(program, statements),
        _ => true,
    })
}

/// Whether `statements`, which follow `var variable‼️`, may see the `nothing` that it starts with.
pub fn may_read_unassigned(variable: VariableId, statements: &[Statement]) -> bool {
    fate(variable, statements) == Fate::MayBeRead
}

/// What becomes of a variable's value. The worst of several paths is the greatest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    Gone,
    Untouched,
    MayBeRead,
}

fn fate(variable: VariableId, statements: &[Statement]) -> Fate {
    let unless_read =
        |expression: &Expression, fate| if expression.mentions(variable) { Fate::MayBeRead } else { fate };
    let of_branches = |branches: &Branches| {
        let otherwise = branches.otherwise.as_ref().map_or(Fate::Untouched, |block| fate(variable, &block.statements));
        let tested = branches.tested.iter().map(|(test, block)| unless_read(test, fate(variable, &block.statements)));
        tested.fold(otherwise, Fate::max)
    };
    let of_statement = |statement: &Statement| match statement {
        Statement::Assign(target, value) if target.variable == variable => unless_read(value, Fate::Gone),
        Statement::Take(value) => unless_read(value, Fate::Gone),
        Statement::Expression(value) | Statement::Assign(_, value) | Statement::Declare(_, Some(value)) => {
            unless_read(value, Fate::Untouched)
        }
        Statement::Declare(_, None) | Statement::Define(..) => Fate::Untouched,
        Statement::If(branches) => of_branches(branches),
        Statement::Change(change) => unless_read(&change.value, of_branches(&change.cases)),
        Statement::Loop(repeated) => {
            let pass = fate(variable, &repeated.body.statements).max(Fate::Untouched);
            match &repeated.header {
                Header::Times(value) | Header::When(value) | Header::Each(_, value) => unless_read(value, pass),
                Header::For { start, test, step } => {
                    let ends = [start, step].map(|end| fate(variable, std::slice::from_ref(end)));
                    unless_read(test, ends.into_iter().fold(pass, Fate::max))
                }
            }
        }
        // Where a jump lands is not followed.
        Statement::Jump(..) => Fate::MayBeRead,
        Statement::Part(statements) => fate(variable, statements),
    };
    statements.iter().map(of_statement).find(|fate| *fate != Fate::Untouched).unwrap_or(Fate::Untouched)
}
