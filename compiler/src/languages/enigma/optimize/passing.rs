//! Decides how each plain value reaches a function: moved, borrowed, or borrowed to be changed.

use std::collections::BTreeSet;

use super::effects;
use super::inference::Types;
use super::liveness::Liveness;
use crate::languages::enigma::ir::{
    Argument, Call, Expr, Kind, Passing, Program, Var, each_statement, each_statement_mut,
};

/// Lets a function own a parameter that it changes, if no caller looks at the argument again.
pub fn own_spent_arguments(program: &mut Program) {
    effects::summarise(program);
    let changed_parameters = program
        .functions
        .iter()
        .flat_map(|function| function.parameters.iter().filter(|var| function.changes.contains(var)));
    let mut owned: BTreeSet<Var> = changed_parameters.copied().filter(|&var| !program.is_shared(var)).collect();
    // An argument that is itself an input of the caller is spent only if the caller owns it in turn.
    let mut needs: Vec<(Var, Var)> = Vec::new();
    for id in program.function_ids() {
        let liveness = Liveness::of(program, id);
        each_statement(&program[id].body, &mut |statement| {
            let Kind::Call(Call { callee, arguments, .. }) = &statement.kind else { return };
            for (&parameter, argument) in
                callee.function().iter().flat_map(|&callee| &program[callee].parameters).zip(arguments)
            {
                let &Argument::Link(var) = argument else { continue };
                if liveness.is_used_after(var, statement.position) || program[var].owner != id || program.is_shared(var)
                {
                    owned.remove(&parameter);
                } else if program.outlives(var, id) {
                    needs.push((parameter, var));
                }
            }
        });
    }
    while let Some(index) = needs.iter().position(|(_, needed)| !owned.contains(needed)) {
        owned.remove(&needs.swap_remove(index).0);
    }
    for &parameter in &owned {
        let function = program[parameter].owner;
        program[function].passing.insert(parameter, Passing::Owned);
    }
    program.rewrite_bodies(|program, _, body| {
        each_statement_mut(body, &mut |statement| {
            let Kind::Call(Call { callee, arguments, .. }) = &mut statement.kind else { return };
            for (parameter, argument) in
                callee.function().iter().flat_map(|&callee| &program[callee].parameters).zip(arguments)
            {
                if let (Argument::Link(var), true) = (&*argument, owned.contains(parameter)) {
                    *argument = Argument::Value(Expr::Var(*var));
                }
            }
        });
    });
    effects::summarise(program);
}

/// Chooses for all the other inputs. One that is only read goes by value if that is likely to be a scalar.
pub fn choose(program: &mut Program, types: &Types) {
    for id in program.function_ids() {
        let inputs: Vec<Var> = program[id].inputs().filter(|&var| !program.is_shared(var)).collect();
        let function = &mut program[id];
        for var in inputs {
            function.passing.entry(var).or_insert(match types[var].class() {
                _ if function.changes.contains(&var) => Passing::Mutable,
                Some(_) => Passing::Owned,
                None => Passing::Borrowed,
            });
        }
    }
}
