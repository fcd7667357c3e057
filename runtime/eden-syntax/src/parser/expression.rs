//! Parses expressions, from the loosest level of precedence to the tightest.

use std::mem;

use enigma_core::diagnostic::{Diagnostic, Span};

use super::{Parsed, Parser};
use crate::token::TokenKind;
use crate::tree::ExpressionKind as Kind;
use crate::tree::{Binary, Change, Expression, Literal, Local, Name, Operation, Place, Root, Unary};

/// The operator that `sign` is, and how tightly it binds.
fn binary_operator(sign: &str) -> Option<(Binary, u8)> {
    Some(match sign {
        "||" => (Binary::LazyOr, 1),
        "or" => (Binary::Or, 1),
        "&&" => (Binary::LazyAnd, 2),
        "and" => (Binary::And, 2),
        "bitor" => (Binary::BitOr, 3),
        "bitand" => (Binary::BitAnd, 3),
        "==" => (Binary::Equal, 4),
        "!=" => (Binary::Unequal, 4),
        "<" => (Binary::Less, 5),
        "<=" => (Binary::LessOrEqual, 5),
        ">" => (Binary::Greater, 5),
        ">=" => (Binary::GreaterOrEqual, 5),
        "+" => (Binary::Add, 6),
        "-" => (Binary::Subtract, 6),
        "//" => (Binary::Join, 6),
        "*" => (Binary::Multiply, 7),
        "/" => (Binary::Divide, 7),
        "%" => (Binary::Remainder, 7),
        _ => return None,
    })
}

fn is_place(expression: &Expression) -> bool {
    match &expression.kind {
        Kind::Index(whole, _) => is_place(whole),
        kind => matches!(kind, Kind::Read(_)),
    }
}

fn step_of(sign: &str) -> i32 {
    if sign == "++" { 1 } else { -1 }
}

impl Parser<'_, '_> {
    /// An expression that runs from `start` to the token just taken.
    fn finish(&self, kind: Kind, start: Span, line: u32) -> Expression {
        Expression { kind, span: start.to(self.previous_span()), line }
    }

    pub(super) fn expression(&mut self) -> Parsed<Expression> {
        let left = self.conditional()?;
        let change = match self.peek().fixed() {
            "=" => Change::Set,
            "+=" => Change::Add,
            "-=" => Change::Subtract,
            _ => return Ok(left),
        };
        let (start, sign) = (left.span, self.advance());
        let place = self.changed_place(left, sign.fixed(), sign.span)?;
        let change = change(self.nested(Self::expression)?);
        Ok(self.finish(Kind::Change(place, Box::new(change)), start, sign.line))
    }

    pub(super) fn parenthesised(&mut self) -> Parsed<Expression> {
        let opening = self.expect("(")?;
        self.enclosed(")", opening)
    }

    fn enclosed(&mut self, closing: &str, opening: Span) -> Parsed<Expression> {
        let inner = self.nested(Self::expression)?;
        self.close(closing, opening).map(|_| inner)
    }

    fn enclosed_list(&mut self, closing: &str, opening: Span) -> Parsed<Vec<Expression>> {
        let items = self.nested(|parser| parser.separated(closing, Self::expression))?;
        self.close(closing, opening).map(|_| items)
    }

    /// Reads `expression` as the operand of `operator`, which needs somewhere to store or to point.
    pub(super) fn place(&mut self, expression: Expression, operator: &str) -> Parsed<Place> {
        match expression.kind {
            Kind::Read(root) => Ok(Place { root, indexes: Vec::new() }),
            Kind::Index(whole, index) => self.place(*whole, operator).map(|mut place| {
                place.indexes.push(*index);
                place
            }),
            _ => {
                let message = format!("`{operator}` needs a variable, or an element of one");
                Err(Diagnostic::error(expression.span, message).with_hint("this is only a value").into())
            }
        }
    }

    fn changed_place(&mut self, expression: Expression, operator: &str, span: Span) -> Parsed<Place> {
        if self.scope.formula.is_some() {
            let hint = if operator == "=" { "to compare, write `==`" } else { "make the change in an action" };
            self.complain(span, format!("a formula cannot change a variable with `{operator}`"), hint);
        }
        self.place(expression, operator)
    }

    fn conditional(&mut self) -> Parsed<Expression> {
        let condition = self.binary(1)?;
        if !self.at("?") {
            return Ok(condition);
        }
        let (start, sign) = (condition.span, self.advance());
        let chosen = self.nested(Self::expression)?;
        self.expect(":")?;
        let parts = [condition, chosen, self.nested(Self::conditional)?];
        Ok(self.finish(Kind::Conditional(Box::new(parts)), start, sign.line))
    }

    fn binary(&mut self, loosest: u8) -> Parsed<Expression> {
        let (first, mut rest) = (self.prefixed()?, Vec::new());
        while let Some((operator, level)) = binary_operator(self.peek().fixed()).filter(|(_, level)| *level >= loosest)
        {
            let sign = self.advance();
            if self.at("=") && matches!(sign.fixed(), "*" | "/" | "%" | "//") {
                let error =
                    Diagnostic::error(sign.span.to(self.peek().span), format!("EDEN has no `{}=`", sign.fixed()));
                return Err(error.with_hint(format!("write `x = x {} y`", sign.fixed())).into());
            }
            // Most chains have one operation, and a large model keeps many.
            rest.reserve_exact(usize::from(rest.is_empty()));
            rest.push(Operation { operator, operand: self.binary(level + 1)?, line: sign.line });
        }
        let (start, line) = (first.span, first.line);
        Ok(if rest.is_empty() { first } else { self.finish(Kind::Chain(Box::new(first), rest), start, line) })
    }

    fn prefixed(&mut self) -> Parsed<Expression> {
        let operator = match self.peek().fixed() {
            "-" => Unary::Negate,
            "!" => Unary::LazyNot,
            "not" => Unary::Not,
            _ => return self.postfixed(),
        };
        let sign = self.advance();
        let operand = self.nested(Self::prefixed)?;
        let kind = match (operator, &operand.kind) {
            (Unary::Negate, Kind::Literal(Literal::Int(number))) => Kind::Literal(Literal::Int(number.wrapping_neg())),
            (Unary::Negate, Kind::Literal(Literal::Float(number))) => Kind::Literal(Literal::Float(-number)),
            _ => Kind::Unary(operator, Box::new(operand)),
        };
        Ok(self.finish(kind, sign.span, sign.line))
    }

    #[inline(always)]
    fn postfixed(&mut self) -> Parsed<Expression> {
        let (mut operand, depth) = (self.pointer_operation()?, self.depth);
        while matches!(self.peek().fixed(), "#" | "++" | "--") {
            let (start, sign) = (operand.span, self.advance());
            self.deepen()?;
            let kind = match sign.fixed() {
                "#" => Kind::Unary(Unary::Length, Box::new(operand)),
                step => {
                    Kind::Change(self.changed_place(operand, step, sign.span)?, Change::StepAfter(step_of(step)).into())
                }
            };
            operand = self.finish(kind, start, sign.line);
        }
        self.depth = depth;
        Ok(operand)
    }

    /// The prefixes that bind tighter than a postfix: `*p#` is `(*p)#`.
    fn pointer_operation(&mut self) -> Parsed<Expression> {
        if !matches!(self.peek().fixed(), "*" | "&" | "++" | "--") {
            return self.calls_and_indexes();
        }
        let sign = self.advance();
        let operand = self.nested(Self::pointer_operation)?;
        let kind = match sign.fixed() {
            "*" => Kind::Read(Root::Pointee(Box::new(operand))),
            "&" => Kind::Address(self.place(operand, "&")?),
            step => {
                Kind::Change(self.changed_place(operand, step, sign.span)?, Change::StepBefore(step_of(step)).into())
            }
        };
        Ok(self.finish(kind, sign.span, sign.line))
    }

    #[inline(always)]
    fn calls_and_indexes(&mut self) -> Parsed<Expression> {
        let is_sprintf = matches!(self.peek().kind, TokenKind::Name("sprintf"));
        let (mut operand, depth) = (self.primary()?, self.depth);
        while matches!(self.peek().fixed(), "(" | "[") {
            let (start, opening) = (operand.span, self.advance());
            let kind = if opening.fixed() == "(" {
                let mut arguments = self.enclosed_list(")", opening.span)?;
                if is_sprintf && operand.as_global().is_some() && arguments.first().is_some_and(is_place) {
                    let first = arguments.remove(0);
                    let (span, line) = (first.span, first.line);
                    arguments.insert(0, Expression { kind: Kind::Destination(self.place(first, "&")?), span, line });
                }
                Kind::Call(Box::new(operand), arguments)
            } else {
                let index = self.enclosed("]", opening.span)?;
                match (&operand.kind, &index.kind) {
                    (Kind::Read(Root::Local(Local::Arguments)), &Kind::Literal(Literal::Int(number @ 1..))) => {
                        Kind::Read(Root::Local(Local::Parameter(number)))
                    }
                    _ => Kind::Index(Box::new(operand), Box::new(index)),
                }
            };
            operand = self.finish(kind, start, opening.line);
            self.deepen()?;
        }
        self.depth = depth;
        Ok(operand)
    }

    fn primary(&mut self) -> Parsed<Expression> {
        match self.peek().kind {
            TokenKind::Name(_) | TokenKind::Literal(_) | TokenKind::Argument(_) => {}
            TokenKind::Fixed("(" | "[" | "`" | "$" | "eval") => {}
            TokenKind::Fixed("//") => {
                return Err(self.expected("a value").with_hint("`//` joins; a comment starts with `##`").into());
            }
            TokenKind::Fixed("#") => {
                return Err(self.expected("a value").with_hint("a comment starts with `##`").into());
            }
            _ => return Err(self.expected("a value")),
        }
        let token = self.advance();
        let kind = match token.kind {
            TokenKind::Name(name) => Kind::Read(self.variable(name)),
            TokenKind::Literal(literal) => Kind::Literal(literal),
            TokenKind::Argument(number) => Kind::Read(self.local(Local::Parameter(number), &format!("${number}"))),
            TokenKind::Fixed("$") => Kind::Read(self.local(Local::Arguments, "$")),
            TokenKind::Fixed("(") => {
                return self.enclosed(")", token.span).map(|it| self.finish(it.kind, token.span, it.line));
            }
            TokenKind::Fixed("[") => Kind::List(self.enclosed_list("]", token.span)?),
            TokenKind::Fixed("`") => {
                Kind::Read(Root::Global(Name::Computed(Box::new(self.enclosed("`", token.span)?))))
            }
            _ => self.eval(token.span)?,
        };
        Ok(self.finish(kind, token.span, token.line))
    }

    fn eval(&mut self, keyword: Span) -> Parsed<Kind> {
        let was_in_eval = mem::replace(&mut self.scope.is_in_eval, true);
        let operand = self.parenthesised();
        self.scope.is_in_eval = was_in_eval;
        let index = self.frozen.len();
        self.frozen.push(operand?);
        if !was_in_eval {
            self.holes.push((keyword.to(self.previous_span()), index));
        }
        Ok(Kind::Frozen(index))
    }
}
