//! Lowers sections to blocks and control flow.

use enigma_logo_eno::BuiltIn;

use super::Inference;
use super::clock::Clock;
use super::shape::ObjectId;
use crate::languages::logo_eno::ir::{Block, Expression, Line, SectionId, Statement, Type};
use crate::languages::logo_eno::syntax::tree::{Formula, Site, Test, Title};

impl<'a> Inference<'a> {
    pub(super) fn block(&mut self, id: SectionId) -> Block {
        let (section, scope) = (&self.tree[id], &self.scopes.scopes[id.0]);
        let mut statements = Vec::new();
        self.move_to(id, section.line);
        for hoisted in &scope.hoisted {
            let name = self.scopes.variables[hoisted.variable.0].name;
            let shape = self.heap.add_object(ObjectId::Hoisted(hoisted.line), scope.once_with);
            self.store_variable(hoisted.variable, &shape);
            let mut target = self.target(name);
            let mut outer = target.existing.clone();
            outer.places.retain(|place| *place != target.otherwise);
            target.existing.places.clear();
            let create = Statement::Assign(target, Expression::NewObject(name.into()));
            statements.push(match outer.places.is_empty() {
                true => create,
                false => {
                    let block = Block { variables: Vec::new(), statements: vec![create] };
                    let is_absent = negated(Expression::IsVisible(outer), section.line);
                    Statement::If { branches: vec![(is_absent, block)], otherwise: None }
                }
            });
        }
        section.statements.iter().for_each(|statement| self.statement(id, statement, &mut statements));
        section.children.iter().for_each(|&child| self.subsection(id, child, &mut statements));
        Block { variables: scope.variables.clone(), statements }
    }

    pub(super) fn move_to(&mut self, section: SectionId, line: Line) {
        self.frame.site = Site { section, line };
        self.set_clock(line);
    }

    /// Inside a procedure the clock stays at its earliest call.
    pub(super) fn set_clock(&mut self, line: Line) {
        let scope = &self.scopes.scopes[self.frame.site.section.0];
        if scope.procedure.is_none() {
            self.frame.clock = Clock { earliest: line, horizon: self.frame.loop_end.unwrap_or(line) };
        }
    }

    fn subsection(&mut self, parent: SectionId, id: SectionId, statements: &mut Vec<Statement>) {
        let section = &self.tree[id];
        self.move_to(parent, section.line);
        let statement = match &section.title {
            Title::Then | Title::Main => Statement::Block(self.block(id)),
            Title::If(test) => Statement::If { branches: vec![(self.test(test), self.block(id))], otherwise: None },
            Title::Else(test) => {
                if let Some(Statement::If { branches, otherwise }) = statements.last_mut() {
                    match test {
                        Some(test) => branches.push((self.test(test), self.block(id))),
                        None => *otherwise = Some(self.block(id)),
                    }
                }
                return;
            }
            Title::While(condition) => self.repeat(id, condition),
            Title::Switch(subject) => self.switch(id, subject),
            Title::Case(_) | Title::Default | Title::Procedure { .. } => return,
        };
        statements.push(statement);
    }

    fn repeat(&mut self, id: SectionId, condition: &'a Formula) -> Statement {
        let last = std::iter::successors(Some(id), |&inner| self.tree[inner].children.last().copied()).last();
        let end = self.tree.sections.get(last.unwrap_or(id).0 + 1).map_or(Line::MAX, |next| next.line);
        let outer = self.frame.loop_end;
        self.frame.loop_end.get_or_insert(end);
        self.set_clock(self.tree[id].line);
        let statement = Statement::While(self.condition(condition), self.block(id));
        self.frame.loop_end = outer;
        statement
    }

    fn condition(&mut self, condition: &'a Formula) -> Expression {
        let expression = self.formula(condition).expression;
        if matches!(expression, Expression::Number(_) | Expression::Truth(_) | Expression::Text(_)) {
            self.remarks.insert((condition.line, super::Remark::Constant(condition.text.clone())));
        }
        expression
    }

    fn test(&mut self, test: &'a Test) -> Expression {
        let condition = self.condition(&test.condition);
        if test.is_negated { negated(condition, test.condition.line) } else { condition }
    }

    fn switch(&mut self, id: SectionId, subject: &'a Formula) -> Statement {
        let subject = self.formula(subject);
        let held = subject.shape.rust_type();
        let (mut branches, mut otherwise) = (Vec::new(), None);
        for &child in &self.tree[id].children {
            let line = self.tree[child].line;
            let Title::Case(case) = &self.tree[child].title else {
                otherwise = Some(self.block(child));
                continue;
            };
            // A later case is tried before an earlier `default` runs, so it goes by the time of the switch.
            self.move_to(id, line);
            self.set_clock(self.tree[id].line);
            let operands = vec![Expression::Subject(held), self.formula(case).expression];
            let matches = Expression::BuiltIn { built_in: BuiltIn::Equal, operands, result: Type::Truth, line };
            branches.push((matches, self.block(child)));
        }
        Statement::Switch {
            subject: subject.expression,
            held,
            branches: Box::new(Statement::If { branches, otherwise }),
        }
    }
}

fn negated(condition: Expression, line: Line) -> Expression {
    Expression::BuiltIn { built_in: BuiltIn::Not, operands: vec![condition], result: Type::Truth, line }
}
