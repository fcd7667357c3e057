//! Emits the fast versions of loops and functions.
//!
//! Scalars are machine values here. A pure expression is written with `?` on `Option`s, and a `None` leaves for the general
//! version, which does the same statement again from its start. So no statement has an effect before its last test.

mod borrows;
mod containers;
mod entry;
mod numbers;
mod runs;
mod scalars;
mod statements;
mod windows;

use proc_macro2::{Ident, Literal, TokenStream, TokenTree};
use quote::quote;

pub use self::runs::Floats;
use self::windows::Windows;
use super::blocks::Resumption;
use super::number;
use super::variables::{Access, Emitter};
use crate::languages::enigma::ir::{Expr, Op, Statement, Var};

pub struct Fast {
    exit: Exit,
    resumption: Resumption,
    /// The variables defined so far in the blocks that enclose the current statement.
    in_scope: Vec<Var>,
    /// The position of the current statement, and the variables that it uses.
    position: u32,
    mentioned: Vec<Var>,
    mode: Mode,
    windows: Windows,
}

/// How the general version is reached.
enum Exit {
    /// The fast version of a loop returns to it.
    Return,
    /// The fast version of a function calls it, by this name.
    Call(Ident),
}

/// What `?` means in the expression being emitted.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    /// It passes on a fault, as in general code.
    Raising,
    /// It leaves for the general version; but if the expression turns out to have none, it may move values.
    Probing,
    Guarding,
}

fn can_leave(rust: &TokenStream) -> bool {
    rust.clone().into_iter().any(|tree| match tree {
        TokenTree::Group(group) => can_leave(&group.stream()),
        TokenTree::Punct(mark) => mark.as_char() == '?',
        _ => false,
    })
}

/// An `Option` of what `rust` gives.
fn optional(rust: &TokenStream) -> TokenStream {
    let mut trees: Vec<TokenTree> = rust.clone().into_iter().collect();
    let ends_in_test = matches!(trees.pop(), Some(TokenTree::Punct(mark)) if mark.as_char() == '?');
    let is_operand = !matches!(trees.first(), Some(TokenTree::Punct(_)));
    let rest: TokenStream = trees.into_iter().collect();
    match (ends_in_test && is_operand, can_leave(&rest)) {
        (true, false) => rest,
        (true, true) => quote!((|| #rest)()),
        (false, _) => quote!((|| Some(#rust))()),
    }
}

impl Emitter<'_> {
    fn mode(&self) -> Mode {
        self.fast.as_ref().map_or(Mode::Raising, |fast| fast.mode)
    }

    pub(super) fn is_guarding(&self) -> bool {
        self.mode() != Mode::Raising
    }

    pub(super) fn may_move(&self) -> bool {
        self.mode() != Mode::Guarding
    }

    fn in_mode<T>(&mut self, mode: Mode, emit: impl FnOnce(&mut Self) -> T) -> T {
        let set = |this: &mut Self, mode| this.fast.as_mut().map(|fast| std::mem::replace(&mut fast.mode, mode));
        let outer = set(self, mode);
        let result = emit(self);
        set(self, outer.unwrap_or(Mode::Raising));
        result
    }

    pub(super) fn note_defined(&mut self, var: Var) {
        self.fast.iter_mut().for_each(|fast| fast.in_scope.push(var));
    }

    pub(super) fn fast_block(&mut self, block: &[Statement]) -> TokenStream {
        let outer = self.fast.as_ref().map_or(0, |fast| fast.in_scope.len());
        let mut rust = TokenStream::new();
        let mut rest = block;
        while let [statement, ..] = rest {
            rust.extend(self.arrive_at(statement));
            let (emitted, length) = self.run(rest).unwrap_or_else(|| (self.statement(statement), 1));
            rust.extend(emitted);
            rest = &rest[length..];
        }
        self.fast.iter_mut().for_each(|fast| fast.in_scope.truncate(outer));
        rust
    }

    /// Makes `statement` the current one, and gives what must come before it.
    fn arrive_at(&mut self, statement: &Statement) -> TokenStream {
        let used = statement.variables(self.program).into_iter().map(|(var, _)| var).collect();
        if let Some(fast) = &mut self.fast {
            (fast.position, fast.mentioned) = (statement.position, used);
        }
        self.open_windows()
    }

    fn needs_guard(&self, expression: &Expr) -> bool {
        self.fast.is_some() && !self.is_guarding() && expression.all(Op::is_pure)
    }

    /// Emits a pure expression in a fast version, and says whether it can leave.
    fn attempt(&mut self, emit: impl Fn(&mut Self) -> TokenStream) -> (TokenStream, bool) {
        match self.in_mode(Mode::Probing, &emit) {
            rust if can_leave(&rust) => (self.in_mode(Mode::Guarding, &emit), true),
            rust => (rust, false),
        }
    }

    /// Emits `expression` with `emit`. If a fast version can leave in the middle of it, that comes before the statement.
    pub(super) fn guarded(&mut self, expression: &Expr, emit: impl Fn(&mut Self, &Expr) -> TokenStream) -> TokenStream {
        if !self.needs_guard(expression) {
            return emit(self, expression);
        }
        match self.attempt(|this| emit(this, expression)) {
            (rust, true) => {
                let name = self.temporary();
                let guard = self.guard(&quote!(#name), &rust);
                self.prelude.extend(guard);
                quote!(#name)
            }
            (rust, false) => rust,
        }
    }

    /// A `&Value` whose items may be linked. What it refers to lives to the end of the statement.
    pub(super) fn guarded_reference(&mut self, expression: &Expr) -> TokenStream {
        if !self.needs_guard(expression) || !matches!(expression, Expr::Op(_)) {
            return self.reference(expression);
        }
        if self.is_part_of_variable(expression) {
            return self.guarded(expression, Self::reference);
        }
        let value = self.guarded(expression, Self::value);
        quote!(&{ #value })
    }

    /// Binds `pattern` to what `rust` gives, or leaves.
    fn guard(&mut self, pattern: &TokenStream, rust: &TokenStream) -> TokenStream {
        let (attempt, leave) = (optional(rust), self.leave());
        quote!(let Some(#pattern) = #attempt else { #leave };)
    }

    /// Leaves for the general version at the current statement, with the variables that it will need.
    fn leave(&mut self) -> TokenStream {
        let Some(mut fast) = self.fast.take() else { return quote!() };
        let is_live =
            |var: &Var| fast.mentioned.contains(var) || self.context.liveness.is_used_after(*var, fast.position);
        let give = |var: Var| match (self.name(var), self.access(var)) {
            (name, Access::Local | Access::Scalar(_)) => quote!(#name),
            _ => self.handle(var),
        };
        let mut handed = Vec::new();
        // A variable may borrow from an earlier one, so it is copied before that is moved.
        for var in fast.in_scope.iter().rev().copied().filter(is_live) {
            let known = fast.resumption.handed.iter().position(|other| *other == var);
            let (index, value) = (number(known.unwrap_or(fast.resumption.handed.len())), give(var));
            fast.resumption.handed.extend(known.is_none().then_some(var));
            handed.push(quote!(.with(#index, #value)));
        }
        fast.resumption.steps.insert(fast.position);
        let step = Literal::u32_unsuffixed(fast.position);
        let resume = quote!(Resume::at(#step) #(#handed)*);
        let rust = match &fast.exit {
            Exit::Return => quote!(return #resume.into()),
            Exit::Call(general) => {
                let inputs =
                    self.program[self.context.id].inputs().map(|var| match (self.name(var), self.access(var)) {
                        (_, Access::Local | Access::Scalar(_)) if !is_live(&var) => quote!(Value::NONE),
                        (name, Access::Scalar(_)) => quote!(#name.into()),
                        (name, _) => quote!(#name),
                    });
                quote!(return #general(#resume, #(#inputs),*))
            }
        };
        self.fast = Some(fast);
        rust
    }
}
