//! Emits calls.

use proc_macro2::TokenStream;
use quote::quote;

use super::variables::{Access, Emitter};
use crate::languages::enigma::ir::{Argument, Call, Callee, Expr, FunctionId, Passing, Place, Var};

fn values(arguments: &[Argument]) -> impl Iterator<Item = &Expr> {
    arguments.iter().filter_map(|argument| if let Argument::Value(value) = argument { Some(value) } else { None })
}

impl Emitter<'_> {
    pub(super) fn call(&mut self, call: &Call, place: &Place) -> TokenStream {
        // A function that the source does not have adds nothing to the call chain.
        let trace = (!matches!(call.callee, Callee::Lending(_))).then(|| self.unit.trace(place, call.name.as_deref()));
        let gives_object = |id: FunctionId| matches!(self.program[id].result(), Some(Argument::Link(_)));
        let (rust, is_object) = match &call.callee {
            Callee::Direct { function, .. } | Callee::Lending(function) => {
                let (is_object, outcome) = (gives_object(*function), self.direct_call(*function, &call.arguments));
                (quote!(#outcome #trace?), is_object)
            }
            Callee::Tried(function) => {
                let as_handle = gives_object(*function).then(|| quote!(.map(Value::from)));
                let outcome = self.direct_call(*function, &call.arguments);
                (
                    if call.result.is_some() {
                        quote!(Value::tried(#outcome #as_handle))
                    } else {
                        quote!(let _ = #outcome)
                    },
                    false,
                )
            }
            Callee::Dynamic { function, caller } => {
                let reads_first = self.looks_into_shared(function)
                    || values(&call.arguments).any(|value| self.looks_into_shared(value));
                let holder = function.var().filter(|var| self.program.is_shared(*var)).map(|var| self.name(var));
                let function = match holder {
                    Some(holder) => quote!(#holder),
                    None if reads_first => self.link_free_reference(function, true),
                    None => self.guarded_reference(function),
                };
                let caller = self.optional_scope(*caller);
                let handle = |argument: &Argument| match argument {
                    Argument::Link(var) => self.handle(*var),
                    Argument::Value(value) => self.ordered_value(value, reads_first),
                };
                let handles: Vec<TokenStream> = call.arguments.iter().map(handle).collect();
                let is_object = call.result.is_some_and(|result| self.program.is_shared(result));
                let kept = call.result.map(|_| if is_object { quote!(.into_object()) } else { quote!(.into_copy()) });
                let outcome = match holder {
                    Some(_) => quote!(#function.call([#(#handles),*], #caller)),
                    None => quote!(Value::call(#function, &mut [#(#handles),*], #caller)),
                };
                (quote!(#outcome #trace? #kept), is_object)
            }
        };
        let statement = match call.result {
            Some(result) if is_object => self.define(result, &rust),
            Some(result) => self.define_new(result, rust),
            None => quote!(#rust;),
        };
        self.in_own_block(statement, call.result.is_some())
    }

    /// Such an operand holds on to the object's storage until its Rust statement ends. If that statement were the call,
    /// the callee's next `append` would have to copy all of it.
    fn looks_into_shared(&self, operand: &Expr) -> bool {
        let mut looks = false;
        operand.each(&mut |part| looks |= part.var().is_some_and(|var| self.program.is_shared(var)));
        looks && matches!(operand, Expr::Op(_))
    }

    fn direct_call(&mut self, id: FunctionId, arguments: &[Argument]) -> TokenStream {
        let callee = &self.program[id];
        let access = |var: &Var| callee.passing.get(var).map_or(Access::Shared, |passing| (*passing).into());
        let linked =
            arguments.iter().filter_map(|argument| if let Argument::Link(var) = argument { Some(var) } else { None });
        let lent: Vec<Var> = linked
            .chain(callee.captures.iter().filter(|var| callee.passing.get(var) == Some(&Passing::Mutable)))
            .copied()
            .collect();
        let reaches_lent = |value: &Expr| lent.iter().any(|&var| !self.program.is_shared(var) && value.mentions(var));
        let reads_first = values(arguments).any(|value| reaches_lent(value) || self.looks_into_shared(value));

        let mut inputs = Vec::new();
        for (parameter, argument) in callee.parameters.iter().zip(arguments) {
            inputs.push(match (argument, access(parameter)) {
                (Argument::Link(var), wanted) => self.pass(*var, wanted),
                (Argument::Value(value), Access::Borrowed) => self.link_free_reference(value, reads_first),
                (Argument::Value(value), wanted) => {
                    let value = self.ordered_value(value, reads_first);
                    match wanted {
                        Access::Shared => quote!(&Object::new(#value)),
                        Access::Mutable => quote!(&mut { #value }),
                        _ => value,
                    }
                }
            });
        }
        inputs.extend(callee.captures.iter().map(|var| self.pass(*var, access(var))));
        let name = &self.unit.functions[id.0];
        quote!(#name(#(#inputs),*))
    }
}
