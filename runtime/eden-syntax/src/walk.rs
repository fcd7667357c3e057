//! Visits every statement and expression of a tree, parents first, in the order of the source.

use crate::tree::{Expression, ExpressionKind, Name, Root, Statement};

#[derive(Clone, Copy)]
pub enum Node<'a> {
    Statement(&'a Statement),
    Expression(&'a Expression),
}

/// Whether a walk enters the functions and formulas that it meets, which run at another time and in another scope.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Definitions {
    Enter,
    Skip,
}

impl Statement {
    pub fn walk<'a>(&'a self, definitions: Definitions, visit: &mut dyn FnMut(Node<'a>)) {
        visit(Node::Statement(self));
        match self {
            Self::Expression(expression) | Self::Return(Some(expression)) => expression.walk(visit),
            Self::Block(statements) => statements.iter().for_each(|inner| inner.walk(definitions, visit)),
            Self::If { arms, otherwise } => {
                for (condition, body) in arms {
                    condition.walk(visit);
                    body.walk(definitions, visit);
                }
                otherwise.iter().for_each(|body| body.walk(definitions, visit));
            }
            Self::Loop(repeat) => {
                [&repeat.start, &repeat.test_before, &repeat.step].into_iter().flatten().for_each(|it| it.walk(visit));
                repeat.body.walk(definitions, visit);
                repeat.test_after.iter().for_each(|test| test.walk(visit));
            }
            Self::Switch(switch) => {
                switch.subject.walk(visit);
                switch.sections.iter().flatten().for_each(|inner| inner.walk(definitions, visit));
            }
            Self::Formula(name, formula) => {
                name.walk(visit);
                formula.captures.iter().for_each(|address| address.walk(visit));
                if definitions == Definitions::Enter {
                    formula.expression.walk(visit);
                }
            }
            Self::Function(function) if definitions == Definitions::Enter => {
                function.body.iter().for_each(|inner| inner.walk(definitions, visit));
            }
            Self::Link { source, .. } => source.walk(visit),
            Self::Query { root, .. } => root.walk(visit),
            Self::Function(_) | Self::Break | Self::Continue | Self::Return(None) | Self::Settle { .. } => {}
        }
    }
}

impl Expression {
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(Node<'a>)) {
        visit(Node::Expression(self));
        match &self.kind {
            ExpressionKind::Literal(_) | ExpressionKind::Frozen(_) | ExpressionKind::Captured(_) => {}
            ExpressionKind::List(items) => items.iter().for_each(|item| item.walk(visit)),
            ExpressionKind::Read(root) => root.walk(visit),
            ExpressionKind::Index(whole, index) => [whole, index].into_iter().for_each(|part| part.walk(visit)),
            ExpressionKind::Call(callee, arguments) => {
                callee.walk(visit);
                arguments.iter().for_each(|argument| argument.walk(visit));
            }
            ExpressionKind::Unary(_, operand) => operand.walk(visit),
            ExpressionKind::Chain(first, rest) => {
                first.walk(visit);
                rest.iter().for_each(|operation| operation.operand.walk(visit));
            }
            ExpressionKind::Conditional(parts) => parts.iter().for_each(|part| part.walk(visit)),
            ExpressionKind::Address(place) | ExpressionKind::Destination(place) => {
                place.root.walk(visit);
                place.indexes.iter().for_each(|index| index.walk(visit));
            }
            ExpressionKind::Change(place, change) => {
                place.root.walk(visit);
                place.indexes.iter().chain(change.operands()).for_each(|part| part.walk(visit));
            }
        }
    }

    /// Whether this expression, or any part of it, passes `test`.
    pub fn contains(&self, test: impl Fn(&Self) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |node| found |= matches!(node, Node::Expression(part) if test(part)));
        found
    }
}

impl Root {
    fn walk<'a>(&'a self, visit: &mut dyn FnMut(Node<'a>)) {
        match self {
            Self::Local(_) => {}
            Self::Global(name) => name.walk(visit),
            Self::Pointee(pointer) => pointer.walk(visit),
        }
    }
}

impl Name {
    fn walk<'a>(&'a self, visit: &mut dyn FnMut(Node<'a>)) {
        if let Self::Computed(name) = self {
            name.walk(visit);
        }
    }
}
