//! Emits blocks and control flow.
//!
//! Where a fast version may leave for the general one, the general code can start at any of those steps: `step__` holds the
//! position to start at, and guards skip what lies before it.

use std::collections::BTreeSet;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::number;
use super::variables::Emitter;
use crate::emit::split::{apart, runs};
use crate::languages::enigma::ir::{Expr, Kind, Role, Statement, Var, each_statement, statement_count};

/// About how many statements of general code one Rust function holds.
const LONGEST_RUN: usize = 60;

/// How a fast version can leave.
#[derive(Default)]
pub struct Resumption {
    /// The positions of the statements that it may leave at. Position 0 is the start.
    pub steps: BTreeSet<u32>,
    /// The variables that it may hand over, by their number in a `Resume`.
    pub handed: Vec<Var>,
}

impl Resumption {
    pub fn is_needed(&self) -> bool {
        !self.steps.is_empty()
    }
}

fn position(position: u32) -> Literal {
    Literal::u32_unsuffixed(position)
}

pub fn defined_in(block: &[Statement]) -> Vec<Var> {
    let mut defined = Vec::new();
    each_statement(block, &mut |statement| {
        defined.extend(statement.named().into_iter().filter(|(_, role)| *role == Role::Defined).map(|(var, _)| *var));
    });
    defined
}

impl Emitter<'_> {
    pub(super) fn block(&mut self, block: &[Statement]) -> TokenStream {
        if self.fast.is_some() {
            self.fast_block(block)
        } else if self.resumption.is_some() {
            self.resumable_block(block)
        } else if statement_count(block) > 2 * LONGEST_RUN {
            self.long_block(block)
        } else {
            self.statements(block)
        }
    }

    pub(super) fn statements<'s>(&mut self, block: impl IntoIterator<Item = &'s Statement>) -> TokenStream {
        block.into_iter().map(|statement| self.statement(statement)).collect()
    }

    /// Cuts a block into runs that are Rust functions of their own.
    fn long_block(&mut self, block: &[Statement]) -> TokenStream {
        let must_stay = |statement: &Statement| {
            matches!(statement.kind, Kind::ExitUnless(_) | Kind::Return(_) | Kind::NewScope { .. })
        };
        let weight = |statement: &&Statement| match must_stay(statement) {
            true => LONGEST_RUN + 1,
            false => statement_count(std::slice::from_ref(*statement)),
        };
        let mut rust = TokenStream::new();
        let released: BTreeSet<Var> = block
            .iter()
            .filter_map(|statement| if let Kind::Release(var) = statement.kind { Some(var) } else { None })
            .collect();
        for run in runs(block, LONGEST_RUN, weight) {
            let (Some(first), Some(last)) = (run.first(), run.last()) else { continue };
            if must_stay(first) {
                rust.extend(self.statements(run));
                continue;
            }
            let end = last.last_position();
            let defined = run.iter().flat_map(|statement| statement.named()).filter(|(_, role)| *role == Role::Defined);
            for (&var, _) in defined {
                if released.contains(&var) || self.context.liveness.last_use(var).is_some_and(|last_use| last_use > end)
                {
                    rust.extend(self.hoist(var, &self.placeholder(var)));
                }
            }
            let body = self.statements(run);
            let call = apart(&quote!(()), &quote!(#body Ok(())));
            rust.extend(quote!(#call?;));
        }
        rust
    }

    fn resumes_within(&self, first: u32, last: u32) -> bool {
        first <= last
            && self.resumption.as_ref().is_some_and(|resumption| resumption.steps.range(first..=last).next().is_some())
    }

    fn resumes_in(&self, block: &[Statement]) -> bool {
        block
            .first()
            .zip(block.last())
            .is_some_and(|(first, last)| self.resumes_within(first.position, last.last_position()))
    }

    fn resumable_block(&mut self, block: &[Statement]) -> TokenStream {
        let groups: Vec<&[Statement]> =
            block.chunk_by(|_, next| !self.resumes_in(std::slice::from_ref(next))).collect();
        let guarded = |(index, group): (usize, &&[Statement])| {
            let (body, end) = (self.statements(*group), position(group.last().map_or(0, Statement::last_position)));
            if index + 1 == groups.len() { body } else { quote!(if step__ <= #end { #body }) }
        };
        groups.iter().enumerate().map(guarded).collect()
    }

    pub(super) fn branches(
        &mut self,
        statement: &Statement,
        condition: &Expr,
        then: &[Statement],
        otherwise: &[Statement],
    ) -> TokenStream {
        let mut condition = self.condition(condition);
        let prelude = std::mem::take(&mut self.prelude);
        if self.resumes_within(statement.position + 1, statement.last_position()) {
            let (own, then_end) = (
                position(statement.position),
                position(then.last().map_or(statement.position, Statement::last_position)),
            );
            condition = quote!((if step__ <= #own { #condition } else { step__ <= #then_end }));
        }
        let (then, otherwise) = (self.block(then), (!otherwise.is_empty()).then(|| self.block(otherwise)));
        let otherwise = otherwise.map(|otherwise| quote!(else { #otherwise }));
        quote!(#prelude if #condition { #then } #otherwise)
    }

    pub(super) fn repetition(&mut self, statement: &Statement, body: &[Statement]) -> TokenStream {
        if self.fast.is_some() || !self.unit.optimized.regions.loops.contains(&(self.context.id, statement.position)) {
            // A fast loop inside this one may have set the step too.
            let (reset, body) = (self.resumption.is_some().then(|| quote!(step__ = 0;)), self.block(body));
            return quote!(loop { #body #reset });
        }
        let (call, own) = self.fast_loop(statement, body);
        let is_outermost = self.resumption.is_none();
        if is_outermost && !own.is_needed() {
            return quote!(#call?;);
        }
        let hoisted: TokenStream =
            defined_in(body).into_iter().filter_map(|var| self.hoist(var, &self.placeholder(var))).collect();
        let received = own.handed.iter().enumerate().map(|(index, &var)| {
            let (name, value) = (self.name(var), self.received(var, index));
            quote!(#name = #value;)
        });
        let enter = quote! {
            let Some(mut resume__) = #call? else { break };
            step__ = resume__.step;
            #(#received)*
        };
        let outer_steps = self.resumption.as_ref().map(|outer| outer.steps.clone());
        self.resumption.get_or_insert_default().steps.extend(own.steps);
        let (start, body) = (position(statement.position), self.block(body));
        self.resumption = outer_steps.map(|steps| Resumption { steps, handed: Vec::new() });
        match is_outermost {
            true => quote!({ let mut step__; #hoisted loop { #enter #body } }),
            false => quote!(loop { if step__ <= #start { #enter } #body step__ = 0; }),
        }
    }

    /// The body of the general version of a function that has a fast one.
    pub(super) fn resumed_function(&mut self, resumption: Resumption) -> TokenStream {
        let body = &self.program[self.context.id].body;
        let hoist = |var| match resumption.handed.iter().position(|handed| *handed == var) {
            Some(index) => self.hoist(var, &self.received(var, index)),
            None => self.hoist(var, &self.placeholder(var)),
        };
        let hoisted: TokenStream = defined_in(body).into_iter().filter_map(hoist).collect();
        self.resumption = Some(resumption);
        let body = self.block(body);
        quote!(let mut step__ = resume__.step; #hoisted #body)
    }

    fn received(&self, var: Var, index: usize) -> TokenStream {
        let (index, as_object) = (number(index), self.program.is_shared(var).then(|| quote!(.into_object())));
        quote!(resume__.take(#index) #as_object)
    }
}
