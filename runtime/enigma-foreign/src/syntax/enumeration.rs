//! The body of an enum, and the integer type that gcc gives it.

use super::attributes::{Attribute, width_of_mode};
use super::lexer::is_word;
use super::number::{Constant, Precision};
use super::{Parsed, Parser};
use crate::types::{Integer, Sign, Type, Width};

impl<'a> Parser<'_, 'a> {
    /// `attributes` are those after the keyword.
    pub(super) fn enumeration(&mut self, mut attributes: Vec<Attribute<'a>>) -> Parsed<Type> {
        let stated = if self.eat(":") { Some(self.specifiers()?.base.kind) } else { None };
        let fixed = match &stated {
            None => None,
            Some(Type::Integer(integer)) => Some(Precision::of(*integer, self.platform)),
            Some(other) => return Err(format!("the type of an `enum` cannot be `{other}`")),
        };
        if let Some(stated) = stated.clone().filter(|_| self.peek(0) != "{") {
            return Ok(stated);
        }
        let constants = self.enumerators(fixed)?;
        attributes.extend(self.closing_attributes()?);
        let holds_all = |precision: Precision| constants.iter().all(|(_, value)| precision.holds(*value));
        let sign = if constants.iter().any(|(_, value)| *value < 0) { Sign::Signed } else { Sign::Wrapping };
        let candidates = match stated {
            Some(Type::Integer(stated)) => vec![stated],
            _ => widths(&attributes)?.into_iter().map(|width| Integer::new("enum", width, sign)).collect(),
        };
        let found = candidates.into_iter().find(|&integer| holds_all(Precision::of(integer, self.platform)));
        let integer = found.ok_or("the constants of an `enum` do not fit its type")?;
        // From here on, a constant that is no `int` has the type of its enum.
        for (name, value) in constants.into_iter().filter(|(_, value)| !Precision::INT.holds(*value)) {
            self.constants.insert(name, Precision::of(integer, self.platform).wrap(value));
        }
        Ok(Type::Integer(integer))
    }

    fn enumerators(&mut self, fixed: Option<Precision>) -> Parsed<Vec<(&'a str, i128)>> {
        self.expect("{")?;
        let (mut constants, mut next) = (Vec::new(), Precision::INT.wrap(0));
        while !self.eat("}") {
            if !is_word(self.peek(0)) {
                return Err(self.unexpected("a name"));
            }
            let name = self.advance();
            let Constant { value, precision } = if self.eat("=") { self.constant()? } else { next };
            let choices = [fixed.unwrap_or(Precision::INT), precision, Precision::signed(64), Precision::unsigned(64)];
            let precision = choices.into_iter().find(|choice| choice.holds(value)).unwrap_or(precision);
            self.constants.insert(name, Constant { value, precision });
            constants.push((name, value));
            next = Constant { value: value.saturating_add(1), precision };
            if self.peek(0) != "}" {
                self.expect(",")?;
            }
        }
        Ok(constants)
    }
}

/// The widths that an enum with these attributes may have, narrowest first.
fn widths(attributes: &[Attribute]) -> Parsed<Vec<Width>> {
    let mut widths = vec![Width::Char, Width::Short, Width::Int, Width::LongLong];
    if !attributes.contains(&Attribute::Packed) {
        widths.drain(..2);
    }
    for attribute in attributes {
        match attribute {
            Attribute::Mode(mode) => {
                widths = vec![width_of_mode(mode).ok_or_else(|| format!("an `enum` cannot have the mode `{mode}`"))?];
            }
            Attribute::Aligned(_) | Attribute::VectorSize(_) => {
                return Err("`aligned` and `vector_size` are not supported in the definition of an `enum`".into());
            }
            _ => {}
        }
    }
    Ok(widths)
}
