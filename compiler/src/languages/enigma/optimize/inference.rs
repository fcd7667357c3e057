//! Finds the [`Type`] of every variable, by letting types flow through the whole program until none grows.

use std::collections::{HashMap, HashSet};
use std::ops::Index;
use std::rc::Rc;

use enigma_runtime::catalog::{Action, Builtin, Id, Provider, Yields};
use enigma_runtime::value::Repr;

use super::expectations::Expectations;
use super::results::predecessor;
use super::types::{ARGUMENTS, Atoms, BOOL, CODE, INT, LIST, NONE, NUMBERS, TEXT, Type};
use crate::languages::enigma::ir::{
    Argument, Call, Callee, Expr, FunctionId, Kind, Linkage, Missing, Op, Program, Statement, Var, each_statement,
};

#[derive(Clone, Default, PartialEq)]
pub struct Types {
    held: Vec<Type>,
    /// What is stored in each variable after it is made, which reaches whatever it is linked to.
    stored: Vec<Type>,
    /// The variables that are found at run time, by name.
    by_name: HashMap<Rc<str>, Type>,
    /// Whether code is ever sent to, or comes back from, a function that is not known.
    pub(super) code_escapes: bool,
    /// The kinds of number that such functions are sent or give back, and so the kinds that they are predicted to have.
    escaped_numbers: Atoms,
    add_escapes: bool,
    /// Whether `add` may be given code, which takes the evaluator.
    pub may_add_code: bool,
    /// The variables whose remainder is taken. Dividing one is predicted to leave a whole number.
    pub(super) tested_for_factors: HashSet<Var>,
    /// The pairs of variables of which the second starts as one more than the first.
    pub(super) successors: HashSet<(Var, Var)>,
}

impl Index<Var> for Types {
    type Output = Type;

    fn index(&self, var: Var) -> &Type {
        &self.held[var.0]
    }
}

impl Types {
    /// What may come from code that is not known.
    pub(super) fn unknown(&self) -> Type {
        Type::anything(self.code_escapes).with_numbers(INT | self.escaped_numbers)
    }
}

pub fn infer(program: &Program, expectations: &Expectations) -> Types {
    let nothing = vec![Type::NOTHING; program.variables.len()];
    let mut types = Types { held: nothing.clone(), stored: nothing, code_escapes: program.is_open, ..Types::default() };
    program.each_statement(|statement| {
        if let Kind::Let(var, value) = &statement.kind {
            types.successors.extend(predecessor(value).map(|base| (base, *var)));
        }
        for expression in statement.expressions() {
            expression.each(&mut |part| {
                if let Some((Id::Mod, [dividend, _])) = part.as_builtin() {
                    types.tested_for_factors.extend(dividend.var());
                }
            });
        }
    });
    let mut order: Vec<FunctionId> = program.function_ids().collect();
    loop {
        let before = types.clone();
        for &id in &order {
            each_statement(&program[id].body, &mut |statement| {
                Flow { program, expectations, types: &mut types }.statement(statement)
            });
        }
        if types == before {
            types.may_add_code |= types.add_escapes && types.code_escapes;
            return types;
        }
        order.reverse();
    }
}

struct Flow<'a> {
    program: &'a Program,
    expectations: &'a Expectations,
    types: &'a mut Types,
}

impl Flow<'_> {
    fn of(&self, expression: &Expr) -> Type {
        self.types.of(self.program, expression)
    }

    fn hold(&mut self, var: Var, held: Type) {
        self.types.held[var.0] |= held;
    }

    fn store(&mut self, var: Var, stored: Type) {
        self.hold(var, stored);
        self.types.stored[var.0] |= stored;
    }

    fn stored(&self, var: Var) -> Type {
        self.types.stored[var.0]
    }

    /// `var` may be the very object that `source` is.
    fn alias(&mut self, var: Var, source: Var) {
        self.hold(var, self.types[source]);
        self.store(source, self.stored(var));
    }

    /// `var` may be an item of `source`.
    fn alias_item(&mut self, var: Var, source: Var) {
        if self.types[source].may_be_list() {
            self.hold(var, self.types[source].items());
            self.store(source, self.stored(var).inside(0));
        }
    }

    fn pass(&mut self, var: Var, argument: &Argument) {
        match argument {
            Argument::Link(source) => {
                self.alias(var, *source);
                // The callee may move a list of numbers to a storage that suits all that it is ever sent.
                self.store(*source, self.types[var].numbers_within(self.types[*source]));
            }
            Argument::Value(value) => self.hold(var, self.of(value)),
        }
    }

    /// Like [`Self::pass`], where more is expected of the argument than is known.
    fn expect(&mut self, var: Var, expected: Type, argument: &Argument) {
        self.hold(var, expected);
        if let Argument::Link(source) = argument {
            self.store(*source, self.stored(var));
        }
    }

    fn argument(&self, argument: &Argument) -> Type {
        match argument {
            Argument::Link(var) => self.types[*var],
            Argument::Value(value) => self.of(value),
        }
    }

    /// Unknown code gets this, and may store anything in it.
    fn escape(&mut self, argument: &Argument) {
        self.types.code_escapes |= self.argument(argument).may_hold_code();
        self.types.escaped_numbers |= self.argument(argument).numbers();
        if let Argument::Link(var) = argument {
            self.store(*var, self.types.unknown());
        }
    }

    /// It may be called with anything.
    fn escape_builtin(&mut self, builtin: &Builtin) {
        self.types.add_escapes |= builtin.id == Id::Add;
        let calls_c = matches!(builtin.action, Action::Provided(Provider::Foreign));
        if matches!(builtin.yields, Yields::Number | Yields::Approximate) || builtin.id == Id::Divide || calls_c {
            self.types.escaped_numbers = NUMBERS;
        }
    }

    /// `var` is an object that unknown code gave.
    fn receive(&mut self, var: Var) {
        self.hold(var, self.types.unknown());
        self.types.escaped_numbers |= self.stored(var).numbers();
        self.types.code_escapes |= self.stored(var).may_hold_code();
    }

    fn by_name(&mut self, name: &Rc<str>, var: Var) {
        let unforeseen = if self.program.is_open { Type::anything(true) } else { Type::NOTHING };
        let named = self.types.by_name.entry(name.clone()).or_default();
        *named |= self.types.held[var.0] | unforeseen;
        let named = *named;
        self.store(var, named);
    }

    fn statement(&mut self, statement: &Statement) {
        statement.expressions().into_iter().for_each(|expression| expression.each(&mut |part| self.note(part)));
        match &statement.kind {
            Kind::Let(var, value) => self.hold(*var, self.of(value)),
            Kind::Store(var, value) => self.store(*var, self.of(value)),
            Kind::Change { builtin, target, operands, result } => {
                let operands: Vec<Expr> = std::iter::once(Expr::Var(*target)).chain(operands.iter().cloned()).collect();
                self.note_builtin(builtin, &operands);
                self.store(*target, self.types.stored_by(self.program, builtin, &operands));
                result.iter().for_each(|result| self.hold(*result, self.types[*target].element()));
            }
            Kind::Link(var, Linkage::Same(from)) => self.alias(*var, *from),
            Kind::Link(var, Linkage::List(items)) => {
                self.hold(*var, Type::of(LIST));
                for &item in items {
                    self.hold(*var, self.types[item].inside(LIST));
                    self.store(item, self.stored(*var).stored_items());
                }
            }
            Kind::Link(var, Linkage::SoleItem(from) | Linkage::LoneResult(_, from)) => {
                self.alias(*var, *from);
                self.alias_item(*var, *from);
            }
            Kind::Spread { from, into } => {
                for (index, &var) in into.iter().enumerate() {
                    self.hold(var, self.types[*from].parameter(index));
                    self.alias_item(var, *from);
                    self.store(*from, if index == 0 { self.stored(var) } else { Type::NOTHING });
                }
            }
            Kind::Call(call) => self.call(call),
            Kind::Publish { name, var, .. } => self.by_name(name, *var),
            Kind::Find { var, lookup, source } => {
                source.iter().for_each(|source| self.alias(*var, *source));
                self.by_name(&lookup.name, *var);
                if let Missing::Builtin(builtin) = lookup.otherwise {
                    self.escape_builtin(builtin);
                    self.hold(*var, Type::of(CODE));
                }
            }
            _ => {}
        }
    }

    fn call(&mut self, call: &Call) {
        let Some(function) = call.callee.function().map(|id| &self.program[id]) else {
            call.arguments.iter().for_each(|argument| self.escape(argument));
            return call.result.iter().for_each(|result| self.receive(*result));
        };
        for (&parameter, argument) in function.parameters.iter().zip(&call.arguments) {
            let is_vague = matches!(call.callee, Callee::Lending(_)) && self.argument(argument).has(CODE);
            match self.expectations.at(&self.program[parameter].place).filter(|_| is_vague) {
                Some(expected) => self.expect(parameter, expected, argument),
                None => self.pass(parameter, argument),
            }
        }
        match (call.result, function.result(), &call.callee) {
            (Some(result), Some(returned), Callee::Tried(_)) => {
                self.hold(result, (self.argument(returned) | Type::of(BOOL | TEXT)).inside(LIST))
            }
            (Some(result), Some(returned), _) => self.pass(result, returned),
            _ => {}
        }
    }

    fn note(&mut self, expression: &Expr) {
        match expression {
            Expr::Constant(value) => {
                if let Repr::Builtin(builtin) = value.repr() {
                    self.escape_builtin(builtin);
                }
            }
            Expr::Op(operation) => match operation.op {
                Op::Builtin(builtin) => self.note_builtin(builtin, &operation.operands),
                Op::Closure(closure) => {
                    let function = &self.program[self.program[closure].function];
                    function.parameters.iter().for_each(|parameter| self.receive(*parameter));
                    function.result().iter().for_each(|result| self.escape(result));
                }
                Op::Import(file) => {
                    self.program[self.program.modules[&file]].result().iter().for_each(|result| self.escape(result))
                }
                Op::LoadForeign(_) => self.types.escaped_numbers = NUMBERS,
                Op::SetPredefined(_) => self.types.code_escapes |= self.of(&operation.operands[0]).may_hold_code(),
                _ => {}
            },
            Expr::Var(_) | Expr::Take(_) => {}
        }
    }

    fn note_builtin(&mut self, builtin: &Builtin, operands: &[Expr]) {
        if matches!(builtin.action, Action::Fold(_)) && builtin.id == Id::Add {
            let (first, rest) = (self.of(&operands[0]), &operands[1..]);
            self.types.may_add_code |= match rest {
                [] => first.items().has(CODE),
                _ => first.has(CODE) && rest.iter().all(|operand| self.of(operand).may_hold_code()),
            };
        }
    }
}

impl Type {
    /// What the name at `index` of a header gets, when this alone is sent.
    pub(super) fn parameter(self, index: usize) -> Self {
        let of_others =
            if index == 0 { self.only(!super::types::LISTS) } else { Self::of(if self.is(LIST) { 0 } else { NONE }) };
        of_others | self.only(super::types::LISTS).items() | Self::of(if self.has(ARGUMENTS) { NONE } else { 0 })
    }
}
