//! Turns the program into Rust: a function for each procedure and each instance, in modules beside the globals.

mod code;
mod expression;
mod statement;
mod variables;

use std::collections::{BTreeMap, HashMap};

use code::{Code, rust_type};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::ir::{
    Function, FunctionId, Instance, InstanceId, Line, Parameter, Procedure, Program, SectionId, Storage, Type,
};
use crate::emit::{identifier, numbered_identifier};
use crate::source::FileId;

pub fn program(program: &Program) -> TokenStream {
    let emitter = Emitter { program, names: &Names::new(program), instance: None, contexts: 0 };
    let main = emitter.block(&program.main, 0);
    let globals = module(quote!(global), emitter.globals());
    let procedures = program.procedures.iter().map(|(id, procedure)| emitter.procedure(*id, procedure));
    let procedures = module(quote!(procedure), procedures.collect());
    let functions = program.instances.iter().map(|(id, instance)| emitter.instance(*id, instance));
    let functions = module(quote!(function), functions.collect());
    quote! {
        use enigma_core::stack;
        use enigma_logo_eno::*;

        fn program() -> Outcome {
            #main
            Ok(())
        }

        #procedures
        #functions
        #globals
    }
}

fn module(name: TokenStream, items: TokenStream) -> Option<TokenStream> {
    (!items.is_empty()).then(|| quote!(mod #name { use super::*; #items }))
}

fn line(line: Line) -> TokenStream {
    crate::emit::line(FileId::MAIN, line)
}

/// The identifiers of the items. Two locals of one name are never in scope together, so they need no numbers.
struct Names {
    procedures: BTreeMap<SectionId, Ident>,
    instances: BTreeMap<InstanceId, Ident>,
    variables: Vec<Ident>,
}

impl Names {
    fn new(program: &Program) -> Self {
        let mut counts = HashMap::new();
        let mut next = |module: &'static str, name: &str| {
            let count = counts.entry((module, name.to_owned())).or_insert(0);
            *count += 1;
            numbered_identifier(name, *count - 1)
        };
        let function_name = |instance: &Instance| &program.functions[instance.function.0].name;
        Self {
            procedures: program.procedures.iter().map(|(id, it)| (*id, next("procedure", &it.name))).collect(),
            instances: program.instances.iter().map(|(id, it)| (*id, next("function", function_name(it)))).collect(),
            variables: (program.variables.iter())
                .map(|it| if it.storage == Storage::Local { identifier(&it.name) } else { next("global", &it.name) })
                .collect(),
        }
    }
}

#[derive(Clone, Copy)]
struct Emitter<'a> {
    program: &'a Program,
    names: &'a Names,
    /// The instance whose body is being emitted.
    instance: Option<&'a Instance>,
    /// How many contexts are open.
    contexts: usize,
}

impl<'a> Emitter<'a> {
    fn function(self, id: FunctionId) -> &'a Function {
        &self.program.functions[id.0]
    }

    /// Whether the function's instances take its value, as `this__`, to find `self` and its captures in.
    fn takes_itself(self, id: FunctionId) -> bool {
        self.function(id).uses_self || !self.function(id).captures.is_empty()
    }

    fn procedure(self, id: SectionId, procedure: &Procedure) -> TokenStream {
        let name = &self.names.procedures[&id];
        let (mut parameters, mut prologue) = (Vec::new(), TokenStream::new());
        for (parameter, &id) in procedure.parameters.iter().zip(&procedure.body.variables) {
            let (variable, local) = (&self.program.variables[id.0], identifier(&parameter.name));
            let held = rust_type(variable.held);
            parameters.push(quote!(mut #local: #held));
            prologue.extend(tag_checks(parameter, variable.held));
            if variable.storage != Storage::Local {
                prologue.extend([self.declare(id), self.set_variable(id, Code::new(variable.held, quote!(#local)))]);
            }
        }
        let body = self.block(&procedure.body, parameters.len());
        quote! {
            pub fn #name(#(#parameters),*) -> Outcome {
                stack::check()?;
                #prologue
                #body
                Ok(())
            }
        }
    }

    fn instance(self, id: InstanceId, instance: &'a Instance) -> TokenStream {
        let name = &self.names.instances[&id];
        let parameters = || self.function(instance.function).parameters.iter().zip(&instance.parameters);
        let declared = parameters().map(|(parameter, &held)| {
            let (name, borrow, held) =
                (identifier(&parameter.name), (held == Type::Value).then(|| quote!(&)), rust_type(held));
            quote!(#name: #borrow #held)
        });
        let declared = self.takes_itself(instance.function).then(|| quote!(this__: &Value)).into_iter().chain(declared);
        let checks = parameters().map(|(parameter, &held)| tag_checks(parameter, held));
        let guard = instance.makes_calls.then(|| quote!(stack::check()?;));
        let result = rust_type(instance.result);
        let body = Self { instance: Some(instance), ..self }.expression(&instance.body).into_type(instance.result);
        quote! {
            pub fn #name(#(#declared),*) -> Outcome<#result> {
                #guard
                #(#checks)*
                Ok(#body)
            }
        }
    }
}

/// The faults get no place here, so that they point at the call.
fn tag_checks(Parameter { name, tags, .. }: &Parameter, held: Type) -> TokenStream {
    let local = identifier(name);
    let argument = Code::place(held, quote!(#local)).receiver();
    quote!(#(#argument.require_tag(#tags, #name)?;)*)
}
