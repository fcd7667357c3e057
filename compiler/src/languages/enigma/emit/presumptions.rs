//! Emits the test in front of code that runs on presumptions.

use proc_macro2::TokenStream;
use quote::quote;

use super::expressions::builtin_name;
use super::statics::block_name;
use super::variables::Emitter;
use crate::languages::enigma::ir::{Expr, FunctionId, Passing, Presumption};

impl Emitter<'_> {
    /// A `bool`.
    pub(super) fn presumption(&mut self, presumption: Presumption, operands: &[Expr]) -> TokenStream {
        match presumption {
            Presumption::All => {
                let tests = operands.iter().map(|test| self.truth(test));
                quote!(Global::presumptions_hold() #(&& #tests)*)
            }
            Presumption::Builtin(builtin) => {
                let (holder, builtin) = (self.holder(&operands[0]), builtin_name(builtin));
                quote!(#holder.is_builtin(&#builtin))
            }
            Presumption::Closure(closure) => {
                let (holder, block) = (self.holder(&operands[0]), block_name(closure));
                let scope = self.optional_scope(operands[1].var());
                quote!(#holder.is_closure_of(&#block, #scope))
            }
            Presumption::CanLend(function) => self.lending_test(function, operands),
        }
    }

    /// An `Object` or a `Value`.
    fn holder(&mut self, function: &Expr) -> TokenStream {
        match function.var().map(|var| self.name(var)) {
            Some(name) => quote!(#name),
            None => self.receiver(function),
        }
    }

    /// The test that the objects among `arguments` can be sent to `function`.
    fn lending_test(&self, function: FunctionId, arguments: &[Expr]) -> TokenStream {
        let function = &self.program[function];
        let objects = function.parameters.iter().zip(arguments).filter_map(|(parameter, argument)| {
            let name = self.name(argument.var().filter(|var| self.program.is_shared(*var))?);
            Some(match function.passing.get(parameter) {
                Some(Passing::Mutable) => quote!((&#name, Taken::Lent)),
                Some(_) => quote!((&#name, Taken::Copied)),
                None => quote!((&#name, Taken::Linked)),
            })
        });
        quote!(Object::can_lend(&[#(#objects),*]))
    }
}
