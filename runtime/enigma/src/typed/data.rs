//! What all the types of a compiled program's data can do.

use std::cmp::Ordering;

use enigma_core::{Fault, Outcome};
use num_traits::ToPrimitive;

use super::number::Packed;
use super::operand::Operand;
use crate::builtins::control::Walk;
use crate::builtins::sorting;
use crate::catalog::{Builtin, Changes, Id};
use crate::value::{self, Repr, Text, Value};

/// The default is none, in the types that can be. It is also what a move leaves behind.
pub trait Data: Clone + Default + 'static {
    /// Whether it may hold, at any depth, a list of its own type.
    const NESTS: bool = false;

    /// What `type` says of any that is not none.
    const KIND: &str;

    /// The data that a value is proven to be. Only none can become a type of the program's own.
    #[inline(always)]
    fn of_value(_: Value) -> Self {
        Self::default()
    }

    /// The same data as a value. A function of a program's own enum becomes one that can be shown, but not called.
    fn to_value(&self) -> Value;

    fn is_true(&self) -> bool;

    #[inline(always)]
    fn is_none(&self) -> bool {
        false
    }

    /// What `type` says.
    #[inline(always)]
    fn kind(&self) -> Text {
        if self.is_none() { const { Text::short("none") } } else { const { Text::short(Self::KIND) } }
    }

    /// How many fields a struct has.
    #[inline(always)]
    fn field_count(&self) -> i64 {
        0
    }

    /// What `equal` says.
    fn equals(&self, other: &Self) -> bool {
        self.to_value().equals(&other.to_value())
    }

    /// The order that `sort` uses.
    fn sort_order(&self, other: &Self) -> Outcome<Ordering> {
        value::order(&self.to_value(), &other.to_value())
    }

    /// Sorts the items, if equal ones cannot be told apart and no comparison can fail.
    fn sort_quickly(_: &mut [Self]) -> bool {
        false
    }

    #[inline(always)]
    #[must_use]
    fn take(&mut self) -> Self {
        std::mem::take(self)
    }

    /// Passes on anything but none, for which it fails as `builtin` does.
    #[inline(always)]
    fn need(&self, builtin: &Builtin) -> Outcome<&Self> {
        if self.is_none() { Err(refusal_of_none(builtin)) } else { Ok(self) }
    }

    #[inline(always)]
    fn into_needed(self, builtin: &Builtin) -> Outcome<Self> {
        if self.is_none() { Err(refusal_of_none(builtin)) } else { Ok(self) }
    }

    #[inline(always)]
    fn need_mut(&mut self, builtin: &Builtin) -> Outcome<&mut Self> {
        if self.is_none() { Err(refusal_of_none(builtin)) } else { Ok(self) }
    }
}

#[cold]
#[inline(never)]
fn refusal_of_none(builtin: &Builtin) -> Fault {
    let operands = [&Value::NONE, &Value::int(0), &Value::int(0)];
    let count = (1..operands.len()).find(|&count| builtin.arity.allows(count)).unwrap_or(operands.len());
    let outcome = match (builtin.id, builtin.changes()) {
        (Id::Each, _) => Walk::over(Value::NONE),
        (Id::Sort, _) => sorting::sortable(Value::NONE),
        (_, Changes::Nothing) => builtin.of(&operands[..count]),
        _ => builtin.changed(Value::NONE, &operands[1..count]),
    };
    outcome.err().unwrap_or_else(|| Fault::new("expected something, but got none").about(builtin.name))
}

macro_rules! machine_types {
    ($($type:ty: $of_value:path, $to_value:path, $order:path;)*) => {$(
        impl Data for $type {
            const KIND: &str = "number";

            #[inline(always)]
            fn of_value(value: Value) -> Self {
                $of_value(value)
            }


            #[inline(always)]
            fn to_value(&self) -> Value {
                $to_value(*self)
            }

            #[inline(always)]
            fn is_true(&self) -> bool {
                *self != Self::default()
            }

            #[inline(always)]
            fn equals(&self, other: &Self) -> bool {
                self == other
            }

            #[inline(always)]
            fn sort_order(&self, other: &Self) -> Outcome<Ordering> {
                Ok(self.partial_cmp(other).unwrap_or(Ordering::Equal))
            }

            fn sort_quickly(items: &mut [Self]) -> bool {
                items.sort_unstable_by($order);
                true
            }
        }
    )*};
}

machine_types! {
    i64: i64::from, Value::int, i64::cmp;
    i128: wide, Value::wide_int, i128::cmp;
    f64: f64::from, Value::float, f64::total_cmp;
}

fn wide(value: Value) -> i128 {
    match value.repr() {
        Repr::Big(whole) => whole.to_i128().unwrap_or_default(),
        _ => i64::from(value).into(),
    }
}

impl Data for bool {
    const KIND: &str = "boolean";

    #[inline(always)]
    fn of_value(value: Value) -> Self {
        value.is_true()
    }

    #[inline(always)]
    fn to_value(&self) -> Value {
        Value::bool(*self)
    }

    #[inline(always)]
    fn is_true(&self) -> bool {
        *self
    }

    #[inline(always)]
    fn equals(&self, other: &Self) -> bool {
        self == other
    }
}

impl<const IS_REAL: bool> Data for Packed<IS_REAL> {
    const KIND: &str = "number";

    #[inline(always)]
    fn of_value(value: Value) -> Self {
        value.into()
    }

    #[inline(always)]
    fn kind(&self) -> Text {
        match self.boxed() {
            Some(value) => value.kind(),
            None if self.is_none() => Value::NONE.kind(),
            None => const { Text::short(Self::KIND) },
        }
    }

    #[inline(always)]
    fn to_value(&self) -> Value {
        self.clone().into()
    }

    #[inline(always)]
    fn is_true(&self) -> bool {
        match self.whole() {
            Some(whole) => whole != 0,
            None => !self.is_none() && self.float() != 0.0 && self.boxed().is_none_or(Value::holds),
        }
    }

    #[inline(always)]
    fn is_none(&self) -> bool {
        Packed::is_none(self)
    }

    #[inline(always)]
    fn equals(&self, other: &Self) -> bool {
        self.equal(other)
    }

    #[inline]
    fn sort_order(&self, other: &Self) -> Outcome<Ordering> {
        self.loose().order(&other.loose()).map_or_else(|| value::order(&self.to_value(), &other.to_value()), Ok)
    }

    fn sort_quickly(items: &mut [Self]) -> bool {
        if items.iter().all(|item| item.whole().is_some()) {
            items.sort_unstable_by_key(Operand::word);
        } else if items.iter().all(|item| item.float().is_finite()) {
            items.sort_unstable_by(|left, right| left.float().total_cmp(&right.float()));
        } else {
            return false;
        }
        true
    }
}

impl Data for Text {
    const KIND: &str = "string";

    #[inline(always)]
    fn of_value(value: Value) -> Self {
        value.into_text()
    }

    #[inline(always)]
    fn to_value(&self) -> Value {
        self.clone().into()
    }

    #[inline(always)]
    fn is_true(&self) -> bool {
        Text::is_true(self)
    }

    #[inline(always)]
    fn is_none(&self) -> bool {
        Text::is_none(self)
    }

    #[inline(always)]
    fn equals(&self, other: &Self) -> bool {
        self == other
    }

    #[inline]
    fn sort_order(&self, other: &Self) -> Outcome<Ordering> {
        match self.is_none() || other.is_none() {
            true => value::order(&self.to_value(), &other.to_value()),
            false => Ok(self.cmp(other)),
        }
    }
}

impl Data for Value {
    const KIND: &str = "list";

    #[inline(always)]
    fn of_value(value: Value) -> Self {
        value
    }

    #[inline(always)]
    fn kind(&self) -> Text {
        match self.repr() {
            Repr::Items(_) | Repr::Ints(_) => const { Text::short(Self::KIND) },
            Repr::Int(_) => const { Text::short(i64::KIND) },
            Repr::Short(_) | Repr::Text(_) => const { Text::short(Text::KIND) },
            _ => Text::new(self.type_name()),
        }
    }

    #[inline(always)]
    fn to_value(&self) -> Value {
        self.clone()
    }

    #[inline(always)]
    fn is_true(&self) -> bool {
        Value::is_true(self)
    }

    #[inline(always)]
    fn is_none(&self) -> bool {
        Value::is_none(self)
    }

    #[inline(always)]
    fn equals(&self, other: &Self) -> bool {
        Value::equals(self, other)
    }
}
