//! The frame of a fast version: which variables are scalars in it, and the tests on the way in.

use std::collections::{BTreeMap, BTreeSet};

use enigma_runtime::catalog::{Action, Id};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::windows::Windows;
use super::{Exit, Fast, Mode};
use crate::languages::enigma::emit::blocks::{Resumption, defined_in};
use crate::languages::enigma::emit::variables::{Access, Emitter};
use crate::languages::enigma::ir::{Expr, Kind, Op, Role, Statement, Var, each_statement};
use crate::languages::enigma::optimize::types::{Class, FLOAT, INT};

impl Emitter<'_> {
    /// The body of the fast version of this function.
    pub fn fast_function(mut self, general: &Ident) -> (TokenStream, Resumption) {
        let function = &self.program[self.context.id];
        let owned = function.inputs().filter(|&var| self.access(var) == Access::Local).collect();
        let inputs = self.start(Exit::Call(general.clone()), &function.body, &owned);
        let names = function.inputs().map(|var| self.name(var));
        let sources: Vec<Ident> = inputs.iter().map(|(var, _)| self.name(*var).clone()).collect();
        let tests = self.entry_tests(&inputs, &sources, 0, &quote!(#general(Resume::at(0), #(#names),*)));
        let body = self.block(&function.body);
        (quote!(#tests #body), self.finish())
    }

    /// Adds the fast version of a loop to the items, and gives the call of it.
    pub fn fast_loop(&mut self, statement: &Statement, body: &[Statement]) -> (TokenStream, Resumption) {
        let own: BTreeSet<Var> = defined_in(body).into_iter().collect();
        let mut outer: BTreeMap<Var, Access> = BTreeMap::new();
        each_statement(body, &mut |inner| {
            for (var, role) in inner.variables(self.program).into_iter().filter(|(var, _)| !own.contains(var)) {
                let access = outer.entry(var).or_insert(if self.program.is_shared(var) {
                    Access::Shared
                } else {
                    Access::Borrowed
                });
                if role == Role::Changed && *access == Access::Borrowed {
                    *access = Access::Mutable;
                }
            }
        });
        let mut fast = Emitter::new(self.context);
        fast.access = outer.clone().into_iter().collect();
        let cached = fast.start(Exit::Return, std::slice::from_ref(statement), &outer.keys().copied().collect());

        let cell = |var: Var| match cached.iter().any(|(other, _)| *other == var) {
            true => format_ident!("{}__cell", self.name(var)),
            false => self.name(var).clone(),
        };
        let parameters = outer.iter().map(|(&var, &access)| {
            let (name, rust_type) = (cell(var), self.parameter_type(var, access));
            quote!(#name: #rust_type)
        });
        let written_back = cached.iter().filter(|(var, _)| outer[var] == Access::Mutable).map(|&(var, _)| {
            let (cell, value) = (cell(var), fast.copy_of(var));
            quote!(*#cell = #value;)
        });
        let written_back: TokenStream = written_back.collect();
        let (start, cells) = (Literal::u32_unsuffixed(statement.position), cached.iter().map(|(var, _)| cell(*var)));
        let tests = fast.entry_tests(
            &cached,
            &cells.collect::<Vec<_>>(),
            statement.position,
            &quote!(Resume::at(#start).into()),
        );
        let (windows, body) = (fast.arrive_at(statement), fast.block(body));
        let run = quote!(#windows loop { #body } Ok(None));
        let run = match written_back.is_empty() {
            true => run,
            false => quote!(let exit__ = (|| -> Outcome<Option<Resume>> { #run })(); #written_back exit__),
        };
        let name = format_ident!("{}__loop{}", self.unit.functions[self.context.id.0], statement.position);
        let (line, file) = (
            self.unit.sources.file(statement.place.file).line(statement.place.span),
            &self.unit.sources.file(statement.place.file).name,
        );
        let summary = format!(" The fast version of the loop that ends at {}:{line}.", file.escape_debug());
        let item = quote! {
            #[doc = #summary]
            #[inline(never)]
            fn #name(#(#parameters),*) -> Outcome<Option<Resume>> { #tests #run }
        };
        self.items.extend(item);
        let arguments = outer.iter().map(|(&var, &access)| self.pass(var, access));
        (quote!(#name(#(#arguments),*)), fast.finish())
    }

    /// Makes this the emitter of a fast version of `body`, and gives those of `inputs` that it keeps as scalars.
    fn start(&mut self, exit: Exit, body: &[Statement], inputs: &BTreeSet<Var>) -> Vec<(Var, Class)> {
        let (position, mode) = (0, Mode::Raising);
        self.fast = Some(Fast {
            exit,
            resumption: Resumption::default(),
            in_scope: Vec::new(),
            position,
            mentioned: Vec::new(),
            mode,
            windows: Windows::default(),
        });
        let (unfit, needed) = (self.unfit_for_scalars(body), self.needed_exactly(body));
        let class = |var: Var| {
            self.type_of(&Expr::Var(var)).class().filter(|_| !self.program.is_shared(var) && !unfit.contains(&var))
        };
        let input = |&var: &Var| Some((var, class(var).filter(|class| *class != Class::Int || needed.contains(&var))?));
        let inputs: Vec<(Var, Class)> = inputs.iter().filter_map(input).collect();
        let locals: Vec<(Var, Class)> =
            defined_in(body).into_iter().filter_map(|var| Some((var, class(var)?))).collect();
        self.access.extend(inputs.iter().chain(&locals).map(|&(var, class)| (var, Access::Scalar(class))));
        self.choose_borrows(body);
        let windows = self.plan_windows(body);
        if let Some(fast) = &mut self.fast {
            fast.windows = windows;
        }
        inputs
    }

    fn finish(self) -> Resumption {
        self.fast.map(|fast| fast.resumption).unwrap_or_default()
    }

    fn entry_tests(
        &mut self,
        scalars: &[(Var, Class)],
        sources: &[Ident],
        step: u32,
        otherwise: &TokenStream,
    ) -> Option<TokenStream> {
        if scalars.is_empty() {
            return None;
        }
        self.fast.as_mut()?.resumption.steps.insert(step);
        let patterns = scalars.iter().map(|(var, _)| self.pattern(*var));
        let tests = scalars.iter().zip(sources).map(|((_, class), source)| class.tested(&quote!(#source)));
        Some(match scalars {
            [_] => quote!(let #(Some(#patterns))* = #(#tests)* else { return #otherwise };),
            _ => quote!(let (#(Some(#patterns)),*) = (#(#tests),*) else { return #otherwise };),
        })
    }

    /// The variables that something other than a pure expression sets, or that are used as containers.
    fn unfit_for_scalars(&self, body: &[Statement]) -> BTreeSet<Var> {
        let mut unfit = BTreeSet::new();
        each_statement(body, &mut |statement| {
            match &statement.kind {
                Kind::Let(var, value) if !value.all(Op::is_pure) && self.stream_read(value).is_none() => {
                    unfit.insert(*var);
                }
                Kind::Change { builtin, target, result, .. } if matches!(builtin.action, Action::Change(_)) => {
                    unfit.extend(result.iter().chain([target]));
                }
                Kind::Call(_) => {
                    let variables = statement.variables(self.program).into_iter();
                    unfit.extend(
                        variables.filter(|(_, role)| matches!(role, Role::Changed | Role::Defined)).map(|(var, _)| var),
                    );
                }
                _ => {}
            }
            for expression in statement.expressions() {
                expression.each(&mut |part| match part.as_builtin() {
                    Some((Id::Get | Id::Len | Id::Slice, [container, ..])) if self.type_of(container).may_be_list() => {
                        unfit.extend(container.var())
                    }
                    _ => {}
                });
            }
        });
        unfit
    }

    /// The variables that are used as more than the other operand of a float, which any number will do for.
    fn needed_exactly(&self, body: &[Statement]) -> BTreeSet<Var> {
        let mut uses: BTreeMap<Var, isize> = BTreeMap::new();
        each_statement(body, &mut |statement| {
            statement.variables(self.program).into_iter().for_each(|(var, _)| *uses.entry(var).or_default() += 1);
            let mut discount = |operands: &[Expr]| {
                if operands.iter().any(|operand| self.type_of(operand).is(FLOAT)) {
                    let wholes = operands.iter().filter(|operand| self.type_of(operand).is(INT)).filter_map(Expr::var);
                    wholes.for_each(|var| *uses.entry(var).or_default() -= 1);
                }
            };
            if let Kind::Change { builtin, target, operands, .. } = &statement.kind
                && matches!((builtin.action, &**operands), (Action::Fold(_), [_]))
                && self.type_of(&Expr::Var(*target)).is(FLOAT)
            {
                discount(&[Expr::Var(*target), operands[0].clone()]);
            }
            for expression in statement.expressions() {
                expression.each(&mut |part| {
                    if let Some((
                        Id::Add | Id::Subtract | Id::Multiply | Id::Divide | Id::Lesser | Id::Greater,
                        operands,
                    )) = part.as_builtin()
                    {
                        discount(operands);
                    }
                });
            }
        });
        uses.into_iter().filter(|(_, count)| *count > 0).map(|(var, _)| var).collect()
    }
}
