//! Checks what every pass must leave true. The tests run it after each.

use std::collections::HashSet;

use super::{FunctionId, Kind, Label, Program, Role, Statement, Storage, Var};

/// Says what is wrong with the program, if anything is.
pub fn verify(program: &Program) -> Result<(), String> {
    for function in program.function_ids().filter(|&id| !program[id].is_unreachable) {
        let in_scope = program[function].parameters.iter().copied().collect();
        let mut verifier = Verifier { program, function, in_scope, defined: HashSet::new(), loops: Vec::new() };
        verifier.block(&program[function].body, true).map_err(|fault| format!("function #{}: {fault}", function.0))?;
    }
    Ok(())
}

struct Verifier<'a> {
    program: &'a Program,
    function: FunctionId,
    in_scope: HashSet<Var>,
    defined: HashSet<Var>,
    loops: Vec<Label>,
}

impl Verifier<'_> {
    fn block(&mut self, block: &[Statement], is_body: bool) -> Result<(), String> {
        let mut own = Vec::new();
        for (index, statement) in block.iter().enumerate() {
            let may_return = is_body && index + 1 == block.len();
            self.statement(statement, may_return, &mut own)
                .map_err(|fault| format!("{fault} in `{}`", self.program.show(statement)))?;
            let label = statement.label();
            self.loops.extend(label);
            statement.blocks().try_for_each(|inner| self.block(inner, false))?;
            self.loops.retain(|other| Some(*other) != label);
        }
        own.iter().for_each(|var| _ = self.in_scope.remove(var));
        Ok(())
    }

    fn statement(&mut self, statement: &Statement, may_return: bool, own: &mut Vec<Var>) -> Result<(), &'static str> {
        let program = self.program;
        let fills_declared = matches!(statement.kind, Kind::Define(..) | Kind::Link(_, super::Linkage::Same(_)));
        for (var, role) in statement.own_variables() {
            let is_own = program[var].owner == self.function;
            match role {
                Role::Defined if !is_own => return Err("a variable of another function is defined"),
                Role::Defined if !fills_declared && !self.defined.insert(var) => {
                    return Err("a variable is defined twice");
                }
                Role::Defined if !fills_declared => own.extend(self.in_scope.insert(var).then_some(var)),
                _ if is_own && !self.in_scope.contains(&var) => return Err("a variable is used outside its scope"),
                Role::Changed if program[var].storage == Storage::Scope => return Err("a scope is changed"),
                _ => {}
            }
        }
        match &statement.kind {
            Kind::Return(_) if !may_return => Err("a return is not the last statement"),
            Kind::Break(label) if !self.loops.contains(label) => Err("a break is outside its loop"),
            Kind::Call(call) => match call.callee.function().map(|id| &program[id]) {
                Some(callee) if callee.is_unreachable => Err("a function that was removed is called"),
                Some(callee) if callee.parameters.len() != call.arguments.len() => {
                    Err("arguments and parameters differ")
                }
                Some(_) if matches!(call.callee, super::Callee::Held(_)) => Ok(()),
                Some(callee) if call.result.is_some() && callee.result().is_none() => Err("a missing result is used"),
                _ => Ok(()),
            },
            _ => Ok(()),
        }
    }
}
