//! Removes what nothing uses: variables, links, parameters, results and functions.

use std::collections::BTreeSet;

use crate::languages::enigma::ir::{
    Argument, Call, Callee, Expr, FunctionId, Kind, Op, Program, Role, Statement, Var, each_statement,
    each_statement_mut,
};

pub fn remove(program: &mut Program) {
    remove_functions(program);
    loop {
        let mut uses = use_counts(program);
        let wanted = wanted_results(program);
        let before: usize = uses.iter().sum();
        for (index, function) in program.functions.iter_mut().enumerate() {
            let drops_result = !wanted.contains(&FunctionId(index));
            prune(&mut function.body, &mut uses, drops_result);
        }
        if !remove_parameters(program, &uses)
            && uses.iter().sum::<usize>() == before
            && wanted == wanted_results(program)
        {
            return remove_functions(program);
        }
    }
}

/// How often each variable is mentioned, other than to define it.
pub fn use_counts(program: &Program) -> Vec<usize> {
    let mut uses = vec![0; program.variables.len()];
    program.each_statement(|statement| used(statement).for_each(|var| uses[var.0] += 1));
    uses
}

fn used(statement: &Statement) -> impl Iterator<Item = Var> + use<> {
    statement.own_variables().into_iter().filter(|(_, role)| *role != Role::Defined).map(|(var, _)| var)
}

/// Says whether it removed any. A function that is a value, or takes objects on loan, keeps all.
fn remove_parameters(program: &mut Program, uses: &[usize]) -> bool {
    let mut kept: Vec<Vec<bool>> = program
        .functions
        .iter()
        .map(|function| function.parameters.iter().map(|var| uses[var.0] > 0).collect())
        .collect();
    program.closures.iter().for_each(|closure| kept[closure.function.0].fill(true));
    program.each_statement(|statement| {
        let Kind::Call(Call { callee, arguments, .. }) = &statement.kind else { return };
        let Some(function) = callee.function() else { return };
        for (is_kept, argument) in kept[function.0].iter_mut().zip(arguments) {
            let may_fail = matches!(argument, Argument::Value(value) if !value.all(Op::is_harmless));
            *is_kept |= may_fail || matches!(callee, Callee::Lending(_));
        }
    });
    fn retain<T>(items: &mut Vec<T>, kept: &[bool]) {
        let mut kept = kept.iter();
        items.retain(|_| kept.next() == Some(&true));
    }
    for (function, own) in program.functions.iter_mut().zip(&kept) {
        retain(&mut function.parameters, own);
        each_statement_mut(&mut function.body, &mut |statement| {
            if let Kind::Call(call) = &mut statement.kind
                && let Some(callee) = call.callee.function()
            {
                retain(&mut call.arguments, &kept[callee.0]);
            }
        });
    }
    kept.iter().flatten().any(|is_kept| !is_kept)
}

fn wanted_results(program: &Program) -> BTreeSet<FunctionId> {
    let mut wanted: BTreeSet<FunctionId> = program.modules.values().copied().collect();
    wanted.extend(program.closures.iter().map(|closure| closure.function));
    program.each_statement(|statement| match &statement.kind {
        Kind::Call(call) if call.result.is_some() => wanted.extend(call.callee.function()),
        _ => {}
    });
    wanted
}

/// Empties the functions that cannot be reached, so that ids stay valid.
fn remove_functions(program: &mut Program) {
    let mut is_reached = vec![false; program.functions.len()];
    let mut pending: Vec<FunctionId> = program.modules.values().copied().chain([FunctionId::MAIN]).collect();
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut is_reached[id.0], true) {
            each_statement(&program[id].body, &mut |statement| pending.extend(statement.functions(program)));
        }
    }
    for (function, is_reached) in program.functions.iter_mut().zip(is_reached) {
        function.is_unreachable = !is_reached;
        if !is_reached {
            (function.body, function.parameters, function.captures) = Default::default();
        }
    }
}

/// Works backwards, so that one walk removes a whole chain.
fn prune(block: &mut Vec<Statement>, uses: &mut [usize], drops_result: bool) {
    let mut kept = Vec::with_capacity(block.len());
    for mut statement in block.drain(..).rev() {
        statement.blocks_mut().for_each(|inner| prune(inner, uses, drops_result));
        used(&statement).for_each(|var| uses[var.0] -= 1);
        let Some(kind) = needed_part(statement.kind, |var| uses[var.0] > 0, drops_result) else { continue };
        let statement = Statement { kind, ..statement };
        used(&statement).for_each(|var| uses[var.0] += 1);
        kept.push(statement);
    }
    kept.reverse();
    *block = kept;
}

fn needed_part(mut kind: Kind, is_used: impl Fn(Var) -> bool, drops_result: bool) -> Option<Kind> {
    let effect_of = |value: Expr| (!value.all(Op::is_harmless)).then_some(Kind::Run(value));
    match kind {
        Kind::Let(var, value) | Kind::Define(var, value) if !is_used(var) => return effect_of(value),
        Kind::Run(value) => return effect_of(value),
        Kind::If { condition, then, otherwise } if then.is_empty() && otherwise.is_empty() => {
            return effect_of(condition);
        }
        Kind::Return(Argument::Value(value)) if drops_result => return effect_of(value),
        Kind::Return(_) if drops_result => return None,
        Kind::Link(var, _) | Kind::Declare(var) | Kind::Enclose { var, .. } | Kind::NewScope { scope: var, .. }
            if !is_used(var) =>
        {
            return None;
        }
        Kind::Spread { ref into, .. } if !into.iter().any(|&var| is_used(var)) => return None,
        Kind::Change { ref mut result, .. } => *result = result.filter(|&var| is_used(var)),
        Kind::Call(ref mut call) => call.result = call.result.filter(|&var| is_used(var)),
        _ => {}
    }
    Some(kind)
}
