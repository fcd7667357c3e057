//! Types, and how two of them join.
//!
//! Arrays are shared and can change, so all the arrays that can meet in one place form a class with one type of
//! element. An array in a [`Type::Any`] has elements of that type too, and a function in one needs a general entry.

use std::collections::BTreeSet;

use crate::languages::sigma::builtins::Role;
use crate::languages::sigma::tree::{FunctionId, Literal, SiteId};

/// How deeply the type of an array may nest. It also bounds the types of trees, which would nest for ever.
const DEEPEST_ARRAY: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// No value has been seen here yet.
    Never,
    Nothing,
    Tf,
    Num,
    Str,
    Arr(Class),
    /// Some closure of this function.
    Func(FunctionId),
    Any,
}

impl Type {
    pub fn of(literal: &Literal) -> Self {
        match literal {
            Literal::Nothing => Self::Nothing,
            Literal::Tf(_) => Self::Tf,
            Literal::Num(_) => Self::Num,
            Literal::Str(_) => Self::Str,
        }
    }

    /// The one type that `role` allows, if there is one.
    pub fn of_role(role: Role) -> Option<Self> {
        match role {
            Role::Nothing => Some(Self::Nothing),
            Role::Tf => Some(Self::Tf),
            Role::Num => Some(Self::Num),
            Role::Str => Some(Self::Str),
            Role::Arr | Role::Element | Role::Seen => None,
        }
    }

    pub fn is_scalar(self) -> bool {
        matches!(self, Self::Tf | Self::Num | Self::Str)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Class(usize);

/// A type without its classes, by which the versions of a function are told apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Shape {
    arrays: usize,
    innermost: Innermost,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Innermost {
    Known(Type),
    /// Two arrays that are both still empty may be filled with different things.
    UnknownFrom(SiteId),
    TooDeep,
}

#[derive(Default)]
pub struct Lattice {
    /// A union-find forest. The roots hold the facts.
    parents: Vec<Class>,
    elements: Vec<Type>,
    origins: Vec<SiteId>,
    /// The functions that may be called through a [`Type::Any`].
    pub escaped: BTreeSet<FunctionId>,
    /// Set by every change.
    pub has_grown: bool,
}

impl Lattice {
    pub fn new_class(&mut self, origin: SiteId, element: Type) -> Class {
        let class = Class(self.parents.len());
        self.parents.push(class);
        self.elements.push(element);
        self.origins.push(origin);
        class
    }

    fn root(&self, mut class: Class) -> Class {
        while self.parents[class.0] != class {
            class = self.parents[class.0];
        }
        class
    }

    pub fn element(&self, class: Class) -> Type {
        self.elements[self.root(class).0]
    }

    /// The type of a place that has held `old`, and now may hold `new` too.
    pub fn join(&mut self, old: Type, new: Type) -> Type {
        match (old, new) {
            (_, Type::Never) => return old,
            _ if old == new => return old,
            (Type::Arr(left), Type::Arr(right)) => {
                self.unify(left, right);
                return old;
            }
            (Type::Never, _) => {
                self.has_grown = true;
                return new;
            }
            _ => {}
        }
        self.has_grown |= old != Type::Any;
        self.escape(old);
        self.escape(new);
        Type::Any
    }

    /// Notes that a value of this type becomes a [`Type::Any`].
    pub fn escape(&mut self, escaping: Type) {
        match escaping {
            Type::Func(function) => self.has_grown |= self.escaped.insert(function),
            Type::Arr(class) => {
                let root = self.root(class);
                let element = std::mem::replace(&mut self.elements[root.0], Type::Any);
                self.has_grown |= element != Type::Any;
                self.escape(element);
            }
            _ => {}
        }
    }

    /// Notes that the arrays of `class` may hold an `element`.
    pub fn store(&mut self, class: Class, element: Type) {
        loop {
            let before = self.element(class);
            let joined = self.join(before, element);
            // If the class contains itself, the join may have changed it.
            if self.element(class) == before {
                let root = self.root(class);
                return self.elements[root.0] = joined;
            }
        }
    }

    fn unify(&mut self, left: Class, right: Class) {
        let (left, right) = (self.root(left), self.root(right));
        if left != right {
            // The older class stays the root, so a shape changes only when it must.
            let (root, absorbed) = (left.min(right), left.max(right));
            self.parents[absorbed.0] = root;
            self.has_grown = true;
            self.store(root, self.elements[absorbed.0]);
        }
    }

    pub fn shape(&self, mut of: Type) -> Shape {
        for arrays in 0..=DEEPEST_ARRAY {
            let Type::Arr(class) = of else { return Shape { arrays, innermost: Innermost::Known(of) } };
            of = self.element(class);
            if of == Type::Never && arrays < DEEPEST_ARRAY {
                return Shape { arrays, innermost: Innermost::UnknownFrom(self.origins[self.root(class).0]) };
            }
        }
        Shape { arrays: DEEPEST_ARRAY, innermost: Innermost::TooDeep }
    }

    /// Gives up on the arrays that nest too deeply.
    pub fn flatten(&mut self) {
        for array in (0..self.parents.len()).map(|index| Type::Arr(Class(index))) {
            if self.shape(array).innermost == Innermost::TooDeep {
                self.escape(array);
            }
        }
    }

    /// Gives a type of element to the arrays that never hold one.
    pub fn fill_empty_classes(&mut self, element: Type) {
        for class in (0..self.parents.len()).map(Class) {
            if self.element(class) == Type::Never {
                self.store(class, element);
            }
        }
    }
}
