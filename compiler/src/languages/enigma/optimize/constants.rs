//! Replaces the variables and parameters that only ever hold one literal with that literal, and works out steps on literals.
//!
//! ```text
//! let bits = 64; let size = pow(2, bits); mod(n, size)    becomes    mod(n, 18446744073709551616)
//! ```

use std::collections::HashMap;

use enigma_runtime::Value;
use enigma_runtime::catalog::{Action, Id};
use enigma_runtime::number::Number;

use crate::languages::enigma::flow::Type;
use crate::languages::enigma::ir::{
    Argument, CallGraph, Expr, Kind, Op, Operation, Program, Role, Statement, Var, each_statement_mut,
};

pub fn propagate(program: &mut Program) {
    let (is_fixed, graph) = (fixed_variables(program), CallGraph::of(program));
    // `None` marks a parameter that is sent different things.
    let mut constants: HashMap<Var, Option<Value>> = HashMap::new();
    let recursive = program.function_ids().filter(|id| graph.cycle[id.0].is_some());
    for function in recursive.chain(program.closures.iter().map(|closure| closure.function)) {
        constants.extend(program[function].parameters.iter().map(|parameter| (*parameter, None)));
    }
    // Callers come first, so one walk meets each definition and call before the uses.
    for &id in graph.order.iter().rev() {
        let mut body = std::mem::take(&mut program[id].body);
        each_statement_mut(&mut body, &mut |statement| {
            statement.each_part_mut(&mut |part| {
                let value = match &*part {
                    Expr::Var(var) => constants.get(var).cloned().flatten(),
                    Expr::Op(operation) => evaluate(operation),
                    Expr::Constant(_) | Expr::Take(_) => None,
                };
                value.into_iter().for_each(|value| *part = Expr::Constant(value));
            });
            for (var, value) in definitions(program, statement, &constants) {
                let value = value.filter(|_| is_fixed[var.0]);
                let known = constants.entry(var).or_insert(value.clone());
                known.take_if(|known| !value.is_some_and(|value| are_identical(known, &value)));
            }
        });
        program[id].body = body;
    }
    program.rewrite_blocks(|_, _, block| take_known_branches(block));
}

/// The variables that the statement gives their first value, with that value if it is constant.
fn definitions(
    program: &Program,
    statement: &Statement,
    constants: &HashMap<Var, Option<Value>>,
) -> Vec<(Var, Option<Value>)> {
    let sent = |argument: &Argument| match argument {
        Argument::Link(var) => constants.get(var).cloned().flatten(),
        Argument::Value(value) => value.constant().cloned(),
    };
    match &statement.kind {
        Kind::Let(var, Expr::Constant(value)) => vec![(*var, Some(value.clone()))],
        Kind::Call(call) => {
            let parameters = call.callee.function().into_iter().flat_map(|id| program[id].parameters.iter().copied());
            parameters.zip(call.arguments.iter().map(sent)).collect()
        }
        _ => Vec::new(),
    }
}

/// For each variable, whether it is only read, here and by the functions that it is sent to.
fn fixed_variables(program: &Program) -> Vec<bool> {
    let (mut changed, mut senders) = (Vec::new(), HashMap::<Var, Vec<Var>>::new());
    program.each_statement(|statement| match &statement.kind {
        Kind::Call(call) if call.callee.function().is_some() => {
            let parameters = call.callee.function().into_iter().flat_map(|id| &program[id].parameters);
            for (parameter, argument) in parameters.zip(&call.arguments) {
                senders.entry(*parameter).or_default().extend(argument.link());
            }
        }
        _ => changed.extend(
            statement
                .named()
                .into_iter()
                .filter(|(_, role)| matches!(role, Role::Linked | Role::Changed))
                .map(|(var, _)| *var),
        ),
    });
    let mut is_fixed = vec![true; program.variables.len()];
    while let Some(var) = changed.pop() {
        is_fixed[var.0] = false;
        changed.extend(senders.remove(&var).into_iter().flatten());
    }
    is_fixed
}

fn are_identical(one: &Value, other: &Value) -> bool {
    Type::of_constant(one) == Type::of_constant(other) && one.equals(other)
}

/// A choice whose result is used stays, since the links to that are made at the ends of its branches.
fn take_known_branches(block: &mut Vec<Statement>) {
    for statement in std::mem::take(block) {
        let has_result = matches!(block.last(), Some(Statement { kind: Kind::Declare(_), .. }));
        match statement.kind {
            Kind::If { condition: Expr::Constant(truth), then, otherwise } if !has_result => {
                block.extend(if truth.is_true() { then } else { otherwise })
            }
            _ => block.push(statement),
        }
    }
}

fn is_short_number(value: &Value) -> bool {
    value.number().is_some_and(|number| !matches!(number, Number::Fraction(_)) && number.bits() < 128)
}

/// Only what is quick, and gives the same on every machine. A step that fails is left to fail when it runs.
fn evaluate(operation: &Operation) -> Option<Value> {
    let operands: Vec<&Value> = operation.operands.iter().map(Expr::constant).collect::<Option<_>>()?;
    let outcome = match (&operation.op, &*operands) {
        (Op::Builtin(builtin), [_, ..]) if matches!(builtin.id, Id::Equal | Id::And | Id::Or) => {
            return builtin.of(&operands).ok();
        }
        (Op::Builtin(builtin), [_]) if builtin.id == Id::Not => return builtin.of(&operands).ok(),
        _ if !operands.iter().all(|operand| is_short_number(operand)) => return None,
        (Op::SoleItem | Op::LoneResult(_), [number]) => Ok((*number).clone()),
        (Op::Builtin(builtin), [first, rest @ ..]) => match (builtin.action, builtin.id) {
            (Action::Fold(_), _) | (_, Id::Abs) => builtin.changed((*first).clone(), rest),
            (Action::Round(_), _) if rest.is_empty() => builtin.changed((*first).clone(), rest),
            (_, Id::Mod | Id::Float | Id::Sqrt) => builtin.of(&operands),
            (_, Id::Pow) if first.as_int().is_some() && matches!(rest.first()?.as_int()?, 0..128) => {
                builtin.of(&operands)
            }
            _ => return None,
        },
        _ => return None,
    };
    outcome.ok().filter(is_short_number)
}
