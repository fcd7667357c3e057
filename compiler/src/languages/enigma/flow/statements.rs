//! How types flow through each statement.

use enigma_runtime::catalog::{Action, Id};

use super::containers::Access;
use super::heap::SlotId;
use super::types::{BOOL, BOXED, DECIMAL, NUMBERS, STRAY, TEXT, Type, UNKNOWN};
use super::{Exposure, Flow, Purpose};
use crate::languages::enigma::ir::{
    Argument, Call, Callee, Expr, Key, Kind, Linkage, Missing, Place, Program, Statement, Target, Var,
};

impl Flow {
    pub(super) fn block(&mut self, program: &Program, block: &[Statement]) {
        let outer = self.bounds.len();
        for statement in block {
            self.statement(program, statement);
            self.forget_bounds(program, statement);
        }
        self.bounds.truncate(outer);
    }

    fn choice(&mut self, program: &Program, condition: &Expr, branches: [&[Statement]; 2], place: &Place) {
        self.evaluate(program, condition, place);
        let outer = self.bounds.len();
        // Both are worked out before either branch can change a variable.
        let [if_true, if_false] = [true, false].map(|truth| {
            self.assume(program, condition, truth);
            self.bounds.split_off(outer)
        });
        let mut survivors = Vec::new();
        for (branch, bounds) in branches.into_iter().zip([if_true, if_false]) {
            self.bounds.extend(bounds);
            self.block(program, branch);
            let bounds = self.bounds.split_off(outer);
            survivors.extend((!branch.last().is_some_and(Statement::jumps)).then_some(bounds));
        }
        if let [only] = &*survivors {
            self.bounds.extend(only);
        }
    }

    /// Any pass may follow a change in the one before.
    fn enter_loop(&mut self, program: &Program, statement: &Statement) {
        if !self.bounds.is_empty() {
            statement.each(&mut |inner| self.forget_bounds(program, inner));
        }
    }

    fn statement(&mut self, program: &Program, statement: &Statement) {
        let place = &statement.place;
        match &statement.kind {
            Kind::Let(var, value) | Kind::Define(var, value) => {
                let value = self.evaluate(program, value, place);
                self.accumulators.initial.entry(*var).and_modify(|initial| *initial = value);
                self.define(program, *var, value);
            }
            Kind::Store(var, value) => {
                let compounds =
                    matches!(value.as_builtin(), Some((Id::Multiply | Id::Divide, _))) && value.mentions(*var);
                let value = self.evaluate(program, value, place);
                self.heap.store(self.slot(*var), if compounds { value.compounded() } else { value });
            }
            Kind::Change { builtin, target, operands, result } => {
                let types = self.evaluate_all(program, operands, place);
                let change = self.change(builtin, self.current(*target), operands, &types, place);
                let compounds = matches!(builtin.id, Id::Multiply | Id::Divide)
                    && types.iter().any(|rate| rate.has(DECIMAL))
                    && self.purpose == Purpose::Representation;
                self.heap.store(self.slot(*target), if compounds { change.stored.compounded() } else { change.stored });
                result.iter().for_each(|result| self.define(program, *result, change.result));
            }
            Kind::Extract { container, path, result } => {
                self.evaluate_all(program, path, place);
                if let Some(result) = result {
                    let item = path
                        .iter()
                        .fold(self.held(*container), |held, index| self.item(held, index, Access::Get, place));
                    self.define(program, *result, item);
                }
            }
            Kind::Run(value) | Kind::Return(Argument::Value(value)) => _ = self.evaluate(program, value, place),
            Kind::If { condition, then, otherwise } => self.choice(program, condition, [then, otherwise], place),
            Kind::Match { .. } => statement.blocks().for_each(|arm| self.block(program, arm)),
            Kind::Loop(_, body) => {
                self.enter_loop(program, statement);
                self.block(program, body);
            }
            Kind::Link(var, linkage) => self.link(program, *var, linkage, place),
            Kind::Spread { from, into } => self.spread(*from, into),
            Kind::Enclose { var, closure, captured, .. } => {
                for (&parameter, argument) in program[*closure].environment.iter().zip(captured) {
                    self.pass(program, parameter, argument, place);
                }
                let function = Type { code: Some(self.heap.set_of(Target::Closure(*closure))), ..Type::NOTHING };
                self.heap.define(self.slot(*var), function);
                if program[*closure].escapes || program.mode.is_open {
                    self.escape(function);
                }
            }
            Kind::For { item, over, body, .. } => {
                let over = self.evaluate(program, over, place);
                let passes = self.passes(over, place);
                self.heap.define(self.slot(*item), passes);
                self.enter_loop(program, statement);
                self.follow_passes(program, *item, over, body);
            }
            Kind::Call(call) => self.call(program, call, place),
            Kind::Publish { var, .. } => self.share_with_unknown(*var),
            Kind::Find { var, lookup, source } => {
                source.iter().chain([var]).for_each(|var| self.share_with_unknown(*var));
                if let Missing::Builtin(builtin) = lookup.otherwise {
                    let function =
                        self.evaluate(program, &Expr::Constant(enigma_runtime::Value::builtin(builtin)), place);
                    self.escape(function);
                }
            }
            Kind::Declare(_) | Kind::Break(_) | Kind::Return(Argument::Link(_)) => {}
            Kind::Release(_) | Kind::NewScope { .. } => {}
        }
    }

    fn define(&mut self, program: &Program, var: Var, value: Type) {
        self.heap.define(self.slot(var), value);
        // A value changes a few items of a long collection without copying it, whatever else holds it.
        if program[var].is_copied_to_change && self.purpose == Purpose::Representation {
            let collection = |id: Option<_>| id.filter(|&id| self.heap.shape(id).items.is_some());
            self.heap.expose(
                Type { list: collection(value.list), table: collection(value.table), ..Type::NOTHING },
                Exposure::Boxed,
            );
        }
    }

    /// `slot` may be the very object that `source` is.
    fn alias(&mut self, slot: SlotId, source: SlotId) {
        self.heap.hold(slot, self.heap.held(source));
        self.heap.store(source, self.heap.stored(slot));
        if self.purpose == Purpose::Representation {
            self.heap.hold(source, self.heap.held(slot));
        }
    }

    /// The runtime links these objects itself, so they must hold values.
    fn box_objects(&mut self, objects: impl IntoIterator<Item = Var>) {
        if self.purpose == Purpose::Representation {
            objects.into_iter().for_each(|var| self.heap.hold(self.slot(var), Type::of(BOXED)));
        }
    }

    fn link(&mut self, program: &Program, var: Var, linkage: &Linkage, place: &Place) {
        let slot = self.slot(var);
        match *linkage {
            Linkage::Same(from) => self.alias(slot, self.slot(from)),
            Linkage::Captured(closure, position, _) => {
                self.alias(slot, self.slot(program[closure].environment[position]))
            }
            Linkage::List(ref items) => {
                let list = self.list_site(self.held(var), items.len(), place);
                self.heap.define(slot, list);
                for (index, &item) in items.iter().enumerate() {
                    let field = self.slot_in(list, &Key::Whole(index as i64), place);
                    self.heap.hold(field, self.held(item).of_content());
                    self.heap.store(self.slot(item), self.heap.stored(field).of_content());
                    if self.heap.stored(slot).has(UNKNOWN) {
                        self.share_with_unknown(item);
                    }
                }
                self.box_objects(items.iter().copied().chain([var]));
            }
            Linkage::SoleItem(from) | Linkage::LoneResult(_, from) => {
                let held = self.held(from);
                let is_sum = matches!(linkage, Linkage::LoneResult(builtin, _) if builtin.id == Id::Add);
                let yields_any = matches!(linkage, Linkage::LoneResult(builtin, _) if is_sum || !matches!(builtin.action, Action::Fold(_) | Action::Round(_)));
                let result =
                    if yields_any { self.lone_result(held, is_sum) } else { held.number().or(Self::stray_item(held)) };
                self.heap.hold(slot, result);
                let stored = self.heap.stored(slot);
                self.heap.store(
                    self.slot(from),
                    stored.with(if held.has(STRAY) && !stored.is_within(NUMBERS) { UNKNOWN } else { 0 }),
                );
                self.nested_slots(held).into_iter().for_each(|item| self.heap.store(item, stored));
                if held.has(UNKNOWN | STRAY) {
                    self.escape(stored);
                }
                self.box_objects([var, from]);
            }
        }
    }

    fn spread(&mut self, from: Var, into: &[Var]) {
        let held = self.held(from);
        for (index, &var) in into.iter().enumerate() {
            let (slot, parameter) = (self.slot(var), self.parameter(held, index));
            self.heap.hold(slot, parameter);
            let stored = self.heap.stored(slot);
            if let Some(item) = held.list.and_then(|list| self.parameter_slot(list, index)) {
                self.heap.store(item, stored);
            }
            if index == 0 && !(Type { list: None, ..held.of_content() }).is_nothing() {
                self.heap.store(self.slot(from), stored);
            }
            if held.has(UNKNOWN) || (held.has(STRAY) && !stored.is_within(NUMBERS)) {
                self.share_with_unknown(var);
                self.share_with_unknown(from);
            }
        }
        self.box_objects(into.iter().copied().chain([from]));
    }

    /// Gives `var` the object or the value of `argument`.
    fn pass(&mut self, program: &Program, var: Var, argument: &Argument, place: &Place) {
        match argument {
            Argument::Link(source) => self.alias(self.slot(var), self.slot(*source)),
            Argument::Value(value) => {
                let value = self.evaluate(program, value, place);
                self.heap.hold(self.slot(var), value);
                self.define(program, var, Type { atoms: 0, ..value });
            }
        }
    }

    pub(super) fn escape_argument(&mut self, program: &Program, argument: &Argument, place: &Place) {
        match argument {
            Argument::Link(var) => self.share_with_unknown(*var),
            Argument::Value(value) => {
                let value = self.evaluate(program, value, place);
                self.escape(value);
            }
        }
    }

    fn call(&mut self, program: &Program, call: &Call, place: &Place) {
        let Some(function) = call.callee.function().map(|id| &program[id]) else {
            if let Callee::Dynamic { function, .. } = &call.callee {
                let function = self.evaluate(program, function, place);
                // Dispatch gives each function that is known an arm, and leaves this call only what is no function.
                if self.purpose == Purpose::Links && call.is_dispatched && !function.has(UNKNOWN) {
                    return;
                }
                self.escape(function);
            }
            call.arguments.iter().for_each(|argument| self.escape_argument(program, argument, place));
            return call.result.into_iter().for_each(|result| self.share_with_unknown(result));
        };
        for (&parameter, argument) in function.parameters.iter().zip(&call.arguments) {
            self.pass(program, parameter, argument, place);
        }
        if let (Callee::Held(_), Some(result)) = (&call.callee, call.result) {
            return self.heap.define(self.slot(result), Type::of(BOOL));
        }
        let (Some(result), Some(returned)) = (call.result, function.result()) else { return };
        if !matches!(call.callee, Callee::Tried(_)) {
            return self.pass(program, result, returned, place);
        }
        let outcome = self.list_site(self.held(result), 2, place);
        let value = match returned {
            Argument::Link(var) => self.held(*var).of_content(),
            Argument::Value(value) => self.evaluate(program, value, place),
        };
        for (index, part) in [Type::of(BOOL), value.with(TEXT)].into_iter().enumerate() {
            let field = self.slot_in(outcome, &Key::Whole(index as i64), place);
            self.heap.hold(field, part);
        }
        self.heap.define(self.slot(result), outcome);
    }
}
