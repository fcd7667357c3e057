//! Prints the typed form as Rust. It decides nothing but names, and prints only what `main` reaches.

mod definitions;
mod expressions;
mod functions;
mod statics;

pub use self::definitions::builtin_name;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::ir::{ClosureId, FunctionId, LayoutId, Program};
use super::typed::form::Unit;
use super::typed::representation::{EnumId, StructId};
use crate::emit::numbered_identifier;
use crate::emit::split::{runs, token_count};
use crate::source::Sources;

const MODULE_TOKENS: usize = 60_000;

/// An item of the generated file.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Item {
    Struct(StructId),
    Enum(EnumId),
    Function(FunctionId),
    Block(ClosureId),
    Layout(LayoutId),
}

struct Printer<'a> {
    unit: &'a Unit,
    program: &'a Program,
    sources: &'a Sources,
    /// The items that have been named so far, and those of them that have yet to be printed.
    names: BTreeMap<Item, Ident>,
    pending: Vec<Item>,
    /// How many items have each name.
    counts: HashMap<Rc<str>, usize>,
    /// The names of all functions, which no variable may hide.
    functions: BTreeSet<&'a str>,
    /// The number that each step that is printed has in the table of steps.
    steps: HashMap<usize, usize>,
}

/// The items of `main.rs`. `prologue` starts the program, and `epilogue` ends it.
pub fn items(
    unit: &Unit,
    program: &Program,
    sources: &Sources,
    prologue: &TokenStream,
    epilogue: &TokenStream,
) -> TokenStream {
    let functions = unit.functions.iter().map(|function| function.name.as_deref().unwrap_or("block")).collect();
    let (names, pending, counts, steps) = Default::default();
    let mut printer = Printer { unit, program, sources, names, pending, counts, functions, steps };
    let (declarations, modules) = (printer.declarations(), printer.modules());
    let main = printer.main(&quote!(#prologue #declarations), epilogue);
    let mut printed = BTreeMap::new();
    while let Some(item) = printer.pending.pop() {
        printed.insert(item, printer.item(item));
    }
    let statics = printed.split_off(&Item::Block(ClosureId(0))).into_values();
    let functions = printed.split_off(&Item::Function(FunctionId::MAIN)).into_values();
    let functions = in_modules([main].into_iter().chain(functions).collect());
    let (types, foreign, steps) = (printed.into_values(), printer.foreign(), printer.steps());
    quote! {
        use enigma_runtime::prelude::*;

        #(#types)*
        #functions
        #(#statics)*
        #modules
        #foreign
        #steps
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

impl Printer<'_> {
    /// The name of an item, which is then sure to be printed.
    fn name(&mut self, item: Item) -> Ident {
        if let Some(name) = self.names.get(&item) {
            return name.clone();
        }
        let name = match item {
            Item::Struct(_) | Item::Enum(_) => {
                let name = self.type_name(item);
                match self.count(&name) {
                    0 => format_ident!("{name}"),
                    count => format_ident!("{name}{}", count + 1),
                }
            }
            Item::Function(id) => {
                let name = self.unit.functions[id.0].name.as_deref().unwrap_or("block");
                // The odd numbers are left to variables.
                numbered_identifier(name, 2 * self.count(&format!("fn {name}")))
            }
            Item::Block(closure) => format_ident!("BLOCK_{}", closure.0),
            Item::Layout(layout) => format_ident!("NAMES_{}", layout.0),
        };
        self.names.insert(item, name.clone());
        self.pending.push(item);
        name
    }

    /// How many items have had this name before.
    fn count(&mut self, name: &str) -> usize {
        let count = self.counts.entry(name.into()).or_default();
        std::mem::replace(count, *count + 1)
    }

    fn item(&mut self, item: Item) -> TokenStream {
        let name = self.name(item);
        match item {
            Item::Struct(id) => self.structure(id, &name),
            Item::Enum(id) => self.enumeration(id, &name),
            Item::Function(id) => self.function(id, &name),
            Item::Block(closure) => self.block(closure, &name),
            Item::Layout(layout) => self.layout(layout, &name),
        }
    }
}

/// One of the compiler's own paths or operators.
fn spelt(rust: &'static str) -> TokenStream {
    rust.parse().expect("the compiler's own spellings are Rust")
}
