//! Emits a function: its general version, and a fast one in front of it if it is called over and over.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::Unit;
use super::variables::{Access, Context, Emitter};
use crate::languages::enigma::ir::{Argument, FunctionId, Kind, Statement, each_statement};

pub fn emit(unit: &Unit, id: FunctionId, prologue: Option<&TokenStream>) -> TokenStream {
    let context = Context::new(unit, id);
    let (mut general, function, name) = (Emitter::new(&context), &unit.program[id], &unit.functions[id.0]);
    let (parameters, result, ending) = (general.parameters(), general.result_type(), general.ending());
    let mut is_leaf = true;
    each_statement(&function.body, &mut |statement| is_leaf &= !matches!(statement.kind, Kind::Call(_)));
    let guard = (!is_leaf && id != FunctionId::MAIN).then(|| quote!(enigma_core::stack::check()?;));
    let guard = quote!(#prologue #guard);

    let (fast, body) = if unit.optimized.regions.functions.contains(&id) {
        let general_name = format_ident!("{name}__general");
        let (fast_body, resumption) = Emitter::new(&context).fast_function(&general_name);
        let fast = quote! {
            pub fn #name(#(#parameters),*) -> #result { #guard #fast_body #ending }
        };
        if resumption.is_needed() {
            let body = general.resumed_function(resumption);
            let general = quote! {
                #[doc = " Takes over wherever the fast version has to leave."]
                #[cold]
                #[inline(never)]
                fn #general_name(mut resume__: Resume, #(#parameters),*) -> #result { #body #ending }
            };
            (fast, general)
        } else {
            (fast, quote!())
        }
    } else {
        let body = general.block(&function.body);
        // A function that opens a scope is slow anyway, and rustc would optimise it again in each caller.
        let opens_scope = matches!(function.body.first(), Some(Statement { kind: Kind::NewScope { .. }, .. }));
        let attribute = opens_scope.then(|| quote!(#[inline(never)]));
        (quote!(), quote!(#attribute pub fn #name(#(#parameters),*) -> #result { #guard #body #ending }))
    };
    let loops = general.items;
    quote!(#fast #body #loops)
}

impl Emitter<'_> {
    fn parameters(&self) -> Vec<TokenStream> {
        let parameter = |var| {
            let (access, name) = (self.access(var), self.name(var));
            let pattern = if access == Access::Local { self.pattern(var) } else { quote!(#name) };
            let rust_type = self.parameter_type(var, access);
            quote!(#pattern: #rust_type)
        };
        self.program[self.context.id].inputs().map(parameter).collect()
    }

    fn result_type(&self) -> TokenStream {
        match self.program[self.context.id].result() {
            Some(Argument::Link(_)) => quote!(Outcome<Object>),
            Some(Argument::Value(_)) => quote!(Outcome<Value>),
            None => quote!(Outcome),
        }
    }

    fn ending(&self) -> Option<TokenStream> {
        self.program[self.context.id].result().is_none().then(|| quote!(Ok(())))
    }
}
