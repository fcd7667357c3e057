//! Writes a typed program as Rust.

mod call;
mod code;
mod control;
mod expression;
mod items;
mod layout;
mod operator;
mod statement;
mod variable;

use std::collections::BTreeSet;

use layout::Layout;
use proc_macro2::TokenStream;
use quote::quote;

use super::infer::{Typing, VersionId};
use super::tree::{FunctionId, Program, ScopeId, VariableId};

/// Everything in `main.rs` that is the program's own.
pub fn items(program: &Program, typing: &Typing) -> TokenStream {
    let mut emitter = Emitter {
        program,
        typing,
        layout: &Layout::new(program, typing),
        version: VersionId::MAIN,
        frame: Frame::default(),
        parts: Vec::new(),
        scopes: BTreeSet::new(),
        definitions: BTreeSet::new(),
    };
    let functions: Vec<_> = typing.reached().into_iter().map(|version| emitter.function(version)).collect();
    let (globals, definitions, scopes) = (emitter.globals(), emitter.definitions(), emitter.scope_structs());
    let parts = emitter.parts;
    quote! {
        use enigma_sigma::{self as sigma, prelude::*};

        #globals
        #(#functions)*
        #(#parts)*
        #definitions
        #scopes
    }
}

struct Emitter<'a> {
    program: &'a Program,
    typing: &'a Typing,
    layout: &'a Layout<'a>,
    version: VersionId,
    frame: Frame,
    parts: Vec<TokenStream>,
    /// The scopes and the function values that the code so far has named.
    scopes: BTreeSet<ScopeId>,
    definitions: BTreeSet<FunctionId>,
}

/// The Rust function being written.
#[derive(Default)]
struct Frame {
    /// The scopes that it has variables for, outermost first.
    scopes: Vec<ScopeId>,
    /// The parameters that are references.
    lent: Vec<VariableId>,
    /// A part gives `Some` of what the function takes, and `None` if it gets to its end.
    is_part: bool,
    has_take: bool,
    /// How many long lists lie around the current expression.
    long_lists: usize,
}
