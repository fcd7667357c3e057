//! Fast versions: hot arithmetic on machine numbers, behind guards.
//!
//! A *stretch* is a row of statements that only compute: they read the heap, and change nothing but their own copies of scalar
//! variables, which are stored back at the end. So where a guard fails, the general version simply does the whole stretch.
//!
//! ```text
//! if deoptimises(|| { let x1 = x.float(); let y1 = finite(x1 * x1 + 0.5)?; y = y1.into(); Some(()) }) {
//!     y = add(multiply(x, x)?, 0.5)?;
//! }
//! ```

mod cells;
mod checks;
mod expressions;
mod peeling;
mod recursion;
mod scalars;
mod statements;

use std::collections::BTreeMap;

use self::cells::Cell;
pub use self::recursion::twin;
use self::scalars::Class;
use super::form::{Expr, Local, Slot, Statement};
use super::representation::Repr;
use super::select::{Effort, Selector};
use crate::languages::enigma::ir::{self, Holding, Kind, Role, Var, statement_count};

/// The most statements in one stretch.
const LONGEST: usize = 80;

/// What a stretch must save to be worth a second version, counted in tests and calls of the runtime.
const LEAST_GAIN: usize = 2;

/// How many statements that gain nothing a stretch may start with. They load what the others take.
const LONGEST_LEAD: usize = 1;

/// A stretch as far as it has got.
#[derive(Clone, Default)]
struct Stretch {
    /// The copy of each cell that it defines or changes.
    copies: BTreeMap<Cell, (Local, Class)>,
    /// The floats that may not be finite, and that no later float would show it of.
    unchecked: Vec<Local>,
    /// The places that it is sure to have read as floats, if it is strict.
    floats: Vec<Expr>,
    gain: usize,
    loops: usize,
    /// It is the whole of a twin.
    is_twin: bool,
    /// Whether each number that is predicted to be a float must be one, as opposed to being rounded to one.
    is_strict: Option<Local>,
    /// That of the loop that it is in, which is the only one that it can break out of.
    own_label: Option<ir::Label>,
}

/// What a stretch stores back in each cell, and its [`Stretch::floats`].
type Results = (Vec<(Cell, Expr)>, Vec<Expr>);

struct Builder<'s, 'a, 'c> {
    selector: &'s mut Selector<'a, 'c>,
    stretch: Stretch,
}

/// The versions of the longest stretch that `block` starts with, and how many statements that is.
pub fn version(selector: &mut Selector, block: &[ir::Statement]) -> Option<(Vec<Statement>, usize)> {
    let has_twin = |statement: &ir::Statement| matches!(&statement.kind, Kind::Call(call) if call.callee.function().is_some_and(|id| selector.context.twins.contains_key(&id)));
    let first = block
        .first()
        .filter(|first| selector.is_hot(first) || (selector.effort == Effort::Compact && has_twin(first)))?;
    let warms_up = Builder { selector, stretch: Stretch::default() }.warms_up(first);
    let (statements, count) =
        if warms_up { (peeling::peeled(selector, first)?, 1) } else { straight(selector, block)? };
    selector.context.fast_budget = selector.context.fast_budget.saturating_sub(statement_count(&block[..count]));
    Some((statements, count))
}

fn is_affordable(selector: &mut Selector, first: &ir::Statement) -> Option<()> {
    if selector.context.fast_budget == 0 {
        selector.context.shortfall.get_or_insert_with(|| first.place.clone());
    }
    (selector.context.fast_budget > 0).then_some(())
}

/// Builds with the variables bound to their copies, and then binds them as they were.
fn guarded<T>(
    selector: &mut Selector,
    mentioned: &[ir::Statement],
    is_strict: Local,
    build: impl FnOnce(&mut Builder) -> Option<T>,
) -> Option<T> {
    let mut before = BTreeMap::new();
    ir::each_statement(mentioned, &mut |statement| {
        before.extend(statement.named().into_iter().map(|(var, _)| (*var, selector.bound.get(var).copied())));
    });
    let stretch = Stretch { is_strict: Some(is_strict), ..Stretch::default() };
    let built = selector.with_effort(Effort::Guarded, |selector| build(&mut Builder { selector, stretch }));
    for (var, local) in before {
        match local {
            Some(local) => selector.bound.insert(var, local),
            None => selector.bound.remove(&var),
        };
    }
    built
}

fn straight(selector: &mut Selector, block: &[ir::Statement]) -> Option<(Vec<Statement>, usize)> {
    let mut size = 0;
    let candidates = block.iter().take_while(|statement| {
        size += statement_count(std::slice::from_ref(statement));
        size <= LONGEST && !statement.any(|inner| !statements::may_be_in_stretch(inner))
    });
    let block = &block[..candidates.count()];
    let is_strict = strictness(selector);
    let (mut fast, results, count) = guarded(selector, block, is_strict, |builder| builder.longest_stretch(block))?;
    is_affordable(selector, &block[0])?;
    let (mut statements, awaited) = (Vec::new(), awaited_results(selector, &block[..count]));
    for &(Cell { var, .. }, _) in &results.0 {
        if !selector.bound.contains_key(&var) || defines(&block[..count], var) {
            selector.declared.insert(var);
            statements
                .push(Statement::Let(selector.bind(var, Holding::Owned), Some(Expr::call("Default::default", []))));
        }
    }
    fast.extend(stores(selector, results, is_strict));
    let general = selector.with_effort(Effort::Fallback, |selector| selector.block(&block[..count]));
    statements.push(attempt(is_strict, fast, general, Vec::new()));
    // Its other variables end with it, and so need no release.
    for (var, _) in block[..count].iter().flat_map(ir::Statement::named).filter(|(_, role)| *role == Role::Defined) {
        if !selector.declared.contains(var) {
            selector.bound.remove(var);
        }
    }
    for (var, outer) in awaited {
        let own = selector.bound.insert(var, outer).filter(|own| *own != outer);
        selector.declared.remove(&var);
        statements.extend(own.map(|own| Statement::Assign(Expr::Local(outer), Expr::Move(own))));
    }
    Some((statements, count))
}

/// The results of choices around the stretch that it defines, with their locals. Rust lets no closure be the first to assign
/// to one, so the stretch has a local of its own for each.
fn awaited_results(selector: &Selector, stretch: &[ir::Statement]) -> Vec<(Var, Local)> {
    let awaited = |statement: &ir::Statement| match statement.kind {
        Kind::Define(var, _) if !stretch.iter().any(|other| matches!(other.kind, Kind::Declare(own) if own == var)) => {
            Some((var, *selector.bound.get(&var)?))
        }
        _ => None,
    };
    stretch.iter().filter_map(awaited).collect()
}

/// A new local for [`Stretch::is_strict`].
fn strictness(selector: &mut Selector) -> Local {
    selector.local("strict", Slot::Plain(Repr::Bool), Holding::Owned)
}

fn attempt(is_strict: Local, mut fast: Vec<Statement>, general: Vec<Statement>, success: Vec<Statement>) -> Statement {
    let mut is_used = false;
    fast.iter_mut()
        .for_each(|statement| statement.each_part_mut(&mut |part| is_used |= *part == Expr::Local(is_strict)));
    Statement::Attempt { is_strict: is_used.then_some(is_strict), fast, general, success }
}

fn stores(selector: &mut Selector, (values, floats): Results, is_strict: Local) -> Vec<Statement> {
    let store = |(cell, value): (Cell, Expr)| match cell.target(selector) {
        place if cell.field.is_some() && cell.repr(selector) == Repr::Real && floats.contains(&place) => {
            Statement::Run(place.method("replace", [value, Expr::Local(is_strict)]))
        }
        place => Statement::Assign(place, value),
    };
    values.into_iter().map(store).collect()
}

fn defines(stretch: &[ir::Statement], var: Var) -> bool {
    stretch.iter().any(|statement| statement.named().contains(&(&var, Role::Defined)))
}

impl Builder<'_, '_, '_> {
    /// The fast version of as many statements as pay, with the values to store back.
    fn longest_stretch(&mut self, block: &[ir::Statement]) -> Option<(Vec<Statement>, Results, usize)> {
        let (mut fast, mut best, mut best_gain) = (Vec::new(), None, LEAST_GAIN - 1);
        for (index, statement) in block.iter().enumerate() {
            if self.warms_up(statement)
                || self.load_changed(statement, &mut fast).and_then(|()| self.statement(statement, &mut fast)).is_none()
            {
                break;
            }
            // A stretch starts where something is gained, and never parts a choice from the declaration of its result.
            let is_declaration = matches!(statement.kind, Kind::Declare(_));
            if self.stretch.gain == 0
                && !is_declaration
                && index >= LONGEST_LEAD
                && self.stretch.copies.values().all(|(_, class)| !class.is_lazy())
            {
                return None;
            }
            let stores_result = best.is_some() && self.set_by(statement).is_some();
            if (self.stretch.gain > best_gain || stores_result) && !is_declaration {
                let (stretch, mut finished) = (self.stretch.clone(), fast.clone());
                if let Some(results) = self.results(statement.last_position(), &block[..=index], &mut finished) {
                    (best, best_gain) = (Some((finished, results, index + 1)), stretch.gain);
                }
                self.stretch = stretch;
            }
        }
        best
    }

    /// Whether it is a loop that changes a number which may start exact.
    fn warms_up(&self, statement: &ir::Statement) -> bool {
        let is_loop = matches!(statement.kind, Kind::Loop(..) | Kind::For { .. });
        is_loop && self.changed_inside(statement).into_iter().any(|cell| cell.repr(self.selector) == Repr::Real)
    }

    /// What to store in each variable that outlives a stretch which ends at `end`.
    fn results(&mut self, end: u32, stretch: &[ir::Statement], fast: &mut Vec<Statement>) -> Option<Results> {
        let is_needed =
            |var: Var| !defines(stretch, var) || self.selector.uses.last_use(var).is_some_and(|last| last > end);
        let mut defined = stretch.iter().flat_map(ir::Statement::named).filter(|(_, role)| *role == Role::Defined);
        if defined.any(|(var, _)| {
            is_needed(*var)
                && !self.stretch.copies.contains_key(&Cell::from(*var))
                && !stretch.iter().any(|it| matches!(it.kind, Kind::For { item, .. } if item == *var))
        }) {
            return None;
        }
        let needed = self.stretch.copies.clone().into_iter().filter(|(cell, _)| is_needed(cell.var));
        let (reals, others): (Vec<_>, Vec<_>) =
            needed.partition(|(cell, (_, class))| *class == Class::Float && cell.repr(self.selector) == Repr::Real);
        self.stretch.unchecked.retain(|local| reals.iter().all(|(_, (own, _))| own != local));
        self.check_floats(fast);
        let value = |(cell, (local, class))| Some((cell, self.boxed(Expr::Local(local), class, cell, fast)?));
        let mut values: Vec<_> = others.into_iter().map(value).collect::<Option<_>>()?;
        if !reals.is_empty() {
            let (finite, floats) = (
                self.selector.local("finite", Slot::Other("_"), Holding::Owned),
                reals.iter().map(|(_, (local, _))| Expr::Local(*local)),
            );
            fast.push(Statement::Let(
                finite,
                Some(Expr::call("Finite::all", [Expr::Array(floats.collect())]).guarded()),
            ));
            let packed = |index| Expr::call("Real::from", [Expr::Index(Expr::Local(finite).into(), index)]);
            values.extend(reals.into_iter().enumerate().map(|(index, (cell, _))| (cell, packed(index))));
        }
        Some((values, self.stretch.floats.clone()))
    }
}
