//! Runs of statements that only set scalars.
//!
//! A run stores nothing until all its tests have passed, so it has one way out, to its first statement. That also lets a
//! float go untested where a later step carries it into one that is tested. A run may end in the `set` of one cell.

use std::collections::BTreeSet;

use enigma_runtime::catalog::Action;
use proc_macro2::TokenStream;
use quote::quote;

use super::scalars::Computed;
use super::{Mode, can_leave};
use crate::languages::enigma::emit::variables::{Access, Emitter};
use crate::languages::enigma::ir::{Expr, Kind, Op, Statement, Var};
use crate::languages::enigma::optimize::types::Class;

/// The floats that the current run has set.
#[derive(Default)]
pub struct Floats {
    /// Those that may not be finite.
    untested: BTreeSet<Var>,
    /// Those of them that no later step has read, and so taken the test over.
    unread: BTreeSet<Var>,
}

/// A statement that gives a scalar a value, and does nothing else.
struct Step {
    var: Var,
    class: Class,
    value: Expr,
    defines: bool,
    position: u32,
}

impl Emitter<'_> {
    fn step(&self, statement: &Statement) -> Option<Step> {
        let (var, value) = match &statement.kind {
            Kind::Let(var, value) | Kind::Store(var, value) => (*var, value.clone()),
            Kind::Change { builtin, target, operands, .. } if !matches!(builtin.action, Action::Change(_)) => {
                (*target, Expr::changed(builtin, Expr::Var(*target), operands, &statement.place))
            }
            _ => return None,
        };
        let Access::Scalar(class) = self.access(var) else { return None };
        let (defines, position) = (matches!(statement.kind, Kind::Let(..)), statement.position);
        value.all(Op::is_pure).then_some(Step { var, class, value, defines, position })
    }

    /// Emits the run that `block` starts with, if it has several steps that can leave, and gives its length.
    pub(super) fn run(&mut self, block: &[Statement]) -> Option<(TokenStream, usize)> {
        let leaves = |this: &mut Self, step: &Step| {
            can_leave(&this.in_mode(Mode::Guarding, |this| this.scalar(&step.value, step.class)))
        };
        self.step(block.first()?).filter(|first| leaves(self, first))?;
        let is_joined =
            |statement: &&Statement| statement.position == block[0].position || !self.opens_window(statement);
        let mut steps: Vec<Step> = block.iter().take_while(is_joined).map_while(|next| self.step(next)).collect();
        let set = block.get(steps.len()).filter(is_joined).filter(|next| self.sets_cell(next));
        if set.is_none() {
            let last = steps.iter().rposition(|step| leaves(self, step)).filter(|&last| last > 0)?;
            steps.truncate(last + 1);
        }
        let length = steps.len() + usize::from(set.is_some());

        let (leave, body) = (self.leave(), self.in_mode(Mode::Guarding, |this| this.steps_with_tests(&steps, set)));
        let defined: BTreeSet<Var> = steps.iter().filter(|step| step.defines).map(|step| step.var).collect();
        let is_kept =
            |var: &Var| !defined.contains(var) || self.context.liveness.is_used_after(*var, block[length - 1].position);
        let kept: BTreeSet<Var> = steps.iter().map(|step| step.var).filter(is_kept).collect();
        let (mut patterns, mut stores) = (Vec::new(), TokenStream::new());
        for &var in &kept {
            if defined.contains(&var) {
                self.note_defined(var);
                patterns.push(self.pattern(var));
            } else {
                let (name, new) = (self.name(var), self.temporary());
                stores.extend(quote!(#name = #new;));
                patterns.push(quote!(#new));
            }
        }
        let names = kept.iter().map(|&var| self.name(var));
        let attempt = quote!(Steps::attempt(#[inline(always)] || { #body Some((#(#names),*)) }));
        Some((quote!(let Some((#(#patterns),*)) = #attempt else { #leave }; #stores), length))
    }

    fn steps_with_tests(&mut self, steps: &[Step], set: Option<&Statement>) -> TokenStream {
        let mut rust = TokenStream::new();
        for Step { var, class, value, position, .. } in steps {
            self.move_to(*position);
            let (value, is_untested) = self.formula(value, *class).into_unchecked(*class);
            let name = self.name(*var);
            if self.floats.unread.remove(var) {
                let old = self.float_of(*var);
                rust.extend(quote!(Real::finite(#old)?;));
            }
            self.floats.untested.remove(var);
            self.floats.untested.extend(is_untested.then_some(*var));
            self.floats.unread.extend(is_untested.then_some(*var));
            rust.extend(quote!(let #name = #value;));
        }
        let set = set.map(|statement| {
            self.move_to(statement.position);
            self.set_cell(statement)
        });
        // A sum is finite only if all its terms are.
        let unread: Vec<_> =
            std::mem::take(&mut self.floats).unread.into_iter().map(|var| self.float_of(var)).collect();
        rust.extend((!unread.is_empty()).then(|| quote!(Real::finite(#(#unread)+*)?;)));
        rust.extend(set.map(|set| quote!(#set;)));
        rust
    }

    fn float_of(&self, var: Var) -> TokenStream {
        let name = self.name(var);
        if self.access(var) == Access::Scalar(Class::Float) { quote!(#name) } else { quote!(#name.number) }
    }

    fn move_to(&mut self, position: u32) {
        self.fast.iter_mut().for_each(|fast| fast.position = position);
    }

    /// A variable that is a scalar. Whoever reads a float that may not be finite must see that it is tested.
    pub(super) fn read_scalar(&mut self, var: Var, class: Class) -> Computed {
        self.floats.unread.remove(&var);
        self.scalar_in(var, class)
    }

    fn scalar_in(&self, var: Var, class: Class) -> Computed {
        let name = self.name(var);
        match self.floats.untested.contains(&var) {
            true => Computed::Unchecked(class, quote!(#name)),
            false => Computed::Scalar(class, quote!(#name)),
        }
    }

    /// The `Value` of a variable that is a scalar.
    pub fn boxed_scalar(&self, var: Var, class: Class) -> TokenStream {
        self.scalar_in(var, class).into_value()
    }
}
