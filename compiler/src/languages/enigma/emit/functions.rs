//! Prints functions and their statements.

use std::collections::HashMap;

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::Lifetime;

use super::{Item, Printer};
use crate::emit::numbered_identifier;
use crate::emit::split::apart;
use crate::languages::enigma::ir::{FunctionId, Holding, Label};
use crate::languages::enigma::profile;
use crate::languages::enigma::typed::form::{self, Expr, Function, Local, Slot, Statement};
use crate::languages::enigma::typed::representation::Repr;

/// Prints one function.
pub(super) struct Body<'p, 'a> {
    pub printer: &'p mut Printer<'a>,
    function: &'a Function,
    part: usize,
    names: HashMap<Local, Ident>,
    /// The variables in scope, with their names in the source.
    in_scope: Vec<&'a str>,
    counts: HashMap<&'a str, usize>,
    /// The loops around here, and whether a break has named each.
    loops: Vec<(Label, bool)>,
}

impl<'a> Printer<'a> {
    fn body(&mut self, id: FunctionId) -> Body<'_, 'a> {
        let (function, (names, in_scope, counts, loops)) = (&self.unit.functions[id.0], Default::default());
        Body { part: self.unit.parts[id.0], printer: self, function, names, in_scope, counts, loops }
    }

    pub(super) fn main(&mut self, prologue: &TokenStream, epilogue: &TokenStream) -> TokenStream {
        let mut body = self.body(FunctionId::MAIN);
        let statements = body.block(&body.function.body);
        quote!(pub fn program() -> Outcome { steps::declare(); #prologue #statements #epilogue Ok(()) })
    }

    pub(super) fn function(&mut self, id: FunctionId, name: &Ident) -> TokenStream {
        let mut body = self.body(id);
        let function = body.function;
        let parameter = |index: usize| {
            let (pattern, kind) = (body.pattern(Local(index)), body.rust_type(Local(index)));
            quote!(#pattern: #kind)
        };
        let parameters: Vec<TokenStream> = (0..function.parameters).map(parameter).collect();
        let statements = body.block(&function.body);
        let (result, ending) = match function.result.as_ref().map(|slot| self.slot(slot)) {
            Some(result) if function.is_fast => (quote!(Option<#result>), quote!()),
            Some(result) => (quote!(Outcome<#result>), quote!()),
            None => (quote!(Outcome), quote!(Ok(()))),
        };
        let attribute = function.is_never_inlined.then(|| quote!(#[inline(never)]));
        quote!(#attribute pub fn #name(#(#parameters),*) -> #result { #statements #ending })
    }
}

fn lifetime(label: Label) -> Lifetime {
    Lifetime::new(&format!("'loop{}", label.0), proc_macro2::Span::call_site())
}

impl Body<'_, '_> {
    pub fn name(&self, local: Local) -> &Ident {
        &self.names[&local]
    }

    /// The number by which this function names a step of the unit.
    pub fn step(&mut self, step: usize) -> usize {
        self.printer.steps.number(self.printer.unit, self.part, step)
    }

    /// Names a new variable, apart from those in scope and from all functions.
    fn pattern(&mut self, local: Local) -> TokenStream {
        let binding = &self.function.locals[local.0];
        let count = self.counts.entry(&binding.name).or_default();
        let number = if self.printer.functions.contains(&*binding.name) { 2 * *count + 1 } else { *count };
        *count += 1;
        self.in_scope.push(&binding.name);
        let (name, mutable) = (numbered_identifier(&binding.name, number), binding.is_mutable.then(|| quote!(mut)));
        self.names.insert(local, name.clone());
        quote!(#mutable #name)
    }

    fn rust_type(&mut self, local: Local) -> TokenStream {
        let binding = &self.function.locals[local.0];
        let kind = self.printer.slot(&binding.slot);
        match (binding.holding, &binding.slot) {
            (Holding::Owned, _) => kind,
            (Holding::Borrowed, _) | (_, Slot::Shared(_) | Slot::Other("Rc<Scope>")) => quote!(&#kind),
            (Holding::Mutable, _) => quote!(&mut #kind),
        }
    }

    /// Lets the names that `print` gives be given again afterwards.
    fn scoped<T>(&mut self, print: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.in_scope.len();
        let printed = print(self);
        self.in_scope.drain(outer..).for_each(|name| *self.counts.entry(name).or_insert(1) -= 1);
        printed
    }

    fn block(&mut self, block: &[Statement]) -> TokenStream {
        self.scoped(|this| block.iter().map(|statement| this.statement(statement)).collect())
    }

    fn repetition(&mut self, label: Label, head: &TokenStream, body: &[Statement]) -> TokenStream {
        self.loops.push((label, false));
        let body = self.block(body);
        let label = self
            .loops
            .pop()
            .filter(|(_, is_named)| *is_named)
            .map(|(label, _)| lifetime(label))
            .map(|label| quote!(#label:));
        quote!(#label #head { #body })
    }

    fn choice(&mut self, condition: &TokenStream, then: &[Statement], otherwise: &[Statement]) -> TokenStream {
        let (then, rest) = (self.block(then), self.block(otherwise));
        match otherwise {
            [] => quote!(if #condition { #then }),
            [Statement::If(..)] => quote!(if #condition { #then } else #rest),
            _ => quote!(if #condition { #then } else { #rest }),
        }
    }

    fn statement(&mut self, statement: &Statement) -> TokenStream {
        match statement {
            Statement::Let(local, value) => {
                // Rust would take a bare number for an `i32`, and cannot tell the type of a default.
                let is_vague = match value {
                    Some(Expr::Call(form::Item::Runtime("Default::default"), _)) | None => true,
                    Some(value) => {
                        matches!(
                            self.function.locals[local.0].slot,
                            Slot::Plain(Repr::Int | Repr::Wide) | Slot::Shared(_)
                        ) && !matches!(value, Expr::Raise(..) | Expr::Local(_))
                    }
                };
                let value = value.as_ref().map(|value| self.expression(value)).map(|value| quote!(= #value));
                let kind = is_vague.then(|| self.rust_type(*local)).map(|kind| quote!(: #kind));
                let pattern = self.pattern(*local);
                quote!(let #pattern #kind #value;)
            }
            Statement::Assign(place, Expr::Binary(left, operator @ ("+" | "-" | "*"), right))
                if **left == *place && matches!(place, Expr::Local(_)) =>
            {
                let (place, right) = (self.expression(place), self.expression(right));
                let operator: TokenStream = super::spelt(match *operator {
                    "+" => "+=",
                    "-" => "-=",
                    _ => "*=",
                });
                quote!(#place #operator #right;)
            }
            Statement::Assign(place, value) => {
                let (place, value) = (self.expression(place), self.expression(value));
                quote!(#place = #value;)
            }
            Statement::Run(value) => {
                let is_call = matches!(
                    value,
                    Expr::Raise(..)
                        | Expr::Guard(_)
                        | Expr::Method(
                            _,
                            "push" | "replace" | "exchange" | "extend" | "set" | "store" | "bind" | "release",
                            _
                        )
                );
                let (discard, value) = (
                    (!is_call && !matches!(value, Expr::Call(form::Item::Runtime("drop"), _))).then(|| quote!(let _ =)),
                    self.expression(value),
                );
                quote!(#discard #value;)
            }
            Statement::If(condition, then, otherwise) => {
                let condition = self.condition(condition);
                self.choice(&condition, then, otherwise)
            }
            Statement::Match { value, of, environment, arms, otherwise } => self.scoped(|this| {
                let (value, enumeration, environment) =
                    (this.condition(value), this.printer.name(Item::Enum(*of)), this.pattern(*environment));
                let arm = |(position, arm): &(usize, Vec<Statement>)| {
                    let holds = !this.printer.unit.definitions.enums[of.0].variants[*position].environment.is_empty();
                    let (variant, held, arm) =
                        (this.printer.variant(*of, *position), holds.then(|| quote!((#environment))), this.block(arm));
                    quote!(#enumeration::#variant #held => { #arm })
                };
                let (arms, otherwise): (Vec<TokenStream>, _) = (arms.iter().map(arm).collect(), this.block(otherwise));
                quote!(match #value { #(#arms)* _ => { #otherwise } })
            }),
            Statement::Loop(label, body) => self.repetition(*label, &quote!(loop), body),
            Statement::For { label, item, over, body } => self.scoped(|this| {
                let (over, item) = (this.condition(over), this.pattern(*item));
                this.repetition(*label, &quote!(for #item in #over), body)
            }),
            Statement::Break(label) | Statement::Continue(label) => {
                let outer = self.loops.iter_mut().rev().skip(1).find(|(other, _)| other == label);
                let label = outer.map(|(label, is_named)| {
                    *is_named = true;
                    lifetime(*label)
                });
                if let Statement::Break(_) = statement { quote!(break #label;) } else { quote!(continue #label;) }
            }
            Statement::Attempt { is_strict, fast, general, success } => {
                let (is_strict, fast) =
                    self.scoped(|this| (is_strict.map(|local| this.pattern(local)), this.block(fast)));
                let name = if is_strict.is_some() { quote!(deoptimises_twice) } else { quote!(deoptimises) };
                let attempt = quote!(Fast::#name(#[inline(always)] |#is_strict| { #fast Some(()) }));
                if general.is_empty() && success.is_empty() {
                    quote!(#attempt;)
                } else {
                    self.choice(&attempt, general, success)
                }
            }
            Statement::Mark(file, offset) => profile::mark(*file, *offset),
            Statement::Outlined(block) => {
                let block = self.block(block);
                let call = apart(&quote!(()), &quote!(#block Ok(())));
                quote!(#call?;)
            }
            Statement::ReturnEarly(value) => {
                let value = value.as_ref().map_or(quote!(()), |value| self.expression(value));
                quote!(return Ok(#value);)
            }
            Statement::Return(value) => {
                let value = self.expression(value);
                if self.function.is_fast { quote!(Some(#value)) } else { quote!(Ok(#value)) }
            }
        }
    }
}
