//! Writes formulas and functions as Rust functions, and the statements that install them.

use std::mem;

use enigma_eden_syntax::tree::{
    ExpressionKind, Formula, Function, FunctionKind, GlobalId, Local, Name, Quotation, Statement,
};
use enigma_eden_syntax::walk::{Definitions, Node};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::super::locals::{Arguments, Locals};
use super::statement::{size, spend};
use super::{Body, Emitter, number, optional};
use crate::emit::numbered_identifier;

/// The most nodes that a function with no loop or recursion may have, and still be worth inlining.
const SMALL_FUNCTION: usize = 60;

/// The only function that the source gives to a name. Calls go straight to it, after a check that it is in force.
#[derive(Clone)]
pub struct KnownFunction {
    pub statement: u32,
    pub name: Ident,
    pub parameters: usize,
}

fn local_identifier(name: &str) -> Ident {
    numbered_identifier(name, usize::from(name == "model"))
}

fn inlining(is_wanted: bool) -> Option<TokenStream> {
    is_wanted.then(|| quote! { use inline as op; })
}

fn is_recursive(function: &Function) -> bool {
    let mut found = false;
    let mut visit = |node| {
        if let Node::Expression(expression) = node {
            found |= matches!(&expression.kind, ExpressionKind::Call(it, _) if it.as_global() == Some(function.name));
        }
    };
    function.body.iter().for_each(|statement| statement.walk(Definitions::Skip, &mut visit));
    found
}

impl Emitter<'_> {
    pub(super) fn find_known_functions(&mut self) {
        for global in self.script.names.mentioned().filter(|global| !self.usage.variables.contains(global)) {
            if let Some([function]) = self.usage.functions.get(&global).map(Vec::as_slice)
                && let Arguments::Separate(parameters) = Locals::of(function).arguments
            {
                let (statement, name) = (self.next_definition(), self.fresh_name(self.script.names.name(global)));
                self.known_functions.insert(global, KnownFunction { statement, name, parameters });
            }
        }
    }

    fn next_definition(&mut self) -> u32 {
        self.definitions += 1;
        self.definitions
    }

    /// The `text` and `holes` fields of a definition.
    fn quotation(&self, Quotation { bytes, holes }: &Quotation) -> TokenStream {
        let text = String::from_utf8_lossy(bytes);
        let text = if self.body.row.is_some() { quote!(row.text()) } else { quote!(#text) };
        let (offsets, slots) =
            (holes.iter().map(|it| number(it.0)), holes.iter().map(|it| number(self.first_frozen + it.1)));
        quote!(text: #text, holes: &[#((#offsets, #slots)),*])
    }

    /// The `pure_but_for` field of a definition.
    fn callees(&mut self, callees: Option<Vec<GlobalId>>) -> TokenStream {
        let callees = optional(callees.map(|callees| self.globals(&callees)));
        quote!(pure_but_for: #callees)
    }

    pub(super) fn formula(&mut self, name: &Name, formula: &Formula) -> TokenStream {
        let (target, sources) = (self.subject(name, formula.line), self.globals(&formula.sources));
        let (line, text, value) =
            (self.line(formula.line), self.quotation(&formula.text), self.expression(&formula.expression));
        let statement = optional(self.body.can_repeat.then(|| number(self.next_definition() as usize)));
        let (callees, captured) = (self.callees(formula.pure_but_for()), self.expressions(&formula.captures));
        let code = match self.body.row {
            Some(_) => quote!(row, code: |row, _, model| Ok(#value)),
            None => {
                let function =
                    self.fresh_name(if let Name::Written(it) = name { self.script.names.name(*it) } else { "formula" });
                let mut nodes = 0;
                formula.expression.walk(&mut |_| nodes += 1);
                let import = inlining(nodes <= SMALL_FUNCTION && spend(&mut self.formula_budget, nodes));
                self.items.push(quote! {
                    fn #function(_: &Row, captured__: &[Value], model: &mut Model) -> Outcome<Value> {
                        #import
                        Ok(#value)
                    }
                });
                quote!(row: Row::NONE, code: crate::#function)
            }
        };
        let definition = quote!(&Formula { statement: #statement, line: #line, #text, #callees, captured: &[#(#captured),*], #code });
        self.checked(quote!(op::define_formula(#target, #sources, #definition, model)), formula.line)
    }

    pub(super) fn function(&mut self, function: &Function) -> TokenStream {
        let (statement, name) = match self.known_functions.get(&function.name) {
            Some(known) => (known.statement, known.name.clone()),
            None => (self.next_definition(), self.fresh_name(self.script.names.name(function.name))),
        };
        let code = match self.function_item(&name, function) {
            Arguments::Separate(_) => quote!(|arguments, model| crate::#name(op::spread(arguments), model)),
            Arguments::List => quote!(crate::#name),
        };
        let kind = match function.kind {
            FunctionKind::Func => quote!(Func),
            FunctionKind::Proc => quote!(Proc),
            FunctionKind::Procmacro => quote!(Procmacro),
        };
        let (target, triggers) = (self.global(function.name), self.globals(&function.triggers));
        let (statement, line, text) =
            (number(statement as usize), self.line(function.line), self.quotation(&function.text));
        let callees = self.callees(function.pure_but_for());
        let definition =
            quote!(&Function { statement: #statement, kind: Kind::#kind, line: #line, #text, #callees, code: #code });
        self.checked(quote!(op::define_function(#target, #triggers, #definition, model)), function.line)
    }

    /// Writes the Rust function, and gives the way in which it takes its arguments.
    fn function_item(&mut self, name: &Ident, function: &Function) -> Arguments {
        let (locals, nodes) = (Locals::of(function), function.body.iter().map(size).sum());
        let arguments = locals.arguments;
        let is_inlining = match is_recursive(function) {
            true => spend(&mut self.loop_budget, nodes),
            false => nodes <= SMALL_FUNCTION && spend(&mut self.function_budget, nodes),
        };
        let parameter = |index: usize| match function.parameters.get(index) {
            Some(name) => local_identifier(name),
            None => format_ident!("argument__{}_", index + 1),
        };
        let parameters =
            (0..if let Arguments::Separate(count) = arguments { count } else { 0 }).map(parameter).collect();
        let autos = function.autos.iter().map(|name| local_identifier(name)).collect();
        let inner = Body { locals, parameters, autos, is_inlining, can_repeat: true, ..Body::default() };

        let outer = mem::replace(&mut self.body, inner);
        let (signature, declarations) = self.declarations();
        let (import, poll) = (inlining(is_inlining), self.poll(function.line));
        let statements = self.statements(&function.body);
        let ending =
            (!matches!(function.body.last(), Some(Statement::Return(_)))).then(|| quote!(Ok(Value::UNDEFINED)));
        self.body = outer;

        self.items.push(quote! {
            fn #name(#signature, model: &mut Model) -> Outcome<Value> {
                #import
                op::enter()?;
                #poll
                #(#declarations)*
                #statements
                #ending
            }
        });
        arguments
    }

    /// The first parameter of the current function, and the statements that declare its locals.
    fn declarations(&self) -> (TokenStream, Vec<TokenStream>) {
        let Body { locals, parameters, autos, .. } = &self.body;
        let declare = |local: Local, value: TokenStream| match (self.local(local), locals.is_shared(local)) {
            (name, true) => quote!(let #name = Shared::new(#value);),
            (name, false) => quote!(let mut #name = #value;),
        };
        let (signature, mut declarations) = match locals.arguments {
            Arguments::List => {
                (quote!(arguments__: &[Value]), vec![declare(Local::Arguments, quote!(op::gather(arguments__)))])
            }
            Arguments::Separate(count) => {
                let shared = (1..).map(Local::Parameter).zip(parameters).filter(|(local, _)| locals.is_shared(*local));
                let count = number(count);
                (
                    quote!([#(mut #parameters),*]: [Value; #count]),
                    shared.map(|(local, name)| declare(local, quote!(#name))).collect(),
                )
            }
        };
        declarations.extend((0..autos.len()).map(|index| declare(Local::Auto(index), quote!(Value::UNDEFINED))));
        (signature, declarations)
    }
}
