//! Lets the code that runs behind guards work on plain values.
//!
//! In a program that makes code every variable is an object, which that code could reach. But none runs during a call that
//! was lowered behind guards. So such a call becomes a function, and the objects that it uses lend it their values, once
//! a test has shown that no link ties them together.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use enigma_runtime::Value;

use super::effects;
use crate::languages::enigma::ir::{
    Argument, Call, Callee, Expr, Function, FunctionId, Guard, Kind, Linkage, Op, Program, Role, Statement, Storage,
    Var, each_statement, each_statement_mut,
};

pub fn outline(program: &mut Program) {
    let first_new = program.functions.len();
    for id in program.function_ids() {
        let mut body = std::mem::take(&mut program[id].body);
        each_statement_mut(&mut body, &mut |statement| {
            let Kind::If { condition: Expr::Op(condition), then, .. } = &mut statement.kind else { return };
            if condition.op != Op::Guard(Guard::All) {
                return;
            }
            // The variables that are assumed to hold a function are tested too, since a link could replace that.
            let holders = condition
                .operands
                .iter()
                .filter_map(|test| if let Expr::Op(test) = test { test.operands.first() } else { None });
            let test = match move_into_function(program, then) {
                Some((function, objects)) => {
                    let objects = objects.into_iter().map(Expr::Var).chain(holders.cloned()).collect();
                    Expr::op(Op::Guard(Guard::CanLend(function)), objects, &statement.place)
                }
                None => Expr::Constant(Value::bool(then.is_empty())),
            };
            condition.operands.push(test);
        });
        program[id].body = body;
    }
    if program.functions.len() > first_new {
        effects::summarise(program);
        share_tied_parameters(program);
    }
}

/// Replaces `block` with the call of a new function, and gives that and its arguments.
fn move_into_function(program: &mut Program, block: &mut Vec<Statement>) -> Option<(FunctionId, Vec<Var>)> {
    let (place, function) = (block.first()?.place.clone(), FunctionId(program.functions.len()));
    let result = match block.last()?.kind {
        Kind::Link(result, Linkage::Same(own)) => Some((result, own)),
        _ => None,
    };
    let Reach { callees, defined, used } = Reach::of(program, block)?;
    let is_outer = |var: &Var| !defined.contains(var) && !callees.contains(&program[*var].owner);
    let objects: Vec<Var> = used.into_iter().filter(is_outer).collect();

    let mut body = std::mem::take(block);
    if let (Some((_, own)), Some(last)) = (result, body.last_mut()) {
        last.kind = Kind::Return(Argument::Link(own));
    }
    for var in defined.into_iter().filter(|var| result.is_none_or(|(result, _)| result != *var)) {
        program[var].owner = function;
    }
    let parameters: BTreeMap<Var, Var> =
        objects.iter().map(|&var| (var, program.variable_like(var, function))).collect();
    program.functions.push(Function { name: Some("assumed".into()), body, ..Function::default() });
    parameters.values().for_each(|parameter| program.add_parameter(*parameter));
    for id in callees.into_iter().chain([function]) {
        let rename = |var| parameters.get(&var).copied().unwrap_or(var);
        each_statement_mut(&mut program[id].body, &mut |statement| statement.rename(rename));
    }

    let returned = result.map(|(result, _)| program.variable_like(result, program[result].owner));
    let arguments = objects.iter().copied().map(Argument::Link).collect();
    let call = Kind::Call(Call {
        callee: Callee::Lending(function),
        arguments,
        result: returned,
        name: None,
        is_dispatched: false,
    });
    let link = result.zip(returned).map(|((result, _), returned)| Kind::Link(result, Linkage::Same(returned)));
    block.extend([call].into_iter().chain(link).map(|kind| Statement::new(kind, &place)));
    Some((function, objects))
}

/// What a block has to do with. Its callees were lowered for it alone.
#[derive(Default)]
struct Reach {
    callees: BTreeSet<FunctionId>,
    /// By the block itself.
    defined: BTreeSet<Var>,
    /// By the block or its callees.
    used: BTreeSet<Var>,
}

impl Reach {
    /// Gives `None` if a name is looked up at run time, since that could find an object whose value is lent.
    fn of(program: &Program, block: &[Statement]) -> Option<Self> {
        let (mut reach, mut pending, mut looks_up) = (Self::default(), vec![(block, true)], false);
        while let Some((block, is_own)) = pending.pop() {
            each_statement(block, &mut |statement| {
                looks_up |= matches!(statement.kind, Kind::Find { .. });
                for (var, role) in statement.own_variables() {
                    reach.defined.extend((role == Role::Defined && is_own).then_some(var));
                    reach.used.insert(var);
                }
                let unseen = statement.functions(program).into_iter().filter(|id| reach.callees.insert(*id));
                pending.extend(unseen.map(|id| (&*program[id].body, false)));
            });
        }
        (!looks_up).then_some(reach)
    }
}

/// Names that were linked when they were made would fail the test, if any of them is changed. They stay objects.
fn share_tied_parameters(program: &mut Program) {
    let (mut lists, mut tied, mut shared) = (HashSet::new(), HashSet::new(), Vec::new());
    let is_named = |var: &Var| program[*var].name.is_some();
    program.each_statement(|statement| match &statement.kind {
        Kind::Link(list, Linkage::List(items)) if items.iter().any(is_named) => {
            lists.insert(*list);
            tied.extend(items);
        }
        Kind::Find { var, source: Some(source), .. } if lists.contains(source) || is_named(source) => {
            tied.extend([*var, *source]);
        }
        _ => {}
    });
    program.each_statement(|statement| {
        let Kind::Call(Call { callee: Callee::Lending(function), arguments, .. }) = &statement.kind else { return };
        let is_tied = |argument: &Argument| matches!(argument, Argument::Link(var) if tied.contains(var));
        let inputs = program[*function].parameters.iter().zip(arguments);
        let parameters: Vec<Var> = inputs.filter(|(_, argument)| is_tied(argument)).map(|(var, _)| *var).collect();
        if parameters.iter().any(|parameter| program[*function].changes.contains(parameter)) {
            shared.extend(parameters);
        }
    });
    shared.into_iter().for_each(|parameter| program[parameter].storage = Storage::Object);
}
