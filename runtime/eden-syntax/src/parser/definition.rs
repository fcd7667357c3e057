//! Parses formulas, functions and dependency links.

use std::mem;
use std::rc::Rc;

use enigma_core::diagnostic::{Diagnostic, Span};

use super::scope::{Scope, Uses};
use super::{Parsed, Parser};
use crate::tree::{
    Expression, ExpressionKind, Formula, Function, FunctionKind, GlobalId, Local, Name, Quotation, Root, Statement,
};

impl Parser<'_, '_> {
    /// The rest of `left is expression;`.
    pub(super) fn formula(&mut self, left: Expression) -> Parsed<Statement> {
        let (span, line) = (left.span, left.line);
        let name = global_name(left, "is")?;
        if let Name::Written(global) = name {
            self.check_redefinable(global, span);
        }
        let start = self.advance().span.end;
        self.scope.formula = Some(Uses::default());
        let expression = self.expression();
        let Uses { sources, captures } = self.scope.formula.take().unwrap_or_default();
        let expression = expression?;
        self.end_statement()?;
        let (sources, text) = (sources.into_list(), self.quote_from(start));
        Ok(Statement::Formula(name, Rc::new(Formula { expression, sources, captures, text, line })))
    }

    /// The rest of `left ~> [targets];`.
    pub(super) fn link(&mut self, left: Expression) -> Parsed<Statement> {
        let source = global_name(left, "~>")?;
        let line = self.advance().line;
        let opening = self.expect("[")?;
        let targets = self.globals_until("]")?;
        self.close("]", opening)?;
        self.end_statement()?;
        Ok(Statement::Link { source, targets, line })
    }

    pub(super) fn function(&mut self, kind: FunctionKind) -> Parsed<Statement> {
        let line = self.advance().line;
        let name = self.name().map(|name| self.global(name))?;
        self.check_redefinable(name, self.previous_span());
        let triggers = if self.eat(":") { self.globals_until("{")? } else { Vec::new() };
        if self.at("(") {
            return Err(self
                .expected("`{`")
                .with_hint("parameters are named inside the body: `{ para a, b; ... }`")
                .into());
        }
        let opening = self.expect("{")?;
        let outer = mem::replace(&mut self.scope, Scope { function: Some(kind), ..Scope::default() });
        let (parameters, autos) = self.declarations();
        let body = self.statements_until(&["}"]);
        self.scope = outer;
        self.close("}", opening)?;
        let text = self.quote_from(opening.start);
        Ok(Statement::Function(Rc::new(Function { kind, name, triggers, parameters, autos, body, text, line })))
    }

    /// The `para` names and the `auto` names at the start of a body.
    fn declarations(&mut self) -> (Vec<String>, Vec<String>) {
        let (mut parameters, mut autos) = (Vec::new(), Vec::new());
        if self.eat("para") {
            self.declaration(&mut parameters, |index| Local::Parameter(index as i32 + 1));
        }
        while self.eat("auto") {
            self.declaration(&mut autos, Local::Auto);
        }
        (parameters, autos)
    }

    fn declaration(&mut self, names: &mut Vec<String>, local: fn(usize) -> Local) {
        let declared = self.separated(";", |parser| parser.declare(local(names.len())).map(|name| names.push(name)));
        if let Err(error) = declared.and_then(|_| self.end_statement()) {
            self.errors.push(*error);
            self.skip_statement(false);
        }
    }

    fn check_redefinable(&mut self, global: GlobalId, span: Span) {
        if self.names.is_fixed(global) {
            let name = String::from_utf8_lossy(&self.reader.lexer.text[span.range()]);
            self.complain(span, format!("`{name}` is built in, and cannot be redefined"), "choose another name");
        }
    }

    /// The text from `start` to the end of the token just taken.
    fn quote_from(&self, start: u32) -> Quotation {
        let (text, mut quotation, mut copied) = (self.reader.lexer.text, Quotation::default(), start as usize);
        for (hole, index) in &self.holes[self.holes.partition_point(|(hole, _)| hole.start < start)..] {
            quotation.bytes.extend_from_slice(&text[copied..hole.start as usize]);
            quotation.holes.push((quotation.bytes.len(), *index));
            copied = hole.end as usize;
        }
        quotation.bytes.extend_from_slice(&text[copied..self.previous_span().end as usize]);
        quotation
    }
}

fn global_name(left: Expression, operator: &str) -> Parsed<Name> {
    let hint = match left.kind {
        ExpressionKind::Read(Root::Global(name)) => return Ok(name),
        ExpressionKind::Read(Root::Local(_)) => "this is a local",
        _ => "write a name, or a string between backticks",
    };
    Err(Diagnostic::error(left.span, format!("only a global name can stand before `{operator}`"))
        .with_hint(hint)
        .into())
}
