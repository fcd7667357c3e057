//! Constant expressions, which give the lengths of arrays, the widths of bit-fields and the values of an enum, and
//! decide `#if`.

use super::lexer::is_word;
use super::number::{Constant, Precision};
use super::predefined::{self, Predefined};
use super::stream::Stream;
use super::{Parsed, Parser, literal};
use crate::types::Type;

/// From the loosest to the tightest.
const OPERATORS: [&[&str]; 10] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", ">", "<=", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

/// Where an expression stands.
#[derive(Clone, Copy)]
struct Setting {
    /// An operand that `&&`, `||`, `?:` or `sizeof` passes over has a type, but need have no value.
    is_evaluated: bool,
    /// In `#if`, every number has 64 bits.
    is_condition: bool,
}

impl Setting {
    fn only_if(self, holds: bool) -> Self {
        Self { is_evaluated: self.is_evaluated && holds, ..self }
    }

    fn int(self) -> Precision {
        if self.is_condition { Precision::signed(64) } else { Precision::INT }
    }
}

impl<'a> Parser<'_, 'a> {
    pub(super) fn constant(&mut self) -> Parsed<Constant> {
        self.choice(Setting { is_evaluated: true, is_condition: false })
    }

    pub(super) fn condition(mut self, tokens: Vec<&'a str>) -> Parsed<bool> {
        self.stream = Stream::bare(tokens);
        let constant = self.choice(Setting { is_evaluated: true, is_condition: true })?;
        if self.is_at_end() { Ok(constant.value != 0) } else { Err(self.unexpected("an operator")) }
    }

    /// Checks a `_Static_assert`, if one comes next.
    pub(super) fn assertion(&mut self) -> Parsed<bool> {
        if !self.eat("_Static_assert") {
            return Ok(false);
        }
        self.expect("(")?;
        let (holds, mut message) = (self.constant()?.value != 0, String::new());
        self.eat(",");
        while self.peek(0).starts_with('"') {
            message = format!(": {}", self.advance());
        }
        if holds { self.expect(")").map(|()| true) } else { Err(format!("a static assertion fails{message}")) }
    }

    fn choice(&mut self, setting: Setting) -> Parsed<Constant> {
        let test = self.operation(0, setting)?;
        if !self.eat("?") {
            return Ok(test);
        }
        let holds = test.value != 0;
        let first = if self.peek(0) == ":" { test } else { self.nested(|this| this.choice(setting.only_if(holds)))? };
        self.expect(":")?;
        let second = self.nested(|this| this.choice(setting.only_if(!holds)))?;
        Ok(first.precision.common(second.precision).wrap(if holds { first.value } else { second.value }))
    }

    /// An expression whose operators are at least as tight as those at `loosest`.
    fn operation(&mut self, loosest: usize, setting: Setting) -> Parsed<Constant> {
        let mut left = self.operand(setting)?;
        while let Some(level) = (loosest..OPERATORS.len()).find(|&level| OPERATORS[level].contains(&self.peek(0))) {
            let operator = self.advance();
            let is_decided = (operator == "&&" && left.value == 0) || (operator == "||" && left.value != 0);
            let right = self.operation(level + 1, setting.only_if(!is_decided))?;
            left = match left.operate(operator, right, setting.int()) {
                (_, None) if setting.is_evaluated => {
                    return Err(format!("`{} {operator} {}` has no value", left.value, right.value));
                }
                (precision, value) => precision.wrap(value.unwrap_or(0)),
            };
        }
        Ok(left)
    }

    fn operand(&mut self, setting: Setting) -> Parsed<Constant> {
        self.nested(|this| match this.peek(0) {
            "(" if !setting.is_condition && this.starts_type(this.peek(1)) => this.cast(setting),
            "(" => {
                this.advance();
                this.choice(setting).and_then(|inner| this.expect(")").map(|()| inner))
            }
            "+" | "-" | "~" | "!" => {
                let (operator, Constant { value, precision }) = (this.advance(), this.operand(setting)?);
                Ok(match operator {
                    "+" => precision.promoted().wrap(value),
                    "-" => precision.promoted().wrap(value.wrapping_neg()),
                    "~" => precision.promoted().wrap(!value),
                    _ => setting.int().wrap((value == 0).into()),
                })
            }
            "sizeof" | "_Alignof" | "offsetof" | "__builtin_offsetof" => {
                let bytes = if this.peek(0).ends_with("offsetof") { this.offset()? } else { this.extent(setting)? };
                Ok(Precision::unsigned(8 * this.platform.pointer().size as u32).wrap(bytes as i128))
            }
            _ => this.atom(setting),
        })
    }

    fn atom(&mut self, setting: Setting) -> Parsed<Constant> {
        let token = self.peek(0);
        let constant = match (self.constants.get(token), token) {
            (Some(constant), _) => *constant,
            (_, "true" | "false") if !setting.is_condition => Precision::INT.wrap((token == "true").into()),
            _ if is_word(token) => match predefined::look_up(token, self.platform) {
                Some(Predefined::As(value)) => Precision::INT.wrap(value),
                _ if setting.is_condition && !setting.is_evaluated => Precision::INT.wrap(0),
                _ => {
                    return Err(format!(
                        "the constant `{token}` is unknown; write its value, or put a `#define` for it first"
                    ));
                }
            },
            _ => literal::whole(token, setting.int().bits, self.platform)
                .or_else(|| literal::character(token, self.platform))
                .ok_or_else(|| self.unexpected("a whole number"))?,
        };
        self.advance();
        let widened = Precision { bits: 64, ..constant.precision };
        Ok(if setting.is_condition { widened.wrap(constant.value) } else { constant })
    }

    fn cast(&mut self, setting: Setting) -> Parsed<Constant> {
        let kind = self.bracketed_type()?.kind;
        let precision = match kind {
            Type::Bool => Precision::unsigned(8),
            Type::Integer(integer) => Precision::of(integer, self.platform),
            _ => return Err(format!("a constant cannot be cast to `{kind}`")),
        };
        let (value, is_true) = match literal::real(self.peek(0)) {
            Some(real) if precision.holds(real as i128) => {
                self.advance();
                (real as i128, real != 0.0)
            }
            _ => self.operand(setting).map(|operand| (operand.value, operand.value != 0))?,
        };
        Ok(precision.wrap(if matches!(kind, Type::Bool) { is_true.into() } else { value }))
    }

    /// `sizeof` or `_Alignof`.
    fn extent(&mut self, setting: Setting) -> Parsed<usize> {
        let is_size = self.advance() == "sizeof";
        let is_bracketed = self.peek(0) == "(";
        let first = self.peek(is_bracketed.into());
        if is_size && first.starts_with('"') {
            let mut size = 1;
            self.eat("(");
            while let Some(length) = literal::string_length(self.peek(0)) {
                self.advance();
                size += length;
            }
            return if is_bracketed { self.expect(")").map(|()| size) } else { Ok(size) };
        }
        let is_constant = self.constants.contains_key(first) || predefined::look_up(first, self.platform).is_some();
        let names_type = is_bracketed && is_word(first) && !is_constant && !matches!(first, "sizeof" | "_Alignof");
        if is_size && !names_type {
            return Ok(self.operand(setting.only_if(false))?.precision.bits as usize / 8);
        }
        let named = self.bracketed_type()?;
        if matches!(&named.kind, Type::Array(array) if array.length.is_none()) {
            return Err(format!("`{}` has no size; put a length between the brackets", named.kind));
        }
        named.layout_on(self.platform).map(|layout| if is_size { layout.size } else { layout.align })
    }

    /// `offsetof`, of a member or of a member's member.
    fn offset(&mut self) -> Parsed<usize> {
        self.advance();
        self.expect("(")?;
        let (mut kind, mut offset) = (self.type_name()?.kind, 0);
        self.expect(",")?;
        loop {
            let name = self.advance();
            let (inner, start) = member(&kind, name).ok_or_else(|| format!("`{kind}` has no whole member `{name}`"))?;
            (kind, offset) = (inner, offset + start);
            if !self.eat(".") {
                return self.expect(")").map(|()| offset);
            }
        }
    }
}

/// The type and offset of a member, which may lie in one that has no name.
fn member(kind: &Type, name: &str) -> Option<(Type, usize)> {
    let Type::Record(record) = kind else { return None };
    record.fields.iter().filter(|field| field.bits.is_none()).find_map(|field| match &field.name {
        Some(own) => (own == name).then(|| (field.kind.clone(), field.offset)),
        None => member(&field.kind, name).map(|(kind, offset)| (kind, field.offset + offset)),
    })
}
