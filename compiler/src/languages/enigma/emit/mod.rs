//! Prints the typed form as Rust. It decides nothing but names, and prints only what `main` reaches.

mod definitions;
mod expressions;
mod functions;
mod statics;
mod steps;

pub use self::definitions::builtin_name;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use self::steps::StepTable;
use super::ir::{ClosureId, FunctionId, LayoutId, Program};
use super::typed::form::Unit;
use super::typed::representation::{EnumId, StructId};
use crate::emit::numbered_identifier;
use crate::source::Sources;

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
    steps: StepTable,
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
    let (names, pending, counts) = Default::default();
    let steps = StepTable::new(unit.parts.iter().max().map_or(1, |last| last + 1));
    let mut printer = Printer { unit, program, sources, names, pending, counts, functions, steps };
    let (declarations, modules) = (printer.declarations(), printer.modules());
    let main = printer.main(&quote!(#prologue #declarations), epilogue);
    let mut printed = BTreeMap::from([(Item::Function(FunctionId::MAIN), main)]);
    while let Some(item) = printer.pending.pop() {
        printed.insert(item, printer.item(item));
    }
    let texts = Vec::from_iter(printed.split_off(&Item::Block(ClosureId(0))).into_values());
    let texts = (!texts.is_empty()).then(|| in_module(&format_ident!("texts"), &texts));
    let mut parts: BTreeMap<usize, Vec<TokenStream>> = BTreeMap::new();
    for (item, function) in printed.split_off(&Item::Function(FunctionId::MAIN)) {
        let Item::Function(id) = item else { continue };
        parts.entry(unit.parts[id.0]).or_default().push(function);
    }
    let is_whole = parts.len() == 1;
    let parts = parts.into_iter().map(|(number, functions)| match is_whole {
        true => functions.into_iter().collect(),
        false => in_module(&format_ident!("part_{number}"), &functions),
    });
    let (types, foreign, steps) = (printed.into_values(), printer.foreign(), printer.steps.print(unit));
    quote! {
        use enigma_runtime::prelude::*;

        #(#types)*
        #(#parts)*
        #texts
        #modules
        #foreign
        #steps
    }
}

/// rustc optimises each module apart.
fn in_module(name: &Ident, items: &[TokenStream]) -> TokenStream {
    quote!(use #name::*; mod #name { use super::*; #(#items)* })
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
