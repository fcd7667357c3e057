//! Lambda lifting and closure conversion: makes what each function captures its last parameters.
//!
//! A direct call passes them all. A closure holds those that are not static, and the arm that calls it takes them out again.

use std::collections::{BTreeSet, HashMap};

use crate::languages::enigma::ir::{
    Argument, Builder, Callee, Captures, Expr, FunctionId, Kind, Linkage, Op, Program, Role, Statement, Var,
    each_statement_mut,
};

pub fn lift(program: &mut Program) {
    let mut missing = program.statics.clone();
    for function in program.function_ids() {
        let mut body = Vec::new();
        for statement in std::mem::take(&mut program[function].body) {
            let defined: Vec<Var> =
                statement.named().into_iter().filter(|(_, role)| *role == Role::Defined).map(|(var, _)| *var).collect();
            Lifter { program, function, missing: &missing }.statement(statement, &mut body);
            // A declared variable exists only from the end of the statement that follows.
            let declared = |at: usize| {
                if let Some(Statement { kind: Kind::Declare(var), .. }) = body.len().checked_sub(at).map(|at| &body[at])
                {
                    Some(*var)
                } else {
                    None
                }
            };
            let (is_waiting, completed) = (declared(1).is_some(), declared(2));
            defined.into_iter().filter(|_| !is_waiting).chain(completed).for_each(|var| _ = missing.remove(&var));
        }
        program[function].body = body;
        missing.clear();
    }
    let mut parameters = Vec::new();
    for function in program.function_ids() {
        let captures = program[function].captures.clone();
        let own: HashMap<Var, Var> = captures.iter().map(|&var| (var, program.variable_like(var, function))).collect();
        captures.iter().for_each(|var| program.add_parameter(own[var]));
        each_statement_mut(&mut program[function].body, &mut |statement| {
            statement.rename(|var| own.get(&var).copied().unwrap_or(var))
        });
        parameters.push(own);
    }
    for index in 0..program.closures.len() {
        let function = program.closures[index].function;
        program.closures[index].environment =
            held(program, function).iter().map(|var| parameters[function.0][var]).collect();
    }
    program.statics.clear();
}

/// The captures that a closure of the function holds.
fn held(program: &Program, function: FunctionId) -> Vec<Var> {
    program[function].captures.iter().copied().filter(|&var| Captures::Held.includes(var, program)).collect()
}

struct Lifter<'a> {
    program: &'a mut Program,
    function: FunctionId,
    /// The static variables that do not exist yet. No closure that uses one does either, though an arm may call it.
    missing: &'a BTreeSet<Var>,
}

impl Lifter<'_> {
    fn statement(&mut self, mut statement: Statement, block: &mut Vec<Statement>) {
        for inner in statement.blocks_mut() {
            std::mem::take(inner).into_iter().for_each(|statement| self.statement(statement, inner));
        }
        let Statement { kind, place, .. } = &mut statement;
        let mut builder = Builder { program: self.program, function: self.function, statements: block, place };
        let pass = |program: &Program, callee: FunctionId, var: Var| match program.is_shared(var)
            || program[callee].changes.contains(&var)
        {
            _ if self.missing.contains(&var) => Argument::Value(Expr::op(Op::Undefined, Vec::new(), place)),
            true => Argument::Link(var),
            false => Argument::Value(Expr::Var(var)),
        };
        match kind {
            Kind::Enclose { closure, captured, .. } => {
                let function = builder.program[*closure].function;
                *captured = held(builder.program, function)
                    .into_iter()
                    .map(|var| pass(builder.program, function, var))
                    .collect();
            }
            Kind::Call(call) => {
                let function = call.callee.function();
                let held = function.map_or(Vec::new(), |function| held(builder.program, function));
                for (function, var) in function
                    .into_iter()
                    .flat_map(|id| builder.program[id].captures.clone().into_iter().map(move |var| (id, var)))
                    .collect::<Vec<_>>()
                {
                    call.arguments.push(match (&call.callee, held.iter().position(|own| *own == var)) {
                        (&Callee::Closure(_, closure, value), Some(position)) if builder.program.is_shared(var) => {
                            let object = builder.program.variable_like(var, self.function);
                            builder.push(Kind::Link(object, Linkage::Captured(closure, position, value)));
                            Argument::Link(object)
                        }
                        (&Callee::Closure(_, closure, value), Some(position)) => {
                            Argument::Value(Expr::op(Op::Captured(closure, position), vec![Expr::Var(value)], place))
                        }
                        _ => pass(builder.program, function, var),
                    });
                }
                if let Callee::Closure(function, ..) = call.callee {
                    call.callee = Callee::Direct(function);
                }
            }
            _ => {}
        }
        block.push(statement);
    }
}
