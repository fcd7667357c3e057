//! Scopes, and the declaring, reading and assigning of variables.

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::code::{Code, Form, checked};
use super::layout::{self, Storage};
use crate::languages::sigma::infer::Type;
use crate::languages::sigma::tree::{
    Arithmetic, Binary, Expression, ExpressionKind, FunctionId, Link, ScopeId, Use, VariableId,
};

impl Emitter<'_> {
    pub(super) fn type_of(&self, variable: VariableId) -> Type {
        self.typing.variable(self.program, self.version, variable)
    }

    pub(super) fn slots(&self, scope: ScopeId) -> impl Iterator<Item = VariableId> {
        self.program[scope].variables.iter().copied().filter(|variable| self.layout.storage(*variable) == Storage::Slot)
    }

    /// The statements of `body`, after those that enter `scope`.
    pub(super) fn in_scope(&mut self, scope: ScopeId, body: impl FnOnce(&mut Self) -> TokenStream) -> TokenStream {
        if self.layout.holder(scope) != Some(scope) {
            return body(self);
        }
        let outer = self.layout.outer_holder(scope).map(|outer| self.scope(outer)).into_iter();
        let slots: Vec<_> = self.slots(scope).map(|variable| self.layout.variable(variable)).collect();
        let (name, variables) = (layout::scope_variable(scope), layout::scope_struct(scope));
        self.scopes.insert(scope);
        self.frame.scopes.push(scope);
        let body = body(self);
        self.frame.scopes.pop();
        quote! {
            let #name = Scope::new(#variables { #(outer__: #outer.clone(),)* #(#slots: Slot::default(),)* });
            #body
        }
    }

    /// The path to `scope`, which lies around the current statement.
    pub(super) fn scope(&self, scope: ScopeId) -> TokenStream {
        let start = if self.frame.scopes.contains(&scope) { scope } else { self.frame.scopes[0] };
        let between = std::iter::successors(Some(start), |inner| self.layout.outer_holder(*inner));
        let steps = between.take_while(|inner| *inner != scope).map(|_| quote!(.outer__));
        let start = layout::scope_variable(start);
        quote!(#start #(#steps)*)
    }

    /// The Rust local, field or static of `variable`.
    fn place(&self, variable: VariableId) -> TokenStream {
        let name = self.layout.variable(variable);
        let scope = (self.layout.storage(variable) == Storage::Slot).then(|| self.scope(self.program[variable].scope));
        let scope = scope.into_iter();
        quote!(#(#scope.)* #name)
    }

    /// The statement that fails if `used` comes before the declaration.
    pub(super) fn guard(&self, used: Use) -> TokenStream {
        let Some(line) = used.early_at else { return quote!() };
        let (place, name) = (self.place(used.variable), &self.program[used.variable].name);
        checked(Type::Nothing, quote!(sigma::expect_declared(#place.is_declared(), #name)), line).discarded()
    }

    pub(super) fn read(&mut self, used: Use) -> Code {
        self.value_of(used.variable).after(self.guard(used))
    }

    pub(super) fn value_of(&mut self, id: VariableId) -> Code {
        if let Some(function) = self.program[id].fixed_function() {
            return self.closure(function);
        }
        let (place, of) = (self.place(id), self.type_of(id));
        match self.layout.storage(id) {
            // A loan could still be open when a later operand steps the variable.
            Storage::Local if self.program[id].is_stepped => Code::new(of, quote!(#place.clone())),
            Storage::Local if self.frame.lent.contains(&id) => Code::new(of, place).in_form(Form::Reference),
            Storage::Local => Code::new(of, place).in_form(Form::Place),
            Storage::Constant => Code::new(of, quote!(#place.get())).in_form(Form::Reference),
            _ => Code::new(of, quote!(#place.get())),
        }
    }

    fn closure(&mut self, function: FunctionId) -> Code {
        self.definitions.insert(function);
        let definition = layout::definition(function);
        let value = match self.layout.environment(function).map(|scope| self.scope(scope)) {
            Some(scope) => quote!(Function::closure(&#definition, &#scope)),
            None => quote!(Function::new(&#definition)),
        };
        Code::new(Type::Func(function), value)
    }

    pub(super) fn define(&mut self, variable: VariableId, function: FunctionId) -> TokenStream {
        if self.layout.storage(variable) == Storage::None {
            return quote!();
        }
        if self.program[variable].is_assigned {
            let closure = self.closure(function);
            return self.declare(variable, closure);
        }
        let place = self.place(variable);
        quote!(#place.set(());)
    }

    pub(super) fn declare(&self, variable: VariableId, value: Code) -> TokenStream {
        if self.layout.storage(variable) != Storage::Local {
            return self.store(variable, value);
        }
        let (pattern, of) = (self.pattern(variable), self.type_of(variable));
        let (rust_type, value) = (self.layout.rust_type(of), value.widened(of).owned());
        quote!(let #pattern: #rust_type = #value;)
    }

    fn pattern(&self, variable: VariableId) -> TokenStream {
        let (name, mutable) = (self.layout.variable(variable), self.program[variable].is_assigned.then(|| quote!(mut)));
        quote!(#mutable #name)
    }

    /// The pattern for an incoming value of `variable`. What more its declaration takes is added to `setup`.
    pub(super) fn receive(&self, variable: VariableId, incoming: Type, setup: &mut TokenStream) -> TokenStream {
        let needs_widening = self.type_of(variable) == Type::Any && incoming != Type::Any;
        if self.layout.storage(variable) == Storage::Local && !needs_widening {
            return self.pattern(variable);
        }
        let name = self.layout.variable(variable);
        setup.extend(self.declare(variable, Code::new(incoming, quote!(#name))));
        quote!(#name)
    }

    pub(super) fn store(&self, variable: VariableId, value: Code) -> TokenStream {
        let (place, value) = (self.place(variable), value.widened(self.type_of(variable)).owned());
        match self.layout.storage(variable) {
            Storage::Local => quote!(#place = #value;),
            _ => quote!(#place.set(#value);),
        }
    }

    pub(super) fn assign(&mut self, target: Use, value: &Expression) -> TokenStream {
        if let ExpressionKind::Chain(first, links) = &value.kind
            && matches!(first.kind, ExpressionKind::Variable(read) if read.variable == target.variable)
        {
            let (guard, update) = (self.guard(target), self.update(target.variable, links));
            return quote!(#guard #update);
        }
        let (mut value, mut statements) = (self.expression(value), TokenStream::new());
        if target.early_at.is_some() {
            value = value.settle("value", 0, &mut statements);
        }
        statements.extend([self.guard(target), self.store(target.variable, value)]);
        statements
    }

    /// Assigns to `variable` the result of applying `links` to it.
    fn update(&mut self, variable: VariableId, links: &[Link]) -> TokenStream {
        let operands = self.operands(links);
        let current = self.value_of(variable);
        if let ([link], [right], Type::Num, Form::Place) = (links, &operands[..], current.of, current.form)
            && right.of == Type::Num
            && let Some((operator, _)) = super::operator::native(link.operator)
        {
            let (place, right) = (current.owned(), right.clone().owned());
            let operator = proc_macro2::Punct::new(operator, proc_macro2::Spacing::Joint);
            return quote!(#place #operator= #right;);
        }
        let is_sum = links.iter().all(|link| link.operator == Binary::Arithmetic(Arithmetic::Add));
        // Adding scalars cannot fail, and nothing can change them, so it may wait until all are evaluated.
        let are_scalars = current.of.is_scalar() && operands.iter().all(|operand| operand.of.is_scalar());
        let may_wait = are_scalars || !links[1..].iter().any(|link| link.operand.has_effects());
        if is_sum && may_wait && matches!(current.of, Type::Str | Type::Arr(_) | Type::Any) {
            return self.grow(variable, current, links, operands);
        }
        self.store(variable, self.chain(current, links, operands))
    }

    /// Adds to the variable's own reference to its value, so that a str or array with no other owner grows in place.
    fn grow(&self, variable: VariableId, current: Code, links: &[Link], mut operands: Vec<Code>) -> TokenStream {
        let (place, mut statements) = (self.place(variable), TokenStream::new());
        let is_local = self.layout.storage(variable) == Storage::Local;
        let left = match current.form {
            Form::Place => current.in_form(Form::Owned),
            _ => current.settle("left", 0, &mut statements),
        };
        if !is_local || links.iter().any(|link| link.operand.mentions(variable)) {
            let settle = |(index, operand): (usize, Code)| operand.settle("piece", index, &mut statements);
            operands = operands.into_iter().enumerate().map(settle).collect();
        }
        if !is_local {
            statements.extend(quote!(#place.release();));
        }
        statements.extend(self.store(variable, self.chain(left, links, operands)));
        statements
    }
}
