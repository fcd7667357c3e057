//! Replaces the variables that only ever hold a literal with that literal, and does arithmetic on literals.

use std::collections::HashMap;

use enigma_runtime::Value;
use enigma_runtime::catalog::{Action, Id};
use enigma_runtime::value::Repr;

use crate::languages::enigma::ir::{Expr, Kind, Op, Operation, Program, Role, Var, each_statement_mut};

pub fn propagate(program: &mut Program) {
    let mut is_only_read = vec![true; program.variables.len()];
    program.each_statement(|statement| {
        for (var, role) in statement.own_variables() {
            is_only_read[var.0] &= matches!(role, Role::Read | Role::Defined);
        }
    });
    // A function comes after the one whose variables it captures, so one walk meets each definition before its uses.
    let mut constants: HashMap<Var, Value> = HashMap::new();
    program.rewrite_bodies(|_, _, body| {
        each_statement_mut(body, &mut |statement| {
            for expression in statement.expressions_mut() {
                expression.each_mut(&mut |part| {
                    let value = match &*part {
                        Expr::Var(var) => constants.get(var).cloned(),
                        Expr::Op(operation) => evaluate(operation),
                        Expr::Constant(_) | Expr::Take(_) => None,
                    };
                    if let Some(value) = value {
                        *part = Expr::Constant(value);
                    }
                });
            }
            if let Kind::Let(var, Expr::Constant(value)) = &statement.kind
                && is_only_read[var.0]
            {
                constants.insert(*var, value.clone());
            }
        });
    });
}

fn is_small_number(value: &Value) -> bool {
    matches!(value.repr(), Repr::Int(_) | Repr::Float(_) | Repr::Ratio(_))
}

/// Only what is quick, and gives the same on every machine. A step that fails is left to fail when it runs.
fn evaluate(operation: &Operation) -> Option<Value> {
    if let (Op::Builtin(builtin), [Expr::Constant(left), Expr::Constant(right)]) = (&operation.op, &*operation.operands)
        && builtin.id == Id::Equal
    {
        return Some(Value::bool(left.equals(right)));
    }
    let operands = operation.operands.iter().map(|operand| match operand {
        Expr::Constant(value) if is_small_number(value) => Some(value),
        _ => None,
    });
    let operands: Vec<&Value> = operands.collect::<Option<_>>()?;
    let outcome = match (&operation.op, &*operands) {
        (Op::SoleItem | Op::LoneResult(_), [number]) => Ok((*number).clone()),
        (Op::Builtin(builtin), [first, rest @ ..]) => match (builtin.action, builtin.id) {
            (Action::Fold(_), _) | (_, Id::Abs) => builtin.changed((*first).clone(), rest),
            (Action::Round(_), _) if rest.is_empty() => builtin.changed((*first).clone(), rest),
            (_, Id::Mod | Id::Float | Id::Sqrt) => builtin.of(&operands),
            (_, Id::Pow) if first.as_int().is_some() && matches!(rest.first()?.as_int()?, 0..64) => {
                builtin.of(&operands)
            }
            _ => return None,
        },
        _ => return None,
    };
    outcome.ok().filter(is_small_number)
}
