//! The table that ties each step to its place. It stands apart from the code, so that an edit which only moves lines leaves the
//! code as it was. Each part numbers its steps on a page of its own, so that an edit in one leaves the others so too.

use std::collections::HashMap;

use enigma_runtime::typed::Step;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::emit::line;
use crate::languages::enigma::typed::form::Unit;

pub struct StepTable {
    /// The steps of the unit on each page, with the number of the call that each was inlined for.
    pages: Vec<Vec<(usize, Option<usize>)>>,
    /// For each part, the page that it is filling.
    open: Vec<usize>,
    /// By part and step of the unit.
    numbers: HashMap<(usize, usize), usize>,
}

impl StepTable {
    pub fn new(parts: usize) -> Self {
        Self { pages: vec![Vec::new(); parts], open: (0..parts).collect(), numbers: HashMap::new() }
    }

    /// The number by which the code of `part` names a step of the unit.
    pub fn number(&mut self, unit: &Unit, part: usize, step: usize) -> usize {
        if let Some(&number) = self.numbers.get(&(part, step)) {
            return number;
        }
        let outer = unit.steps[step - 1].outer.map(|outer| self.number(unit, part, outer));
        if self.pages[self.open[part]].len() == Step::PAGE {
            self.open[part] = self.pages.len();
            self.pages.push(Vec::new());
        }
        let page = &mut self.pages[self.open[part]];
        page.push((step, outer));
        *self.numbers.entry((part, step)).or_insert(self.open[part] * Step::PAGE + page.len())
    }

    pub fn print(&self, unit: &Unit) -> TokenStream {
        let entry = |&(step, outer): &(usize, Option<usize>)| {
            let step = &unit.steps[step - 1];
            let line = step.position.map_or(quote!(0), |(file, position)| line(file, position.line));
            let column = Literal::u32_unsuffixed(step.position.map_or(0, |(_, position)| position.column));
            let callee = step.callee.as_deref().map(|callee| quote!(, #callee));
            let callee = callee.or_else(|| step.part_of.map(|builtin| quote!(=> #builtin)));
            let outer = outer.map(Literal::usize_unsuffixed).map(|outer| quote!(; #outer));
            quote!((#line, #column #callee #outer))
        };
        let pages = self.pages.iter().map(|page| page.iter().map(entry)).map(|entries| quote!(steps![#(#entries),*]));
        quote! {
            mod steps {
                use super::*;

                #[doc = " For each `step(N)`: its line and column, the function that it calls or is part of, and after `;` the call that it was inlined for."]
                static PAGES: &[&[Step]] = &[#(#pages),*];

                #[inline(never)]
                pub fn declare() { Step::declare(PAGES) }
            }
        }
    }
}
