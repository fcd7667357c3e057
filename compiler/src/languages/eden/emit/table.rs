//! Writes the simple statements of a large model as rows of data. Statements that differ only in their names and
//! constants share one function, so rustc's time follows the number of shapes and not the size of the model.

use std::collections::HashMap;

use enigma_eden_syntax::tree::{GlobalId, Statement, Unit};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{Emitter, number};

const ROWS_IN_A_TABLE: usize = 500;

#[derive(Default)]
pub struct Shapes {
    /// The function for each shape, by its code.
    functions: HashMap<String, Ident>,
    tables: usize,
}

/// What one statement puts into its shape.
pub struct Row {
    /// The index of each global that the statement mentions.
    globals: HashMap<GlobalId, usize>,
    constants: Vec<TokenStream>,
}

impl Row {
    pub fn global(&self, global: GlobalId) -> TokenStream {
        let index = number(self.globals[&global]);
        quote!(row.global(#index))
    }

    pub fn constant(&mut self, constant: TokenStream) -> TokenStream {
        let index = number(self.constants.len());
        self.constants.push(constant);
        quote!(row.constant(#index))
    }
}

impl Emitter<'_> {
    pub(super) fn fits_a_row(unit: &Unit) -> bool {
        let is_simple =
            matches!(unit.statement, Statement::Expression(_) | Statement::Formula(..) | Statement::Link { .. });
        is_simple && unit.frozen.is_empty()
    }

    /// The statements that run `units`, which all fit rows.
    pub(super) fn tables(&mut self, units: &[Unit]) -> Vec<TokenStream> {
        units.chunks(ROWS_IN_A_TABLE).map(|units| self.table(units)).collect()
    }

    fn table(&mut self, units: &[Unit]) -> TokenStream {
        let rows: Vec<_> = units.iter().map(|unit| self.row(unit)).collect();
        self.shapes.tables += 1;
        let name = format_ident!("TABLE_{}", self.shapes.tables);
        self.items.push(quote!(static #name: &[Row] = &[#(#rows),*];));
        quote!(op::run_rows(#name, model)?;)
    }

    fn row(&mut self, unit: &Unit) -> TokenStream {
        self.body.row = Some(Row { globals: unit.mentions.iter().copied().zip(0..).collect(), constants: Vec::new() });
        let code = self.statement(&unit.statement);
        let constants = self.body.row.take().into_iter().flat_map(|row| row.constants);
        let (line, text) = match &unit.statement {
            Statement::Formula(_, formula) => (formula.line, String::from_utf8_lossy(&formula.text.bytes)),
            Statement::Expression(expression) => (expression.line, "".into()),
            _ => (unit.last_line, "".into()),
        };
        let globals = unit.mentions.iter().map(|global| number(global.0 as usize));
        let (shape, line) = (self.shape(&code), self.line(line));
        quote!(Row(#shape, #line, &[#(#globals),*], &[#(#constants),*], #text))
    }

    fn shape(&mut self, code: &TokenStream) -> Ident {
        let key = code.to_string();
        if let Some(name) = self.shapes.functions.get(&key) {
            return name.clone();
        }
        let name = self.fresh_name("shape");
        self.items.push(quote! {
            fn #name(row: &'static Row, model: &mut Model) -> Outcome {
                #code
                Ok(())
            }
        });
        self.shapes.functions.insert(key, name.clone());
        name
    }
}
