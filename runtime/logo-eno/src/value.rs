//! The value that stands wherever the compiler cannot use a plain `f64` or `bool`.

use std::rc::Rc;

use enigma_core::cycles::Node;
use enigma_core::{Fault, Outcome};

use crate::function::Function;
use crate::list::List;
use crate::object::Object;
use crate::tags::Tagged;
use crate::text::Text;

#[derive(Clone, Default)]
pub enum Value {
    /// What looking up an absent name or slot gives. A program never gets hold of it.
    #[default]
    Unset,
    /// Always finite.
    Number(f64),
    /// A text from the source. The double reference keeps a value to two words.
    Literal(&'static &'static str),
    Text(Rc<Text>),
    List(Rc<List>),
    Object(Rc<Object>),
    Function(Rc<Function>),
    Tagged(Rc<Tagged>),
}

impl From<bool> for Value {
    #[inline]
    fn from(truth: bool) -> Self {
        Self::Literal(if truth { &"yes" } else { &"no" })
    }
}

impl Value {
    pub fn list(items: Vec<Self>) -> Self {
        Self::List(Rc::new(List::new(items)))
    }

    #[inline]
    pub fn is_set(&self) -> bool {
        !matches!(self, Self::Unset)
    }

    /// The first of two lookups that found something.
    #[inline]
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        if self.is_set() { self } else { other }
    }

    /// The number, for the sake of `user`, which the fault names.
    #[inline(always)]
    pub fn number(&self, user: &str) -> Outcome<f64> {
        match self.untagged() {
            Self::Number(number) => Ok(*number),
            other => Err(other.unfit(user, "a number")),
        }
    }

    #[inline]
    pub fn is_true(&self) -> bool {
        match self.untagged() {
            Self::Number(number) => *number != 0.0,
            other => other.text().is_none_or(|text| {
                !(text.is_empty() || text.eq_ignore_ascii_case(b"no") || text.eq_ignore_ascii_case(b"false"))
            }),
        }
    }

    pub fn equals(&self, other: &Self) -> bool {
        match (self.untagged(), other.untagged()) {
            (Self::Number(left), Self::Number(right)) => left == right,
            (Self::Object(left), Self::Object(right)) => Rc::ptr_eq(left, right),
            (Self::List(left), Self::List(right)) => left.equals(right),
            (left, right) => left.text().is_some_and(|text| Some(text) == right.text()),
        }
    }

    /// The item of a list, counted from 1.
    #[inline]
    pub fn item(&self, index: f64) -> Outcome<Self> {
        let items = self.items().unwrap_or_default();
        match items.get((index as usize).wrapping_sub(1)) {
            Some(item) if index as usize as f64 == index => Ok(item.clone()),
            _ => Err(Self::Number(index).unfit("a list's index", &format!("a whole number from 1 to {}", items.len()))),
        }
    }

    #[inline]
    pub(crate) fn items(&self) -> Option<&[Self]> {
        if let Self::List(list) = self.untagged() { Some(&list.items) } else { None }
    }

    /// Whether a chain of references can pass through this value, as a cycle must.
    #[inline]
    pub(crate) fn may_lead_on(&self) -> bool {
        match self.untagged() {
            Self::List(list) => list.has_references,
            Self::Object(object) => object.has_references.get(),
            Self::Function(function) => function.may_lead_on(),
            _ => false,
        }
    }

    /// The value as the cycle collector sees it, unless it can be on no cycle.
    pub(crate) fn node(&self) -> Option<Rc<dyn Node>> {
        match self {
            _ if !self.may_lead_on() => None,
            Self::List(list) => Some(list.clone()),
            Self::Object(object) => Some(object.clone()),
            Self::Function(function) => Some(function.clone()),
            Self::Tagged(tagged) => Some(tagged.clone()),
            _ => None,
        }
    }

    /// The fault of giving this value to `user`, which needs something else.
    #[cold]
    #[inline(never)]
    pub(crate) fn unfit(&self, user: &str, needed: &str) -> Fault {
        Fault::new(format!("{user} needs {needed}, but got {}", self.description()))
    }
}
