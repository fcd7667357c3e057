//! The grammar of statements.

use enigma_core::diagnostic::Diagnostic;

use super::expression::{applied, arithmetic};
use super::lexer::{Kind, TERMINATOR};
use super::{Parsed, Parser};
use crate::languages::sigma::Dialect;
use crate::languages::sigma::syntax::{
    Block, Declaration, Expression, ExpressionKind, Function, Header, Name, Statement, StatementKind,
};

/// The words with which other languages start a statement, and Sigma's own.
const FOREIGN_WORDS: [(&str, &str); 14] = [
    ("else", "but"),
    ("elif", "butif"),
    ("elseif", "butif"),
    ("while", "when"),
    ("switch", "change"),
    ("default", "nocase"),
    ("function", "func"),
    ("def", "func"),
    ("fn", "func"),
    ("let", "var"),
    ("const", "var"),
    ("return", "take {…}"),
    ("break", "end {}"),
    ("continue", "fall {}"),
];

impl<'a> Parser<'a> {
    /// Stops at `«` or at the end.
    pub(super) fn statements(&mut self) -> Block<'a> {
        let mut statements = Vec::new();
        while self.peek().kind != Kind::End && !self.peek().is("«") {
            let (start, span, function_tokens) = (self.position, self.peek().span, self.function_tokens);
            match self.statement() {
                Ok(kind) => {
                    let weight = self.position - start - (self.function_tokens - function_tokens);
                    statements.push(Statement { kind, span, weight });
                }
                Err(_) => self.recover(start),
            }
        }
        statements
    }

    fn statement(&mut self) -> Parsed<StatementKind<'a>> {
        let first = self.peek();
        let kind = match if first.kind == Kind::Fixed { first.text } else { "" } {
            "if" => return self.conditional(),
            "for" | "foreach" | "when" | "loop" => return Ok(StatementKind::Loop(self.header()?, self.block()?)),
            "change" => return self.change(),
            "var" => StatementKind::Declare(self.declaration()?),
            "func" if self.dialect == Dialect::Commas => {
                // The author's README leaves out the `‼️` that his interpreter asks for.
                let function = self.function()?;
                self.eat(TERMINATOR);
                return Ok(StatementKind::Function(function));
            }
            "func" => StatementKind::Function(self.function()?),
            "take" => StatementKind::Take(self.jump()?),
            "fall" => StatementKind::Fall(self.jump()?),
            "end" => {
                self.advance();
                self.expect("{", "write `end {}`")?;
                self.expect("}", "`end` takes no argument")?;
                StatementKind::End
            }
            TERMINATOR => {
                let hint = match self.previous().is("«") {
                    true => "remove it: `if` and loops end at their `«`",
                    false => "remove it",
                };
                return Err(self.report(Diagnostic::error(first.span, "this `‼️` ends no statement").with_hint(hint)));
            }
            _ if self.is_at_assignment() => {
                let (name, value) = self.assignment()?;
                StatementKind::Assign(name, value)
            }
            _ => match self.expression()? {
                Expression { kind: ExpressionKind::Step(name, value), .. } if !first.is("{") => {
                    StatementKind::Assign(name, *value)
                }
                expression => StatementKind::Expression(expression),
            },
        };
        let foreign = FOREIGN_WORDS.iter().find(|(word, _)| first.kind == Kind::Name && first.text == *word);
        if let Some((word, own)) =
            foreign.filter(|_| matches!(kind, StatementKind::Expression(_)) && !self.peek().is(TERMINATOR))
        {
            let error = Diagnostic::error(first.span, format!("Sigma has no `{word}`"));
            let hint = if self.dialect.lacks(own) {
                "this dialect has no jumps, and a function gives its last value".into()
            } else {
                format!("write `{own}`")
            };
            return Err(self.report(error.with_hint(hint)));
        }
        self.terminator()?;
        Ok(kind)
    }

    fn terminator(&mut self) -> Parsed<()> {
        let (next, second) = (self.peek(), self.ahead(1));
        if self.eat(TERMINATOR) {
            return Ok(());
        }
        if next.is("!") && second.is("!") {
            let error = Diagnostic::error(next.span.to(second.span), "`!!` does not end a statement");
            self.report(error.with_hint("write the one character `‼️` (U+203C)"));
            self.position += 2;
            return Ok(());
        }
        let starts_statement = next.kind == Kind::Name || next.is_keyword();
        if starts_statement || next.kind == Kind::End || next.is("«") {
            let error = Diagnostic::error(self.previous().span, "this statement has no `‼️` at its end");
            self.report(error.with_hint("write `‼️` after this"));
            return Ok(());
        }
        let mut error = self.unexpected("`‼️`");
        error.hint = match next.text {
            "++" | "--" => Some(format!("`{0}` goes before a name, as in `{0}i`", next.text)),
            "[" => Some("read an element with `get {array index}`".into()),
            "(" => Some("arguments go between braces, as in `log {x}`".into()),
            _ => None,
        };
        Err(self.report(error))
    }

    fn block(&mut self) -> Parsed<Block<'a>> {
        let opening = self.expect("»", "a block lies between `»` and `«`")?;
        let statements = self.nested(|parser| Ok(parser.statements()))?;
        self.close("«", opening)?;
        Ok(statements)
    }

    fn declaration(&mut self) -> Parsed<Declaration<'a>> {
        self.expect("var", "a `for` starts by declaring its variable")?;
        let name = self.name()?;
        let value = if self.eat("<-") { Some(self.expression()?) } else { None };
        Ok(Declaration { name, value })
    }

    fn is_at_assignment(&self) -> bool {
        self.peek().kind == Kind::Name && self.ahead(1).kind == Kind::Fixed && self.ahead(1).text.ends_with("<-")
    }

    fn assignment(&mut self) -> Parsed<(Name<'a>, Expression<'a>)> {
        let (name, arrow) = (self.name()?, self.advance());
        let value = self.expression()?;
        Ok(match arrow.text.strip_suffix("<-").and_then(arithmetic) {
            Some(operator) => (name, applied(name, operator, arrow.span, value)),
            None => (name, value),
        })
    }

    /// `take` or `fall`, and its argument.
    fn jump(&mut self) -> Parsed<Option<Expression<'a>>> {
        let keyword = self.advance().text;
        let opening = self.expect("{", &format!("write `{keyword} {{}}`, or `{keyword} {{value}}`"))?;
        let value = if self.peek().is("}") { None } else { Some(self.expression()?) };
        self.close("}", opening)?;
        Ok(value)
    }

    fn function(&mut self) -> Parsed<Function<'a>> {
        self.advance();
        let name = self.name()?;
        self.expect("<-", "a function reads `func name <- parameters » … «‼️`")?;
        let mut parameters = Vec::new();
        self.parameters(&mut parameters)?;
        let required = parameters.len();
        while self.peek().is("[") {
            let opening = self.advance().span;
            if self.peek().kind != Kind::Name {
                self.name()?;
            }
            self.parameters(&mut parameters)?;
            self.close("]", opening)?;
        }
        if self.peek().kind == Kind::Name {
            return Err(self.report(self.unexpected("`»`").with_hint("optional parameters come last")));
        }
        let (start, function_tokens) = (self.position, self.function_tokens);
        let body = self.block()?;
        let weight = self.position - start;
        self.function_tokens = function_tokens + weight;
        Ok(Function { name, parameters, required, body, weight })
    }

    fn parameters(&mut self, parameters: &mut Vec<Name<'a>>) -> Parsed<()> {
        while self.peek().kind == Kind::Name || self.peek().is_keyword() {
            parameters.push(self.name()?);
            self.separator(["»", "[", "]"].iter().any(|end| self.peek().is(end)))?;
        }
        Ok(())
    }

    /// Each `{expression} » block «` that `keyword` comes before.
    fn branches(&mut self, keyword: &str) -> Parsed<Vec<(Expression<'a>, Block<'a>)>> {
        let mut branches = Vec::new();
        while self.eat(keyword) {
            branches.push((self.group()?, self.block()?));
        }
        Ok(branches)
    }

    fn conditional(&mut self) -> Parsed<StatementKind<'a>> {
        self.advance();
        let mut branches = vec![(self.group()?, self.block()?)];
        branches.extend(self.branches("butif")?);
        if self.peek().is("but") && self.ahead(1).is("if") {
            let error = Diagnostic::error(self.peek().span.to(self.ahead(1).span), "`butif` is one word");
            return Err(self.report(error.with_hint("write `butif`")));
        }
        let otherwise = if self.eat("but") { Some(self.block()?) } else { None };
        Ok(StatementKind::If(branches, otherwise))
    }

    fn change(&mut self) -> Parsed<StatementKind<'a>> {
        self.advance();
        let subject = self.group()?;
        let opening = self.expect("»", "the cases lie between `»` and `«`")?;
        let cases = self.branches("case")?;
        if cases.is_empty() {
            return Err(self.report(self.unexpected("`case`").with_hint("a `change` needs at least one case")));
        }
        let otherwise = if self.eat("nocase") { Some(self.block()?) } else { None };
        self.close("«", opening)?;
        self.eat(TERMINATOR);
        Ok(StatementKind::Change(subject, cases, otherwise))
    }

    fn header(&mut self) -> Parsed<Header<'a>> {
        let keyword = self.advance().text;
        match keyword {
            "loop" => return self.group().map(Header::Times),
            "when" => return self.group().map(Header::When),
            _ => {}
        }
        let opening = self.expect("{", "the header of a loop lies between braces")?;
        let start = self.declaration()?;
        let header = if start.value.is_none() && self.eat("of") {
            Header::Each(start.name, self.expression()?)
        } else if keyword == "foreach" || (start.value.is_none() && !self.peek().is(TERMINATOR)) {
            return Err(self.report(self.unexpected("`of`").with_hint(format!("write `{keyword} {{var x of array}}`"))));
        } else {
            self.terminator()?;
            let test = self.expression()?;
            self.terminator()?;
            Header::For { start, test, step: Box::new(self.loop_step()?) }
        };
        self.close("}", opening)?;
        Ok(header)
    }

    fn loop_step(&mut self) -> Parsed<(Name<'a>, Expression<'a>)> {
        if self.is_at_assignment() {
            self.assignment()
        } else if self.peek().is("++") || self.peek().is("--") {
            self.step()
        } else {
            Err(self.report(self.unexpected("the loop's step").with_hint("write an assignment, or `++` before a name")))
        }
    }
}
