//! The types that each variable may hold at any time in its life. The order of assignments is ignored, so the answer errs
//! towards more types, and a step that none of them suits is sure to fail.

use std::fmt;
use std::ops::BitOr;

use super::{Model, Operand, Source, VariableId};

/// Each round starts from a safe answer and gives a safe one, so stopping early only loses precision.
const ROUNDS: usize = 2;

/// A set of types, which is never empty.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Types(u16);

impl Types {
    pub const NUMBER: Self = Self(1);
    pub const STRING: Self = Self(1 << 1);
    pub const BOOLEAN: Self = Self(1 << 2);
    pub const LIST: Self = Self(1 << 3);
    pub const TABLE: Self = Self(1 << 4);
    pub const FILE: Self = Self(1 << 5);
    pub const CODE: Self = Self(1 << 6);
    pub const NONE: Self = Self(1 << 7);
    pub const ANY: Self = Self(u16::MAX);

    /// In the order of the bits.
    const NAMES: [&str; 8] = ["a number", "a string", "a boolean", "a list", "a table", "a file", "a function", "none"];

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOr for Types {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl fmt::Display for Types {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let names: Vec<_> =
            (0..).zip(Self::NAMES).filter(|(bit, _)| self.meets(Self(1 << bit))).map(|(_, name)| name).collect();
        formatter.write_str(&names.join(" or "))
    }
}

pub struct Typing<'a> {
    model: &'a Model<'a>,
    variables: Vec<Types>,
}

impl<'a> Typing<'a> {
    pub fn infer(model: &'a Model<'a>) -> Self {
        let mut typing = Self { model, variables: vec![Types::ANY; model.variables.len()] };
        for _ in 0..ROUNDS {
            for (index, variable) in model.variables.iter().enumerate().filter(|(_, variable)| !variable.is_exposed) {
                let others = variable.values.iter().filter(|value| model.variable(value) != Some(VariableId(index)));
                typing.variables[index] =
                    others.map(|value| typing.of(value)).reduce(Types::bitor).unwrap_or(Types::ANY);
            }
        }
        typing
    }

    pub fn of(&self, operand: &Operand) -> Types {
        let Source::Result(call) = operand.source else { return self.of_object(operand) };
        let call = &self.model[call];
        let Some(builtin) = call.builtin() else { return Types::ANY };
        let is_spread = matches!(&*call.sent, [lone] if builtin.spreads() && self.of_object(lone).meets(Types::LIST));
        let result = builtin.result((!is_spread).then_some(call.sent.len()));
        match call.sent.first().map(|first| self.of_object(first)) {
            Some(first) if builtin.keeps_type() && result != Types::LIST && !first.meets(Types::LIST) => first,
            _ => result,
        }
    }

    /// Does not look at the arguments of a call, which may be the end of a long chain of steps.
    fn of_object(&self, operand: &Operand) -> Types {
        match operand.source {
            Source::Fresh(types) => types,
            Source::Block(_) | Source::Builtin(_) => Types::CODE,
            Source::List(_) => Types::LIST,
            Source::Variable(variable) => self.variables[variable.0],
            Source::Result(call) => self.model[call].builtin().map_or(Types::ANY, |builtin| builtin.result(None)),
            Source::Unknown => Types::ANY,
        }
    }
}
