//! Turns each script into one function of straight-line Rust, with a local for each variable.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::dictionary::Linked;
use super::transforms::Kind;
use super::tree::{Action, Bound, Operand, Operation, Script, Source, Target, Transform, VariableId};
use crate::emit::{self, identifier, sequence};
use crate::source::FileId;

/// With more variables than this a script keeps them in one array, since rustc is slow to free many locals.
const MOST_LOCALS: usize = 64;

pub fn program(linked: &Linked) -> TokenStream {
    let main = Emitter { script: &linked.main, file: FileId::MAIN }.body();
    let methods = linked.methods.iter().map(|method| {
        let name = identifier(&method.name);
        let body = Emitter { script: &method.script, file: method.file }.body();
        quote!(pub fn #name(script__: &mut Script) -> Outcome { #body })
    });
    let methods = (!linked.methods.is_empty()).then(|| quote!(mod method { use super::*; #(#methods)* }));
    quote! {
        use enigma_cipherlang::{Script, Text, Variable, operation, transform};

        fn program() -> Outcome {
            let script__ = &mut Script::main();
            #main
        }

        #methods
    }
}

/// Whether a later statement reads what `_` and `_o` now hold. Only then is a result copied into them.
#[derive(Clone, Copy, Default)]
struct Wanted {
    transform: bool,
    operation: bool,
}

/// A Rust expression for a text.
enum Value {
    /// A `&[u8]`, or what coerces to one.
    Borrowed(TokenStream),
    /// A `Text` that nothing else holds.
    Fresh(TokenStream),
}

impl Value {
    fn borrowed(self) -> TokenStream {
        match self {
            Self::Borrowed(rust) => rust,
            Self::Fresh(rust) => quote!(&#rust),
        }
    }
}

struct Emitter<'a> {
    script: &'a Script,
    file: FileId,
}

impl Emitter<'_> {
    fn body(&self) -> TokenStream {
        let check = |bound: Option<Bound>, method| {
            let (count, line) = (Literal::u64_unsuffixed(bound?.count), emit::line(self.file, bound?.line));
            Some(quote!(script__.#method(#count).at(#line)?;))
        };
        let least = check(self.script.least_arguments, quote!(require_at_least));
        let most = check(self.script.most_arguments, quote!(require_at_most));
        let declarations = self.declarations();
        let statements = sequence(self.statements());
        quote!(#least #most #declarations #statements Ok(()))
    }

    fn declarations(&self) -> TokenStream {
        let mut rust = TokenStream::new();
        for constant in &self.script.constants {
            let (name, value) = (identifier(&constant.name), literal(&constant.value));
            rust.extend(quote!(const #name: &[u8] = #value;));
        }
        let count = self.script.variables.len();
        let mut locals = Vec::new();
        if count > MOST_LOCALS {
            rust.extend(quote!(let variables__ = &mut [const { Text::new() }; #count];));
        } else {
            locals.extend(self.script.variables.iter().map(|name| identifier(name)));
        }
        let any_source = |test: fn(&Source) -> bool| {
            self.script.statements.iter().any(|it| matches!(&it.action, Action::Store(source, _) if test(source)))
        };
        if any_source(|source| source.reads(&Operand::LastTransform)) {
            locals.push(format_ident!("last_transform__"));
        }
        if any_source(|source| source.operations.len() > 1 || source.reads(&Operand::LastOperation)) {
            locals.push(format_ident!("last_operation__"));
        }
        quote!(#rust #(let mut #locals = Text::new();)*)
    }

    /// Goes backwards, which tells each statement what the later ones read.
    fn statements(&self) -> Vec<TokenStream> {
        let mut wanted = Wanted::default();
        let mut groups = Vec::new();
        for statement in self.script.statements.iter().rev() {
            let line = emit::line(self.file, statement.line);
            match &statement.action {
                Action::Store(source, target) => {
                    groups.push(self.store(source, *target, wanted, &line));
                    wanted.transform |= source.reads(&Operand::LastTransform);
                    wanted.operation &= source.operations.is_empty();
                    wanted.operation |= source.reads(&Operand::LastOperation);
                }
                Action::Apply(transform, variable) => {
                    let variable = self.variable(*variable);
                    let copy = wanted.transform.then(|| quote!(last_transform__.copy(&#variable);));
                    groups.push([apply(transform, &variable, &line)].into_iter().chain(copy).collect());
                    wanted.transform = false;
                }
            }
        }
        groups.into_iter().rev().flatten().collect()
    }

    /// One Rust statement for each operation, so that a cluster of any length stays flat.
    fn store(&self, source: &Source, target: Target, wanted: Wanted, line: &TokenStream) -> Vec<TokenStream> {
        let mut rust = Vec::new();
        let mut right = &source.last;
        let mut result = None;
        let operations = with_literals_joined(&source.operations);
        for (position, (left, operation)) in operations.iter().enumerate().rev() {
            let is_kept = position > 0 || wanted.operation;
            let right_value = self.operand(right, line).borrowed();
            if let (Operand::Variable(variable), Operation::Cat) = (left, operation)
                && target == Target::Variable(*variable)
                && !is_kept
                && left != right
            {
                let variable = self.variable(*variable);
                rust.push(quote!(#variable.append_text(#right_value);));
                return rust;
            }
            let left_value = self.operand(left, line).borrowed();
            let value = match operation {
                Operation::Cat => quote!(operation::cat(#left_value, #right_value)),
                Operation::Eq => quote!(operation::eq(#left_value, #right_value)),
                Operation::Repeat => quote!(operation::repeat(#left_value, #right_value).at(#line)?),
            };
            if is_kept {
                rust.push(quote!(last_operation__.store(#value);));
                right = &Operand::LastOperation;
            } else {
                result = Some(Value::Fresh(value));
            }
        }
        let is_idle = result.is_none() && matches!(*right, Operand::Variable(own) if target == Target::Variable(own));
        if !is_idle {
            rust.push(self.put(result.unwrap_or_else(|| self.operand(right, line)), target, line));
        }
        rust
    }

    fn put(&self, value: Value, target: Target, line: &TokenStream) -> TokenStream {
        match (target, value) {
            (Target::Variable(variable), value) => match (self.variable(variable), value) {
                (variable, Value::Fresh(value)) => quote!(#variable.store(#value);),
                (variable, Value::Borrowed(value)) => quote!(#variable.copy(#value);),
            },
            // The value may need the script too, so it is made first.
            (Target::Stdout, Value::Fresh(value)) => quote! {{
                let text__ = #value;
                script__.write_line(&text__).at(#line)?;
            }},
            (Target::Stdout, Value::Borrowed(value)) => quote!(script__.write_line(#value).at(#line)?;),
        }
    }

    fn operand(&self, operand: &Operand, line: &TokenStream) -> Value {
        match operand {
            Operand::Variable(variable) => {
                let variable = self.variable(*variable);
                // One item of the array cannot be lent while another is changed.
                match self.script.variables.len() > MOST_LOCALS {
                    true => Value::Fresh(quote!(#variable.clone())),
                    false => Value::Borrowed(quote!(&#variable)),
                }
            }
            Operand::Constant(constant) => {
                let name = identifier(&self.script.constants[constant.0].name);
                Value::Borrowed(quote!(#name))
            }
            Operand::Text(text) => Value::Borrowed(literal(text)),
            Operand::Stdin => Value::Fresh(quote!(script__.read_line().at(#line)?)),
            Operand::Argument(index) => {
                let index = Literal::usize_unsuffixed(*index);
                Value::Fresh(quote!(script__.argument(#index)))
            }
            Operand::ArgumentCount => Value::Fresh(quote!(script__.argument_count())),
            Operand::LastTransform => Value::Borrowed(quote!(&last_transform__)),
            Operand::LastOperation => Value::Borrowed(quote!(&last_operation__)),
        }
    }

    fn variable(&self, VariableId(index): VariableId) -> TokenStream {
        if self.script.variables.len() > MOST_LOCALS {
            let index = Literal::usize_unsuffixed(index);
            return quote!(variables__[#index]);
        }
        let name = identifier(&self.script.variables[index]);
        quote!(#name)
    }
}

fn apply(transform: &Transform, variable: &TokenStream, line: &TokenStream) -> TokenStream {
    match transform {
        Transform::BuiltIn(built_in, number) => {
            let function = format_ident!("{}", built_in.name);
            let number = number.iter().copied().map(Literal::i64_unsuffixed);
            let traced = (built_in.kind != Kind::Filter).then(|| quote!(.at(#line)?));
            quote!(transform::#function(&mut #variable #(, #number)*) #traced;)
        }
        Transform::Method { name, arguments, .. } => {
            let (function, arguments) = (identifier(name), arguments.iter().map(|argument| literal(argument)));
            quote!(Script::apply(method::#function, &[#(#arguments),*], &mut #variable).called(#name, #line)?;)
        }
    }
}

fn literal(text: &str) -> TokenStream {
    if text.is_ascii() {
        let bytes = Literal::byte_string(text.as_bytes());
        quote!(#bytes)
    } else {
        quote!(#text.as_bytes())
    }
}

/// `"a" $cat "b" $cat rest` is `"ab" $cat rest`.
fn with_literals_joined(operations: &[(Operand, Operation)]) -> Vec<(Operand, Operation)> {
    let mut joined = Vec::new();
    for next in operations {
        match (joined.last_mut(), next) {
            (Some((Operand::Text(text), Operation::Cat)), (Operand::Text(more), Operation::Cat)) => *text += more,
            _ => joined.push(next.clone()),
        }
    }
    joined
}
