//! Parses statements.

use std::mem;

use enigma_core::diagnostic::Diagnostic;

use super::{Parsed, Parser};
use crate::token::TokenKind;
use crate::tree::{
    Change, Expression, ExpressionKind, FunctionKind, Literal, Local, Loop, Place, Root, Statement, Switch,
};

impl Parser<'_, '_> {
    pub(super) fn statement(&mut self) -> Parsed<Statement> {
        self.nested(|parser| match parser.peek().fixed() {
            ";" => parser.end_statement().map(|()| Statement::Block(Vec::new())),
            "{" => parser.block(),
            "if" => parser.conditional_statement(),
            "while" | "do" | "for" => parser.repetition(),
            "switch" => parser.switch(),
            "break" | "continue" | "return" => parser.jump(),
            "func" => parser.function(FunctionKind::Func),
            "proc" => parser.function(FunctionKind::Proc),
            "procmacro" => parser.function(FunctionKind::Procmacro),
            "append" | "insert" | "delete" | "shift" => parser.list_statement(),
            "?" => parser.query(),
            "case" | "default" => Err(parser.out_of_place("a label belongs directly inside the braces of a `switch`")),
            "para" | "auto" => Err(parser.out_of_place("a body starts with one `para` list, then its `auto` lists")),
            "else" => Err(parser.out_of_place("no `if` comes before it; is there a `;` too many?")),
            "}" => Err(parser.out_of_place("no block is open")),
            _ => parser.simple_statement(),
        })
    }

    fn out_of_place(&self, hint: &str) -> Box<Diagnostic> {
        let message = format!("{} is out of place", self.peek().description());
        Diagnostic::error(self.peek().span, message).with_hint(hint).into()
    }

    /// Statements up to, but not including, one of `endings`.
    pub(super) fn statements_until(&mut self, endings: &[&str]) -> Vec<Statement> {
        let mut statements = Vec::new();
        while !endings.contains(&self.peek().fixed()) && self.peek().kind != TokenKind::End {
            statements.push(self.statement_or_recover());
            if self.scope.function == Some(FunctionKind::Procmacro) {
                statements.push(Statement::Settle { line: self.reader.previous.1 });
            }
        }
        statements
    }

    fn block(&mut self) -> Parsed<Statement> {
        let opening = self.advance().span;
        let statements = self.statements_until(&["}"]);
        self.close("}", opening)?;
        Ok(Statement::Block(statements))
    }

    /// What an `if` or a loop controls. Its braces are not a further level of nesting.
    fn body(&mut self) -> Parsed<Statement> {
        if self.at("{") { self.block() } else { self.statement() }
    }

    fn simple_statement(&mut self) -> Parsed<Statement> {
        let expression = self.expression()?;
        match self.peek().fixed() {
            "is" => self.formula(expression),
            "~>" => self.link(expression),
            _ => self.end_statement().map(|()| Statement::Expression(expression)),
        }
    }

    fn conditional_statement(&mut self) -> Parsed<Statement> {
        let mut arms = Vec::new();
        while self.eat("if") {
            arms.push((self.parenthesised()?, self.body()?));
            if !self.eat("else") {
                return Ok(Statement::If { arms, otherwise: None });
            }
        }
        Ok(Statement::If { arms, otherwise: Some(Box::new(self.body()?)) })
    }

    fn repetition(&mut self) -> Parsed<Statement> {
        let keyword = self.advance();
        let (mut start, mut test_before, mut step, mut test_after) = (None, None, None, None);
        if keyword.fixed() == "while" {
            test_before = Some(self.parenthesised()?);
        } else if keyword.fixed() == "for" {
            self.expect("(")?;
            for (part, ending) in [(&mut start, ";"), (&mut test_before, ";"), (&mut step, ")")] {
                *part = if self.at(ending) { None } else { Some(self.expression()?) };
                self.expect(ending)?;
            }
        }
        let outer = (mem::replace(&mut self.scope.can_break, true), mem::replace(&mut self.scope.can_continue, true));
        let body = self.body();
        (self.scope.can_break, self.scope.can_continue) = outer;
        let body = body?;
        if keyword.fixed() == "do" {
            self.expect("while")?;
            test_after = Some(self.parenthesised()?);
            self.end_statement()?;
        }
        Ok(Statement::Loop(Box::new(Loop { start, test_before, body, step, test_after, line: keyword.line })))
    }

    fn switch(&mut self) -> Parsed<Statement> {
        self.advance();
        let subject = self.parenthesised()?;
        let opening = self.expect("{")?;
        let mut switch = Switch { subject, cases: Vec::new(), default: None, sections: Vec::new() };
        let could_break = mem::replace(&mut self.scope.can_break, true);
        while !self.at("}") && self.peek().kind != TokenKind::End {
            if let Err(error) = self.labels(&mut switch) {
                self.errors.push(*error);
                self.skip_statement(false);
            }
            switch.sections.push(self.statements_until(&["}", "case", "default"]));
        }
        self.scope.can_break = could_break;
        self.close("}", opening)?;
        Ok(Statement::Switch(switch))
    }

    /// The labels of the next section.
    fn labels(&mut self, switch: &mut Switch) -> Parsed<()> {
        loop {
            if self.eat("case") {
                switch.cases.push((self.label()?, switch.sections.len()));
                self.expect(":")?;
            } else if self.eat("default") {
                if switch.default.replace(switch.sections.len()).is_some() {
                    self.complain(self.previous_span(), "this `switch` already has a `default`", "remove one");
                }
                self.eat(":");
            } else {
                return Ok(());
            }
        }
    }

    fn label(&mut self) -> Parsed<Literal> {
        let is_negative = self.eat("-");
        let label = match (&self.peek().kind, is_negative) {
            (TokenKind::Literal(literal), false) => literal.clone(),
            (TokenKind::Literal(Literal::Int(number)), true) => Literal::Int(number.wrapping_neg()),
            (TokenKind::Literal(Literal::Float(number)), true) => Literal::Float(-number),
            _ => return Err(self.expected("a number, a character, a string or `@`")),
        };
        self.advance();
        Ok(label)
    }

    fn jump(&mut self) -> Parsed<Statement> {
        let keyword = self.advance();
        let (statement, is_allowed, home) = match keyword.fixed() {
            "break" => (Statement::Break, self.scope.can_break, "a loop or a `switch`"),
            "continue" => (Statement::Continue, self.scope.can_continue, "a loop"),
            _ => {
                let value = if self.at(";") || self.at("}") { None } else { Some(self.expression()?) };
                (Statement::Return(value), self.scope.function.is_some(), "a function")
            }
        };
        if !is_allowed {
            let message = format!("{} is out of place", keyword.description());
            self.complain(keyword.span, message, format!("it belongs inside {home}"));
        }
        self.end_statement().map(|()| statement)
    }

    fn list_statement(&mut self) -> Parsed<Statement> {
        let keyword = self.advance();
        let place = if keyword.fixed() == "shift" && self.at(";") {
            if self.scope.function.is_none() {
                self.complain(keyword.span, "`shift` has no list", "outside a function, name one: `shift list;`");
            }
            Place { root: Root::Local(Local::Arguments), indexes: Vec::new() }
        } else {
            self.expression().and_then(|list| self.place(list, keyword.fixed()))?
        };
        let mut operand = || self.expect(",").and_then(|_| self.expression());
        let change = match keyword.fixed() {
            "append" => Change::Append(operand()?),
            "insert" => Change::Insert(operand()?, operand()?),
            "delete" => Change::Delete(operand()?),
            _ => Change::Shift,
        };
        let (kind, span) = (ExpressionKind::Change(place, Box::new(change)), keyword.span.to(self.previous_span()));
        self.end_statement().map(|()| Statement::Expression(Expression { kind, span, line: keyword.line }))
    }

    fn query(&mut self) -> Parsed<Statement> {
        let line = self.advance().line;
        let root = self.expression().and_then(|subject| self.place(subject, "?"))?.root;
        self.end_statement().map(|()| Statement::Query { root, line })
    }
}
