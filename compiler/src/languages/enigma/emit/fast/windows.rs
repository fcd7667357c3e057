//! Tests the storage of a list or string, and finds a row of a list, once for all the steps that index it.
//!
//! A window opens before the outermost loop that leaves it as it is, or else before the first of several statements that
//! can share it. One that cannot be opened is empty, so it is the steps that use it which leave for the general version.
//!
//! A list that a loop writes to gets windows only if the loop does nothing with it but get and set numbers or booleans.
//! It is then *lent* to the loop, as cells.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use enigma_runtime::catalog::Id;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::containers::{Indexing, Path};
use super::{Mode, optional};
use crate::languages::enigma::emit::variables::Emitter;
use crate::languages::enigma::ir::{Expr, Kind, Op, Role, Statement, Var, each_statement};
use crate::languages::enigma::optimize::types::{Class, LIST, NUMBERS};

#[derive(Default)]
pub struct Windows {
    windows: Vec<Window>,
    loans: Vec<Loan>,
}

#[derive(Clone)]
struct Window {
    container: Var,
    /// The indexes that lead to the row, and the steps of those and of the index that is applied to the window.
    row: Vec<Expr>,
    steps: Vec<Indexing>,
    /// From the statement that it opens before, to the end of that one's block.
    scope: RangeInclusive<u32>,
    /// The position of each use.
    uses: Vec<u32>,
    is_hoisted: bool,
}

struct Loan {
    list: Var,
    /// The positions of the loop.
    span: RangeInclusive<u32>,
    /// Of every `get` and `set` in it.
    steps: Vec<Indexing>,
}

impl Windows {
    fn loan(&self, list: Var, position: u32) -> Option<&Loan> {
        self.loans.iter().find(|loan| loan.list == list && loan.span.contains(&position))
    }
}

impl Window {
    fn is_of(&self, container: Var, row: &[Expr], step: Indexing) -> bool {
        self.container == container && are_same(&self.row, row) && self.steps.last() == Some(&step)
    }
}

/// Of indexes that pass [`is_cheap`].
fn are_same(left: &[Expr], right: &[Expr]) -> bool {
    let is_same = |(left, right): (&Expr, &Expr)| match (left, right) {
        (Expr::Constant(left), Expr::Constant(right)) => left.as_int() == right.as_int(),
        (Expr::Op(left), Expr::Op(right)) => left.op == right.op && are_same(&left.operands, &right.operands),
        _ => left.var().is_some() && left.var() == right.var(),
    };
    left.len() == right.len() && left.iter().zip(right).all(is_same)
}

/// Whether an index costs so little that it can be worked out early, and perhaps in vain.
fn is_cheap(index: &Expr) -> bool {
    match (index, index.as_builtin()) {
        (Expr::Constant(value), _) => value.as_int().is_some(),
        (_, Some((Id::Add | Id::Subtract | Id::Multiply, operands @ [_, _]))) => operands.iter().all(is_cheap),
        _ => index.var().is_some(),
    }
}

/// The list that `statement` sets an item of, and the indexes.
fn set_by(statement: &Statement) -> Option<(Var, &[Expr])> {
    match &statement.kind {
        Kind::Change { builtin, target, operands, .. } if builtin.id == Id::Set => {
            Some((*target, operands.split_last()?.1))
        }
        _ => None,
    }
}

impl Emitter<'_> {
    pub(super) fn plan_windows(&self, body: &[Statement]) -> Windows {
        let mut plan = Windows::default();
        self.plan_block(body, &mut Vec::new(), &mut plan);
        plan.windows.retain(|window| window.is_hoisted || (window.uses.len() > 1 && !window.row.is_empty()));
        plan.windows.sort_by_key(|window| window.row.len());
        plan
    }

    /// `scopes` are those that a window would have if it opened before each of the loops around `block`.
    fn plan_block(&self, block: &[Statement], scopes: &mut Vec<RangeInclusive<u32>>, plan: &mut Windows) {
        let end = block.last().map_or(0, Statement::last_position);
        for statement in block {
            let position = statement.position;
            scopes.push(position..=end);
            let set = set_by(statement).filter(|(list, _)| plan.loan(*list, position).is_some());
            for (container, indexes) in self.reads(statement).into_iter().chain(set) {
                let steps = self.steps((&Expr::Var(container), indexes)).unwrap_or_default();
                self.plan_use(container, (&indexes[..indexes.len() - 1], &steps), position, scopes, plan);
            }
            if let Kind::Loop(body) = &statement.kind {
                self.plan_loans(statement, body, plan);
                self.plan_block(body, scopes, plan);
                scopes.pop();
            } else {
                scopes.pop();
                statement.blocks().for_each(|inner| self.plan_block(inner, scopes, plan));
            }
        }
    }

    /// The paths into plain variables that the statement itself reads.
    fn reads<'s>(&self, statement: &'s Statement) -> Vec<(Var, &'s [Expr])> {
        let mut reads = Vec::new();
        for expression in statement.expressions() {
            expression.each(&mut |part| {
                let path = self.path(part).and_then(|(container, indexes)| Some((container.var()?, indexes)));
                reads.extend(path.filter(|(container, _)| self.is_plain(*container)));
            });
        }
        reads
    }

    /// Finds or makes a window on `row` for the statement at `position`, or else on a row that holds that one.
    fn plan_use(
        &self,
        container: Var,
        (row, steps): (&[Expr], &[Indexing]),
        position: u32,
        scopes: &[RangeInclusive<u32>],
        plan: &mut Windows,
    ) {
        let (liveness, step) = (&self.context.liveness, steps[row.len()]);
        let lent_from = plan.loan(container, position).map(|loan| *loan.span.start());
        let mut variables = Vec::new();
        row.iter().for_each(|index| index.each(&mut |part| variables.extend(part.var())));
        let is_worthwhile = row.iter().all(is_cheap)
            && steps[..row.len()].iter().all(|outer| *outer == Indexing::Items)
            && variables.iter().all(|var| self.is_scalar(*var))
            && (!row.is_empty() || step.opener().is_some() || lent_from.is_some());
        let may_open = |scope: &RangeInclusive<u32>| {
            let from = *scope.start();
            is_worthwhile
                && scope.contains(&position)
                && lent_from.map_or_else(|| liveness.is_steady(container, from, position), |start| from >= start)
                && variables.iter().all(|var| liveness.is_steady(*var, from, position))
        };
        if let Some(window) = plan.windows.iter_mut().find(|it| it.is_of(container, row, step) && may_open(&it.scope)) {
            return window.uses.push(position);
        }
        let level = scopes.iter().position(may_open);
        plan.windows.extend(level.map(|level| Window {
            container,
            row: row.iter().map(Expr::without_moves).collect(),
            steps: steps[..=row.len()].to_vec(),
            scope: scopes[level].clone(),
            uses: vec![position],
            is_hoisted: *scopes[level].start() < position || (lent_from == Some(position)),
        }));
        if let [outer @ .., _] = row {
            let scopes = level.map_or(scopes, |level| &scopes[..=level]);
            self.plan_use(container, (outer, steps), *scopes[scopes.len() - 1].start(), scopes, plan);
        }
    }

    fn plan_loans(&self, statement: &Statement, body: &[Statement], plan: &mut Windows) {
        let span = statement.position..=statement.last_position();
        let mut seen = BTreeSet::new();
        each_statement(body, &mut |inner| {
            let Some((list, indexes)) = set_by(inner).filter(|(list, _)| seen.insert(*list)) else { return };
            let Some(steps) = self.steps((&Expr::Var(list), indexes)) else { return };
            let held = self.type_of(&Expr::Var(list));
            let item = steps.iter().fold(held, |held, _| held.items());
            let holds_scalars = match *steps {
                [Indexing::Bare(_)] => true,
                [Indexing::List] => item.is(NUMBERS),
                _ => false,
            };
            let is_free = self.is_plain(list) && held.is(LIST) && plan.loan(list, statement.position).is_none();
            if holds_scalars && is_free && self.only_indexes(body, list, &steps) {
                plan.loans.push(Loan { list, span: span.clone(), steps });
            }
        });
    }

    /// Whether `body` does nothing with `list` that its cells and its length will not do for.
    fn only_indexes(&self, body: &[Statement], list: Var, steps: &[Indexing]) -> bool {
        let mut does = true;
        each_statement(body, &mut |statement| {
            let mentions = statement.variables(self.program).into_iter().filter(|(var, _)| *var == list);
            let roles: Vec<Role> = mentions.map(|(_, role)| role).collect();
            let fits = |(var, indexes): &(Var, &[Expr])| {
                *var == list && self.steps((&Expr::Var(list), indexes)).is_some_and(|own| own == steps)
            };
            let mut served = self.reads(statement).into_iter().chain(set_by(statement)).filter(fits).count();
            let mut is_guarded = !matches!(statement.kind, Kind::Run(_));
            for expression in statement.expressions() {
                is_guarded &= expression.all(Op::is_pure);
                expression.each(&mut |part| {
                    served += usize::from(matches!(part.as_builtin(), Some((Id::Len, [of])) if of.var() == Some(list)));
                });
            }
            does &= roles.is_empty() || (is_guarded && served == roles.len());
        });
        does
    }

    fn windows(&self) -> impl Iterator<Item = (Ident, &Window)> {
        let windows = self.fast.iter().flat_map(|fast| &fast.windows.windows).enumerate();
        windows.map(|(number, window)| (format_ident!("{}__window{number}", self.name(window.container)), window))
    }

    fn loan(&self, list: Var) -> Option<&Loan> {
        self.fast.as_ref().and_then(|fast| fast.windows.loan(list, fast.position))
    }

    pub(super) fn is_lent(&self, list: &Expr) -> bool {
        list.var().is_some_and(|list| self.loan(list).is_some())
    }

    /// The `Option` that holds the length of `list` while it is lent.
    pub(super) fn lent_length(&self, list: &Expr) -> Option<Ident> {
        list.var().filter(|_| self.is_lent(list)).map(|list| format_ident!("{}__length", self.name(list)))
    }

    /// The window that the current statement has on this row, if any.
    pub(super) fn window(&self, (container, row): Path, step: Indexing) -> Option<TokenStream> {
        let (container, position) = (container.var()?, self.fast.as_ref()?.position);
        let found = self.windows().find(|(_, it)| it.is_of(container, row, step) && it.uses.contains(&position));
        found.map(|(name, _)| quote!(#name))
    }

    pub(super) fn opens_window(&self, statement: &Statement) -> bool {
        self.fast.iter().flat_map(|fast| &fast.windows.windows).any(|it| *it.scope.start() == statement.position)
    }

    pub(super) fn sets_cell(&self, statement: &Statement) -> bool {
        set_by(statement).is_some_and(|(list, _)| self.loan(list).is_some())
    }

    /// A statement that passes [`Self::sets_cell`].
    pub(super) fn set_cell(&mut self, statement: &Statement) -> TokenStream {
        let Kind::Change { target, operands, .. } = &statement.kind else { return quote!() };
        let (list, [row @ .., index, item]) = (&Expr::Var(*target), &**operands) else { return quote!() };
        let steps = self.steps((list, &operands[..=row.len()])).unwrap_or_default();
        self.in_mode(Mode::Guarding, |this| {
            let (cells, index) = (this.opened((list, row), &steps), this.scalar(index, Class::Int));
            let item = match steps[row.len()] {
                Indexing::Bare(class) => this.scalar(item, class),
                _ => this.value(item),
            };
            quote!(#cells.set(#index, #item)?)
        })
    }

    /// Opens the windows that start at the current statement.
    pub(super) fn open_windows(&mut self) -> TokenStream {
        let position = self.fast.as_ref().map_or(0, |fast| fast.position);
        let starting = self.windows().filter(|(_, window)| *window.scope.start() == position);
        let starting: Vec<(Ident, Window)> = starting.map(|(name, window)| (name, window.clone())).collect();
        starting.iter().map(|(name, window)| self.open(name, window)).collect()
    }

    fn open(&mut self, name: &Ident, Window { container, row, steps, .. }: &Window) -> TokenStream {
        let (list, container) = (self.name(*container), &Expr::Var(*container));
        let loan = container.var().and_then(|list| self.loan(list));
        if let (Some(loan), []) = (loan, &**row) {
            let item = match loan.steps.last() {
                Some(Indexing::Bare(Class::Bool)) => quote!(bool),
                Some(Indexing::Bare(Class::Int)) => quote!(i64),
                Some(Indexing::Bare(_)) => quote!(f64),
                _ => quote!(Value),
            };
            let length = self.lent_length(container);
            return quote!(let (#length, #name) = (#list.item_count(), #list.cells::<#item>()););
        }
        let (is_lent, opener) = (loan.is_some(), steps[row.len()].opener());
        let row = self.in_mode(Mode::Guarding, |this| this.reached((container, row), steps));
        let (opened, or_else) = match opener {
            _ if is_lent => (row, quote!(unwrap_or_default())),
            Some(opener) => (quote!(#row #opener), quote!(unwrap_or_default())),
            None => (row, quote!(unwrap_or(literal!(none)))),
        };
        let opened = optional(&opened);
        quote!(let #name = #opened.#or_else;)
    }
}
