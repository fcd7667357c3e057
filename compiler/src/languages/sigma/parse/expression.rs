//! The grammar of expressions.

use enigma_core::diagnostic::{Diagnostic, Severity, Span};

use super::lexer::{Kind, TERMINATOR, Token};
use super::{MOST_ERRORS, Parsed, Parser};
use crate::languages::sigma::syntax::{
    Arithmetic, Binary, Expression, ExpressionKind, Literal, Logic, Name, Order, Relation, Unary,
};
use crate::languages::sigma::{Dialect, builtins};

/// The levels of the binary operators, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Or,
    Xor,
    And,
    Likeness,
    Equality,
    Order,
    Sum,
    Product,
    Power,
}

/// Directly in a list that has no commas, `a -b` is two items.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Setting {
    List,
    Alone,
}

pub fn arithmetic(symbol: &str) -> Option<Arithmetic> {
    Arithmetic::ALL.into_iter().find(|operator| operator.symbol() == symbol)
}

fn binary(symbol: &str) -> Option<(Binary, Level)> {
    Some(match symbol {
        "or" => (Binary::Logic(Logic::Or), Level::Or),
        "nor" => (Binary::Logic(Logic::Nor), Level::Or),
        "implies" => (Binary::Logic(Logic::Implies), Level::Or),
        "xor" => (Binary::Logic(Logic::Xor), Level::Xor),
        "xnor" => (Binary::Logic(Logic::Xnor), Level::Xor),
        "and" => (Binary::Logic(Logic::And), Level::And),
        "nand" => (Binary::Logic(Logic::Nand), Level::And),
        "??" => (Binary::Holds(Relation::SameType), Level::Likeness),
        "!??" => (Binary::Fails(Relation::SameType), Level::Likeness),
        "~" => (Binary::Holds(Relation::Approximately), Level::Likeness),
        "!~" => (Binary::Fails(Relation::Approximately), Level::Likeness),
        "?" => (Binary::Holds(Relation::Equal), Level::Equality),
        "!?" => (Binary::Fails(Relation::Equal), Level::Equality),
        "<" => (Binary::Order(Order::Less), Level::Order),
        ">" => (Binary::Order(Order::Greater), Level::Order),
        "<?" | "≤" => (Binary::Order(Order::AtMost), Level::Order),
        ">?" | "≥" => (Binary::Order(Order::AtLeast), Level::Order),
        "+" | "-" => (Binary::Arithmetic(arithmetic(symbol)?), Level::Sum),
        "^" => (Binary::Arithmetic(Arithmetic::Power), Level::Power),
        _ => (Binary::Arithmetic(arithmetic(symbol)?), Level::Product),
    })
}

/// The expression `name operator operand`.
pub fn applied<'a>(name: Name<'a>, operator: Arithmetic, span: Span, operand: Expression<'a>) -> Expression<'a> {
    let current = Expression { kind: ExpressionKind::Name(name), span: name.span };
    Expression {
        kind: ExpressionKind::Chain(Box::new(current), vec![(Binary::Arithmetic(operator), span, operand)]),
        span,
    }
}

impl<'a> Parser<'a> {
    pub(super) fn expression(&mut self) -> Parsed<Expression<'a>> {
        self.chain(Setting::Alone, |_| true)
    }

    /// An expression between braces.
    pub(super) fn group(&mut self) -> Parsed<Expression<'a>> {
        let opening = self.expect("{", "this needs an expression between braces")?;
        let inside = self.expression()?;
        self.close("}", opening)?;
        Ok(inside)
    }

    /// An operand, and all the operators after it whose level is `admitted`.
    fn chain(&mut self, setting: Setting, admitted: impl Fn(Level) -> bool) -> Parsed<Expression<'a>> {
        let first = self.unary()?;
        let mut links = Vec::new();
        while let Some((operator, level)) = self.operator(setting).filter(|(_, level)| admitted(*level)) {
            let span = self.advance().span;
            let (start, operand) = (self.position, self.right_operand(setting, level)?);
            self.check_grouping((operator, span), start, &operand);
            links.push((operator, span, operand));
        }
        let span = first.span;
        Ok(if links.is_empty() {
            first
        } else {
            Expression { kind: ExpressionKind::Chain(Box::new(first), links), span }
        })
    }

    /// Warns where grouping to the right changes the result. `operand` starts at the token `start`.
    fn check_grouping(&mut self, (operator, span): (Binary, Span), start: usize, operand: &Expression) {
        use Arithmetic::{Add, Divide, Multiply, Quotient, Remainder, Subtract};
        let (Binary::Arithmetic(first), ExpressionKind::Chain(_, links)) = (operator, &operand.kind) else { return };
        let Some(&(Binary::Arithmetic(second), second_span, _)) = links.last() else { return };
        let is_surprising = matches!(
            (first, second),
            (Subtract, Add | Subtract)
                | (Divide | Quotient | Remainder, Multiply | Divide | Quotient | Remainder)
                | (Multiply, Quotient | Remainder)
        );
        let before = self.tokens[start..].iter().take_while(|token| token.span != second_span);
        let is_in_braces = || before.map(|token| i32::from(token.is("{")) - i32::from(token.is("}"))).sum::<i32>() > 0;
        if self.dialect == Dialect::Commas && is_surprising && self.warnings.len() < MOST_ERRORS && !is_in_braces() {
            let (first, second) = (first.symbol(), second.symbol());
            let message = format!("in this dialect `a {first} b {second} c` means `a {first} {{b {second} c}}`");
            let warning = Diagnostic::new(Severity::Warning("groups-to-the-right"), span, message);
            self.warnings.push(warning.with_hint("put braces around the part that is to be computed first"));
        }
    }

    /// Sums and products group to the left in the first dialect, and all else to the right.
    fn right_operand(&mut self, setting: Setting, level: Level) -> Parsed<Expression<'a>> {
        match level {
            Level::Sum | Level::Product if self.dialect == Dialect::Spaces => self.chain(setting, |next| next > level),
            _ => self.nested(|parser| parser.chain(setting, |next| next >= level)),
        }
    }

    fn operator(&self, setting: Setting) -> Option<(Binary, Level)> {
        let token = self.peek();
        let starts_item = setting == Setting::List && token.is("-") && token.is_spaced && !self.ahead(1).is_spaced;
        binary(token.text).filter(|_| token.kind == Kind::Fixed && !starts_item)
    }

    fn unary(&mut self) -> Parsed<Expression<'a>> {
        let token = self.peek();
        let kind = match if token.kind == Kind::Fixed { token.text } else { "" } {
            "++" | "--" => {
                let (name, value) = self.step()?;
                ExpressionKind::Step(name, Box::new(value))
            }
            "-" | "!" | "not" => {
                let operator = if self.advance().is("-") { Unary::Negate } else { Unary::Not };
                match (operator, self.nested(Self::unary)?) {
                    (Unary::Negate, Expression { kind: ExpressionKind::Literal(Literal::Num(num)), .. }) => {
                        ExpressionKind::Literal(Literal::Num(-num))
                    }
                    (_, operand) => ExpressionKind::Unary(operator, Box::new(operand)),
                }
            }
            _ => {
                let primary = self.primary()?;
                return self.casts(primary);
            }
        };
        Ok(Expression { kind, span: token.span })
    }

    /// `++name` or `--name`, as the name and its new value.
    pub(super) fn step(&mut self) -> Parsed<(Name<'a>, Expression<'a>)> {
        let token = self.advance();
        if self.peek().kind == Kind::Number {
            let hint = format!("`{}` steps a variable; for two signs, put a space between them", token.text);
            return Err(self.report(self.unexpected("a name").with_hint(hint)));
        }
        let name = self.name()?;
        let operator = if token.is("++") { Arithmetic::Add } else { Arithmetic::Subtract };
        let one = Expression { kind: ExpressionKind::Literal(Literal::Num(1.0)), span: token.span };
        Ok((name, applied(name, operator, token.span, one)))
    }

    fn casts(&mut self, operand: Expression<'a>) -> Parsed<Expression<'a>> {
        if !self.eat(".") {
            return Ok(operand);
        }
        let Some(cast) = builtins::cast(self.peek().text).filter(|_| self.peek().kind == Kind::Fixed) else {
            if self.dialect == Dialect::Commas && builtins::cast(self.peek().text).is_some() {
                let hint = format!("write `{} {{value}}`", self.peek().text);
                let error = Diagnostic::error(self.previous().span, "a cast is a call in this dialect");
                return Err(self.report(error.with_hint(hint)));
            }
            let hint = match self.tokens[self.position - 2].kind {
                Kind::Number => "a number needs digits on both sides of its point",
                _ => "a `.` starts a cast: `.num`, `.str`, `.tf` or `.arr`",
            };
            return Err(self.report(self.unexpected("a type after `.`").with_hint(hint)));
        };
        let cast = Expression { kind: ExpressionKind::Unary(cast, Box::new(operand)), span: self.advance().span };
        self.nested(|parser| parser.casts(cast))
    }

    fn primary(&mut self) -> Parsed<Expression<'a>> {
        let token = self.peek();
        let literal = match (token.kind, token.text) {
            (Kind::Number, digits) => Literal::Num(digits.parse().expect("the lexer has checked the digits")),
            (Kind::Str, inside) => Literal::Str(inside.replace('¬', "\t").replace('ˇ', "\n")),
            (Kind::Fixed, "true") => Literal::Tf(true),
            (Kind::Fixed, "fals") => Literal::Tf(false),
            (Kind::Fixed, "nothing") => Literal::Nothing,
            (Kind::Fixed, "{") => return self.nested(Self::group),
            (Kind::Fixed, "(") => {
                return Ok(Expression { kind: ExpressionKind::Array(self.list(")")?), span: token.span });
            }
            (Kind::Name, _) => {
                let name = self.name()?;
                let kind = match self.peek().is("{") {
                    true => ExpressionKind::Call(name, self.list("}")?),
                    false => ExpressionKind::Name(name),
                };
                return Ok(Expression { kind, span: token.span });
            }
            _ => return Err(self.report(self.no_expression())),
        };
        self.advance();
        Ok(Expression { kind: ExpressionKind::Literal(literal), span: token.span })
    }

    fn no_expression(&self) -> Diagnostic {
        let mut error = self.unexpected("an expression");
        let text = self.peek().text;
        error.hint = match text {
            "." if self.ahead(1).kind == Kind::Number => Some("a number starts with a digit, as in `0.5`".into()),
            "//" | "/" => Some("a comment starts with `\\`".into()),
            "[" => Some("an array lies between parentheses, as in `(1 2 3)`".into()),
            "num" | "str" | "tf" | "arr" => Some(format!("declare with `var`, and cast with `value.{text}`")),
            "take" | "end" | "fall" | "var" | "func" => Some(format!("`{text}` can only start a statement")),
            "but" | "butif" => Some(format!("`{text}` goes right after the `«` of an `if`")),
            "case" | "nocase" => Some(format!("`{text}` belongs directly in a `change`")),
            _ => None,
        };
        error
    }

    /// The items from the opening token, which is next, to `closer`.
    fn list(&mut self, closer: &str) -> Parsed<Vec<Expression<'a>>> {
        let opening = self.advance().span;
        let mut items = Vec::new();
        let setting = if self.dialect == Dialect::Spaces { Setting::List } else { Setting::Alone };
        let is_end =
            |token: Token| token.kind == Kind::End || [")", "}", "»", "«", TERMINATOR].iter().any(|end| token.is(end));
        while !is_end(self.peek()) {
            items.push(self.nested(|parser| parser.chain(setting, |_| true))?);
            self.separator(is_end(self.peek()))?;
        }
        self.close(closer, opening)?;
        Ok(items)
    }
}
