//! The type of an expression.

use enigma_runtime::catalog::{Action, Builtin, Id, Predefined};
use enigma_runtime::value::Repr;

use super::builtins::declared;
use super::types::{BOOL, NUMBERS, STRAY, TEXT, Type, UNKNOWN};
use super::{Exposure, Flow, Range};
use crate::languages::enigma::foreign::Access;
use crate::languages::enigma::ir::{Expr, Intrinsic, Key, Op, Operation, Place, Program};
use crate::source::Embedded;

impl Flow {
    pub(super) fn evaluate(&mut self, program: &Program, expression: &Expr, place: &Place) -> Type {
        match expression {
            Expr::Constant(value) => {
                if let Repr::Builtin(builtin) = value.repr() {
                    self.note_builtin_value(builtin.id, place);
                }
                Type::of_constant(value)
            }
            Expr::Var(var) | Expr::Take(var) => self.current(*var).of_content(),
            Expr::Op(operation) => {
                let held = self.operation(program, operation).of_content();
                operation.held.set(held);
                held
            }
        }
    }

    pub(super) fn evaluate_all(&mut self, program: &Program, expressions: &[Expr], place: &Place) -> Vec<Type> {
        expressions.iter().map(|expression| self.evaluate(program, expression, place)).collect()
    }

    fn operation(&mut self, program: &Program, operation: &Operation) -> Type {
        let Operation { op, operands, place, held: before } = operation;
        if let Some(number) = self.folded_list(program, operation) {
            return number;
        }
        let types = self.evaluate_all(program, operands, place);
        let first = types.first().copied().unwrap_or(Type::NOTHING);
        match op {
            Op::Builtin(builtin) => self.builtin(program, builtin, operation, &types),
            Op::Single(builtin) => self.mapped(builtin, first),
            Op::List => {
                let list = self.list_site(before.get(), types.len(), place);
                for (index, item) in types.into_iter().enumerate() {
                    let slot = self.slot_in(list, &Key::Whole(index as i64), place);
                    self.heap.hold(slot, item);
                }
                list
            }
            Op::Table(keys) => {
                let id = before.get().table.unwrap_or_else(|| self.heap.new_shape(true, keys.clone(), place));
                let table = Type { table: Some(id), ..Type::NOTHING };
                for (key, value) in keys.iter().zip(types) {
                    let slot = self.slot_in(table, key, place);
                    self.heap.hold(slot, value);
                }
                table
            }
            Op::SoleItem => first.number(),
            Op::Unwrapped => self.unwrapped(first),
            Op::Passes => Type::whole(Range::ALL.below()),
            Op::Pass => self.passes(first, place),
            Op::LoneResult(builtin) if builtin.id == Id::Add || matches!(builtin.action, Action::StoreEach(_)) => {
                if builtin.id != Id::Add || !self.is_flat(first) {
                    self.heap.expose(first, Exposure::Boxed);
                }
                self.lone_result(first, builtin.id == Id::Add)
            }
            Op::LoneResult(_) => first.number().or(Self::stray_item(first)),
            Op::Parameter(index) => {
                let parameter = self.parameter(first, *index);
                if !(Type { list: None, ..first }).is_nothing() {
                    self.heap.expose(first, Exposure::Boxed);
                }
                parameter
            }
            Op::Captured(closure, position) => self.held(program[*closure].environment[*position]),
            Op::Sortable | Op::Sorted => self.sequence(first, place),
            Op::RangeLength => Type::whole(Range::steps(types.iter().map(|bound| bound.as_whole()))),
            Op::Intrinsic(intrinsic) => {
                let is_kept = *intrinsic == Intrinsic::OfferEmbedded;
                types.into_iter().filter(|_| is_kept).for_each(|operand| self.escape(operand));
                declared(intrinsic.yields())
            }
            Op::Embedded(index) if matches!(*program.embedded[*index], Embedded::File(_)) => Type::of(TEXT),
            Op::Exit(_) | Op::Embedded(_) => Type::of(UNKNOWN),
            Op::Decimal(_) => Type::ANY_NUMBER,
            Op::ProgramArguments => {
                let list = self.sequence_site(before.get(), Type::of(TEXT), place);
                list.list.into_iter().for_each(|id| self.heap.shape_mut(id).is_arguments = true);
                list
            }
            Op::Predefined(Predefined::Cwd | Predefined::Cpd | Predefined::Fnm) if program.keeps_predefined => {
                Type::of(TEXT)
            }
            Op::Guard(_) => Type::of(BOOL),
            Op::CallForeign(function) => program[*function].on_values().map_or(Type::of(UNKNOWN), declared),
            Op::AccessMemory(id, c_type) => {
                Access::parse(*id, c_type).map_or(Type::of(UNKNOWN), |access| declared(access.yields))
            }
            Op::Import(file) => {
                program[program.modules[file]]
                    .result()
                    .into_iter()
                    .for_each(|result| self.escape_argument(program, result, place));
                Type::of(UNKNOWN)
            }
            Op::Predefined(_) | Op::LoadForeign(_) => Type::of(UNKNOWN),
            Op::SetPredefined(_) => {
                self.escape(first);
                Type::NOTHING
            }
            Op::Arrive | Op::Fail(_) | Op::Uncallable | Op::Undefined => Type::NOTHING,
        }
    }

    /// The part of `held` that is a list, for a step that gives some of its items.
    pub(super) fn sequence(&mut self, held: Type, place: &Place) -> Type {
        self.list_items(held, place);
        Type { list: held.list, ..Type::of(if held.has(UNKNOWN | STRAY) { UNKNOWN } else { 0 }) }
    }

    /// The type of `numbers ! add` and its like, where the list itself is not kept, and so can stay as it is.
    fn folded_list(&mut self, program: &Program, operation: &Operation) -> Option<Type> {
        let (builtin, list) = operation.folded_list()?;
        let held = self.evaluate(program, list, &operation.place);
        let items: Vec<Type> = self.heap.slots_of(held.list?).into_iter().map(|slot| self.heap.held(slot)).collect();
        let item = items.iter().fold(Type::NOTHING, |all, item| all.or(item.only(NUMBERS)));
        let Action::Fold(step) = builtin.action else { return None };
        let is_numeric = |item: &Type| !item.has_storage() && item.code.is_none() && !item.has(STRAY);
        ((Type { list: None, ..held }).is_nothing() && items.iter().all(is_numeric)).then(|| {
            item.or(item.arithmetic(step, item)).or(if item.is(super::types::FLOAT) || item.is_nothing() {
                Type::NOTHING
            } else {
                Type::ANY_NUMBER
            })
        })
    }
}

impl Operation {
    /// The built-in and its operand, where this is the result of one that is sent a lone operand.
    pub fn folded_list(&self) -> Option<(&'static Builtin, &Expr)> {
        let Op::LoneResult(builtin) = self.op else { return None };
        match self.operands[0].as_builtin()? {
            (id, [list]) if id == builtin.id => Some((builtin, list)),
            _ => None,
        }
    }
}
