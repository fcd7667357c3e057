//! Writes statements as Rust's own control flow.

use std::mem;

use enigma_eden_syntax::tree::{Expression, ExpressionKind, Loop, Root, Statement, Switch};
use enigma_eden_syntax::walk::{Definitions, Node};
use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::Lifetime;

use super::expression::constant;
use super::table::{Stretch, line_of_row};
use super::{Emitter, number};
use crate::emit::split::{FUNCTION_TOKENS, apart, runs, token_count};

/// A longer chain of `else if` is written flat, since rustc nests it.
const LONGEST_CHAIN: usize = 16;

/// The most nodes that one inlined loop or function may have.
const LARGEST_INLINED: usize = 500;

/// The loops and switches around the statement that is being written, the outermost first.
#[derive(Default)]
pub struct Jumps {
    targets: Vec<Target>,
    /// Of the jumps written lately, how many targets are left around the one that goes furthest out. `return` leaves none.
    furthest: Option<usize>,
}

struct Target {
    is_loop: bool,
    /// Whether a step or a test comes after the body, so that `continue` has to leave a block and not the iteration.
    has_tail: bool,
    is_continued: bool,
}

fn label(name: &str, depth: usize) -> Lifetime {
    Lifetime::new(&format!("'{name}_{depth}"), Span::call_site())
}

impl Jumps {
    fn note(&mut self, depth: usize) {
        self.furthest = Some(self.furthest.map_or(depth, |furthest| furthest.min(depth)));
    }

    fn leave(&mut self) -> TokenStream {
        self.note(self.targets.len());
        let label = label("exit", self.targets.len());
        quote!(break #label;)
    }

    fn resume(&mut self) -> TokenStream {
        let index = self.targets.iter().rposition(|target| target.is_loop).expect("the parser checks `continue`");
        self.note(index + 1);
        self.targets[index].is_continued = true;
        let (body, whole) = (label("body", index + 1), label("exit", index + 1));
        if self.targets[index].has_tail { quote!(break #body;) } else { quote!(continue #whole;) }
    }
}

/// How many nodes `statement` has, not counting what it defines.
pub fn size(statement: &Statement) -> usize {
    let mut nodes = 0;
    statement.walk(Definitions::Skip, &mut |_| nodes += 1);
    nodes
}

/// Takes `nodes` from a budget for inlining, if they fit.
pub fn spend(budget: &mut usize, nodes: usize) -> bool {
    let fits = nodes <= LARGEST_INLINED && nodes < *budget;
    *budget -= if fits { nodes } else { 0 };
    fits
}

impl Emitter<'_> {
    pub(super) fn statements(&mut self, statements: &[Statement]) -> TokenStream {
        let shape =
            |this: &mut Self, statement: &Statement| Some((line_of_row(statement, None)?, this.statement(statement)));
        let stretches = self.rerolled(statements, shape);
        self.in_short_functions(stretches, |this, stretch| match stretch {
            Stretch::One(statement) => this.statement(statement),
            Stretch::Rows { table, shape, first } => {
                this.note_returns(first);
                quote!(for row in #table { #shape })
            }
        })
    }

    /// Writes each of `items`. When they are many, each run of them that no jump leaves becomes a function of its own.
    fn in_short_functions<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        write: impl Fn(&mut Self, T) -> TokenStream,
    ) -> TokenStream {
        let mut pieces = Vec::new();
        for item in items {
            let before = self.body.jumps.furthest.take();
            let code = write(self, item);
            let jumps = &mut self.body.jumps;
            let is_closed = jumps.furthest.is_none_or(|depth| depth > jumps.targets.len());
            before.into_iter().for_each(|depth| jumps.note(depth));
            pieces.push((token_count(&code), is_closed, code));
        }
        if pieces.iter().map(|(tokens, ..)| tokens).sum::<usize>() <= FUNCTION_TOKENS {
            return pieces.into_iter().map(|(.., code)| code).collect();
        }
        let groups = pieces.chunk_by(|a, b| a.1 == b.1).flat_map(|group| runs(group, FUNCTION_TOKENS, |piece| piece.0));
        let write = |run: Vec<&(usize, bool, TokenStream)>| {
            let code = run.iter().map(|(.., code)| code);
            if !run[0].1 || run.iter().map(|piece| piece.0).sum::<usize>() < FUNCTION_TOKENS / 10 {
                return quote!(#(#code)*);
            }
            let call = apart(&quote!(()), &quote!(#(#code)* Ok(())));
            quote!(#call?;)
        };
        groups.map(write).collect()
    }

    pub(super) fn statement(&mut self, statement: &Statement) -> TokenStream {
        let effect = match statement {
            Statement::Block(statements) => return self.statements(statements),
            Statement::If { arms, otherwise } => return self.conditional(arms, otherwise.as_deref()),
            Statement::Loop(repeat) => return self.inlined_loop(repeat, size(statement)),
            Statement::Switch(switch) => return self.switch(switch),
            Statement::Break => return self.body.jumps.leave(),
            Statement::Continue => return self.body.jumps.resume(),
            Statement::Expression(expression) => return self.effect(expression),
            Statement::Return(value) => {
                self.body.jumps.note(0);
                let value = value.as_ref().map_or(quote!(Value::UNDEFINED), |value| self.expression(value));
                quote!(return Ok(#value))
            }
            Statement::Formula(name, formula) => self.formula(name, formula),
            Statement::Function(function) => self.function(function),
            Statement::Link { source, targets, line } => {
                let (source, targets) = (self.subject(source, *line), self.globals(targets));
                self.checked(quote!(op::link(#source, #targets, model)), *line)
            }
            Statement::Query { root, line } => self.query(root, *line),
            Statement::Settle { line } => self.checked(quote!(op::settle(model)), *line),
        };
        quote!(#effect;)
    }

    /// An expression whose value is not wanted.
    fn effect(&mut self, expression: &Expression) -> TokenStream {
        let plain = match &expression.kind {
            ExpressionKind::Change(place, change) => self.plain_assignment(place, change, expression.line),
            _ => None,
        };
        let code = plain.unwrap_or_else(|| self.expression(expression));
        quote!(#code;)
    }

    fn query(&mut self, root: &Root, line: u32) -> TokenStream {
        let (operation, subject) = match root {
            Root::Global(name) => (quote!(query), self.name(name, line)),
            Root::Pointee(pointer) => (quote!(query_pointee), self.expression(pointer)),
            Root::Local(_) => (quote!(query_pointee), self.address(root, &[], line)),
        };
        self.checked(quote!(op::#operation(#subject, model)), line)
    }

    fn conditional(&mut self, arms: &[(Expression, Statement)], otherwise: Option<&Statement>) -> TokenStream {
        if arms.len() > LONGEST_CHAIN {
            return self.flat_conditional(arms, otherwise);
        }
        let (tests, bodies): (Vec<_>, Vec<_>) =
            arms.iter().map(|(test, body)| (self.condition(test), self.statement(body))).unzip();
        let otherwise = otherwise.map(|body| self.statement(body));
        let otherwise = otherwise.map(|body| quote!(else { #body }));
        quote!(#(if #tests { #bodies })else* #otherwise)
    }

    fn flat_conditional(&mut self, arms: &[(Expression, Statement)], otherwise: Option<&Statement>) -> TokenStream {
        let arm = |this: &mut Self, (test, body): &(Expression, Statement)| {
            let (test, body) = (this.condition(test), this.statement(body));
            quote!(if is_open__ && #test { is_open__ = false; #body })
        };
        let stretches = self.rerolled(arms, |this, pair| Some((line_of_row(&pair.1, Some(&pair.0))?, arm(this, pair))));
        let arms = self.in_short_functions(stretches, |this, stretch| match stretch {
            Stretch::One(pair) => arm(this, pair),
            Stretch::Rows { table, shape, first } => {
                this.note_returns(&first.1);
                quote!(for row in #table { if !is_open__ { break; } #shape })
            }
        });
        let otherwise = otherwise.map(|body| self.statement(body)).map(|body| quote!(if is_open__ { #body }));
        quote!({ let mut is_open__ = true; #arms #otherwise })
    }

    /// `return` is the only jump that a row can have.
    fn note_returns(&mut self, row: &Statement) {
        row.walk(Definitions::Skip, &mut |node| {
            if matches!(node, Node::Statement(Statement::Return(_))) {
                self.body.jumps.note(0);
            }
        });
    }

    fn inlined_loop(&mut self, repeat: &Loop, nodes: usize) -> TokenStream {
        let starts_inlining = !self.body.is_inlining && spend(&mut self.loop_budget, nodes);
        let is_inlining = self.body.is_inlining || starts_inlining;
        let outer =
            (mem::replace(&mut self.body.is_inlining, is_inlining), mem::replace(&mut self.body.can_repeat, true));
        let code = self.repetition(repeat);
        (self.body.is_inlining, self.body.can_repeat) = outer;
        if starts_inlining { quote!({ use inline as op; #code }) } else { code }
    }

    fn repetition(&mut self, Loop { start, test_before, body, step, test_after, line }: &Loop) -> TokenStream {
        let [start, step] = [start, step].map(|part| part.as_ref().map(|part| self.effect(part)));
        let [test_before, test_after] =
            [test_before, test_after].map(|test| test.as_ref().map(|it| self.condition(it)));
        let has_tail = step.is_some() || test_after.is_some();
        self.body.jumps.targets.push(Target { is_loop: true, has_tail, is_continued: false });
        let [whole, inner] = ["exit", "body"].map(|name| label(name, self.body.jumps.targets.len()));
        let mut body = self.statement(body);
        if self.body.jumps.targets.pop().is_some_and(|target| target.is_continued && has_tail) {
            body = quote!(#inner: { #body });
        }
        let head = test_before.map_or(quote!(loop), |test| quote!(while #test));
        let (poll, test_after) = (self.poll(*line), test_after.map(|test| quote!(if !#test { break #whole; })));
        quote!(#start #whole: #head { #poll #body #step #test_after })
    }

    fn switch(&mut self, Switch { subject, cases, default, sections }: &Switch) -> TokenStream {
        let (subject, default) = (self.expression(subject), number(default.unwrap_or(sections.len())));
        let (labels, starts) = (cases.iter().map(|case| constant(&case.0)), cases.iter().map(|case| number(case.1)));
        self.body.jumps.targets.push(Target { is_loop: false, has_tail: false, is_continued: false });
        let whole = label("exit", self.body.jumps.targets.len());
        let sections = self.in_short_functions(sections.iter().enumerate(), |this, (index, section)| {
            let (index, section) = (number(index), this.statements(section));
            quote!(if section__ <= #index { #section })
        });
        self.body.jumps.targets.pop();
        quote! {
            #whole: {
                let section__ = op::select(#subject, &[#((#labels, #starts)),*]).unwrap_or(#default);
                #sections
            }
        }
    }
}
