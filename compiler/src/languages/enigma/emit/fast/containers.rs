//! Reading and writing the items of lists, strings and tables in a fast version.

use enigma_runtime::catalog::Id;
use proc_macro2::TokenStream;
use quote::quote;

use super::scalars::Computed;
use crate::languages::enigma::emit::variables::Emitter;
use crate::languages::enigma::ir::{Expr, Op, Var};
use crate::languages::enigma::optimize::types::{BOOL, Class, FLOAT, INT, LIST, LISTS, NONE, STRINGS, TABLE, Type};

/// A container and the indexes into it.
pub type Path<'e> = (&'e Expr, &'e [Expr]);

/// How one index is applied.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Indexing {
    /// Into a list that stores whole values.
    Items,
    /// Into a list that stores scalars of this class bare.
    Bare(Class),
    /// Into a list without links that may do either.
    List,
    String,
    Table,
    /// A whole number into anything, linked items included.
    Any,
}

impl Indexing {
    fn of(container: Type, index: Type, may_be_linked: bool, is_last: bool) -> Option<Self> {
        let is = |atoms| container.has(atoms) && container.is(atoms | NONE);
        match index.has(INT) {
            _ if is(TABLE) => Some(Self::Table),
            true if is(STRINGS) && is_last => Some(Self::String),
            true if container.has(LISTS) && !container.has(TABLE | STRINGS) && !may_be_linked => {
                Some(match container.items().class() {
                    _ if !is_last || !container.items().has(BOOL | INT | FLOAT) => Self::Items,
                    Some(class @ (Class::Bool | Class::Int | Class::Float)) => Self::Bare(class),
                    _ => Self::List,
                })
            }
            true if index.is(INT) || !container.has(TABLE) => {
                container.has(LIST | STRINGS | TABLE).then_some(Self::Any)
            }
            _ => None,
        }
    }

    /// The call that tests a container's storage, and gives the window that the index is then applied to.
    pub fn opener(self) -> Option<TokenStream> {
        match self {
            Self::Items => Some(quote!(.items()?)),
            Self::Bare(Class::Bool) => Some(quote!(.bools()?)),
            Self::Bare(Class::Int) => Some(quote!(.ints()?)),
            Self::Bare(_) => Some(quote!(.floats()?)),
            Self::String => Some(quote!(.letters()?)),
            Self::List | Self::Table | Self::Any => None,
        }
    }
}

impl Emitter<'_> {
    /// What `get`, or a pass of `each` over a container, reads.
    pub(super) fn path<'e>(&self, expression: &'e Expr) -> Option<Path<'e>> {
        let Expr::Op(operation) = expression else { return None };
        let (container, indexes) = operation.operands.split_first()?;
        let reads_item = match operation.op {
            Op::Builtin(builtin) => builtin.id == Id::Get && !indexes.is_empty(),
            Op::Item => !self.type_of(container).has(INT),
            _ => false,
        };
        (reads_item && self.steps((container, indexes)).is_some()).then_some((container, indexes))
    }

    pub(super) fn steps(&self, (container, indexes): Path) -> Option<Vec<Indexing>> {
        let may_be_linked = container.var().is_some_and(|var| self.program.is_shared(var));
        let mut held = self.type_of(container);
        let step = |(depth, index): (usize, &Expr)| {
            let indexing = Indexing::of(held, self.type_of(index), may_be_linked, depth + 1 == indexes.len());
            held = held.element();
            indexing
        };
        indexes.iter().enumerate().map(step).collect()
    }

    /// Whether `expression` can be had as a reference into a plain variable, with no copy.
    pub(super) fn is_part_of_variable(&self, expression: &Expr) -> bool {
        self.path(expression)
            .is_some_and(|path| path.0.var().is_some_and(|var| self.is_plain(var)) && self.gives_reference(path))
    }

    fn gives_reference(&self, path: Path) -> bool {
        self.steps(path).unwrap_or_default().iter().all(|step| matches!(step, Indexing::Items | Indexing::Table))
    }

    /// What the index after those of `path` is applied to. `steps` has one more for that.
    pub(super) fn opened(&mut self, (container, indexes): Path, steps: &[Indexing]) -> TokenStream {
        let step = steps[indexes.len()];
        self.window((container, indexes), step).unwrap_or_else(|| {
            let opener = step.opener().filter(|_| !self.is_lent(container));
            let inner = self.reached((container, indexes), steps);
            quote!(#inner #opener)
        })
    }

    /// What `path` leads to: a scalar if its last step is bare or into a string, and else a receiver.
    pub(super) fn reached(&mut self, (container, indexes): Path, steps: &[Indexing]) -> TokenStream {
        let Some((index, outer)) = indexes.split_last() else { return self.receiver(container) };
        let (opened, step) = (self.opened((container, outer), steps), steps[outer.len()]);
        let index = if step == Indexing::Table { self.reference(index) } else { self.scalar(index, Class::Int) };
        match step {
            Indexing::Table => quote!(#opened.entry(#index)?),
            Indexing::Any => quote!(#opened.value_at(#index)?),
            _ => quote!(#opened.item(#index)?),
        }
    }

    fn follow(&mut self, path: Path) -> (TokenStream, Indexing) {
        let steps = self.steps(path).unwrap_or_default();
        (self.reached(path, &steps), steps[steps.len() - 1])
    }

    pub(super) fn item(&mut self, path: Path) -> Computed {
        match self.follow(path) {
            (item, Indexing::Bare(class)) => Computed::Scalar(class, item),
            (item, Indexing::String) => Computed::Scalar(Class::Char, item),
            (item, step) if step == Indexing::Any || self.is_lent(path.0) => Computed::Value(item),
            (item, _) => Computed::Value(quote!(#item.clone())),
        }
    }

    pub(super) fn item_scalar(&mut self, path: Path, class: Class) -> TokenStream {
        let item = match self.steps(path).unwrap_or_default().last() {
            Some(Indexing::Bare(_) | Indexing::String) => self.item(path),
            _ => Computed::Value(self.follow(path).0),
        };
        item.into_scalar(class)
    }

    /// A `&Value` to an item, where that spares a copy.
    pub fn fast_reference(&mut self, expression: &Expr) -> Option<TokenStream> {
        let path = self.path(expression).filter(|_| self.is_guarding())?;
        if self.gives_reference(path) {
            return Some(self.follow(path).0);
        }
        let item = (self.steps(path)?.last() == Some(&Indexing::List)).then(|| self.follow(path).0)?;
        Some(if self.is_lent(path.0) { quote!(&#item) } else { quote!(&*#item) })
    }

    /// An item that is not known to be a scalar, to read without copying it.
    pub fn fast_receiver(&mut self, expression: &Expr) -> Option<TokenStream> {
        let path = self.path(expression).filter(|_| self.is_guarding())?;
        let is_scalar = matches!(self.steps(path)?.last()?, Indexing::Bare(_) | Indexing::String);
        (!is_scalar).then(|| self.follow(path).0)
    }

    /// The method calls on the target that do `set`.
    pub(super) fn set_path(&mut self, target: Var, path: &[Expr], item: &Expr) -> Option<TokenStream> {
        let mut steps = self.steps((&Expr::Var(target), path))?;
        // `set_at` serves any list, but the steps before it only those without links.
        if let [only @ Indexing::Any] = &mut *steps {
            *only = if self.type_of(&Expr::Var(target)).has(TABLE) { return None } else { Indexing::List };
        }
        if steps.iter().any(|step| matches!(step, Indexing::String | Indexing::Any)) {
            return None;
        }
        let mut calls = Vec::new();
        for (step, index) in steps.iter().zip(path) {
            calls.push(match step {
                Indexing::Table => self.link_free_reference(&index.without_moves(), self.may_reach(index, target)),
                _ => self.first(index, |this, index| this.scalar(index, Class::Int)),
            });
        }
        let (item, last) = (self.kept_value(item), calls.pop()?);
        let inward = steps.iter().zip(calls).map(|(step, index)| match step {
            Indexing::Table => quote!(entry_mut(#index)?.),
            _ => quote!(item_mut(#index)?.),
        });
        Some(match steps.last()? {
            Indexing::Table => quote!(#(#inward)* set_entry(#last, #item)),
            _ => quote!(#(#inward)* set_at(#last, #item)),
        })
    }
}
