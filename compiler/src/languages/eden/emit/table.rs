//! Writes the simple statements of a large model as rows of data. Statements that differ only in their names and
//! constants share one function, so rustc's time follows the number of shapes and not the size of the model.
//!
//! In a long body or a long chain of `else if`, a run of one shape becomes a loop over such rows.

use std::collections::HashMap;

use enigma_eden_syntax::tree::{Expression, GlobalId, Statement, Unit};
use enigma_eden_syntax::walk::{Definitions, Node};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{Emitter, number};

const ROWS_IN_A_TABLE: usize = 500;

/// Code that has no more statements or arms than this stays as it is, since a row is slower to run.
pub const MOST_PLAIN_STATEMENTS: usize = 300;
const FEWEST_ROWS_IN_A_LOOP: usize = 8;

pub enum Stretch<'a, T> {
    One(&'a T),
    /// The name of a table, and the code for each `row` of it.
    Rows {
        table: Ident,
        shape: TokenStream,
        first: &'a T,
    },
}

/// The line of a statement, with any `test` before it, if all is on that line and has only expressions and `return`.
pub fn line_of_row(statement: &Statement, test: Option<&Expression>) -> Option<u32> {
    let (mut lines, mut is_simple) = (Vec::new(), true);
    let mut visit = |node| match node {
        Node::Expression(expression) => lines.push(expression.line),
        Node::Statement(Statement::Expression(_) | Statement::Block(_) | Statement::Return(_)) => {}
        Node::Statement(_) => is_simple = false,
    };
    test.inspect(|test| test.walk(&mut visit));
    statement.walk(Definitions::Skip, &mut visit);
    lines.first().copied().filter(|first| is_simple && lines.iter().all(|line| line == first))
}

#[derive(Default)]
pub struct Shapes {
    /// The function for each shape, by its code.
    functions: HashMap<String, Ident>,
    tables: usize,
}

/// What one statement puts into its shape.
#[derive(Default)]
pub struct Row {
    /// The globals that the statement mentions, and the index of each.
    globals: Vec<GlobalId>,
    indexes: HashMap<GlobalId, usize>,
    constants: Vec<TokenStream>,
}

impl Row {
    pub fn global(&mut self, global: GlobalId) -> TokenStream {
        let index = number(self.index(global));
        quote!(row.global(#index))
    }

    fn index(&mut self, global: GlobalId) -> usize {
        *self.indexes.entry(global).or_insert_with(|| {
            self.globals.push(global);
            self.globals.len() - 1
        })
    }

    /// The fields of its `Row` that hold its globals and constants.
    fn fields(&self) -> TokenStream {
        let (globals, constants) = (self.globals.iter().map(|global| number(global.0 as usize)), &self.constants);
        quote!(&[#(#globals),*], &[#(#constants),*])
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
        let run = |units: &[Unit]| {
            let rows = units.iter().map(|unit| self.row(unit)).collect();
            let table = self.table(rows);
            quote!(op::run_rows(#table, model)?;)
        };
        units.chunks(ROWS_IN_A_TABLE).map(run).collect()
    }

    fn table(&mut self, rows: Vec<TokenStream>) -> Ident {
        self.shapes.tables += 1;
        let name = format_ident!("TABLE_{}", self.shapes.tables);
        self.items.push(quote!(static #name: &[Row] = &[#(#rows),*];));
        name
    }

    /// Finds the runs of one shape among many `items`. `shape` gives the line and the code of an item that can be a row.
    pub(super) fn rerolled<'a, T>(
        &mut self,
        items: &'a [T],
        shape: impl Fn(&mut Self, &T) -> Option<(u32, TokenStream)>,
    ) -> Vec<Stretch<'a, T>> {
        if items.len() <= MOST_PLAIN_STATEMENTS || self.body.row.is_some() {
            return items.iter().map(Stretch::One).collect();
        }
        let as_row = |item| {
            self.body.row = Some(Row::default());
            let found = shape(self, item).zip(self.body.row.take());
            (item, found.map(|((line, code), row)| (code.to_string(), code, line, row)))
        };
        let rows: Vec<_> = items.iter().map(as_row).collect();
        let mut stretches = Vec::new();
        for run in rows.chunk_by(|(_, one), (_, next)| one.as_ref().zip(next.as_ref()).is_some_and(|(a, b)| a.0 == b.0))
        {
            let ((first, Some((_, shape, ..))), FEWEST_ROWS_IN_A_LOOP..) = (&run[0], run.len()) else {
                stretches.extend(run.iter().map(|(item, _)| Stretch::One(*item)));
                continue;
            };
            let rows = run.iter().flat_map(|(_, row)| row).map(|(.., line, row)| {
                let (line, fields) = (self.line(*line), row.fields());
                quote!(Row(Row::NONE.0, #line, #fields, ""))
            });
            stretches.push(Stretch::Rows { table: self.table(rows.collect()), shape: shape.clone(), first });
        }
        stretches
    }

    fn row(&mut self, unit: &Unit) -> TokenStream {
        let row = self.body.row.insert(Row::default());
        unit.mentions.iter().for_each(|global| _ = row.index(*global));
        let code = self.statement(&unit.statement);
        let fields = self.body.row.take().map(|row| row.fields());
        let (line, text) = match &unit.statement {
            Statement::Formula(_, formula) => (formula.line, String::from_utf8_lossy(&formula.text.bytes)),
            Statement::Expression(expression) => (expression.line, "".into()),
            _ => (unit.last_line, "".into()),
        };
        let (shape, line) = (self.shape(&code), self.line(line));
        quote!(Row(#shape, #line, #fields, #text))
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
