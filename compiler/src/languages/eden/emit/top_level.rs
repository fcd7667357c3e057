//! Writes the statements of a file, which run once, as functions of bounded length.

use std::collections::HashSet;

use enigma_eden_syntax::tree::{GlobalId, Unit};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::super::parse::{File, Passage};
use super::table::MOST_PLAIN_STATEMENTS;
use super::{Emitter, number};
use crate::emit::split::{FUNCTION_TOKENS, runs, token_count};

impl Emitter<'_> {
    /// Writes the function that runs `file`, and gives its name.
    pub(super) fn file(&mut self, file: &File) -> Ident {
        self.file = file.id;
        let count: usize = file.passages.iter().map(|passage| passage.units.len()).sum();
        let is_tabled = count > MOST_PLAIN_STATEMENTS && !self.usage.sees_lines();
        let (mut statements, mut mentioned) = (Vec::new(), HashSet::new());
        for passage in &file.passages {
            match passage.section.as_ref().filter(|_| self.usage.can_install_notations()) {
                None => statements.extend(self.passage(passage, is_tabled, &mut mentioned)),
                Some((section, text)) => {
                    let as_eden = self.passage(passage, is_tabled, &mut HashSet::new());
                    let (as_eden, line) = (self.in_parts(as_eden), number(section.line as usize));
                    statements.push(quote! {
                        if !op::run_section(#text.as_bytes(), #line, model)? {
                            #as_eden(model)?;
                        }
                    });
                }
            }
        }
        self.in_parts(statements)
    }

    fn passage(&mut self, passage: &Passage, is_tabled: bool, mentioned: &mut HashSet<GlobalId>) -> Vec<TokenStream> {
        let mut statements = Vec::new();
        for units in passage.units.chunk_by(|a, b| is_tabled && Self::fits_a_row(a) && Self::fits_a_row(b)) {
            if is_tabled && Self::fits_a_row(&units[0]) {
                statements.extend(self.tables(units));
            } else {
                statements.push(self.unit(&units[0], mentioned));
            }
        }
        if let Some((error, line)) = &passage.refusal {
            let message = enigma_eden::evaluator::message_of(error);
            let refusal = self.checked(quote!(op::refuse(#message)), *line);
            statements.push(quote!(#refusal;));
        }
        statements
    }

    fn in_parts(&mut self, statements: Vec<TokenStream>) -> Ident {
        let mut parts = runs(statements, FUNCTION_TOKENS, token_count);
        if parts.len() > 1 {
            let names: Vec<_> = parts.into_iter().map(|part| self.part("part", &part)).collect();
            parts = vec![vec![quote!([#(#names),*].iter().try_for_each(|part| part(model))?;)]];
        }
        self.part("statements", &parts.concat())
    }

    fn part(&mut self, name: &str, statements: &[TokenStream]) -> Ident {
        let name = self.fresh_name(name);
        self.items.push(quote! {
            #[inline(never)]
            fn #name(model: &mut Model) -> Outcome {
                #(#statements)*
                Ok(())
            }
        });
        name
    }

    /// `mentioned` holds the names that earlier statements of the file have brought into being.
    fn unit(&mut self, unit: &Unit, mentioned: &mut HashSet<GlobalId>) -> TokenStream {
        let mut mentions = if self.usage.sees_mentions() { unit.mentions.clone() } else { Vec::new() };
        let can_forget = self.usage.can_forget(self.script);
        mentions.retain(|&global| can_forget || !self.script.names.is_predefined(global) && mentioned.insert(global));
        let mut code = TokenStream::new();
        for (index, operand) in unit.frozen.iter().enumerate() {
            code.extend(self.reach(operand.line, &std::mem::take(&mut mentions)));
            let (slot, value) = (number(self.first_frozen + index), self.expression(operand));
            let freeze = self.checked(quote!(op::freeze(#slot, #value, model)), operand.line);
            code.extend(quote!(#freeze;));
        }
        code.extend(self.reach(unit.last_line, &mentions));
        code.extend(self.statement(&unit.statement));
        self.first_frozen += unit.frozen.len();
        code
    }

    fn reach(&mut self, line: u32, mentions: &[GlobalId]) -> Option<TokenStream> {
        (self.usage.sees_lines() || !mentions.is_empty()).then(|| {
            let (line, mentions) = (number(line as usize), self.globals(mentions));
            quote!(op::reach(#line, #mentions, model);)
        })
    }
}
