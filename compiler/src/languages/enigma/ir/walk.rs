//! Ways to visit the parts of the intermediate form.

use std::collections::{BTreeMap, BTreeSet};

use super::{Argument, Call, Callee, Expr, FunctionId, Kind, Linkage, Op, Program, Statement, Var};

/// What a statement does with a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Defined,
    Read,
    /// Passed on as an object.
    Linked,
    Changed,
}

/// Some of a function's captures. A closure holds those that are not static, and its caller passes the rest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Captures {
    All,
    Held,
    Static,
}

impl Captures {
    pub fn includes(self, capture: Var, program: &Program) -> bool {
        self == Self::All || program.statics.contains(&capture) == (self == Self::Static)
    }
}

/// Visits each statement before those inside it.
pub fn each_statement<'a>(block: &'a [Statement], visit: &mut impl FnMut(&'a Statement)) {
    for statement in block {
        visit(statement);
        statement.blocks().for_each(|inner| each_statement(inner, visit));
    }
}

pub fn each_statement_mut(block: &mut [Statement], visit: &mut impl FnMut(&mut Statement)) {
    for statement in block {
        visit(statement);
        statement.blocks_mut().for_each(|inner| each_statement_mut(inner, visit));
    }
}

pub fn statement_count(block: &[Statement]) -> usize {
    let mut count = 0;
    each_statement(block, &mut |_| count += 1);
    count
}

/// Defines a method for `&self` and its twin for `&mut self`, from one body. `$borrow` is `&` or `&mut`.
macro_rules! parts {
    ($blocks:ident, $expressions:ident, $named:ident, $($mutable:tt)?) => {
        /// The blocks directly inside it.
        pub fn $blocks(&$($mutable)? self) -> impl Iterator<Item = &$($mutable)? Vec<Statement>> {
            let (arms, blocks) = match &$($mutable)? self.kind {
                Kind::If { then, otherwise, .. } => (None, [Some(then), Some(otherwise)]),
                Kind::Match { arms, otherwise, .. } => (Some(arms), [Some(otherwise), None]),
                Kind::Loop(_, body) | Kind::For { body, .. } => (None, [Some(body), None]),
                _ => (None, [None, None]),
            };
            arms.into_iter().flatten().map(|(_, arm)| arm).chain(blocks.into_iter().flatten())
        }

        /// Its own expressions, in the order that they are evaluated.
        pub fn $expressions(&$($mutable)? self) -> Vec<&$($mutable)? Expr> {
            fn value(argument: &$($mutable)? Argument) -> Option<&$($mutable)? Expr> {
                if let Argument::Value(value) = argument { Some(value) } else { None }
            }
            match &$($mutable)? self.kind {
                Kind::Let(_, value) | Kind::Define(_, value) | Kind::Store(_, value) | Kind::Run(value) => vec![value],
                Kind::If { condition: value, .. } | Kind::For { over: value, .. } => vec![value],
                Kind::Change { operands, .. } | Kind::Extract { path: operands, .. } => operands.into_iter().collect(),
                Kind::Enclose { captured, .. } => captured.into_iter().filter_map(value).collect(),
                Kind::Return(result) => value(result).into_iter().collect(),
                Kind::Call(Call { callee, arguments, .. }) => {
                    let function = if let Callee::Dynamic { function, .. } = callee { Some(function) } else { None };
                    function.into_iter().chain(arguments.into_iter().filter_map(value)).collect()
                }
                _ => Vec::new(),
            }
        }

        /// The variables that it names outside its expressions.
        pub fn $named(&$($mutable)? self) -> Vec<(&$($mutable)? Var, Role)> {
            fn link(argument: &$($mutable)? Argument) -> Option<(&$($mutable)? Var, Role)> {
                if let Argument::Link(var) = argument { Some((var, Role::Linked)) } else { None }
            }
            let mut named = Vec::new();
            match &$($mutable)? self.kind {
                Kind::Let(var, _) | Kind::Declare(var) | Kind::Define(var, _) | Kind::For { item: var, .. } => {
                    named.push((var, Role::Defined))
                }
                Kind::Store(var, _) => named.push((var, Role::Changed)),
                Kind::Change { target, result, .. } | Kind::Extract { container: target, result, .. } => {
                    named.push((target, Role::Changed));
                    named.extend(result.into_iter().map(|var| (var, Role::Defined)));
                }
                Kind::Link(var, Linkage::List(items)) => {
                    named.extend(items.into_iter().map(|item| (item, Role::Linked)));
                    named.push((var, Role::Defined));
                }
                Kind::Link(var, Linkage::Same(from) | Linkage::SoleItem(from) | Linkage::LoneResult(_, from)) => {
                    named.extend([(from, Role::Linked), (var, Role::Defined)]);
                }
                Kind::Link(var, Linkage::Captured(.., from)) => named.extend([(from, Role::Read), (var, Role::Defined)]),
                Kind::Enclose { var, captured, surroundings, .. } => {
                    named.extend(surroundings.into_iter().map(|scope| (scope, Role::Read)));
                    named.extend(captured.into_iter().filter_map(link));
                    named.push((var, Role::Defined));
                }
                Kind::Spread { from, into } => {
                    named.push((from, Role::Linked));
                    named.extend(into.into_iter().map(|var| (var, Role::Defined)));
                }
                Kind::Call(Call { callee, arguments, result, .. }) => {
                    if let Callee::Dynamic { caller: Some(read), .. } | Callee::Closure(.., read) = callee {
                        named.push((read, Role::Read));
                    }
                    named.extend(arguments.into_iter().filter_map(link));
                    named.extend(result.into_iter().map(|var| (var, Role::Defined)));
                }
                Kind::Return(result) => named.extend(link(result)),
                Kind::NewScope { scope, parent, .. } => {
                    named.extend(parent.into_iter().map(|parent| (parent, Role::Read)));
                    named.push((scope, Role::Defined));
                }
                Kind::Publish { scope, var, .. } => named.extend([(scope, Role::Read), (var, Role::Linked)]),
                Kind::Find { var, lookup, source } => {
                    named.extend((&$($mutable)? lookup.slots).into_iter().map(|(scope, _)| (scope, Role::Read)));
                    named.extend(source.into_iter().map(|source| (source, Role::Linked)));
                    named.push((var, Role::Defined));
                }
                Kind::Release(var) | Kind::Match { function: var, .. } => named.push((var, Role::Read)),
                Kind::Run(_) | Kind::If { .. } | Kind::Loop(..) | Kind::Break(_) => {}
            }
            named
        }
    };
}

#[allow(clippy::into_iter_on_ref, reason = "the one body serves both kinds of reference")]
impl Statement {
    parts!(blocks, expressions, named,);
    parts!(blocks_mut, expressions_mut, named_mut, mut);
}

impl Statement {
    /// The position of the last statement inside it, or its own.
    pub fn last_position(&self) -> u32 {
        self.blocks().filter_map(|block| block.last()).last().map_or(self.position, Self::last_position)
    }

    /// Visits it and the statements inside it.
    pub fn each<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        each_statement(std::slice::from_ref(self), visit);
    }

    /// Whether it or a statement inside it passes `test`.
    pub fn any(&self, mut test: impl FnMut(&Self) -> bool) -> bool {
        let mut found = false;
        self.each(&mut |statement| found = found || test(statement));
        found
    }

    /// Visits each part of its own expressions.
    pub fn each_part<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        self.expressions().into_iter().for_each(|expression| expression.each(visit));
    }

    pub fn each_part_mut(&mut self, visit: &mut impl FnMut(&mut Expr)) {
        self.expressions_mut().into_iter().for_each(|expression| expression.each_mut(visit));
    }

    /// Replaces each variable that the statement itself mentions.
    pub fn rename(&mut self, mut replacement: impl FnMut(Var) -> Var) {
        self.named_mut().into_iter().for_each(|(var, _)| *var = replacement(*var));
        self.each_part_mut(&mut |part| {
            if let Expr::Var(var) | Expr::Take(var) = part {
                *var = replacement(*var);
            }
        });
    }

    /// The functions that it calls directly, imports, or makes closures of.
    pub fn functions(&self, program: &Program) -> Vec<FunctionId> {
        let mut functions = match &self.kind {
            Kind::Call(call) => Vec::from_iter(call.callee.function()),
            Kind::Enclose { closure, .. } => vec![program[*closure].function],
            _ => Vec::new(),
        };
        self.each_part(&mut |part| {
            if let Expr::Op(operation) = part
                && let Op::Import(file) = operation.op
            {
                functions.extend(program.modules.get(&file));
            }
        });
        functions
    }

    /// Which of its function's captures it provides.
    pub fn share_of_captures(&self) -> Captures {
        match self.kind {
            Kind::Enclose { .. } => Captures::Held,
            Kind::Call(Call { callee: Callee::Closure(..), .. }) => Captures::Static,
            _ => Captures::All,
        }
    }

    /// Every variable that the statement itself mentions, once for each mention.
    pub fn own_variables(&self) -> Vec<(Var, Role)> {
        let mut variables = Vec::new();
        self.each_part(&mut |part| variables.extend(part.var().map(|var| (var, Role::Read))));
        variables.extend(self.named().into_iter().map(|(var, role)| (*var, role)));
        variables
    }

    /// [`Self::own_variables`], and what its functions capture. An input that the callee changes counts as changed.
    pub fn variables(&self, program: &Program) -> Vec<(Var, Role)> {
        let mut variables = self.own_variables();
        let called = if let Kind::Call(call) = &self.kind { call.callee.function().map(|id| (id, call)) } else { None };
        if let Some((id, call)) = called {
            for (parameter, argument) in program[id].parameters.iter().zip(&call.arguments) {
                if let (Argument::Link(var), true) = (argument, program[id].changes.contains(parameter))
                    && let Some(mention) = variables.iter_mut().find(|mention| **mention == (*var, Role::Linked))
                {
                    mention.1 = Role::Changed;
                }
            }
        }
        for id in self.functions(program) {
            let role = |var: &Var| match program[id].changes.contains(var) {
                true => Role::Changed,
                false if called.is_some_and(|(callee, _)| callee == id) => Role::Read,
                false => Role::Linked,
            };
            let provided = program[id].captures.iter().filter(|&&var| self.share_of_captures().includes(var, program));
            variables.extend(provided.map(|var| (*var, role(var))));
        }
        variables
    }
}

impl Expr {
    /// Visits each part after its operands, which is the order of evaluation.
    pub fn each<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        if let Self::Op(operation) = self {
            operation.operands.iter().for_each(|operand| operand.each(visit));
        }
        visit(self);
    }

    pub fn each_mut(&mut self, visit: &mut impl FnMut(&mut Self)) {
        if let Self::Op(operation) = self {
            operation.operands.iter_mut().for_each(|operand| operand.each_mut(visit));
        }
        visit(self);
    }

    pub fn mentions(&self, var: Var) -> bool {
        let mut found = false;
        self.each(&mut |part| found |= part.var() == Some(var));
        found
    }

    pub fn size(&self) -> usize {
        let mut size = 0;
        self.each(&mut |_| size += 1);
        size
    }
}

impl Program {
    /// Lets `rewrite` work on the body of each function, while it reads the rest of the program.
    pub fn rewrite_bodies(&mut self, mut rewrite: impl FnMut(&Self, FunctionId, &mut Vec<Statement>)) {
        for id in self.function_ids() {
            let mut body = std::mem::take(&mut self[id].body);
            rewrite(self, id, &mut body);
            self[id].body = body;
        }
    }

    pub fn each_statement<'a>(&'a self, mut visit: impl FnMut(&'a Statement)) {
        self.functions.iter().for_each(|function| each_statement(&function.body, &mut visit));
    }

    /// The variables that any function captures.
    pub fn captured(&self) -> BTreeSet<Var> {
        self.functions.iter().flat_map(|function| &function.captures).copied().collect()
    }

    pub fn remove_statements(&mut self, is_unwanted: impl Fn(&Statement) -> bool) {
        self.rewrite_blocks(|_, _, block| block.retain(|statement| !is_unwanted(statement)));
    }

    /// Lets `rewrite` work on every block, after the blocks inside it.
    pub fn rewrite_blocks(&mut self, mut rewrite: impl FnMut(&Self, FunctionId, &mut Vec<Statement>)) {
        self.edit_blocks(|program, id, block| rewrite(program, id, block));
    }

    /// [`Self::rewrite_blocks`], for a pass that also adds variables.
    pub fn edit_blocks(&mut self, mut edit: impl FnMut(&mut Self, FunctionId, &mut Vec<Statement>)) {
        fn descend(block: &mut Vec<Statement>, edit: &mut impl FnMut(&mut Vec<Statement>)) {
            block.iter_mut().flat_map(Statement::blocks_mut).for_each(|inner| descend(inner, edit));
            edit(block);
        }
        for id in self.function_ids() {
            let mut body = std::mem::take(&mut self[id].body);
            descend(&mut body, &mut |block| edit(self, id, block));
            self[id].body = body;
        }
    }

    /// Makes each variable in `replacements` give way to another, which takes its name if it has none.
    pub fn replace_variables(&mut self, replacements: &BTreeMap<Var, Var>) {
        let replacement =
            |var| std::iter::successors(Some(var), |var| replacements.get(var).copied()).last().unwrap_or(var);
        for &old in replacements.keys() {
            let new = replacement(old);
            if self[new].name.is_none() && self[old].name.is_some() {
                (self[new].name, self[new].place) = (self[old].name.clone(), self[old].place.clone());
            }
        }
        self.statics = self.statics.iter().copied().filter(|var| !replacements.contains_key(var)).collect();
        for function in &mut self.functions {
            each_statement_mut(&mut function.body, &mut |statement| statement.rename(replacement));
        }
    }
}
