//! The items of the generated file: functions, globals, the structs of scopes, and what function values point at.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::code::{Code, Form};
use super::layout::{self, Storage};
use super::statement::Position;
use super::{Emitter, Frame};
use crate::languages::sigma::infer::{Type, VersionId};
use crate::languages::sigma::tree::{FunctionId, ScopeId, Statement};

impl Emitter<'_> {
    pub(super) fn function(&mut self, id: VersionId) -> TokenStream {
        let version = self.typing.version(id);
        let function = &self.program[version.function];
        self.version = id;
        self.frame = Frame::default();
        if id == VersionId::MAIN {
            let body = self.block(&function.body, Position::Inner);
            return quote!(fn program() -> Outcome { #body Ok(()) });
        }
        let environment = self.layout.environment(version.function);
        self.scopes.extend(environment);
        self.frame.scopes.extend(environment);
        let mut parameters: Vec<_> = environment.map(layout::scope_parameter).into_iter().collect();
        let body = self.in_scope(function.body.scope, |this| {
            let mut body = TokenStream::new();
            for (index, (&variable, &of)) in function.parameters.iter().zip(&version.parameters).enumerate() {
                let (pattern, rust_type) = (this.receive(variable, of, &mut body), this.layout.rust_type(of));
                let reference = this.layout.is_lent(id, index).then(|| quote!(&));
                this.frame.lent.extend(reference.is_some().then_some(variable));
                parameters.push(quote!(#pattern: #reference #rust_type));
            }
            body.extend(this.statements(&function.body.statements, Position::Tail));
            body
        });
        let guard = function.makes_calls.then(|| quote!(enigma_core::stack::check()?;));
        let (name, result) = (self.layout.version(id), self.layout.rust_type(version.result));
        quote!(fn #name(#(#parameters),*) -> Outcome<#result> { #guard #body })
    }

    /// Makes a function of `statements`, and gives the statement that calls it.
    pub(super) fn part(&mut self, statements: &[Statement]) -> TokenStream {
        let scope = self.frame.scopes.last().copied();
        let inner = Frame { scopes: scope.into_iter().collect(), is_part: true, ..Frame::default() };
        let outer = std::mem::replace(&mut self.frame, inner);
        let body = self.statements(statements, Position::Inner);
        let inner = std::mem::replace(&mut self.frame, outer);

        let name = format_ident!("part{}__", self.parts.len());
        let (parameter, argument) = (scope.map(layout::scope_parameter), scope.map(layout::scope_variable).into_iter());
        let call = quote!(#name(#(&#argument)*)?);
        if !inner.has_take {
            self.parts.push(quote!(#[inline(never)] fn #name(#parameter) -> Outcome { #body Ok(()) }));
            return quote!(#call;);
        }
        let result = self.layout.rust_type(self.typing.version(self.version).result);
        self.parts.push(quote!(#[inline(never)] fn #name(#parameter) -> Outcome<Option<#result>> { #body Ok(None) }));
        let taken = self.outcome(quote!(result__));
        quote!(if let Some(result__) = #call { return #taken; })
    }

    pub(super) fn globals(&self) -> TokenStream {
        let global = |&variable| {
            let kind = match self.layout.storage(variable) {
                Storage::Global => quote!(Global),
                Storage::Constant => quote!(Constant),
                _ => return None,
            };
            let (name, of) = (self.layout.variable(variable), self.layout.rust_type(self.layout.shared_type(variable)));
            Some(quote!(thread_local!(static #name: #kind<#of> = const { #kind::undeclared() });))
        };
        self.program[ScopeId::OUTERMOST].variables.iter().filter_map(global).collect()
    }

    pub(super) fn definitions(&self) -> TokenStream {
        self.definitions.iter().map(|function| self.definition(*function)).collect()
    }

    fn definition(&self, id: FunctionId) -> TokenStream {
        let function = &self.program[id];
        let entry = self.typing.entry(id).map_or(quote!(None), |version| {
            let argument = |index| {
                let index = Literal::usize_unsuffixed(index);
                Code::new(Type::Any, quote!(arguments__[#index])).in_form(Form::Place)
            };
            let scope = self.layout.environment(id).map(|_| quote!(&function__.scope()));
            let call = self.direct_call(version, scope, (0..function.arity.most).map(argument).collect());
            let result = Code::new(self.typing.version(version).result, quote!(#call?)).dynamic().owned();
            quote!(Some(|function__, arguments__| Ok(#result)))
        });
        let (definition, name) = (layout::definition(id), &function.name);
        let [least, most] = [function.arity.least, function.arity.most].map(Literal::usize_unsuffixed);
        quote! {
            static #definition: Definition =
                Definition { name: #name, arity: Arity { least: #least, most: #most }, entry: #entry };
        }
    }

    pub(super) fn scope_structs(&self) -> TokenStream {
        let with_outers = |&scope| std::iter::successors(Some(scope), |scope| self.layout.outer_holder(*scope));
        let scopes: std::collections::BTreeSet<_> = self.scopes.iter().flat_map(with_outers).collect();
        scopes.into_iter().map(|scope| self.scope_struct(scope)).collect()
    }

    fn scope_struct(&self, scope: ScopeId) -> TokenStream {
        let outer = self.layout.outer_holder(scope).map(layout::scope_struct);
        let outer = outer.map(|outer| (format_ident!("outer__"), quote!(Scope<#outer>)));
        let slots = self.slots(scope).map(|variable| {
            let of = self.layout.rust_type(self.layout.shared_type(variable));
            (self.layout.variable(variable), quote!(Slot<#of>))
        });
        let (fields, types): (Vec<_>, Vec<_>) = outer.into_iter().chain(slots).unzip();
        let variables = self.slots(scope).map(|variable| self.layout.variable(variable));
        let name = layout::scope_struct(scope);
        quote! {
            struct #name { #(#fields: #types),* }

            impl Variables for #name {
                fn trace(&self, tracer__: &mut Tracer) { #(self.#fields.trace(tracer__);)* }
                fn release(&self) { #(self.#variables.release();)* }
            }
        }
    }
}
