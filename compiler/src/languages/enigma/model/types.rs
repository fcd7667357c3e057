//! The types that each variable may hold at any time in its life. The order of assignments is ignored, so the answer errs
//! towards more types, and a step that none of them suits is sure to fail.

use std::fmt;
use std::ops::BitOr;

use enigma_runtime::catalog::Id;

use super::{Call, Model, Operand, Source};

/// Each round starts from a safe answer and gives a safe one, so stopping early only loses precision.
const ROUNDS: usize = 2;

/// A set of types, which is never empty.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Types(u16);

impl Types {
    pub const NUMBER: Self = Self(1);
    pub const STRING: Self = Self(1 << 1);
    pub const BOOLEAN: Self = Self(1 << 2);
    pub const LIST: Self = Self(1 << 3 | Self::STRINGS.0);
    pub const TABLE: Self = Self(1 << 4);
    pub const FILE: Self = Self(1 << 5);
    pub const CODE: Self = Self(1 << 6);
    pub const NONE: Self = Self(1 << 7);
    /// The lists that hold only strings, as `args` and the result of `split` do.
    pub const STRINGS: Self = Self(1 << 8);
    pub const ANY: Self = Self(u16::MAX);

    /// In the order of the bits.
    const NAMES: [&str; 8] = ["a number", "a string", "a boolean", "a list", "a table", "a file", "a function", "none"];

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// Without the promise about a list's items.
    fn widened(self) -> Self {
        if self.meets(Self::STRINGS) { self | Self::LIST } else { self }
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
        let names: Vec<_> = (0..)
            .zip(Self::NAMES)
            .filter(|(bit, _)| self.widened().meets(Self(1 << bit)))
            .map(|(_, name)| name)
            .collect();
        formatter.write_str(&names.join(" or "))
    }
}

pub struct Typing<'a> {
    model: &'a Model<'a>,
    /// By the first name of each object.
    objects: Vec<Types>,
}

/// What happens to one object, under all its names.
#[derive(Clone, Default)]
struct History<'a> {
    values: Vec<&'a Operand>,
    is_exposed: bool,
    is_changed: bool,
}

impl<'a> Typing<'a> {
    pub fn infer(model: &'a Model<'a>) -> Self {
        let object = |operand| model.variable(operand).map(|variable| model[variable].first_name);
        let mut histories = vec![History::default(); model.variables.len()];
        for variable in model.variables() {
            let history = &mut histories[variable.first_name.0];
            history.values.extend(variable.values.iter().filter(|value| object(value) != Some(variable.first_name)));
            history.is_exposed |= variable.is_exposed;
        }
        for changed in model.calls().flat_map(Call::changed).filter_map(object) {
            histories[changed.0].is_changed = true;
        }
        let mut typing = Self { model, objects: vec![Types::ANY; histories.len()] };
        for _ in 0..ROUNDS {
            for (index, history) in histories.iter().enumerate().filter(|(_, history)| !history.is_exposed) {
                let types =
                    history.values.iter().map(|value| typing.of(value)).reduce(Types::bitor).unwrap_or(Types::ANY);
                typing.objects[index] = if history.is_changed { types.widened() } else { types };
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
            Some(Types::STRING | Types::STRINGS) if builtin.id() == Id::Get => Types::STRING,
            _ => result,
        }
    }

    /// Does not look at the arguments of a call, which may be the end of a long chain of steps.
    fn of_object(&self, operand: &Operand) -> Types {
        match operand.source {
            Source::Fresh(types) => types,
            Source::String(_) => Types::STRING,
            Source::Block(_) | Source::Builtin(_) => Types::CODE,
            Source::List(_) => Types::LIST,
            Source::Variable(variable) => self.objects[self.model[variable].first_name.0],
            Source::Result(call) => self.model[call].builtin().map_or(Types::ANY, |builtin| builtin.result(None)),
            Source::Item | Source::Unknown => Types::ANY,
        }
    }
}
