//! Spells out the built-ins that others define, so that no later pass needs to know them.
//!
//! ```text
//! times(a, b)    becomes    multiply(a, b), which as an expression changes neither
//! let m = min(a, b)    becomes    let m = a; if lesser(b, m) { m = b }
//! ```

use enigma_runtime::Value;
use enigma_runtime::catalog::declarations::{
    ADD, DIVIDE, EQUAL, FLOOR, GET, GREATER, LESSER, MULTIPLY, NOT, SLICE, SUBTRACT,
};
use enigma_runtime::catalog::{Builtin, Id};

use crate::languages::enigma::flow::Type;
use crate::languages::enigma::flow::types::{NUMBERS, STRAY, UNKNOWN};
use crate::languages::enigma::ir::{Builder, Expr, Intrinsic, Kind, Op, Operation, Place, Program, Var};

/// The most bits of a `shift` that becomes arithmetic.
const MOST_BITS: u64 = 126;

pub fn expand(program: &mut Program) {
    program.edit_blocks(|program, function, block| {
        for mut statement in std::mem::take(block) {
            statement.each_part_mut(&mut |part| {
                if let Expr::Op(operation) = part
                    && let Some(expanded) = expression(program, operation)
                {
                    *part = expanded.with_type(operation.held.get());
                }
            });
            if let Kind::Let(var, Expr::Op(operation)) = &statement.kind
                && let Op::Builtin(builtin) = operation.op
                && operation.operands.iter().all(|operand| !matches!(operand, Expr::Op(_)))
            {
                let place = &operation.place.for_part_of(builtin);
                if fold(
                    &mut Builder { program, function, statements: block, place },
                    *var,
                    builtin,
                    &operation.operands,
                ) {
                    continue;
                }
            }
            block.push(statement);
        }
    });
}

fn apply<const N: usize>(builtin: &'static Builtin, operands: [Expr; N], held: Type, place: &Place) -> Expr {
    Expr::op(Op::Builtin(builtin), operands.into(), place).with_type(held)
}

/// The number that `operand` stands for. Adding it to 0 refuses all else, and so keeps `add` from joining strings or lists.
pub fn number(program: &Program, operand: &Expr, place: &Place) -> Expr {
    match program.type_of(operand) {
        held if held.is(NUMBERS) => operand.clone(),
        held => {
            apply(&ADD, [Expr::Constant(Value::int(0)), operand.clone()], held.number().or(Type::ANY_NUMBER), place)
        }
    }
}

fn arithmetic_of(id: Id) -> Option<&'static Builtin> {
    Some(match id {
        Id::Plus | Id::Sum => &ADD,
        Id::Minus => &SUBTRACT,
        Id::Times => &MULTIPLY,
        Id::Over => &DIVIDE,
        _ => return None,
    })
}

fn expression(program: &Program, Operation { op, operands, place, held }: &Operation) -> Option<Expr> {
    let builtin = match (op, &**operands) {
        (Op::Builtin(builtin), _) => *builtin,
        (Op::Intrinsic(Intrinsic::IsFunction), [only]) => {
            let held = program.type_of(only);
            return (held.code.is_none() && !held.has(UNKNOWN)).then_some(Expr::Constant(Value::bool(false)));
        }
        _ => return None,
    };
    let (place, held) = (&place.for_part_of(builtin), held.get());
    let opposite = |test, pair: &[Expr; 2]| apply(&NOT, [apply(test, pair.clone(), held, place)], held, place);
    match (builtin.id, &**operands) {
        (Id::Unequal, _) => operands.first_chunk().map(|pair| opposite(&EQUAL, pair)),
        (Id::AtLeast, _) => operands.first_chunk().map(|pair| opposite(&LESSER, pair)),
        (Id::AtMost, _) => operands.first_chunk().map(|pair| opposite(&GREATER, pair)),
        (Id::Shift, [shifted, Expr::Constant(bits)]) => {
            let bits = bits.as_int().filter(|bits| bits.unsigned_abs() <= MOST_BITS)?;
            let (shifted, power) = (number(program, shifted, place), Expr::Constant(Value::wide_int(1 << bits.abs())));
            let scaled = apply(if bits < 0 { &DIVIDE } else { &MULTIPLY }, [shifted, power], Type::ANY_NUMBER, place);
            Some(apply(&FLOOR, [scaled], held, place))
        }
        (id, [first, rest @ ..]) if !rest.is_empty() => {
            let step = arithmetic_of(id)?;
            Some(
                rest.iter()
                    .fold(number(program, first, place), |all, next| apply(step, [all, next.clone()], held, place)),
            )
        }
        _ => None,
    }
}

/// Defines `result` by a step for each operand or item, if the built-in works that way on these. Says whether it did.
fn fold(builder: &mut Builder, result: Var, builtin: &'static Builtin, operands: &[Expr]) -> bool {
    let (held, place) = (builder.program[result].held, builder.place);
    let types: Vec<Type> = operands.iter().map(|operand| builder.program.type_of(operand)).collect();
    let is_list = matches!(*types, [only] if only.list.is_some() && Type { list: None, ..only }.is_nothing());
    // Lists are in another order than that of `lesser`.
    let is_plain = !held.has_parts() && !held.has(UNKNOWN | STRAY);
    let take_if_better = |builder: &mut Builder, next: Expr| {
        let pair =
            if builtin.id == Id::Min { [next.clone(), Expr::Var(result)] } else { [Expr::Var(result), next.clone()] };
        builder.when(Expr::op(Op::Builtin(&LESSER), pair.into(), place), |builder| {
            builder.push(Kind::Store(result, next))
        });
    };
    match (builtin.id, operands) {
        (Id::Sum, [list]) if is_list => {
            builder.push(Kind::Let(result, Expr::Constant(Value::int(0))));
            builder.walk(list.clone(), |builder, item| {
                builder.program[item].held = Type::of(UNKNOWN);
                builder.push(Kind::Change {
                    builtin: &ADD,
                    target: result,
                    operands: vec![Expr::Var(item)],
                    result: None,
                });
            });
        }
        (Id::Min | Id::Max, [first, rest @ ..]) if is_plain && !rest.is_empty() => {
            builder.push(Kind::Let(result, first.clone()));
            rest.iter().for_each(|next| take_if_better(builder, next.clone()));
        }
        (Id::Min | Id::Max, [list]) if is_list && is_plain => {
            // For an empty list, the built-in has its own fault.
            let whole = apply(builtin, [list.clone()], held, place);
            builder
                .when(Expr::op(Op::Builtin(&NOT), vec![list.clone()], place), |builder| builder.push(Kind::Run(whole)));
            builder.push(Kind::Let(result, apply(&GET, [list.clone(), Expr::Constant(Value::int(0))], held, place)));
            let rest = Expr::op(Op::Builtin(&SLICE), vec![list.clone(), Expr::Constant(Value::int(1))], place);
            builder.walk(rest.with_type(types[0]), |builder, item| {
                builder.program[item].held = held;
                take_if_better(builder, Expr::Var(item));
            });
        }
        _ => return false,
    }
    true
}
