//! What the operators do alike to strs and arrays.

use enigma_core::{Outcome, fail};

use crate::{Array, Item, Text, number};

/// The most characters or elements that one repetition may give.
const LONGEST_REPETITION: usize = 1 << 30;

pub trait Sequence: Item {
    /// How many characters or elements this has.
    fn count(&self) -> usize;

    /// The first `length` items of this, written over and over. An empty sequence is asked for none.
    #[must_use]
    fn cycled(&self, length: usize) -> Self;

    #[must_use]
    fn reversed(&self) -> Self;

    /// The first `length` items, as far as there are any.
    #[must_use]
    fn cut(&self, length: f64) -> Self {
        self.cycled(self.count().min(length as usize))
    }

    /// A fraction of a time gives that share of the items.
    fn repeated(&self, times: f64) -> Outcome<Self> {
        let whole = repetition_length(self.count(), times)?;
        let share = if times > 0.0 { self.count() as f64 * times.fract() } else { 0.0 };
        Ok(self.cycled(whole + share as usize))
    }
}

/// The length of `count` items, each written as many whole times as `times` says.
pub(crate) fn repetition_length(count: usize, times: f64) -> Outcome<usize> {
    let length = count.saturating_mul(times as usize);
    if times == f64::INFINITY {
        fail!("cannot repeat something Infinity times");
    } else if length > LONGEST_REPETITION {
        fail!("repeating {} times would pass the limit of {LONGEST_REPETITION} items", number::text(times));
    }
    Ok(length)
}

impl Sequence for Text {
    fn count(&self) -> usize {
        self.length()
    }

    fn cycled(&self, length: usize) -> Self {
        self.part(0..length).unwrap_or_else(|| {
            let whole = Self::from(self.string().repeat(length / self.length()).as_str());
            whole.join(&self.cycled(length % self.length()))
        })
    }

    fn reversed(&self) -> Self {
        self.characters().rev().collect()
    }
}

impl<T: Item> Sequence for Array<T> {
    fn count(&self) -> usize {
        self.length()
    }

    fn cycled(&self, length: usize) -> Self {
        let mut cycled = Vec::with_capacity(length);
        cycled.extend_from_slice(&self.elements()[..length.min(self.length())]);
        while cycled.len() < length {
            cycled.extend_from_within(..cycled.len().min(length - cycled.len()));
        }
        cycled.into()
    }

    fn reversed(&self) -> Self {
        self.elements().iter().rev().cloned().collect()
    }
}
