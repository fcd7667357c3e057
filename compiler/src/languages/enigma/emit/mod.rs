//! From the intermediate form to Rust.
//!
//! Every function gets a general version, which works on any values. Its hot parts also get a fast version, for the types
//! that were predicted. The two share this emitter, and differ in how they keep scalars and what they do about a surprise.

mod blocks;
mod calls;
mod expressions;
mod fast;
mod functions;
mod literals;
mod presumptions;
mod statements;
mod statics;
mod variables;

use std::collections::HashMap;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::ir::{FunctionId, Place, Program};
use super::optimize::Optimized;
use crate::emit::split::{runs, token_count};
use crate::emit::{line, numbered_identifier};
use crate::source::Sources;

const MODULE_TOKENS: usize = 60_000;

/// What the emitters of all the functions share.
struct Unit<'a> {
    optimized: &'a Optimized,
    program: &'a Program,
    sources: &'a Sources,
    functions: Vec<Ident>,
    /// How many functions have each name, which a variable of that name must not hide.
    taken: HashMap<&'a str, usize>,
}

/// The items of `main.rs`. `prologue` starts the program.
pub fn items(optimized: &Optimized, sources: &Sources, prologue: &TokenStream) -> TokenStream {
    let program = &optimized.program;
    let mut taken = HashMap::new();
    let name = |id: FunctionId| match program[id].name.as_deref() {
        _ if id == FunctionId::MAIN => format_ident!("program"),
        _ if program[id].is_unreachable => format_ident!("unreachable__"),
        name => {
            let count = taken.entry(name.unwrap_or("block")).or_insert(0);
            *count += 1;
            numbered_identifier(name.unwrap_or("block"), *count - 1)
        }
    };
    let functions = program.function_ids().map(name).collect();
    let unit = Unit { optimized, program, sources, functions, taken };
    let (declarations, statics) = (unit.declarations(), unit.statics());
    let prologue = quote!(#prologue #declarations);
    let reachable = program.function_ids().filter(|&id| !program[id].is_unreachable);
    let functions = reachable.map(|id| functions::emit(&unit, id, (id == FunctionId::MAIN).then_some(&prologue)));
    let functions = in_modules(functions.collect());
    quote! {
        use enigma_runtime::prelude::*;

        #functions
        #statics
    }
}

/// rustc optimises modules in parallel, so a large program is cut into some.
fn in_modules(functions: Vec<TokenStream>) -> TokenStream {
    let mut parts = runs(functions, MODULE_TOKENS, token_count);
    if parts.len() == 1 {
        return parts.remove(0).into_iter().collect();
    }
    let module = |(index, functions): (usize, &Vec<TokenStream>)| {
        let name = format_ident!("part_{index}");
        quote!(use #name::*; mod #name { use super::*; #(#functions)* })
    };
    parts.iter().enumerate().map(module).collect()
}

impl Unit<'_> {
    fn line(&self, place: &Place) -> TokenStream {
        line(place.file, self.sources.file(place.file).line(place.span))
    }

    /// The calls that tie a fault to `place`, where it came out of the function `callee` if that has a name.
    fn trace(&self, place: &Place, callee: Option<&str>) -> TokenStream {
        let (own, inlined) = self.trace_parts(place, callee);
        quote!(#own #inlined)
    }

    /// [`Self::trace`] for the place itself, and for the calls that it was inlined in.
    fn trace_parts(&self, place: &Place, callee: Option<&str>) -> (TokenStream, Option<TokenStream>) {
        let line = self.line(place);
        let own = match callee {
            _ if place.is_in_code => quote!(),
            Some(name) => quote!(.called(#name, #line)),
            None => quote!(.at(#line)),
        };
        (own, place.inlined.as_ref().map(|frame| self.trace(&frame.place, frame.function.as_deref())))
    }
}

fn number(number: usize) -> Literal {
    Literal::usize_unsuffixed(number)
}
