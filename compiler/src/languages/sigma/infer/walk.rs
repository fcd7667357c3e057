//! One walk over one version of a function, which lets the types of values flow into the places that receive them.

use super::{Plan, Type, Typing, UnaryPlan, VersionId, key};
use crate::languages::sigma::builtins::{Builtin, Role};
use crate::languages::sigma::tree::{
    Binary, Branches, Expression, ExpressionKind, Header, Jump, Loop, Program, SiteId, Statement, Unary, VariableId,
};

pub fn version(program: &Program, typing: &mut Typing, version: VersionId) {
    let function = &program[typing.version(version).function];
    let arguments = typing.version(version).parameters.clone();
    let mut walk = Walk { program, typing, version };
    function.parameters.iter().zip(arguments).for_each(|(parameter, argument)| _ = walk.assign(*parameter, argument));
    walk.statements(&function.body.statements);
}

struct Walk<'a> {
    program: &'a Program,
    typing: &'a mut Typing,
    version: VersionId,
}

impl Walk<'_> {
    /// Gives the variable's type.
    fn assign(&mut self, variable: VariableId, value: Type) -> Type {
        if let Some(function) = self.program[variable].fixed_function() {
            return Type::Func(function);
        }
        let Typing { variables, lattice, start, .. } = &mut *self.typing;
        let place = variables.entry(key(self.program, self.version, variable)).or_insert(*start);
        *place = lattice.join(*place, value);
        *place
    }

    fn read(&mut self, variable: VariableId) -> Type {
        self.assign(variable, Type::Never)
    }

    fn assign_value(&mut self, variable: VariableId, value: &Expression) -> Type {
        let value = self.expression(value);
        self.assign(variable, value)
    }

    fn statements(&mut self, statements: &[Statement]) {
        statements.iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Expression(value) => _ = self.expression(value),
            Statement::Declare(variable, None) => _ = self.read(*variable),
            Statement::Declare(variable, Some(value)) | Statement::Jump(_, Jump::Rematch(variable, value)) => {
                self.assign_value(*variable, value);
            }
            Statement::Define(variable, function) => _ = self.assign(*variable, Type::Func(*function)),
            Statement::Assign(target, value) => _ = self.assign_value(target.variable, value),
            Statement::If(branches) => self.branches(branches),
            Statement::Change(change) => {
                self.assign_value(change.subject, &change.value);
                self.branches(&change.cases);
            }
            Statement::Loop(repeated) => self.repetition(repeated),
            Statement::Take(value) => {
                let value = self.expression(value);
                let result = &mut self.typing.versions[self.version.0].result;
                *result = self.typing.lattice.join(*result, value);
            }
            Statement::Jump(..) => {}
            Statement::Part(statements) => self.statements(statements),
        }
    }

    fn branches(&mut self, branches: &Branches) {
        branches.tested.iter().for_each(|(test, _)| _ = self.expression(test));
        branches.blocks().for_each(|block| self.statements(&block.statements));
    }

    fn repetition(&mut self, repeated: &Loop) {
        self.typing.variables.insert(key(self.program, self.version, repeated.count), Type::Num);
        match &repeated.header {
            Header::Times(value) | Header::When(value) => _ = self.expression(value),
            Header::Each(variable, array) => {
                let array = self.expression(array);
                let element = self.element(array);
                self.assign(*variable, element);
            }
            Header::For { start, test, step } => {
                self.statement(start);
                self.expression(test);
                self.statement(step);
            }
        }
        self.statements(&repeated.body.statements);
    }

    /// The type of the elements of something that is used as an array.
    fn element(&mut self, array: Type) -> Type {
        match array {
            Type::Never => Type::Never,
            Type::Arr(_) => self.typing.element(array),
            _ => self.escape(&[array]),
        }
    }

    fn store(&mut self, array: Type, element: Type) {
        match array {
            Type::Never => {}
            Type::Arr(class) => self.typing.lattice.store(class, element),
            _ => _ = self.escape(&[element]),
        }
    }

    fn escape(&mut self, values: &[Type]) -> Type {
        values.iter().for_each(|value| self.typing.lattice.escape(*value));
        Type::Any
    }

    fn new_array(&mut self, site: SiteId, elements: &[Type]) -> Type {
        let Typing { arrays, lattice, start, .. } = &mut *self.typing;
        let class = *arrays.entry((self.version, site)).or_insert_with(|| lattice.new_class(site, *start));
        elements.iter().for_each(|element| lattice.store(class, *element));
        Type::Arr(class)
    }

    fn expressions(&mut self, expressions: &[Expression]) -> Vec<Type> {
        expressions.iter().map(|expression| self.expression(expression)).collect()
    }

    fn expression(&mut self, expression: &Expression) -> Type {
        match &expression.kind {
            ExpressionKind::Literal(literal) => Type::of(literal),
            ExpressionKind::Variable(read) => self.read(read.variable),
            ExpressionKind::Step(target, value) => self.assign_value(target.variable, value),
            ExpressionKind::Array(site, items) => {
                let items = self.expressions(items);
                self.new_array(*site, &items)
            }
            ExpressionKind::Unary(site, operator, operand) => {
                let operand = self.expression(operand);
                self.unary(*site, *operator, operand)
            }
            ExpressionKind::Chain(first, links) => links.iter().fold(self.expression(first), |left, link| {
                let right = self.expression(&link.operand);
                self.binary(left, link.operator, right)
            }),
            ExpressionKind::Builtin(builtin, arguments) => {
                let arguments = self.expressions(arguments);
                self.builtin(builtin, &arguments)
            }
            ExpressionKind::Call(site, callee, arguments) => {
                let (callee, arguments) = (self.read(callee.variable), self.expressions(arguments));
                self.call(*site, callee, arguments)
            }
            ExpressionKind::Raise(before, _) => {
                self.expressions(before);
                Type::Any
            }
        }
    }

    fn unary(&mut self, site: SiteId, operator: Unary, operand: Type) -> Type {
        match UnaryPlan::of(operator, operand) {
            UnaryPlan::Cast(result) => result,
            _ if operand == Type::Never => Type::Never,
            UnaryPlan::Same | UnaryPlan::NegateNum | UnaryPlan::Reverse => operand,
            UnaryPlan::Falsy => Type::Tf,
            UnaryPlan::Wrap => self.new_array(site, &[operand]),
            UnaryPlan::DynamicArray => self.new_array(site, &[Type::Any, operand]),
            UnaryPlan::Dynamic => self.escape(&[operand]),
        }
    }

    fn binary(&mut self, left: Type, operator: Binary, right: Type) -> Type {
        let Binary::Arithmetic(operator) = operator else { return Type::Tf };
        if left == Type::Never || right == Type::Never {
            return Type::Never;
        }
        let plan = Plan::of(left, operator, right);
        match plan {
            Plan::Append => self.store(left, right),
            Plan::Prepend => self.store(right, left),
            Plan::Concatenate => _ = self.typing.lattice.join(left, right),
            Plan::Dynamic => _ = self.escape(&[left, right]),
            _ => {}
        }
        plan.result(left, right)
    }

    fn builtin(&mut self, builtin: &Builtin, arguments: &[Type]) -> Type {
        for (role, argument) in builtin.parameters.iter().zip(arguments) {
            match role {
                Role::Arr => _ = self.element(*argument),
                Role::Element => self.store(arguments[0], *argument),
                _ => {}
            }
        }
        Type::of_role(builtin.result).unwrap_or_else(|| self.element(arguments[0]))
    }

    fn call(&mut self, site: SiteId, callee: Type, mut arguments: Vec<Type>) -> Type {
        if callee == Type::Never || arguments.contains(&Type::Never) {
            return Type::Never;
        }
        let Type::Func(id) = callee else {
            self.escape(&[callee]);
            return self.escape(&arguments);
        };
        let function = &self.program[id];
        if function.arity.complaint(&function.name, arguments.len()).is_some() {
            return Type::Any;
        }
        arguments.resize(function.arity.most, Type::Nothing);
        let version = self.typing.call(self.program, id, &arguments);
        self.typing.callees.insert((self.version, site), version);
        self.typing.version(version).result
    }
}
