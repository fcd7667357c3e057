//! The built-ins of arithmetic, and `add` on the other types.

use enigma_core::{Outcome, fail, stack};

use super::operand::{self, expected, whole};
use crate::catalog::{Id, Provider};
use crate::number::arithmetic::Operation;
use crate::number::power;
use crate::number::rounding::Rounding;
use crate::value::Value;

/// Lets `change` work on the number that `target` stands for.
pub fn with_number(target: &mut Value, change: &mut dyn FnMut(&mut Value) -> Outcome) -> Outcome {
    match target.as_list() {
        _ if target.number().is_some() => change(target),
        Some(list) if list.len() == 1 => stack::with_room(|| target.update_item(0, |item| with_number(item, change))),
        _ => Err(expected("a number", target)),
    }
}

/// On failure `target` keeps its value.
#[inline]
pub fn fold(operation: Operation, target: &mut Value, operands: &[&Value]) -> Outcome {
    let apply = |number: &mut Value, operand| operand::with_number(operand, |other| operation.apply(number, other));
    match operands {
        [only] if target.number().is_some() => apply(target, only),
        _ if operation == Operation::Add && target.number().is_none() => join(target, operands),
        _ => with_number(target, &mut |number| {
            let mut result = number.clone();
            operands.iter().try_for_each(|operand| apply(&mut result, operand))?;
            *number = result;
            Ok(())
        }),
    }
}

pub fn sum(operands: &[&Value]) -> Outcome<Value> {
    let mut sum = Value::int(0);
    fold(Operation::Add, &mut sum, operands).map(|()| sum)
}

/// What [`fold`] would leave in the first operand, which must be a number.
pub fn folded(operation: Operation, operands: &[&Value]) -> Outcome<Value> {
    let mut result = sum(&operands[..1])?;
    fold(operation, &mut result, &operands[1..]).map(|()| result)
}

fn join(target: &mut Value, operands: &[&Value]) -> Outcome {
    if target.as_text().is_some() {
        operands.iter().try_for_each(|operand| operand::with_text(operand, |_| Ok(())))?;
        operands.iter().try_for_each(|operand| operand::with_text(operand, |more| Ok(target.push_text(more))).map(drop))
    } else if target.as_list().is_some() {
        let lists = operands.iter().map(|operand| operand.as_list().ok_or_else(|| expected("a list", operand)));
        let lists: Vec<_> = lists.collect::<Outcome<_>>()?;
        lists.into_iter().flat_map(|list| list.iter()).for_each(|item| target.push(item));
        Ok(())
    } else if target.is_written_code() {
        join_code(target, operands)
    } else {
        Err(expected("a number, a string, a list or a block", target))
    }
}

fn join_code(target: &mut Value, operands: &[&Value]) -> Outcome {
    let mut parts = vec![target.clone()];
    for operand in operands {
        let part = Some(operand.unwrapped()).filter(Value::is_written_code);
        parts.push(part.ok_or_else(|| expected("a block", operand))?);
    }
    if parts.len() > 1 {
        *target = Provider::Evaluator.run(Id::Add, &mut parts, None)?;
    }
    Ok(())
}

pub fn round(rounding: Rounding, target: &mut Value, operands: &[&Value]) -> Outcome {
    with_number(target, &mut |number| {
        let decimals = operands.first().map_or(Ok(0), |decimals| whole(decimals))?;
        *number = operand::with_number(number, |number| rounding.apply(number, decimals))?;
        Ok(())
    })
}

pub fn remainder(operands: &[&Value]) -> Outcome<Value> {
    let mut result = operands[0].unwrapped();
    operand::with_number(operands[0], |_| Ok(()))?;
    operand::with_number(operands[1], |divisor| Operation::Remainder.apply(&mut result, divisor))?;
    Ok(result)
}

pub fn pow(operands: &[&Value]) -> Outcome<Value> {
    operand::with_number(operands[0], |base| {
        operand::with_number(operands[1], |exponent| {
            let subject = || format!("cannot raise {} to {}", operands[0].described(), operands[1].excerpt());
            power::pow(base, exponent).map_err(|fault| fault.about(&subject()))
        })
    })
}

pub fn log(operands: &[&Value]) -> Outcome<Value> {
    operand::with_number(operands[0], |number| match operands.get(1) {
        Some(base) => operand::with_number(base, |base| power::log(number, Some(base))),
        None => power::log(number, None),
    })
}

pub fn float(operand: &Value) -> Outcome<Value> {
    of_float(operand, |number| number)
}

pub fn sqrt(operand: &Value) -> Outcome<Value> {
    of_float(operand, f64::sqrt)
}

pub fn exp(operand: &Value) -> Outcome<Value> {
    of_float(operand, f64::exp)
}

pub fn store_float(number: &mut Value, function: fn(f64) -> f64) -> Outcome {
    *number = of_float(number, function)?;
    Ok(())
}

fn of_float(operand: &Value, function: fn(f64) -> f64) -> Outcome<Value> {
    match function(operand::with_number(operand, |number| number.approximate())?) {
        result if result.is_finite() => Ok(Value::float(result)),
        result if result.is_nan() => fail!("{} is outside its domain", operand.described()),
        _ => fail!("the result for {} is too large for an approximate number", operand.described()),
    }
}
