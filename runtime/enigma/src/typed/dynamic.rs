//! The steps of compiled code on a [`Value`], of which nothing is proven.

use enigma_core::stream::Stream;
use enigma_core::{Outcome, fail};

use super::operand::{Loose, Operand};
use super::{Data, Number};
use crate::builtins::control::Walk;
use crate::builtins::sequences;
use crate::catalog::declarations::{APPEND, GET, LEN, PUSH, READ, SET};
use crate::seldom;
use crate::value::{Repr, Text, Value};

impl Value {
    /// What `len` gives.
    #[inline(always)]
    pub fn count(&self) -> Outcome<i64> {
        match self.length() {
            Some(length) => Ok(length as i64),
            None => {
                seldom();
                LEN.of(&[self]).map(i64::from)
            }
        }
    }

    /// What `get` gives for one index.
    #[inline(always)]
    pub fn item(&self, index: impl Operand) -> Outcome<Self> {
        #[inline(never)]
        fn in_general(container: &Value, index: Loose) -> Outcome<Value> {
            let index = index.value();
            container.lend(&index).map_or_else(|| GET.of(&[container, &index]), |item| Ok(item.clone()))
        }
        if let Some(index) = index.whole()
            && let Some(item) = self.lend_at(index)
        {
            return Ok(item.clone());
        }
        in_general(self, index.loose())
    }

    /// [`Self::item`], for a step that only reads it. An item that cannot be borrowed is put in `spare`.
    #[inline(always)]
    pub fn lent<'a>(&'a self, index: impl Operand, spare: &'a mut Self) -> Outcome<&'a Self> {
        if let Repr::Items(items) = self.repr()
            && let Some(item) = items.get(usize::try_from(index.word()).unwrap_or(usize::MAX))
        {
            return Ok(item);
        }
        *spare = self.item(index)?;
        Ok(spare)
    }

    /// [`Self::item`], moved out if that is possible, for a `set` that is sure to follow.
    #[inline]
    pub fn extract(&mut self, index: impl Operand) -> Outcome<Self> {
        let index = index.into_value();
        match self.place(&index) {
            Some(item) => Ok(item.take()),
            None => self.item(index),
        }
    }

    #[inline(always)]
    pub fn set(&mut self, index: impl Operand, mut item: Self) -> Outcome {
        #[inline(never)]
        fn in_general(container: &mut Value, index: Loose, mut item: Value) -> Outcome {
            let index = index.value();
            container.set_entry(&index, &mut item).map_or_else(|| SET.update(container, &[&index, &item]), Ok)
        }
        if let Some(index) = index.whole()
            && self.set_at(index, &mut item).is_some()
        {
            return Ok(());
        }
        in_general(self, index.loose(), item)
    }

    /// `append` of one item.
    #[inline(always)]
    pub fn add_item(&mut self, mut item: Self) -> Outcome {
        match self.append(&mut item) {
            Some(()) => Ok(()),
            None => APPEND.update(self, &[&item]),
        }
    }

    /// `push` under a table's key, which gets a new list if it has none.
    #[inline]
    pub fn push_or_start(&mut self, item: Self) -> Outcome {
        if self.is_none() {
            *self = Self::list([]);
        }
        self.add_item(item).map_err(|fault| fault.instead_about(PUSH.name))
    }

    /// What `read` gives.
    #[inline]
    pub fn read_character(&self) -> Outcome<Text> {
        match self.stream().map(Stream::read_char) {
            Some(outcome) => {
                outcome.map(|code| code.map_or(Text::EMPTY, Text::character)).map_err(|fault| fault.about(READ.name))
            }
            None => READ.of(&[self]).map(Self::into_text),
        }
    }

    /// The call of something that is proven to be no function.
    #[cold]
    pub fn refuse_call(&self) -> Outcome<Self> {
        fail!("{} is not a function", self.described())
    }

    /// What a record gives for a key that it is proven not to have.
    #[inline(always)]
    pub fn missing_from(_: &impl Data) -> Self {
        Self::NONE
    }

    /// The list of these literals. A string has a `'` in front, and the others are numbers.
    pub fn literals(items: &[&str]) -> Self {
        let value = |item: &&str| match item.strip_prefix('\'') {
            Some(text) => Self::text(text),
            None => crate::number::parse(item).ok().flatten().unwrap_or_default(),
        };
        items.iter().map(value).collect()
    }
}

impl Walk {
    /// More than any run lasts.
    pub const MOST_PASSES: i64 = (1 << 60) - 1;

    /// How many passes `each` makes, up to [`Self::MOST_PASSES`].
    #[inline(always)]
    pub fn count(number: impl Operand) -> Outcome<i64> {
        #[inline(never)]
        fn in_general(number: Loose) -> Outcome<i64> {
            Walk::over(number.value()).map(|walked| Walk::passes(&walked))
        }
        let count = match number.whole() {
            Some(count) => count,
            None => in_general(number.loose())?,
        };
        Ok(count.clamp(0, Self::MOST_PASSES))
    }

    /// How many passes `each` makes over a `range`.
    #[inline(always)]
    pub fn range(start: impl Operand, end: impl Operand, step: impl Operand) -> Outcome<i64> {
        #[inline(never)]
        fn in_general(operands: [Loose; 3]) -> Outcome<i64> {
            sequences::range_length(&operands.map(|operand| operand.value()).each_ref())
        }
        let length = match (start.whole(), end.whole(), step.whole()) {
            (Some(start), Some(end), Some(1)) => end.saturating_sub(start),
            (Some(start), Some(end), Some(-1)) => start.saturating_sub(end),
            _ => in_general([start.loose(), end.loose(), step.loose()])?,
        };
        Ok(length.clamp(0, Self::MOST_PASSES))
    }

    /// What `each` sends in this pass, over a number or a list of numbers.
    #[inline(always)]
    pub fn number(walked: impl Operand, pass: i64) -> Number {
        #[cold]
        #[inline(never)]
        fn in_general(walked: Loose, pass: i64) -> Number {
            Walk::item(&walked.value(), pass).into()
        }
        if walked.whole().is_some() { pass.into() } else { in_general(walked.loose(), pass) }
    }

    /// What `each` sends, for any operand.
    #[inline]
    pub fn items(operand: Value) -> Outcome<impl Iterator<Item = Value>> {
        let walked = Self::over(operand)?;
        let item = |walked: &Value, index| {
            walked.lend_at(index).map_or_else(|| Self::item(walked, index), |item| item.clone())
        };
        Ok((0..Self::passes(&walked)).map(move |index| item(&walked, index)))
    }
}

macro_rules! conversions {
    ($($from:ty => $constructor:ident),*) => {$(
        impl From<$from> for Value {
            #[inline(always)]
            fn from(given: $from) -> Self {
                Self::$constructor(given)
            }
        }
    )*};
}

conversions!(bool => bool, i64 => int, f64 => float, &str => text, &'static crate::catalog::Builtin => builtin);
