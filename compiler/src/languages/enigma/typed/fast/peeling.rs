//! Loops whose numbers start exact and turn approximate.

use super::scalars::Class;
use super::{Builder, LONGEST, Results, attempt, guarded, is_affordable, statements, stores, strictness};
use crate::languages::enigma::flow::Range;
use crate::languages::enigma::ir::{self, Holding, Kind, statement_count};
use crate::languages::enigma::typed::form::{Expr, Slot, Statement};
use crate::languages::enigma::typed::representation::Repr;
use crate::languages::enigma::typed::select::{Effort, Selector, Walk};

/// A whole number that a loop starts from is predicted to take at most this many bits, so that products need no test.
const STARTING_BITS: u32 = 15;

/// The general version runs pass by pass until the guards at the
/// start hold, and the fast one then does all the passes that are left.
pub fn peeled(selector: &mut Selector, statement: &ir::Statement) -> Option<Vec<Statement>> {
    let whole = std::slice::from_ref(statement);
    if statement_count(whole) > LONGEST || statement.any(|inner| !statements::may_be_in_stretch(inner)) {
        return None;
    }
    let mutable = |selector: &mut Selector, name, repr| {
        let local = selector.local(name, Slot::Plain(repr), Holding::Owned);
        selector.locals[local.0].is_mutable = true;
        local
    };
    let is_strict = strictness(selector);
    let (tries, pass, end) = (
        mutable(selector, "tries", Repr::Int),
        mutable(selector, "pass", Repr::Int),
        mutable(selector, "passes", Repr::Int),
    );
    let mut statements = vec![Statement::Let(tries, Some(Expr::whole(2)))];
    let (mut fast, results) = guarded(selector, whole, is_strict, |builder| {
        let mut fast =
            vec![Statement::Run(Expr::call("Fast::guard", [Expr::Local(tries).infix(">", Expr::whole(0))]).guarded())];
        builder.load_changed(statement, &mut fast)?;
        builder.check_floats(&mut fast);
        // A guard that fails from here on would fail again after as many passes, so the tries are counted.
        fast.push(Statement::Assign(Expr::Local(tries), Expr::Local(tries).infix("-", Expr::whole(1))));
        builder.repetition(statement, Some(Expr::Local(pass).infix("..", Expr::Local(end))), &mut fast)?;
        let results = builder.results(statement.last_position(), &[], &mut fast)?;
        Some((fast, results))
    })?;
    is_affordable(selector, statement)?;
    fast.extend(stores(selector, results, is_strict));
    let pass_of = |selector: &mut Selector, label, body| {
        let general = selector.with_effort(Effort::WarmUp, |selector| selector.block(body));
        vec![attempt(is_strict, fast, general, vec![Statement::Break(label)])]
    };
    match &statement.kind {
        Kind::For { label, item, over, body } => {
            let Walk { over: Expr::Binary(_, "..", count), .. } = selector.walk(statement, over, &statement.place)
            else {
                return None;
            };
            let label = selector.relabel(*label);
            selector.bound.insert(*item, pass);
            statements.push(Statement::Let(end, Some(*count)));
            statements.push(Statement::For {
                label,
                item: pass,
                over: Expr::whole(0).infix("..", Expr::Local(end)),
                body: pass_of(selector, label, body),
            });
        }
        Kind::Loop(label, body) => {
            statements.extend(first_pass(selector, statement));
            let label = selector.relabel(*label);
            statements.push(Statement::Loop(label, pass_of(selector, label, body)));
        }
        _ => return None,
    }
    Some(statements)
}

/// A fast version of the first pass alone, if one that starts from small whole numbers leaves them all floats.
fn first_pass(selector: &mut Selector, statement: &ir::Statement) -> Option<Statement> {
    let is_strict = strictness(selector);
    let (mut fast, results) =
        guarded(selector, std::slice::from_ref(statement), is_strict, |builder| builder.first_pass(statement))?;
    fast.extend(stores(selector, results, is_strict));
    Some(attempt(is_strict, fast, Vec::new(), Vec::new()))
}

impl Builder<'_, '_, '_> {
    fn first_pass(&mut self, statement: &ir::Statement) -> Option<(Vec<Statement>, Results)> {
        let Kind::Loop(label, body) = &statement.kind else { return None };
        let (mut fast, changed) = (Vec::new(), self.changed_inside(statement));
        let reals: Vec<_> = changed.iter().copied().filter(|cell| cell.repr(self.selector) == Repr::Real).collect();
        for &cell in &reals {
            let whole = self.current(cell, &statement.place).and_then(|scalar| self.whole(scalar))?;
            let small = Expr::call("Fast::within", [whole.expr, Expr::whole(STARTING_BITS)]).guarded();
            self.bind(
                cell,
                Class::Whole(Range::between(-1 << STARTING_BITS, 1 << STARTING_BITS)),
                Some(small),
                &mut fast,
            );
        }
        for statement in body {
            // A loop that ends in its first pass is left to the general version.
            if let Kind::If { condition, then, otherwise } = &statement.kind
                && let ([], [ir::Statement { kind: Kind::Break(own), .. }]) = (&**then, &**otherwise)
                && own == label
            {
                let goes_on = self.truth(condition)?;
                fast.push(Statement::Run(Expr::call("Fast::guard", [goes_on]).guarded()));
            } else {
                self.load_changed(statement, &mut fast)?;
                self.statement(statement, &mut fast)?;
            }
        }
        reals.iter().all(|cell| self.stretch.copies[cell].1 == Class::Float).then_some(())?;
        self.stretch.copies.retain(|cell, _| changed.contains(cell));
        let results = self.results(statement.last_position(), &[], &mut fast)?;
        Some((fast, results))
    }
}
