//! Reading and writing the items of lists, strings and tables in a fast version.

use enigma_runtime::catalog::Id;
use proc_macro2::TokenStream;
use quote::quote;

use crate::languages::enigma::emit::variables::{Access, Emitter};
use crate::languages::enigma::ir::{Expr, Op, Var};
use crate::languages::enigma::optimize::types::{BOOL, Class, FLOAT, INT, LIST, LISTS, NONE, STRINGS, TABLE, Type};

/// A container and the indexes into it.
type Path<'e> = (&'e Expr, &'e [Expr]);

/// How one index is applied.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Indexing {
    List,
    String,
    Table,
    /// A whole number into anything, linked items included.
    Any,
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

    fn steps(&self, (container, indexes): Path) -> Option<Vec<Indexing>> {
        let may_be_linked = container.var().is_some_and(|var| self.program.is_shared(var));
        let mut held = self.type_of(container);
        let step = |index: &Expr| {
            let indexing = indexing(held, self.type_of(index), may_be_linked);
            held = held.element();
            indexing
        };
        indexes.iter().map(step).collect()
    }

    /// Whether `expression` can be had as a reference into a plain variable, with no copy.
    pub(super) fn is_part_of_variable(&self, expression: &Expr) -> bool {
        let is_plain = |var| matches!(self.access(var), Access::Local | Access::Borrowed | Access::Mutable);
        self.path(expression)
            .is_some_and(|path| path.0.var().is_some_and(is_plain) && self.gives_reference(expression, path))
    }

    /// Lists of booleans and machine numbers store them bare, so there is no `Value` to refer to.
    fn gives_reference(&self, expression: &Expr, path: Path) -> bool {
        let steps = self.steps(path).unwrap_or_default();
        let stores_values = steps.last() == Some(&Indexing::Table) || !self.type_of(expression).has(BOOL | INT | FLOAT);
        stores_values && steps.iter().all(|step| matches!(step, Indexing::List | Indexing::Table))
    }

    /// The container of the last index, as a receiver; how that index is applied; and the index.
    fn walk_path(&mut self, path @ (container, indexes): Path) -> (TokenStream, Indexing, TokenStream) {
        let mut rust = self.receiver(container);
        let mut last: Option<(Indexing, TokenStream)> = None;
        for (step, index) in self.steps(path).unwrap_or_default().into_iter().zip(indexes) {
            rust = match last.take() {
                Some((Indexing::List, index)) => quote!(#rust.item_ref(#index)?),
                Some((Indexing::Table, key)) => quote!(#rust.entry(#key)?),
                Some((_, index)) => quote!(#rust.value_at(#index)?),
                None => rust,
            };
            last = Some((
                step,
                if step == Indexing::Table { self.reference(index) } else { self.scalar(index, Class::Int) },
            ));
        }
        let (step, index) = last.unwrap_or((Indexing::Any, quote!(0)));
        (rust, step, index)
    }

    pub(super) fn item_scalar(&mut self, path: Path, class: Class) -> TokenStream {
        let (container, step, index) = self.walk_path(path);
        let found = match (step, class) {
            (Indexing::List, Class::Int) => quote!(#container.int_at(#index)),
            (Indexing::List, Class::Float) => quote!(#container.float_at(#index)),
            (Indexing::List, Class::Real) => quote!(#container.real_at(#index)),
            (Indexing::List, Class::Bool) => quote!(#container.bool_at(#index)),
            (Indexing::List, Class::Char) => class.tested(&quote!(#container.item_ref(#index)?)),
            (Indexing::String, Class::Char) => quote!(#container.character_at(#index)),
            (Indexing::Table, _) => class.tested(&quote!(#container.entry(#index)?)),
            (Indexing::String | Indexing::Any, _) => class.tested(&quote!(#container.value_at(#index)?)),
        };
        quote!(#found?)
    }

    pub(super) fn item_value(&mut self, path: Path) -> TokenStream {
        match self.walk_path(path) {
            (container, Indexing::Table, key) => quote!(#container.entry(#key)?.clone()),
            (container, _, index) => quote!(#container.value_at(#index)?),
        }
    }

    /// A `&Value` into a container, where the item is stored as one.
    pub fn fast_reference(&mut self, expression: &Expr) -> Option<TokenStream> {
        let path =
            self.path(expression).filter(|path| self.is_guarding() && self.gives_reference(expression, *path))?;
        Some(match self.walk_path(path) {
            (container, Indexing::Table, key) => quote!(#container.entry(#key)?),
            (container, _, index) => quote!(#container.item_ref(#index)?),
        })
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

fn indexing(container: Type, index: Type, may_be_linked: bool) -> Option<Indexing> {
    let is = |atoms| container.has(atoms) && container.is(atoms | NONE);
    match index.has(INT) {
        _ if is(TABLE) => Some(Indexing::Table),
        true if is(STRINGS) => Some(Indexing::String),
        true if container.has(LISTS) && !container.has(TABLE | STRINGS) && !may_be_linked => Some(Indexing::List),
        true if index.is(INT) || !container.has(TABLE) => {
            container.has(LIST | STRINGS | TABLE).then_some(Indexing::Any)
        }
        _ => None,
    }
}
