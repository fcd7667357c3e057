//! Resolves expressions.

use enigma_core::diagnostic::Diagnostic;

use super::names::COUNT;
use super::{Resolver, warning};
use crate::languages::sigma::syntax::{self, Name};
use crate::languages::sigma::tree::{Expression, ExpressionKind, Link, Use};
use crate::languages::sigma::{Dialect, builtins};

impl Resolver<'_> {
    pub(super) fn expression(&mut self, expression: &syntax::Expression) -> Expression {
        match self.expression_kind(&expression.kind) {
            Ok(kind) => self.at(expression.span, kind),
            Err(unknown) => self.raise(Vec::new(), unknown),
        }
    }

    fn expressions(&mut self, expressions: &[syntax::Expression]) -> Vec<Expression> {
        expressions.iter().map(|expression| self.expression(expression)).collect()
    }

    /// The error is the warning of an unknown name.
    fn expression_kind(&mut self, kind: &syntax::ExpressionKind) -> Result<ExpressionKind, Diagnostic> {
        Ok(match kind {
            syntax::ExpressionKind::Literal(literal) => ExpressionKind::Literal(literal.clone()),
            syntax::ExpressionKind::Array(items) => ExpressionKind::Array(self.new_site(), self.expressions(items)),
            syntax::ExpressionKind::Name(name) => {
                let read = self.look_up(*name)?;
                self.program[read.variable].is_read = true;
                ExpressionKind::Variable(read)
            }
            syntax::ExpressionKind::Step(name, value) => {
                let target = self.assigned(*name)?;
                self.program[target.variable].is_stepped = true;
                ExpressionKind::Step(target, Box::new(self.expression(value)))
            }
            syntax::ExpressionKind::Unary(operator, operand) => {
                ExpressionKind::Unary(self.new_site(), *operator, Box::new(self.expression(operand)))
            }
            syntax::ExpressionKind::Chain(first, links) => {
                let first = Box::new(self.expression(first));
                let links = links.iter().map(|(operator, span, operand)| Link {
                    operator: *operator,
                    operand: self.expression(operand),
                    line: self.lines.line(span.start),
                });
                ExpressionKind::Chain(first, links.collect())
            }
            syntax::ExpressionKind::Call(name, arguments) => self.call(*name, arguments)?,
        })
    }

    fn call(&mut self, name: Name, arguments: &[syntax::Expression]) -> Result<ExpressionKind, Diagnostic> {
        if let (Some(cast), [operand]) = (builtins::cast(name.text), arguments) {
            return Ok(ExpressionKind::Unary(self.new_site(), cast, Box::new(self.expression(operand))));
        }
        if self.dialect == Dialect::Commas && name.text == builtins::IN_TURN.name && arguments.len() > 1 {
            let (first, second) = arguments.split_at(arguments.len() / 2);
            let halves = [self.call(name, first)?, self.call(name, second)?];
            return Ok(ExpressionKind::Builtin(&builtins::IN_TURN, halves.map(|half| self.at(name.span, half)).into()));
        }
        let arguments = self.expressions(arguments);
        if let Some(builtin) = builtins::find(name.text, arguments.len(), self.dialect) {
            return Ok(ExpressionKind::Builtin(builtin, arguments));
        }
        if let Some(complaint) =
            builtins::arity(name.text, self.dialect).and_then(|arity| arity.complaint(name.text, arguments.len()))
        {
            let mut mismatch = warning("argument-count", name.span, complaint);
            if arguments.iter().any(|argument| matches!(argument.kind, ExpressionKind::Call(..))) {
                mismatch = mismatch.with_hint("note that a name before `{` is always a call");
            }
            return Ok(self.raise(arguments, mismatch).kind);
        }
        let callee = self.look_up(name)?;
        self.program[callee.variable].is_read |= name.text == COUNT;
        self.calls.push((callee.variable, arguments.len(), name.span));
        self.program[self.context.function].makes_calls = true;
        Ok(ExpressionKind::Call(self.new_site(), callee, arguments))
    }

    /// Looks up the target of an assignment.
    pub(super) fn assigned(&mut self, name: Name) -> Result<Use, Diagnostic> {
        self.refuse_count(name, "assigned");
        let target = self.look_up(name)?;
        self.program[target.variable].is_assigned = true;
        Ok(target)
    }
}
