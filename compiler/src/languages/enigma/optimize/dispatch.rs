//! Turns a call of a value into a choice among direct calls, one for each function that the value may be.
//!
//! ```text
//! call dynamic rule(link node)    becomes    match rule { is closure #3: call #3(link node); is add: node.add() }
//! ```
//!
//! Each new arm lets types, and so more functions, flow further. So this and the flow analysis take turns.

use enigma_runtime::catalog::{Action, Builtin, LoneList};

use crate::languages::enigma::flow::types::UNKNOWN;
use crate::languages::enigma::flow::{Flow, Purpose};
use crate::languages::enigma::ir::{
    Argument, Budget, Builder, Call, Callee, ClosureId, Expr, FunctionId, Kind, Linkage, Op, Program, Role, Statement,
    Storage, Target, Var, each_statement_mut,
};

/// The most arms in all.
const BUDGET: usize = 1500;

/// Also settles which closures escape and which variables are static.
pub fn resolve_calls(program: &mut Program) -> Flow {
    program.edit_blocks(prepare_matches);
    let (mut flow, mut budget) = (Flow::of(program, Purpose::Links), BUDGET);
    while add_arms(program, &flow, &mut budget) {
        flow.settle(program);
    }
    program
        .rewrite_bodies(|program, _, body| each_statement_mut(body, &mut |statement| close_match(program, statement)));
    for index in 0..program.closures.len() {
        program.closures[index].escapes = flow.escapes(Target::Closure(ClosureId(index)));
    }
    // Unknown code could not pass them.
    if program.modules.is_empty() && !program.closures.iter().any(|closure| closure.escapes) {
        let named = program[FunctionId::MAIN]
            .body
            .iter()
            .filter(|it| !matches!(it.kind, Kind::For { .. }))
            .flat_map(Statement::named);
        let defined = named.filter(|(var, role)| *role == Role::Defined && program[**var].storage != Storage::Scope);
        program.statics = defined.map(|(var, _)| *var).collect();
    }
    flow
}

/// Puts each call that is to be dispatched in the last branch of a match with no arms.
fn prepare_matches(program: &mut Program, function: FunctionId, block: &mut Vec<Statement>) {
    for Statement { kind, place, .. } in std::mem::take(block) {
        let mut builder = Builder { program, function, statements: block, place: &place };
        let Kind::Call(mut call @ Call { is_dispatched: true, .. }) = kind else {
            builder.push(kind);
            continue;
        };
        let Callee::Dynamic { function: called, .. } = &mut call.callee else { continue };
        // The function may store another in its own variable.
        let copy = builder.define(Expr::op(Op::Unwrapped, vec![called.clone()], &place));
        *called = Expr::Var(copy);
        let (result, own) = (call.result.unwrap_or_else(|| builder.variable()), builder.variable());
        call.result = Some(own);
        let otherwise =
            [Kind::Call(call), Kind::Link(result, Linkage::Same(own))].map(|kind| Statement::new(kind, &place)).into();
        builder.push(Kind::Declare(result));
        builder.push(Kind::Match { function: copy, arms: Vec::new(), otherwise });
    }
}

/// Says whether it changed anything.
fn add_arms(program: &mut Program, flow: &Flow, budget: &mut usize) -> bool {
    let mut has_changed = false;
    program.edit_blocks(|program, function, block| {
        for Statement { kind, place, .. } in block {
            let Kind::Match { function: value, arms, otherwise } = kind else { continue };
            let [Statement { kind: Kind::Call(call), .. }, Statement { kind: Kind::Link(result, _), .. }] =
                &mut **otherwise
            else {
                continue;
            };
            let (Some(set), true) = (program[*value].held.code, call.is_dispatched) else { continue };
            let sent: Vec<Var> = call.arguments.iter().filter_map(Argument::link).collect();
            let targets = flow.heap.set(set).targets.iter().copied();
            let new: Vec<Target> = targets.filter(|target| arms.iter().all(|(own, _)| own != target)).collect();
            has_changed |= !new.is_empty();
            if new.len() > *budget {
                program.fall_short(Budget::Dispatch, place);
                call.is_dispatched = false;
                continue;
            }
            *budget -= new.len();
            for target in new {
                let mut statements = Vec::new();
                let mut builder = Builder { program, function, statements: &mut statements, place };
                let own = match target {
                    Target::Closure(closure) => Some(call_closure(&mut builder, closure, *value, &sent, call)),
                    Target::Builtin(_) => {
                        target.builtin().and_then(|builtin| call_builtin(&mut builder, builtin, &sent))
                    }
                };
                call.is_dispatched &= own.is_some();
                if let Some(own) = own {
                    builder.push(Kind::Link(*result, Linkage::Same(own)));
                    arms.push((target, statements));
                }
            }
        }
    });
    has_changed
}

fn call_closure(builder: &mut Builder, closure: ClosureId, value: Var, sent: &[Var], call: &Call) -> Var {
    let (function, takes_args) = (builder.program[closure].function, builder.program[closure].takes_args);
    let mut inputs = builder.bind_header(builder.program[closure].header_length, sent);
    inputs.extend(takes_args.then(|| builder.one_object(sent)));
    let (result, arguments) = (builder.variable(), inputs.into_iter().map(Argument::Link).collect());
    let callee = Callee::Closure(function, closure, value);
    builder.push(Kind::Call(Call {
        callee,
        arguments,
        result: Some(result),
        name: call.name.clone(),
        is_dispatched: false,
    }));
    result
}

/// Gives `None` where the built-in must be called as a value.
fn call_builtin(builder: &mut Builder, builtin: &'static Builtin, sent: &[Var]) -> Option<Var> {
    let may_spread = builtin.lone_list == LoneList::ItsItems && sent.len() == 1;
    let values = |vars: &[Var]| vars.iter().copied().map(Expr::Var).collect();
    Some(match builtin.action {
        _ if !may_spread && !builtin.arity.allows(sent.len()) => {
            let message = format!("{}: {}", builtin.name, builtin.miscount_message(sent.len()));
            builder.define(Expr::op(Op::Fail(message.into()), Vec::new(), builder.place))
        }
        Action::Read(_) | Action::Map(_) => builder.define(Expr::op(Op::Builtin(builtin), values(sent), builder.place)),
        Action::Control(_) | Action::Provided(_) => return None,
        Action::StoreEach(_) if sent.len() > 1 => return None,
        Action::Change(_) if may_spread => return None,
        _ => builder.change(builtin, sent[0], values(&sent[1..])),
    })
}

/// Where the arms cover every function, what is left is an error. Only a list needs unwrapping.
fn close_match(program: &Program, statement: &mut Statement) {
    if let Kind::Let(_, value) = &mut statement.kind
        && let Expr::Op(operation) = value
        && operation.op == Op::Unwrapped
        && program.type_of(&operation.operands[0]).list.is_none()
    {
        *value = operation.operands.remove(0);
    }
    let Kind::Call(call) = &mut statement.kind else { return };
    if let (true, Callee::Dynamic { function, .. }, Some(result)) =
        (std::mem::take(&mut call.is_dispatched), &call.callee, call.result)
        && !program.type_of(function).has(UNKNOWN)
    {
        statement.kind = Kind::Let(result, Expr::op(Op::Uncallable, vec![function.clone()], &statement.place));
    }
}
