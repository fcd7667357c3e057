//! The statements that a fast version does in a way of its own.

use enigma_runtime::catalog::declarations::ADD;
use enigma_runtime::catalog::{Action, Builtin, Id};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use crate::languages::enigma::emit::expressions::builtin_name;
use crate::languages::enigma::emit::variables::{Access, Emitter};
use crate::languages::enigma::ir::{Expr, Kind, Op, Place, Statement, Var};
use crate::languages::enigma::optimize::types::{CHAR, Class, LIST, NONE, NUMBERS, STRINGS, TABLE};

impl Emitter<'_> {
    /// Gives `None` where the general form will do.
    pub fn fast_statement(&mut self, statement: &Statement) -> Option<TokenStream> {
        self.fast.as_ref()?;
        match &statement.kind {
            Kind::Let(var, value) => self.definition(*var, value, &statement.place),
            Kind::Store(var, value) => self.assignment(*var, value).or_else(|| self.extension(*var, value)),
            Kind::Change { .. } if self.sets_cell(statement) => {
                let attempt = self.set_cell(statement);
                Some(self.guard(&quote!(_), &attempt))
            }
            Kind::Change { builtin, target, operands, result } => {
                self.fast_change(builtin, *target, operands, *result, &statement.place)
            }
            _ => None,
        }
    }

    /// The file that `value` reads a character from, if that is what it does.
    pub(super) fn stream_read<'e>(&self, value: &'e Expr) -> Option<&'e Expr> {
        match value.as_builtin()? {
            (Id::Read, [file @ Expr::Constant(_)]) => Some(file),
            (Id::Read, [file])
                if file
                    .var()
                    .is_some_and(|var| self.access(var) != Access::Shared && self.type_of(file).class().is_none()) =>
            {
                Some(file)
            }
            _ => None,
        }
    }

    fn definition(&mut self, var: Var, value: &Expr, place: &Place) -> Option<TokenStream> {
        let class = match self.access(var) {
            Access::Scalar(class) => class,
            Access::Borrowed => return Some(self.borrow(var, value)),
            _ => return self.character_read(var, value, place),
        };
        if class == Class::Char && self.stream_read(value).is_some() {
            return self.character_read(var, value, place);
        }
        if !value.all(Op::is_pure) {
            return None;
        }
        Some(match self.attempt(|this| this.scalar(value, class)) {
            (rust, true) => {
                let guard = self.guard(&self.pattern(var), &rust);
                self.note_defined(var);
                guard
            }
            (rust, false) => self.define(var, &rust),
        })
    }

    fn character_read(&mut self, var: Var, value: &Expr, place: &Place) -> Option<TokenStream> {
        let file = self.stream_read(value)?;
        let stream = self.guarded(file, |this, file| match file {
            Expr::Constant(standard) if standard.to_bytes() == b"stdin" && standard.stream().is_some() => {
                quote!(enigma_core::stream::stdin())
            }
            Expr::Constant(_) => quote!(None::<&enigma_core::stream::Stream>?),
            _ => {
                let file = this.receiver(file);
                quote!(#file.stream()?)
            }
        });
        let character = self.raise(&quote!(Character::read(#stream)), place);
        Some(match self.access(var) {
            Access::Scalar(_) => self.define(var, &character),
            _ => self.define_new(var, Class::Char.boxed(character)),
        })
    }

    fn assignment(&mut self, var: Var, value: &Expr) -> Option<TokenStream> {
        let name = self.name(var);
        match (self.access(var), value) {
            (Access::Scalar(class), _) => {
                let value = self.guarded(value, |this, value| this.scalar(value, class));
                Some(quote!(#name = #value;))
            }
            (Access::Local | Access::Mutable, Expr::Constant(text))
                if text.chars().is_some_and(|chars| chars.is_empty()) =>
            {
                Some(quote!(#name.clear_text();))
            }
            _ => None,
        }
    }

    /// Adding to a copy of a string and storing that back can be done in place.
    fn extension(&mut self, var: Var, value: &Expr) -> Option<TokenStream> {
        let (Expr::Op(operation), Some((Id::Add, [text, more]))) = (value, value.as_builtin()) else { return None };
        if text.var() != Some(var) || !self.type_of(text).is(STRINGS) {
            return None;
        }
        self.fast_change(&ADD, var, std::slice::from_ref(more), None, &operation.place)
    }

    fn fast_change(
        &mut self,
        builtin: &'static Builtin,
        target: Var,
        operands: &[Expr],
        result: Option<Var>,
        place: &Place,
    ) -> Option<TokenStream> {
        let held = self.type_of(&Expr::Var(target));
        let is_number = self.is_scalar(target) || (held.has(NUMBERS) && held.is(NUMBERS | NONE));
        if is_number && !matches!(builtin.action, Action::Change(_)) {
            let changed = Expr::changed(builtin, Expr::Var(target), operands, place);
            if let Some(assignment) = self.assignment(target, &changed) {
                return Some(assignment);
            }
            // Storing would let go of the links of a list, so the target must be tested for being a number.
            let name = self.name(target);
            let is_shared = self.program.is_shared(target);
            let value = self.guarded(&changed, |this, changed| match this.value(changed) {
                value if is_shared => quote!({ #name.peek().number()?; #value }),
                value => value,
            });
            return Some(self.store(target, &value));
        }
        let step = match (builtin.id, operands) {
            (Id::Add, [more]) if held.is(STRINGS) && self.type_of(more).is(CHAR) => {
                let character = self.first(more, |this, more| this.scalar(more, Class::Char));
                quote!(push_character(#character))
            }
            (Id::Add, [more]) if held.is(STRINGS) => {
                let more = self.link_free_reference(
                    &more.without_moves(),
                    self.program.is_shared(target) || more.mentions(target),
                );
                quote!(push_text((#more).as_text()?))
            }
            (Id::Append, [item]) if held.has(LIST) => {
                let item = self.kept_value(item);
                quote!(append(#item))
            }
            (_, [other]) if held.has(NUMBERS) && builtin.is_arithmetic() => {
                let Action::Fold(operation) = builtin.action else { return None };
                let reads_first = self.program.is_shared(target) || other.mentions(target);
                let other = self.link_free_reference(&other.without_moves(), reads_first);
                let (builtin, operation) = (builtin_name(builtin), format_ident!("{operation:?}"));
                quote!(fold_in(&#builtin, Operation::#operation, #other))
            }
            (Id::Pop, []) if held.has(LIST) => quote!(pop()),
            (Id::Set, [path @ .., item]) if held.has(LIST | TABLE) => self.set_path(target, path, item)?,
            _ => return None,
        };
        let name = self.name(target);
        let attempt = match self.access(target) {
            Access::Shared => quote!(#name.update(|target__| target__.#step)?),
            _ => quote!(#name.#step?),
        };
        let changed = self.temporary();
        let guard = self.guard(&if result.is_some() { quote!(#changed) } else { quote!(_) }, &attempt);
        let defined = result.map(|result| self.define_new(result, quote!(#changed)));
        Some(self.in_own_block(quote!(#guard #defined), result.is_some()))
    }

    /// Evaluates `expression` before the statement, unless it is a literal. The step may yet leave, so it moves nothing.
    pub(super) fn first(&mut self, expression: &Expr, emit: impl Fn(&mut Self, &Expr) -> TokenStream) -> TokenStream {
        let rust = self.guarded(&expression.without_moves(), emit);
        if matches!(expression, Expr::Constant(_)) || rust.clone().into_iter().count() == 1 {
            return rust;
        }
        let name = self.evaluate_first(&rust);
        quote!(#name)
    }

    /// The source of a value for a step that may yet leave, and so must not move it out of its variable before that.
    pub(super) fn kept_value(&mut self, expression: &Expr) -> TokenStream {
        match (self.type_of(expression).class().filter(|class| *class != Class::Mixed), expression) {
            (Some(class), _) => class.boxed(self.first(expression, |this, expression| this.scalar(expression, class))),
            (None, &Expr::Take(var)) if matches!(self.access(var), Access::Local | Access::Mutable) => {
                self.pass(var, Access::Mutable)
            }
            (None, _) => self.first(expression, Self::value),
        }
    }
}
