//! Works out what each function captures and changes, and numbers its statements.

use std::collections::{BTreeMap, BTreeSet};

use crate::languages::enigma::ir::{
    Argument, Call, Callee, Captures, FunctionId, Kind, Program, Role, Var, each_statement, each_statement_mut,
};

/// Captures are passed like parameters, so a long chain of functions that each add one would grow quadratically.
const MOST_CAPTURES: usize = 40_000;

pub fn summarise(program: &mut Program) {
    summarise_up_to(program, usize::MAX);
}

/// Like [`summarise`], but gives up, and says so, if the calls would have too many captures to pass.
pub fn try_summarise(program: &mut Program) -> bool {
    let mut passed = 0;
    // A variable is inherited at most twice, as a capture and as a change.
    summarise_up_to(program, 2 * MOST_CAPTURES + program.variables.len());
    program.each_statement(|statement| {
        passed += statement.functions(program).into_iter().map(|id| program[id].captures.len()).sum::<usize>();
    });
    passed <= MOST_CAPTURES
}

/// Stops once functions have inherited more than `most` variables from their callees.
fn summarise_up_to(program: &mut Program, most: usize) {
    let mut callees = Vec::new();
    for id in program.function_ids() {
        let mut position = 0;
        each_statement_mut(&mut program[id].body, &mut |statement| {
            position += 1;
            statement.position = position;
        });
        let (mut captures, mut changes, mut called) = (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
        each_statement(&program[id].body, &mut |statement| {
            called
                .extend(statement.functions(program).into_iter().map(|callee| (callee, statement.share_of_captures())));
            for (var, role) in statement.own_variables() {
                captures.extend((program[var].owner != id).then_some(var));
                changes.extend((role == Role::Changed && program.outlives(var, id)).then_some(var));
            }
        });
        (program[id].captures, program[id].changes) = (captures.into_iter().collect(), changes);
        callees.push(called);
    }
    // Callees mostly come after their callers, or before them all the way down, so the order alternates.
    let mut order: Vec<FunctionId> = program.function_ids().collect();
    let mut inherited = 0;
    loop {
        let before = inherited;
        order.reverse();
        for &id in &order {
            inherited += inherit(program, id, &callees[id.0]);
            if inherited > most {
                return;
            }
        }
        if inherited == before {
            return;
        }
    }
}

/// Adds what its callees capture and change to a function, and says how much that was.
fn inherit(program: &mut Program, id: FunctionId, callees: &BTreeSet<(FunctionId, Captures)>) -> usize {
    let function = &program[id];
    let before = function.captures.len() + function.changes.len();
    let mut captures: BTreeSet<Var> = function.captures.iter().copied().collect();
    let mut changes = function.changes.clone();
    for &(callee, share) in callees {
        let is_inherited = |var: &&Var| share.includes(**var, program);
        captures.extend(program[callee].captures.iter().filter(is_inherited).filter(|&&var| program[var].owner != id));
        let changed_captures =
            program[callee].changes.iter().filter(is_inherited).filter(|&&var| program[var].owner != callee);
        changes.extend(changed_captures.filter(|&&var| program.outlives(var, id)));
    }
    each_statement(&function.body, &mut |statement| {
        let Kind::Call(Call { callee, arguments, .. }) = &statement.kind else { return };
        let Some(callee) = callee.function().map(|callee| &program[callee]) else { return };
        for (parameter, argument) in callee.parameters.iter().zip(arguments) {
            match *argument {
                Argument::Link(var) if callee.changes.contains(parameter) && program.outlives(var, id) => {
                    changes.insert(var);
                }
                _ => {}
            }
        }
    });
    let after = captures.len() + changes.len();
    (program[id].captures, program[id].changes) = (captures.into_iter().collect(), changes);
    after - before
}

/// Whether a fault can be caught while variables that the failing function has changed are still in use.
pub fn catches_faults(program: &Program) -> bool {
    // Code made at run time may catch one, and then look at a value that was lent.
    let mut catches = program.mode.is_open;
    program.each_statement(|statement| {
        catches |= matches!(statement.kind, Kind::Call(Call { callee: Callee::Tried(_) | Callee::Held(_), .. }));
    });
    catches
}

/// The parameters that their caller can still see after a fault, once captures have become parameters.
pub fn seen_after_faults(program: &Program) -> BTreeSet<Var> {
    let (mut pending, mut passed_on) = (Vec::new(), BTreeMap::<Var, Vec<Var>>::new());
    program.each_statement(|statement| {
        let Kind::Call(Call { callee, arguments, .. }) = &statement.kind else { return };
        for (&parameter, argument) in callee.function().iter().flat_map(|&id| &program[id].parameters).zip(arguments) {
            match (callee, argument.link()) {
                (_, None) => {}
                (Callee::Tried(_) | Callee::Held(_) | Callee::Lending(_), _) => pending.push(parameter),
                (_, Some(var)) => passed_on.entry(var).or_default().push(parameter),
            }
        }
    });
    let mut seen = BTreeSet::new();
    while let Some(parameter) = pending.pop() {
        seen.insert(parameter);
        pending.extend(passed_on.remove(&parameter).into_iter().flatten());
    }
    seen
}
