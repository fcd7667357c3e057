//! The type of an expression, given the types of the variables.

use enigma_runtime::catalog::{Action, Builtin, Id, LoneList, Yields};
use enigma_runtime::number::arithmetic::Operation;

use super::inference::Types;
use super::types::{
    ARGUMENTS, BOOL, CHAR, CODE, FLOAT, INT, LARGE, LIST, LISTS, MIXED, NONE, NUMBERS, OTHER, STRINGS, TABLE, TEXT,
    Type, UNLIKELY_LIST,
};
use crate::languages::enigma::foreign::Access;
use crate::languages::enigma::ir::{Expr, Op, Program, Var};

impl Types {
    pub fn of(&self, program: &Program, expression: &Expr) -> Type {
        let operation = match expression {
            Expr::Constant(value) => return Type::of_constant(value),
            Expr::Var(var) | Expr::Take(var) => return self[*var],
            Expr::Op(operation) => operation,
        };
        if let Op::Builtin(builtin) = operation.op {
            return self.yielded_by(program, builtin, &operation.operands);
        }
        let operands: Vec<Type> = operation.operands.iter().map(|operand| self.of(program, operand)).collect();
        let first = operands.first().copied().unwrap_or_default();
        match &operation.op {
            Op::List => union(operands).inside(LIST),
            Op::SoleItem => first.number(),
            Op::LoneResult(builtin) if builtin.id == Id::Add => first.only(!LISTS) | first.only(LISTS).items(),
            Op::LoneResult(builtin) if matches!(builtin.action, Action::StoreEach(_)) => {
                first | first.items().only(NUMBERS)
            }
            Op::LoneResult(_) => first.number(),
            Op::Parameter(index) => first.parameter(*index),
            Op::Walk => {
                first.only(LISTS | STRINGS) | when(first.has(NUMBERS), Type::of(INT)) | when(first.has(TABLE), keys())
            }
            Op::Item => first.element() | first.only(INT),
            Op::Passes => Type::of(INT),
            Op::Sortable | Op::Sorted => first.items().inside(LIST),
            Op::Decimal(_) => Type::of(NUMBERS),
            Op::ProgramArguments => Type::of(TEXT).inside(ARGUMENTS),
            Op::Closure(_) => Type::of(CODE),
            Op::Presumption(_) => Type::of(BOOL),
            Op::LoadForeign(_) => Type::of(OTHER),
            Op::CallForeign(function) => program[*function].on_values().map_or(Type::anything(false), declared),
            Op::AccessMemory(id, c_type) => {
                Access::parse(*id, c_type).map_or(Type::anything(false), |access| declared(access.yields))
            }
            Op::Builtin(_) | Op::Predefined(_) => Type::anything(self.code_escapes),
            Op::Import(_) => self.unknown(),
            Op::SetPredefined(_) | Op::Fail(_) => Type::NOTHING,
        }
    }

    fn yielded_by(&self, program: &Program, builtin: &Builtin, operands: &[Expr]) -> Type {
        if !matches!(builtin.action, Action::Read(_) | Action::Map(_)) {
            return self.change(program, builtin, operands).0;
        }
        let types: Vec<Type> = operands.iter().map(|operand| self.of(program, operand)).collect();
        let spread = match *types {
            [only] if builtin.lone_list == LoneList::ItsItems => only.atoms() & LISTS,
            _ => 0,
        };
        let one = match (builtin.id, &*types) {
            (Id::Num, _) => union(types.iter().copied()).number() | Type::of(INT),
            (Id::Clone, _) => union(types.iter().copied()),
            (Id::Mod, [dividend, divisor]) => dividend.arithmetic(Operation::Remainder, *divisor, true),
            (Id::Pow, [base, exponent]) if exponent.number().is(INT) || base.number().is(FLOAT) => base.number(),
            (Id::Pow, [_, _]) | (Id::Log, [_]) => Type::of(FLOAT),
            (Id::Get, [container, path @ ..]) if !path.is_empty() => {
                path.iter().fold(*container, |container, _| container.element())
            }
            (Id::Slice, [whole, _, ..]) => {
                whole.only(LISTS)
                    | when(whole.has(STRINGS), Type::of(if self.slices_one(operands) { CHAR } else { TEXT }))
            }
            (Id::List, _) => {
                union(types.iter().map(|operand| operand.only(!LISTS) | operand.only(LISTS).items())).inside(LIST)
            }
            (Id::Keys, _) => keys(),
            (Id::Capture, _) => Type::of(INT | TEXT).inside(LIST),
            (Id::Env, _) => Type::of(TEXT | NONE),
            _ if builtin.yields == Yields::Any => Type::anything(types.iter().any(|operand| operand.may_hold_code())),
            _ => declared(builtin.yields),
        };
        match builtin.action {
            Action::Map(_) if operands.len() > 1 => one.inside(LIST),
            Action::Map(_) if spread & LIST != 0 => one | one.inside(LIST),
            Action::Map(_) if spread != 0 => one | one.inside(UNLIKELY_LIST),
            _ => one,
        }
    }

    /// What a built-in stores in its first operand.
    pub(super) fn stored_by(&self, program: &Program, builtin: &Builtin, operands: &[Expr]) -> Type {
        self.change(program, builtin, operands).1
    }

    /// What the first operand is afterwards, and what part of that is new.
    fn change(&self, program: &Program, builtin: &Builtin, operands: &[Expr]) -> (Type, Type) {
        let (first, rest) =
            (self.of(program, &operands[0]), operands[1..].iter().map(|operand| self.of(program, operand)));
        let number = match builtin.action {
            Action::Fold(operation) if operands.len() == 1 => first.items().arithmetic(operation, first.items(), false),
            Action::Fold(operation) => {
                let divides_evenly = self.divides_evenly(operands);
                rest.clone().fold(first, |left, right| left.arithmetic(operation, right, divides_evenly))
            }
            Action::Round(_) => Type::of(if operands.len() == 1 { INT } else { MIXED | first.atoms() & LARGE }),
            Action::StoreEach(_) if builtin.id == Id::Abs => first.number(),
            Action::StoreEach(_) => Type::of(FLOAT),
            _ => Type::NOTHING,
        };
        let lone_number = matches!(builtin.action, Action::Fold(_)) && operands.len() == 1;
        let mut new = when(first.has(NUMBERS), if lone_number { first.only(NUMBERS) } else { number });
        new |= match builtin.id {
            Id::Add if operands.len() == 1 => {
                let items = first.items();
                (number | when(items.has(STRINGS), Type::of(TEXT)) | items.only(LISTS)).inside(0)
            }
            Id::Add => {
                when(first.has(STRINGS), Type::of(TEXT))
                    | when(first.may_be_list(), union(rest.map(|list| list.only(LISTS).items())).inside(0))
            }
            Id::Append => union(rest).inside(0),
            Id::Set => (2..operands.len()).fold(rest.clone().next_back().unwrap_or_default(), |item, _| item.inside(0)),
            _ => when(first.has(LIST), number.inside(0)),
        };
        (first.only(!NUMBERS & !CHAR) | new, new)
    }

    /// Whether these operands of `slice` are likely to end one past where they start.
    pub fn slices_one(&self, operands: &[Expr]) -> bool {
        match operands {
            [_, Expr::Constant(start), Expr::Constant(end)] => {
                start.as_int().map(|start| start.wrapping_add(1)) == end.as_int()
            }
            [_, start, end] => start.var().is_some_and(|start| {
                predecessor(end) == Some(start) || end.var().is_some_and(|end| self.successors.contains(&(start, end)))
            }),
            _ => false,
        }
    }

    /// Whether dividing these whole numbers is likely to leave a whole one: the dividend has been tested for factors, or is
    /// a product of two unknowns, as in n(n+1)/2.
    pub fn divides_evenly(&self, operands: &[Expr]) -> bool {
        let is_constant = |expression: &Expr| matches!(expression, Expr::Constant(_));
        match operands[0].as_number().as_builtin() {
            Some((Id::Multiply, factors)) => !factors.iter().any(is_constant) && operands[1..].iter().all(is_constant),
            Some((Id::Subtract, [minuend, _])) => {
                minuend.var().is_some_and(|var| self.tested_for_factors.contains(&var))
            }
            _ => operands[0].var().is_some_and(|var| self.tested_for_factors.contains(&var)),
        }
    }
}

/// The variable that `expression` adds 1 to, if that is what it does.
pub fn predecessor(expression: &Expr) -> Option<Var> {
    match expression.as_builtin()? {
        (Id::Add, [base, Expr::Constant(one)] | [Expr::Constant(one), base]) if one.as_int() == Some(1) => base.var(),
        _ => None,
    }
}

fn union(types: impl IntoIterator<Item = Type>) -> Type {
    types.into_iter().fold(Type::NOTHING, |all, one| all | one)
}

fn when(holds: bool, then: Type) -> Type {
    if holds { then } else { Type::NOTHING }
}

fn keys() -> Type {
    Type::of(TEXT | INT).inside(LIST)
}

fn declared(yields: Yields) -> Type {
    match yields {
        Yields::None => Type::of(NONE),
        Yields::Boolean => Type::of(BOOL),
        Yields::Whole => Type::of(INT),
        Yields::Approximate => Type::of(FLOAT),
        Yields::Number => Type::of(MIXED),
        Yields::Character => Type::of(CHAR),
        Yields::String => Type::of(TEXT),
        Yields::Strings => Type::of(TEXT).inside(LIST),
        Yields::Table => Type::of(TABLE),
        Yields::File => Type::of(OTHER),
        Yields::Function => Type::of(CODE),
        Yields::List | Yields::First | Yields::Any => Type::anything(false),
    }
}
