//! Resolves statements.

use enigma_core::diagnostic::{Diagnostic, Span};
use enigma_sigma::Arity;

use super::block::{Crowding, branches_in_part};
use super::names::COUNT;
use super::{Context, Enclosure, Resolver, warning};
use crate::languages::sigma::syntax::{self, Name, StatementKind};
use crate::languages::sigma::tree::{
    Binary, Block, Branches, Change, Expression, ExpressionKind, FunctionId, Header, Jump, Link, Loop, Order,
    Statement, Target, TargetId, Use, VariableId,
};
use crate::languages::sigma::{Dialect, builtins, flow};

type Tested<'a> = [(syntax::Expression<'a>, syntax::Block<'a>)];

impl<'a> Resolver<'a> {
    pub(super) fn statement_into(&mut self, statement: &syntax::Statement<'a>, resolved: &mut Vec<Statement>) {
        let (span, crowding) = (statement.span, Crowding::of_branches(statement));
        let next = match &statement.kind {
            StatementKind::Expression(expression) => Statement::Expression(self.expression(expression)),
            StatementKind::Declare(declaration) => {
                let value = declaration.value.as_ref().map(|value| self.expression(value));
                self.declaration(declaration.name, value)
            }
            StatementKind::Assign(name, value) => self.assignment(*name, value),
            StatementKind::Function(function) => self.definition(function),
            StatementKind::If(tested, otherwise) => {
                self.conditional(tested, otherwise, crowding, branches_in_part(statement, tested.len()))
            }
            StatementKind::Loop(header, body) => Statement::Loop(Box::new(self.repetition(header, body, span))),
            StatementKind::Change(value, cases, otherwise) => {
                Statement::Change(Box::new(self.change(value, cases, otherwise, crowding)))
            }
            StatementKind::Take(value) => {
                if self.context.function == FunctionId::MAIN {
                    let error = Diagnostic::error(span, "`take` is outside every function");
                    self.diagnostics.push(error.with_hint("it returns from a function"));
                }
                let value = value.as_ref().map(|value| self.expression(value));
                Statement::Take(value.unwrap_or_else(|| self.nothing(span)))
            }
            StatementKind::End => match self.context.enclosure {
                Some(Enclosure::Loop(target) | Enclosure::Case { target, .. }) => self.jump(target, Jump::End),
                None => self.stray_jump("end", span),
            },
            StatementKind::Fall(value) => match (self.context.enclosure, value.as_ref().map(|v| self.expression(v))) {
                (Some(Enclosure::Loop(target)), ignored) => {
                    resolved.extend(ignored.map(Statement::Expression));
                    self.jump(target, Jump::NextPass)
                }
                (Some(Enclosure::Case { target, subject, .. }), Some(value)) => {
                    self.program[subject].is_assigned = true;
                    self.jump(target, Jump::Rematch(subject, value))
                }
                (Some(Enclosure::Case { target, next, .. }), None) => {
                    self.jump(target, next.map_or(Jump::End, Jump::Case))
                }
                (None, _) => self.stray_jump("fall", span),
            },
        };
        resolved.push(next);
        self.innermost().position += 1;
    }

    fn declaration(&mut self, name: Name<'a>, value: Option<Expression>) -> Statement {
        match self.declare(name) {
            Ok(variable) => Statement::Declare(variable, value),
            Err(twice) => Statement::Expression(self.raise(value.into_iter().collect(), twice)),
        }
    }

    fn assignment(&mut self, name: Name, value: &syntax::Expression) -> Statement {
        let value = self.expression(value);
        match self.assigned(name) {
            Ok(target) => Statement::Assign(target, value),
            Err(unknown) => Statement::Expression(self.raise(vec![value], unknown)),
        }
    }

    fn definition(&mut self, function: &syntax::Function<'a>) -> Statement {
        let name = function.name;
        let declared = match builtins::arity(name.text, self.dialect) {
            None => self.declare(name),
            Some(_) => Err(warning("builtin-name", name.span, format!("`{}` is the name of a built-in", name.text))
                .with_hint("choose another name")),
        };
        let (home, arity) = (self.scope(), Arity { least: function.required, most: function.parameters.len() });
        let id = self.new_function(name.text, home, arity, function.weight);
        let context = Context { function: id, frame: self.new_frame(), enclosure: None };
        let (mut body, parameters) = self.within(context, |this| this.body(&function.parameters, &function.body));
        take_last_value(&mut body.statements);
        if flow::may_complete(&self.program, &body.statements) {
            body.statements.push(Statement::Take(self.nothing(name.span)));
        }
        (self.program[id].body, self.program[id].parameters) = (body, parameters);
        match declared {
            Ok(variable) => {
                self.program[variable].function = Some(id);
                Statement::Define(variable, id)
            }
            Err(refusal) => Statement::Expression(self.raise(Vec::new(), refusal)),
        }
    }

    /// A block whose scope starts with the variables `given`.
    fn body(&mut self, given: &[Name<'a>], statements: &[syntax::Statement<'a>]) -> (Block, Vec<VariableId>) {
        self.open_scope();
        let mut refusals = Vec::new();
        let mut declare = |name: &Name<'a>| {
            self.declare(*name).unwrap_or_else(|twice| {
                refusals.push(Statement::Expression(self.raise(Vec::new(), Diagnostic { hint: None, ..twice })));
                self.hidden_variable("duplicate", name.span)
            })
        };
        let variables = given.iter().map(&mut declare).collect();
        let mut block = self.finish_block(statements, Crowding::Roomy);
        block.statements.splice(..0, refusals);
        (block, variables)
    }

    /// The branches after the first `at_once` become an `if` of their own, in a part that is this one's `but`.
    fn conditional(
        &mut self,
        tested: &Tested<'a>,
        otherwise: &Option<syntax::Block<'a>>,
        crowding: Crowding,
        at_once: usize,
    ) -> Statement {
        let block = |this: &mut Self, _, block: &syntax::Block<'a>| this.block(block, crowding);
        if tested.len() <= at_once {
            return Statement::If(self.branches(tested, otherwise, block));
        }
        let (first, rest) = tested.split_at(at_once);
        let first = self.branches(first, &None, block);
        let rest = self.block_apart(|this| this.conditional(rest, otherwise, crowding, at_once));
        Statement::If(Branches { otherwise: Some(rest), ..first })
    }

    fn branches(
        &mut self,
        tested: &Tested<'a>,
        otherwise: &Option<syntax::Block<'a>>,
        block: impl Fn(&mut Self, usize, &syntax::Block<'a>) -> Block,
    ) -> Branches {
        let branch = |(index, (test, body))| (self.expression(test), block(self, index, body));
        Branches {
            tested: tested.iter().map(|(test, body)| (test, body)).enumerate().map(branch).collect(),
            otherwise: otherwise.as_ref().map(|body| block(self, tested.len(), body)),
        }
    }

    fn change(
        &mut self,
        value: &syntax::Expression,
        cases: &Tested<'a>,
        otherwise: &Option<syntax::Block<'a>>,
        crowding: Crowding,
    ) -> Change {
        let (target, subject) = (self.new_target(), self.hidden_variable("subject", value.span));
        let blocks = cases.len() + usize::from(otherwise.is_some());
        let value = self.expression(value);
        let cases = self.branches(cases, otherwise, |this, index, block| {
            let enclosure =
                Some(Enclosure::Case { target, subject, next: Some(index + 1).filter(|next| *next < blocks) });
            this.within(Context { enclosure, ..this.context }, |this| this.block(block, crowding))
        });
        Change { target, subject, value, cases }
    }

    fn repetition(&mut self, header: &syntax::Header<'a>, body: &syntax::Block<'a>, span: Span) -> Loop {
        let outside = match header {
            syntax::Header::Times(value) | syntax::Header::When(value) | syntax::Header::Each(_, value) => {
                self.expression(value)
            }
            syntax::Header::For { start, .. } => match &start.value {
                Some(value) => self.expression(value),
                None => self.nothing(span),
            },
        };
        let (target, scope) = (self.new_target(), self.open_scope());
        let count = self.bind(Name { text: COUNT, span }).expect("the scope is new");
        self.loops += 1;
        let context = Context { enclosure: Some(Enclosure::Loop(target)), ..self.context };
        let (header, body) = self.within(context, |this| match header {
            // The later dialect reads the number anew before each pass.
            syntax::Header::Times(_) if this.dialect == Dialect::Commas => {
                this.program[count].is_read = true;
                let passes = this.at(span, ExpressionKind::Variable(Use { variable: count, early_at: None }));
                let below = Link { operator: Binary::Order(Order::Less), line: outside.line, operand: outside };
                let test = this.at(span, ExpressionKind::Chain(Box::new(passes), vec![below]));
                (Header::When(test), this.block(body, Crowding::Roomy))
            }
            syntax::Header::Times(_) => (Header::Times(outside), this.block(body, Crowding::Roomy)),
            syntax::Header::When(_) => (Header::When(outside), this.block(body, Crowding::Roomy)),
            syntax::Header::Each(name, _) => {
                let (body, variables) = this.body(&[*name], body);
                (Header::Each(variables[0], outside), body)
            }
            syntax::Header::For { start, test, step } => {
                let start = this.declaration(start.name, Some(outside));
                let header = Header::For { start, test: this.expression(test), step: this.assignment(step.0, &step.1) };
                (header, this.block(body, Crowding::Roomy))
            }
        });
        self.loops -= 1;
        self.open.pop();
        Loop { target, scope, count, header, body }
    }

    fn new_target(&mut self) -> TargetId {
        self.program.targets.push(Target::default());
        TargetId(self.program.targets.len() - 1)
    }

    fn jump(&mut self, target: TargetId, jump: Jump) -> Statement {
        match jump {
            Jump::End => self.program[target].has_end = true,
            _ => self.program[target].has_fall = true,
        }
        Statement::Jump(target, jump)
    }

    fn stray_jump(&mut self, keyword: &str, span: Span) -> Statement {
        let hint = match self.context.function {
            FunctionId::MAIN => "it acts on the nearest loop or `change`",
            _ => "to leave a function, write `take {}`",
        };
        let error = Diagnostic::error(span, format!("`{keyword}` has no loop or `change` around it"));
        self.diagnostics.push(error.with_hint(hint));
        Statement::Expression(self.nothing(span))
    }
}

/// A function returns the value of its last statement.
fn take_last_value(statements: &mut Vec<Statement>) {
    let Some(mut last) = statements.pop() else { return };
    match last {
        Statement::Expression(value) => last = Statement::Take(value),
        Statement::Part(ref mut part) => take_last_value(part),
        Statement::If(Branches { ref mut tested, ref mut otherwise }) => {
            let blocks = tested.iter_mut().map(|(_, block)| block).chain(otherwise);
            blocks.for_each(|block| take_last_value(&mut block.statements));
        }
        _ => {}
    }
    statements.push(last);
}
