//! A shape is the set of things that a name, slot or expression may hold.

use std::collections::BTreeSet;

use crate::languages::logo_eno::ir::{FunctionId, Line, Type};

/// All the lists that one statement makes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ListId(pub Line);

/// All the objects that are made in one way for the fieldset on one line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ObjectId {
    /// On entering the section.
    Hoisted(Line),
    /// When the fieldset finds no object under its key.
    Fresh(Line),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Callable {
    pub function: FunctionId,
    /// It was fetched from a slot.
    pub has_self: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Number,
    /// The text `yes` or `no`.
    Truth,
    Text,
    /// Not a kind of its own: any of the others may carry tags.
    Tags,
    List(ListId),
    Object(ObjectId),
    Function(Callable),
}

/// An empty shape belongs to code that never gives a value.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Shape(BTreeSet<Kind>);

impl From<Kind> for Shape {
    fn from(kind: Kind) -> Self {
        Self([kind].into())
    }
}

impl FromIterator<Kind> for Shape {
    fn from_iter<I: IntoIterator<Item = Kind>>(kinds: I) -> Self {
        Self(kinds.into_iter().collect())
    }
}

impl Shape {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_single(&self) -> bool {
        self.0.len() == 1
    }

    /// Gives whether this shape grew.
    pub fn add(&mut self, other: &Self) -> bool {
        let before = self.0.len();
        self.0.extend(&other.0);
        self.0.len() > before
    }

    pub fn with(mut self, other: &Self) -> Self {
        self.add(other);
        self
    }

    pub fn tagged(self) -> Self {
        if self.is_empty() { self } else { self.with(&Kind::Tags.into()) }
    }

    /// The kinds, without [`Kind::Tags`].
    pub fn kinds(&self) -> impl Iterator<Item = Kind> {
        self.0.iter().copied().filter(|kind| *kind != Kind::Tags)
    }

    /// The part that is `wanted`, with the tags it may have.
    pub fn only(&self, wanted: impl Fn(Kind) -> bool) -> Self {
        let part: Self = self.kinds().filter(|&kind| wanted(kind)).collect();
        if self.0.contains(&Kind::Tags) { part.tagged() } else { part }
    }

    pub fn lists(&self) -> impl Iterator<Item = ListId> {
        self.kinds().filter_map(|kind| if let Kind::List(list) = kind { Some(list) } else { None })
    }

    pub fn objects(&self) -> impl Iterator<Item = ObjectId> {
        self.kinds().filter_map(|kind| if let Kind::Object(object) = kind { Some(object) } else { None })
    }

    pub fn functions(&self) -> impl Iterator<Item = Callable> {
        self.kinds().filter_map(|kind| if let Kind::Function(callable) = kind { Some(callable) } else { None })
    }

    pub fn is_all_objects(&self) -> bool {
        self.kinds().all(|kind| matches!(kind, Kind::Object(_)))
    }

    /// The function, if nothing else is possible.
    pub fn sole_function(&self) -> Option<FunctionId> {
        let function = self.functions().next()?.function;
        self.kinds().all(|kind| matches!(kind, Kind::Function(it) if it.function == function)).then_some(function)
    }

    /// The shape once it has been fetched from a slot.
    pub fn with_self(&self) -> Self {
        let bind = |&kind| match kind {
            Kind::Function(callable) => Kind::Function(Callable { has_self: true, ..callable }),
            other => other,
        };
        self.0.iter().map(bind).collect()
    }

    pub fn rust_type(&self) -> Type {
        match self.0.first() {
            _ if self.0.len() > 1 => Type::Value,
            None | Some(Kind::Number) => Type::Number,
            Some(Kind::Truth) => Type::Truth,
            Some(_) => Type::Value,
        }
    }
}
