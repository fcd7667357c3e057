//! Blocks and statements.

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::code::{Code, Form};
use super::control::{self, LONGEST_LADDER};
use crate::languages::sigma::tree::{Block, Branches, Expression, Statement};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Position {
    Inner,
    /// At the end of a function, where Rust wants the function's result.
    Tail,
}

impl Emitter<'_> {
    /// The statements of `block`, without braces.
    pub(super) fn block(&mut self, block: &Block, position: Position) -> TokenStream {
        self.in_scope(block.scope, |this| this.statements(&block.statements, position))
    }

    pub(super) fn statements(&mut self, statements: &[Statement], position: Position) -> TokenStream {
        if position == Position::Inner {
            return statements.iter().map(|statement| self.statement(statement)).collect();
        }
        let (before, tail) = match statements {
            [before @ .., Statement::Take(value)] => (self.statements(before, Position::Inner), self.take(value)),
            [before @ .., Statement::If(branches)]
                if branches.otherwise.is_some() && branches.tested.len() <= LONGEST_LADDER =>
            {
                (self.statements(before, Position::Inner), self.conditional(branches, Position::Tail))
            }
            _ => (self.statements(statements, Position::Inner), quote!(unreachable!())),
        };
        quote!(#before #tail)
    }

    pub(super) fn statement(&mut self, statement: &Statement) -> TokenStream {
        match statement {
            Statement::Expression(expression) => self.expression(expression).discarded(),
            Statement::Declare(variable, value) => {
                let placeholder = Code::new(self.type_of(*variable), quote!(Default::default()));
                let value = value.as_ref().map_or(placeholder, |value| self.expression(value));
                self.declare(*variable, value)
            }
            Statement::Define(variable, function) => self.define(*variable, *function),
            Statement::Assign(target, value) => self.assign(*target, value),
            Statement::If(branches) => self.conditional(branches, Position::Inner),
            Statement::Loop(repeated) => self.repetition(repeated),
            Statement::Change(change) => self.change(change),
            Statement::Jump(target, jump) => self.jump(*target, jump),
            Statement::Part(statements) => self.part(statements),
            Statement::Take(value) => {
                let outcome = self.take(value);
                quote!(return #outcome;)
            }
        }
    }

    fn conditional(&mut self, branches: &Branches, position: Position) -> TokenStream {
        let tested = branches.tested.iter().map(|(test, block)| (self.condition(test), self.block(block, position)));
        let tested = tested.collect();
        let otherwise = branches.otherwise.as_ref().map(|block| self.block(block, position));
        control::ladder(tested, otherwise, branches)
    }

    fn take(&mut self, value: &Expression) -> TokenStream {
        let mut value = self.expression(value);
        if value.form == Form::Place {
            // The variable ends with the function, so its value can move.
            value = value.in_form(Form::Owned);
        }
        self.outcome(value.widened(self.typing.version(self.version).result).owned())
    }

    /// What the current Rust function returns to make `value` the result of the Sigma function.
    pub(super) fn outcome(&mut self, value: TokenStream) -> TokenStream {
        self.frame.has_take = true;
        if self.frame.is_part { quote!(Ok(Some(#value))) } else { quote!(Ok(#value)) }
    }
}
