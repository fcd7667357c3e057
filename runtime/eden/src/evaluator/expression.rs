//! Evaluates expressions.

use enigma_core::{Outcome, stack};
use enigma_eden_syntax::tree::{
    self, Binary, Expression, ExpressionKind, Literal, Local, Name, Operation, Place, Root, Unary,
};

use super::frame::Frame;
use crate::value::join::{Extension, join};
use crate::value::{Change, Value, operators as op};

pub fn literal(literal: &Literal) -> Value {
    match literal {
        Literal::Undefined => Value::UNDEFINED,
        Literal::Int(number) => Value::int(*number),
        Literal::Char(byte) => Value::char(*byte),
        Literal::Float(number) => Value::float(*number),
        Literal::String(bytes) => Value::string(bytes),
    }
}

pub type Operator = fn(Value, Value) -> Outcome<Value>;

/// The function for an operator that always computes both its sides.
pub fn eager_operator(operator: Binary) -> Option<Operator> {
    Some(match operator {
        Binary::LazyOr | Binary::LazyAnd => return None,
        Binary::Or => op::or,
        Binary::And => op::and,
        Binary::BitOr => op::bit_or,
        Binary::BitAnd => op::bit_and,
        Binary::Equal => |left, right| Ok(op::equal(left, right)),
        Binary::Unequal => |left, right| Ok(op::unequal(left, right)),
        Binary::Less => |left, right| Ok(op::less(left, right)),
        Binary::LessOrEqual => |left, right| Ok(op::less_or_equal(left, right)),
        Binary::Greater => |left, right| Ok(op::greater(left, right)),
        Binary::GreaterOrEqual => |left, right| Ok(op::greater_or_equal(left, right)),
        Binary::Add => op::add,
        Binary::Subtract => op::subtract,
        Binary::Join => join,
        Binary::Multiply => op::multiply,
        Binary::Divide => op::divide,
        Binary::Remainder => op::remainder,
    })
}

impl Frame<'_> {
    /// Gives a fault the place `line`, unless it has one.
    pub fn at<T>(&self, line: u32, outcome: Outcome<T>) -> Outcome<T> {
        outcome.map_err(|fault| fault.at(&self.context.file, line))
    }

    pub fn evaluate(&mut self, expression: &Expression) -> Outcome<Value> {
        let outcome = self.compute(expression);
        self.at(expression.line, outcome)
    }

    pub fn holds(&mut self, condition: &Expression) -> Outcome<bool> {
        let value = self.evaluate(condition)?;
        self.at(condition.line, op::holds(value))
    }

    #[inline]
    fn compute(&mut self, expression: &Expression) -> Outcome<Value> {
        match &expression.kind {
            ExpressionKind::Literal(constant) => Ok(literal(constant)),
            ExpressionKind::Read(root) => self.read(root),
            ExpressionKind::Frozen(index) => Ok(self.context.frozen.borrow()[*index].clone()),
            ExpressionKind::Captured(index) => self.read(&Root::Local(Local::Parameter(*index as i32 + 1))),
            ExpressionKind::List(items) => self.evaluate_all(items).map(Value::list),
            ExpressionKind::Index(whole, index) => {
                let (whole, index) = (self.evaluate(whole)?, self.evaluate(index)?);
                self.model.item(&whole, index)
            }
            ExpressionKind::Call(callee, arguments) => self.call(callee, arguments, expression.line),
            ExpressionKind::Unary(operator, operand) => {
                let operand = self.evaluate(operand)?;
                match operator {
                    Unary::Negate => op::negate(operand),
                    Unary::LazyNot => op::lazy_not(operand),
                    Unary::Not => op::not(operand),
                    Unary::Length => Ok(op::length(&operand)),
                }
            }
            ExpressionKind::Chain(first, rest) => {
                stack::check()?;
                rest.iter().try_fold(self.evaluate(first)?, |left, operation| {
                    let outcome = self.operate(left, operation);
                    self.at(operation.line, outcome)
                })
            }
            ExpressionKind::Conditional(parts) => {
                let [condition, if_true, otherwise] = &**parts;
                let chosen = if self.holds(condition)? { if_true } else { otherwise };
                self.evaluate(chosen)
            }
            ExpressionKind::Address(place) => self.address_of(place),
            ExpressionKind::Destination(place) => self.address_of(place).and_then(|it| self.model.destination(it)),
            ExpressionKind::Change(place, change) => self.change(place, change, expression.line),
        }
    }

    pub fn evaluate_all(&mut self, expressions: &[Expression]) -> Outcome<Vec<Value>> {
        let mut values = Vec::with_capacity(expressions.len());
        for expression in expressions {
            values.push(self.evaluate(expression)?);
        }
        Ok(values)
    }

    #[inline(never)]
    fn address_of(&mut self, place: &Place) -> Outcome<Value> {
        self.target(place).and_then(|target| self.address(target))
    }

    #[inline(never)]
    fn call(&mut self, function: &Expression, arguments: &[Expression], line: u32) -> Outcome<Value> {
        let callee = match &function.kind {
            ExpressionKind::Read(Root::Global(name)) => self.global(name).and_then(|it| self.model.callee(it))?,
            _ => self.evaluate(function)?.into(),
        };
        let arguments = self.evaluate_all(arguments)?;
        self.model.call(&callee, &arguments).map_err(|fault| {
            let name = function.as_global().map_or("a function".into(), |name| self.model.label(name.into()));
            fault.called(&name, &self.context.file, line)
        })
    }

    #[inline(never)]
    fn operate(&mut self, left: Value, Operation { operator, operand, .. }: &Operation) -> Outcome<Value> {
        if let Some(apply) = eager_operator(*operator) {
            return apply(left, self.evaluate(operand)?);
        }
        Ok(op::logical(match op::truth(left)? {
            Some(left) if left == (*operator == Binary::LazyAnd) => op::truth(self.evaluate(operand)?)?,
            decided => decided,
        }))
    }

    #[inline(never)]
    fn change(&mut self, place: &Place, change: &tree::Change, line: u32) -> Outcome<Value> {
        let target = self.target(place)?;
        if !place.indexes.is_empty() && change.has_effects() {
            self.find(&target)?;
        }
        let change = match change {
            tree::Change::Set(value) => self.assignment(value)?,
            tree::Change::Add(amount) => Change::Add(self.evaluate(amount)?),
            tree::Change::Subtract(amount) => Change::Subtract(self.evaluate(amount)?),
            tree::Change::StepBefore(step) => Change::Add(Value::int(*step)),
            tree::Change::StepAfter(step) => Change::StepAfter(*step),
            tree::Change::Append(item) => Change::Append(self.evaluate(item)?),
            tree::Change::Insert(index, item) => Change::Insert(self.evaluate(index)?, self.evaluate(item)?),
            tree::Change::Delete(index) => Change::Delete(self.evaluate(index)?),
            tree::Change::Shift => Change::Shift,
        };
        self.edit(target, change).map_err(|fault| match place.root {
            Root::Global(Name::Written(name)) => {
                fault.called(&format!("{} =", self.model.label(name.into())), &self.context.file, line)
            }
            _ => fault,
        })
    }

    fn assignment(&mut self, value: &Expression) -> Outcome<Change> {
        let Some((head, rest)) = value.as_extension() else { return self.evaluate(value).map(Change::Set) };
        let extension = rest.iter().try_fold(Extension::of(self.evaluate(head)?), |extension, operation| {
            let more = self.evaluate(&operation.operand)?;
            self.at(operation.line, extension.with(more))
        });
        extension.map(Change::Extend)
    }
}
