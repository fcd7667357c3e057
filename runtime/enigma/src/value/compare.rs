//! Equality and order of values.

use std::cmp::Ordering;

use enigma_core::{Outcome, fail, stack};

use super::{Alias, List, Repr, Table, Value};

impl Value {
    /// What `equal` says.
    #[inline(always)]
    pub fn equals(&self, other: &Self) -> bool {
        match (self.repr(), other.repr()) {
            (Repr::Int(left), Repr::Int(right)) => left == right,
            (Repr::Short(left), Repr::Short(right)) => left.word() == right.word(),
            _ => self.otherwise_equals(other),
        }
    }

    /// The order of two numbers or two strings.
    #[inline(always)]
    pub fn order(&self, other: &Self) -> Option<Ordering> {
        match (self.repr(), other.repr()) {
            (Repr::Int(left), Repr::Int(right)) => Some(left.cmp(right)),
            (&Repr::Float(left), &Repr::Float(right)) => f64::from_bits(left).partial_cmp(&f64::from_bits(right)),
            _ => Self::any_order(self.into(), other.into()),
        }
    }

    fn any_order(left: Alias, right: Alias) -> Option<Ordering> {
        match left.as_text() {
            Some(text) => Some(text.cmp(right.as_text()?)),
            None => Some(left.number()?.order(right.number()?)),
        }
    }

    fn otherwise_equals(&self, other: &Self) -> bool {
        match (self.repr(), other.repr()) {
            (Repr::None, Repr::None) => true,
            (Repr::None, _) | (_, Repr::None) => false,
            (Repr::Bool(left), Repr::Bool(right)) | (Repr::Pointer(left), Repr::Pointer(right)) => left == right,
            (Repr::Builtin(left), Repr::Builtin(right)) => left.id == right.id,
            (Repr::Code(left), Repr::Code(right)) => left.text() == right.text(),
            _ if self.is_table() && other.is_table() => {
                self.length() == other.length()
                    && self.as_table().zip(other.as_table()).is_some_and(|(left, right)| has_all(right, left))
            }
            _ => {
                if let (Some(left), Some(right)) = (self.as_text(), other.as_text()) {
                    left == right
                } else if let (Some(left), Some(right)) = (self.number(), other.number()) {
                    left.order(right).is_eq()
                } else if let (Some(left), Some(right)) = (self.as_list(), other.as_list()) {
                    lists_are_equal(left, right)
                } else {
                    self.stream().zip(other.stream()).is_some_and(|(left, right)| std::ptr::eq(left, right))
                }
            }
        }
    }
}

fn has_all(table: &Table, entries: &Table) -> bool {
    stack::with_room(|| entries.iter().all(|(key, value)| table.get(key).is_some_and(|own| value.equals(own))))
}

fn lists_are_equal(left: List, right: List) -> bool {
    match (left, right) {
        (List::Ints(left), List::Ints(right)) => left == right,
        _ => {
            let pairs_match = || left.iter().zip(right.iter()).all(|(left, right)| left.equals(&right));
            left.len() == right.len() && stack::with_room(pairs_match)
        }
    }
}

/// The order that `sort` uses: of two numbers, two strings, or two lists of those, item by item.
pub fn order(left: &Value, right: &Value) -> Outcome<Ordering> {
    if let (Some(left), Some(right)) = (left.number(), right.number()) {
        Ok(left.order(right))
    } else if let (Some(left), Some(right)) = (left.as_text(), right.as_text()) {
        Ok(left.cmp(right))
    } else if let (Some(left), Some(right)) = (left.as_list(), right.as_list()) {
        stack::with_room(|| {
            let mut orders = left.iter().zip(right.iter()).map(|(left, right)| order(&left, &right));
            orders.find(|order| !matches!(order, Ok(Ordering::Equal))).unwrap_or(Ok(left.len().cmp(&right.len())))
        })
    } else {
        fail!("cannot compare {} with {}", left.described(), right.described())
    }
}
