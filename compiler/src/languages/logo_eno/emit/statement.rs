//! Blocks and statements.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::code::{Code, rust_type};
use super::variables::context;
use super::{Emitter, line};
use crate::emit::sequence;
use crate::languages::logo_eno::ir::{Arguments, Block, Expression, Line, SectionId, Statement, Type};

/// A longer chain of `else` is laid out flat, since each link nests the syntax one deeper.
const LONGEST_CHAIN: usize = 32;

impl Emitter<'_> {
    /// The first `parameters` variables are already declared.
    pub(super) fn block(self, block: &Block, parameters: usize) -> TokenStream {
        let declarations = block.variables[parameters..].iter().map(|&id| self.declare(id));
        let statements = self.statements(&block.statements);
        let releases = block.variables.iter().filter_map(|&id| self.release(id));
        quote!(#(#declarations)* #statements #(#releases)*)
    }

    fn statements(self, statements: &[Statement]) -> TokenStream {
        sequence(statements.iter().map(|statement| self.statement(statement)))
    }

    fn statement(self, statement: &Statement) -> TokenStream {
        match statement {
            Statement::Assign(target, value) => self.assign(target, self.expression(value)),
            Statement::Say(value, at) => {
                let (value, at) = (self.expression(value).borrowed(), line(*at));
                quote!(console::say(#value).at(#at)?;)
            }
            Statement::Call { procedure, arguments, line } => self.call_procedure(*procedure, arguments, *line),
            Statement::Context { object, body } => {
                let (name, object) = (context(self.contexts), self.expression(object).into_type(Type::Value));
                let body = Self { contexts: self.contexts + 1, ..self }.statements(body);
                quote!({ let #name = #object; #body })
            }
            Statement::Relate { relation, written, named } => {
                let (object, relation) = (context(self.contexts - 1), format_ident!("{relation:?}"));
                let named = named.iter().map(|binding| self.get(binding).into_type(Type::Value));
                quote!(#object.relate(Relation::#relation, &#written, &[#(#named),*]);)
            }
            Statement::If { branches, otherwise } => self.chain(branches, otherwise.as_ref()),
            Statement::Switch { subject, held, branches } => {
                let (subject, held) = (self.expression(subject).into_type(*held), rust_type(*held));
                let branches = self.statement(branches);
                quote!({ let subject__: #held = #subject; #branches })
            }
            Statement::While(condition, body) => {
                let body = self.block(body, 0);
                match self.expression(condition).into_type(Type::Truth) {
                    _ if matches!(condition, Expression::Truth(true)) => quote!(loop { #body }),
                    condition => quote!(while #condition { #body }),
                }
            }
            Statement::Block(block) => {
                let block = self.block(block, 0);
                quote!({ #block })
            }
            Statement::Fail(failure) => {
                let failure = self.expression(failure).operand();
                quote!(#failure;)
            }
        }
    }

    fn chain(self, branches: &[(Expression, Block)], otherwise: Option<&Block>) -> TokenStream {
        let otherwise = otherwise.map(|block| self.block(block, 0));
        let is_long = branches.len() > LONGEST_CHAIN;
        let branches = branches.iter().map(|(test, block)| (self.expression(test).truth(), self.block(block, 0)));
        if is_long {
            let steps = branches.map(|(test, block)| {
                let test = test.operand();
                quote!(if is_open__ && #test { is_open__ = false; #block })
            });
            let steps = sequence(steps.chain(otherwise.map(|block| quote!(if is_open__ { #block }))));
            return quote!({ let mut is_open__ = true; #steps });
        }
        let links = branches.map(|(test, block)| {
            let test = test.into_type(Type::Truth);
            quote!(if #test { #block })
        });
        let links = links.chain(otherwise.map(|block| quote!({ #block })));
        links.reduce(|before, link| quote!(#before else #link)).unwrap_or_default()
    }

    fn call_procedure(self, id: SectionId, arguments: &Arguments, at: Line) -> TokenStream {
        let procedure = &self.program.procedures[&id];
        let (function, name, at) = (&self.names.procedures[&id], &procedure.name, line(at));
        let call = |arguments: Vec<Code>| {
            let types = procedure.body.variables.iter().map(|id| self.program.variables[id.0].held);
            let arguments = arguments.into_iter().zip(types).map(|(argument, held)| argument.into_type(held));
            quote!(procedure::#function(#(#arguments),*).called(#name, #at)?;)
        };
        match arguments {
            Arguments::Known(arguments) => call(arguments.iter().map(|argument| self.expression(argument)).collect()),
            Arguments::Read(reading) => {
                let count = procedure.parameters.len();
                let indices = (0..count).map(Literal::usize_unsuffixed);
                let call = call(indices.map(|index| Code::place(Type::Value, quote!(arguments__[#index]))).collect());
                let arguments = self.reading(reading, count);
                quote!({ let arguments__ = #arguments; #call })
            }
        }
    }
}
