//! The statements of a fast version.

use enigma_runtime::catalog::Id;
use enigma_runtime::catalog::declarations::GET;

use super::expressions::Width;
use super::scalars::{Class, Scalar, finite};
use super::{Builder, Cell, checks};
use crate::languages::enigma::flow::Range;
use crate::languages::enigma::flow::types::{BOOL, NUMBERS};
use crate::languages::enigma::ir::{self, Holding, Kind, Op, Var};
use crate::languages::enigma::typed::form::{Expr, Local, Member, Slot, Statement};
use crate::languages::enigma::typed::representation::Repr;
use crate::languages::enigma::typed::select::{Formula, Held, Walk};

/// A loop that branches tests once a pass that its whole numbers take at most this many bits. Its branches then need no test
/// for overflow, and can run without a jump.
const BITS_IN_BRANCHES: u32 = 57;

/// Whether the statement itself is of a kind that only computes.
pub fn may_be_in_stretch(statement: &ir::Statement) -> bool {
    let computes = match &statement.kind {
        Kind::Change { builtin, .. } => builtin.is_arithmetic() || builtin.id == Id::Set,
        Kind::Release(_) | Kind::Call(_) => true,
        Kind::Let(..) | Kind::Declare(_) | Kind::Define(..) | Kind::Store(..) => true,
        Kind::If { .. } | Kind::Loop(..) | Kind::For { .. } | Kind::Break(_) => true,
        _ => false,
    };
    computes && statement.expressions().into_iter().all(|expression| expression.all(Op::is_pure))
}

impl Builder<'_, '_, '_> {
    pub(super) fn predicted(&self, cell: impl Into<Cell>) -> Option<Class> {
        let cell = cell.into();
        Class::predicted(cell.held(self.selector), &cell.repr(self.selector))
            .filter(|_| !self.selector.program.is_shared(cell.var))
    }

    /// Gives `cell` a new copy.
    pub(super) fn bind(
        &mut self,
        cell: impl Into<Cell>,
        class: Class,
        value: Option<Expr>,
        fast: &mut Vec<Statement>,
    ) -> Local {
        let cell = cell.into();
        let local = self.selector.local_for(cell.var, class.slot(), Holding::Owned);
        self.selector.bound.extend(cell.field.is_none().then_some((cell.var, local)));
        self.stretch.copies.insert(cell, (local, class));
        fast.push(Statement::Let(local, value));
        local
    }

    /// What the cell holds now.
    pub(super) fn current(&mut self, cell: Cell, place: &ir::Place) -> Option<Scalar> {
        let (whole, held) = (ir::Expr::Var(cell.var), self.selector.program[cell.var].held);
        let Some((position, shape)) = cell.field.zip(held.list.or(held.table)) else {
            return self.scalar(&whole, Width::Narrow);
        };
        let key = self.selector.context.representation.heap.shape(shape).fields[position].key.value();
        let field = ir::Expr::op(Op::Builtin(&GET), vec![whole, ir::Expr::Constant(key)], place)
            .with_type(cell.held(self.selector));
        self.scalar(&field, Width::Narrow)
    }

    /// The scalar in a class, which for a whole number gives only the width; with its own class, and whether it is checked.
    pub(super) fn coerce(&mut self, scalar: Scalar, class: Class) -> Option<(Expr, Class, bool)> {
        match (class, scalar) {
            (Class::Bool, Scalar::Bool(truth)) => Some((truth, class, true)),
            (Class::Whole(own), scalar) if !scalar.is_likely_fraction() || own != Range::MACHINE => {
                let machine = if own.fits_machine() { self.narrow(scalar)? } else { self.whole(scalar)? };
                let range = if own.fits_machine() { machine.range } else { own };
                Some((
                    machine.into_repr(&if own.fits_machine() { Repr::Int } else { Repr::Wide }),
                    Class::Whole(range),
                    true,
                ))
            }
            (Class::Float, scalar) => match self.float(scalar)? {
                Scalar::Float { expr, is_checked } => Some((expr, class, is_checked)),
                _ => None,
            },
            _ => None,
        }
    }

    /// Gives each variable that the statement's blocks change a copy that they can assign to.
    pub(super) fn load_changed(&mut self, statement: &ir::Statement, fast: &mut Vec<Statement>) -> Option<()> {
        for cell in self.changed_inside(statement) {
            let (class, scalar) = (self.predicted(cell)?, self.current(cell, &statement.place)?);
            let (value, own, is_checked) = self.coerce(scalar, class)?;
            let local = self.bind(cell, own, Some(value), fast);
            self.selector.locals[local.0].is_mutable = true;
            self.stretch.unchecked.extend((!is_checked).then_some(local));
        }
        Some(())
    }

    /// A sum is finite only if all its terms are.
    pub(super) fn check_floats(&mut self, fast: &mut Vec<Statement>) {
        fn sum(terms: &[Expr]) -> Expr {
            match terms.split_at(terms.len() / 2) {
                ([], only) => only[0].clone(),
                (left, right) => sum(left).infix("+", sum(right)),
            }
        }
        let float = |local: Local| match self.selector.locals[local.0].slot {
            Slot::Plain(_) => Expr::Local(local),
            _ => Expr::Local(local).field(Member::Named("float")),
        };
        let terms: Vec<Expr> = self.stretch.unchecked.drain(..).map(float).collect();
        fast.extend((!terms.is_empty()).then(|| Statement::Run(finite(sum(&terms)))));
    }

    pub(super) fn statement(&mut self, statement: &ir::Statement, fast: &mut Vec<Statement>) -> Option<()> {
        let program = self.selector.program;
        fast.extend(self.selector.mark(&statement.place));
        match &statement.kind {
            Kind::Let(var, value) if program[*var].holding == Holding::Borrowed => {
                let term = self.read(value)?;
                fast.push(self.selector.define(*var, term));
            }
            Kind::Let(var, value)
                if !program[*var].held.has(NUMBERS | BOOL)
                    && !program.is_shared(*var)
                    && !self.selector.uses.is_changed(*var) =>
            {
                let term = self.read(value)?;
                fast.push(self.selector.define(*var, term));
            }
            Kind::Let(var, value) => {
                let scalar = self.scalar(value, self.width(*var))?;
                self.define(*var, scalar, fast)?;
            }
            Kind::Declare(var) => {
                let local = self.bind(*var, self.predicted(*var)?, None, fast);
                self.selector.locals[local.0].is_mutable = true;
            }
            Kind::Define(var, value) | Kind::Store(var, value) => {
                let scalar = self.scalar(value, self.width(*var))?;
                self.assign(*var, scalar, fast)?;
            }
            Kind::Call(call) => {
                let (result, scalar) = (call.result?, self.call(call)?);
                self.define(result, scalar, fast)?;
            }
            Kind::Release(var) if self.predicted(*var).is_some() => {}
            Kind::Change { builtin, .. } if builtin.id == Id::Set => {
                let (cell, value) =
                    self.set_by(statement).filter(|_| !self.selector.stored_in_place.contains(&statement.position))?;
                let scalar = self.scalar(value, Width::Narrow)?;
                self.assign(cell, scalar, fast)?;
            }
            Kind::Change { builtin, target, operands, .. } => {
                let operands = [&[ir::Expr::Var(*target)], &**operands].concat();
                let scalar = match (Formula::applying(builtin, &operands, &statement.place), &*operands) {
                    (Some(formula), _) => self.formula(formula, self.width(*target))?,
                    (_, [only]) => {
                        self.scalar(only, Width::Narrow).and_then(|number| self.of_number(builtin, number))?
                    }
                    _ => return None,
                };
                self.assign(*target, scalar, fast)?;
            }
            Kind::If { condition, then, otherwise } => self.choice(condition, [then, otherwise], fast)?,
            Kind::Loop(..) | Kind::For { .. } => self.repetition(statement, None, fast)?,
            Kind::Break(label) if self.stretch.own_label == Some(*label) => {
                fast.push(Statement::Break(self.selector.label(*label)))
            }
            _ => return None,
        }
        Some(())
    }

    fn width(&self, var: Var) -> Width {
        if self.selector.repr_of(var) == Repr::Wide { Width::Wide } else { Width::Narrow }
    }

    fn define(&mut self, var: Var, scalar: Scalar, fast: &mut Vec<Statement>) -> Option<()> {
        let program = self.selector.program;
        let is_changed = self.selector.uses.is_changed(var);
        let class = match &scalar {
            _ if program.is_shared(var) => return None,
            // It may stay exact, and is best looked at by each step that takes it.
            Scalar::Unguarded(term, _)
                if !is_changed
                    && (scalar.is_likely_float() || scalar.is_likely_fraction() || term.repr == Repr::Value) =>
            {
                // Nothing but copies changes in a stretch, so there is no need to copy this.
                let is_lent =
                    matches!(term.held, Held::Place | Held::Reference) && term.repr == self.selector.repr_of(var);
                fast.push(if is_lent {
                    Statement::Let(self.selector.bind(var, Holding::Borrowed), Some(term.clone().borrowed()))
                } else {
                    self.selector.define(var, term.clone())
                });

                return Some(());
            }
            _ if !is_changed && scalar.is_likely_fraction() => {
                let (may_be_float, value) = (scalar.may_be_float(), self.mixed(scalar)?);
                let local = self.bind(var, Class::Mixed { may_be_float }, Some(value), fast);
                self.stretch.unchecked.push(local);
                return Some(());
            }
            Scalar::Whole(machine) if !is_changed => Class::Whole(machine.range),
            Scalar::Float { .. } if !is_changed => Class::Float,
            _ => self.predicted(var)?,
        };
        let (value, class, is_checked) = self.coerce(scalar, class)?;
        let local = self.bind(var, class, Some(value), fast);
        self.selector.locals[local.0].is_mutable = is_changed;
        self.stretch.unchecked.extend((!is_checked).then_some(local));
        Some(())
    }

    fn assign(&mut self, cell: impl Into<Cell>, scalar: Scalar, fast: &mut Vec<Statement>) -> Option<()> {
        let cell = cell.into();
        let (value, class, is_checked) = self.coerce(scalar, self.predicted(cell)?)?;
        let local = match self.stretch.copies.get_mut(&cell).filter(|(_, own)| own.slot() == class.slot()) {
            Some((local, own)) => {
                // The old value is lost here, and with it any sign that it was not finite.
                fast.extend(
                    self.stretch
                        .unchecked
                        .extract_if(.., |other| other == local)
                        .map(|old| Statement::Run(finite(Expr::Local(old)))),
                );
                fast.push(Statement::Assign(Expr::Local(*local), value));
                *own = class;
                *local
            }
            None => self.bind(cell, class, Some(value), fast),
        };
        self.selector.locals[local.0].is_mutable = true;
        self.stretch.unchecked.extend((!is_checked).then_some(local));
        Some(())
    }

    /// A block inside the stretch. Its own variables end with it.
    fn inner(&mut self, block: &[ir::Statement]) -> Option<Vec<Statement>> {
        let (outer, mut fast): (Vec<Cell>, _) = (self.stretch.copies.keys().copied().collect(), Vec::new());
        let floats = self.stretch.floats.len();
        for statement in block {
            // A result that was declared before the stretch has no value yet to give a copy.
            if matches!(statement.kind, Kind::Define(var, _) if !self.stretch.copies.contains_key(&var.into())) {
                return None;
            }
            self.statement(statement, &mut fast)?;
        }
        self.stretch.floats.truncate(floats);
        self.check_floats(&mut fast);
        self.stretch.copies.retain(|cell, _| outer.contains(cell));
        Some(fast)
    }

    fn choice(
        &mut self,
        condition: &ir::Expr,
        branches: [&[ir::Statement]; 2],
        fast: &mut Vec<Statement>,
    ) -> Option<()> {
        let condition = self.truth(condition)?;
        self.check_floats(fast);
        let before = self.stretch.copies.clone();
        let then = self.inner(branches[0])?;
        let after_then = std::mem::replace(&mut self.stretch.copies, before);
        let otherwise = self.inner(branches[1])?;
        for ((_, class), (_, other)) in self.stretch.copies.values_mut().zip(after_then.values()) {
            if let (Class::Whole(own), Class::Whole(other)) = (class, other) {
                *own = own.join(*other);
            }
        }
        fast.push(if then.is_empty() {
            Statement::If(condition.prefixed("!"), otherwise, then)
        } else {
            Statement::If(condition, then, otherwise)
        });
        Some(())
    }

    /// A loop with none inside. `passes` are those that are left of a count.
    pub(super) fn repetition(
        &mut self,
        statement: &ir::Statement,
        passes: Option<Expr>,
        fast: &mut Vec<Statement>,
    ) -> Option<()> {
        let body = statement.blocks().next().filter(|_| self.stretch.loops == 0)?;
        self.check_floats(fast);
        let (changed, gain) = (self.changed_inside(statement), self.stretch.gain);
        let walk = match (&statement.kind, passes) {
            (Kind::For { over, .. }, Some(passes)) => {
                self.selector.type_of(over).is(NUMBERS).then_some(())?;
                Some(Walk { over: passes, item: Repr::Int, holding: Holding::Owned })
            }
            (Kind::For { over, .. }, None) => {
                Some(self.read(over).map(|_| self.selector.walk(statement, over, &statement.place))?)
            }
            _ => None,
        };
        let branches =
            body.iter().any(|inner| matches!(inner.kind, Kind::If { .. }) && !self.changed_inside(inner).is_empty());
        let mut head = Vec::new();
        for &cell in &changed {
            let (local, class) = (self.stretch.copies[&cell].0, self.predicted(cell)?);
            let is_bounded = branches && class == Class::Whole(Range::MACHINE);
            head.extend(is_bounded.then(|| {
                Statement::Run(
                    Expr::call("Fast::within", [Expr::Local(local), Expr::whole(BITS_IN_BRANCHES)]).guarded(),
                )
            }));
            self.stretch.gain += usize::from(is_bounded);
            let bounded = Class::Whole(Range::between(-1 << BITS_IN_BRANCHES, (1 << BITS_IN_BRANCHES) - 1));
            self.stretch.copies.insert(cell, (local, if is_bounded { bounded } else { class }));
        }
        self.stretch.loops += 1;
        let is_counted = walk.is_some();
        let mut repetition = match (&statement.kind, walk) {
            (Kind::For { label, item, .. }, Some(walk)) => {
                self.stretch.own_label = Some(*label);
                let label = self.selector.relabel(*label);
                self.selector.repetition(label, *item, walk, |_| Vec::new())
            }
            (Kind::Loop(label, _), _) => {
                self.stretch.own_label = Some(*label);
                Statement::Loop(self.selector.relabel(*label), Vec::new())
            }
            _ => return None,
        };
        head.extend(self.inner(body)?);
        let carried: Vec<Local> = changed.iter().map(|cell| self.stretch.copies[cell].0).collect();
        let untested = checks::defer(&mut head, &carried, is_counted);
        repetition.parts_mut().1[0].extend(head);
        (self.stretch.loops, self.stretch.own_label) = (0, None);
        for cell in changed {
            self.stretch.copies.insert(cell, (self.stretch.copies[&cell].0, self.predicted(cell)?));
        }
        // What one pass saves, all do.
        self.stretch.gain += 2 * (self.stretch.gain - gain);
        fast.push(repetition);
        self.stretch.unchecked.extend(untested.into_iter().flatten());
        Some(())
    }
}
