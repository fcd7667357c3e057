//! Functions of many values, which come as separate arguments or as one list.

use std::cmp::Ordering;

use enigma_core::{Outcome, fail};

use super::Arguments;
use crate::model::Model;
use crate::value::Value;
use crate::value::operators::{add, multiply, order};

fn some_items(arguments: Arguments<'_>) -> Outcome<&[Value]> {
    if arguments.items().is_empty() {
        fail!("the list is empty");
    }
    Ok(arguments.items())
}

fn comparison(left: &Value, right: &Value) -> Outcome<Option<Ordering>> {
    let Some(order) = order(left, right) else {
        fail!("cannot compare {} with {}", left.description(), right.description());
    };
    Ok(order)
}

/// The first item that no later one beats. As in a condition, a comparison with `@` is not true.
fn extreme(arguments: Arguments, winning: Ordering) -> Outcome<Value> {
    let items = some_items(arguments)?;
    let best = items[1..].iter().try_fold(&items[0], |best, item| {
        let wins = !item.is_undefined() && !best.is_undefined() && comparison(item, best)? == Some(winning);
        Ok(if wins { item } else { best })
    });
    best.cloned()
}

pub fn max(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    extreme(arguments, Ordering::Greater)
}

pub fn min(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    extreme(arguments, Ordering::Less)
}

fn total(arguments: Arguments, start: i32, step: fn(Value, Value) -> Outcome<Value>) -> Outcome<Value> {
    if arguments.items().iter().any(|item| item.as_number().is_none()) {
        return Ok(Value::UNDEFINED);
    }
    arguments.items().iter().cloned().try_fold(Value::int(start), step)
}

pub fn sum(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    total(arguments, 0, add)
}

pub fn product(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    total(arguments, 1, multiply)
}

pub fn sumsq(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    total(arguments, 0, |total, item| add(total, multiply(item.clone(), item)?))
}

/// `measure` of the items, or `@` if one is not a number.
fn statistic(arguments: Arguments, measure: fn(&[f64]) -> f64) -> Outcome<Value> {
    let numbers: Option<Vec<_>> = some_items(arguments)?.iter().map(Value::as_number).collect();
    Ok(numbers.map_or(Value::UNDEFINED, |numbers| Value::float(measure(&numbers))))
}

fn mean(numbers: &[f64]) -> f64 {
    numbers.iter().sum::<f64>() / numbers.len() as f64
}

fn mean_square_deviation(numbers: &[f64]) -> f64 {
    let centre = mean(numbers);
    numbers.iter().map(|number| (number - centre).powi(2)).sum::<f64>() / numbers.len() as f64
}

pub fn average(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    statistic(arguments, mean)
}

pub fn variance(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    statistic(arguments, mean_square_deviation)
}

pub fn stdev(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    statistic(arguments, |numbers| mean_square_deviation(numbers).sqrt())
}

/// A stable sort, which counts a NaN as the largest number.
fn sorted(items: &[Value], direction: fn(Ordering) -> Ordering) -> Outcome<Vec<Value>> {
    items.windows(2).try_for_each(|pair| comparison(&pair[0], &pair[1]).map(drop))?;
    let is_nan = |value: &Value| value.as_float().is_some_and(f64::is_nan);
    let mut items = items.to_vec();
    items.sort_by(|a, b| direction(order(a, b).flatten().unwrap_or_else(|| is_nan(a).cmp(&is_nan(b)))));
    Ok(items)
}

pub fn sort(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    let items = arguments.list(0)?;
    match arguments[1].as_number() {
        Some(1.0) => sorted(items, |order| order).map(Value::list),
        Some(2.0) => sorted(items, Ordering::reverse).map(Value::list),
        _ => Ok(arguments[0].clone()),
    }
}

pub fn median(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let items = sorted(some_items(arguments)?, |order| order)?;
    let middle = items.len() / 2;
    if items.len() % 2 == 1 {
        Ok(items[middle].clone())
    } else {
        average(Arguments(&items[middle - 1..=middle]), model)
    }
}

fn positive_ints(arguments: Arguments) -> Outcome<Vec<u32>> {
    if arguments.items().len() < 2 {
        fail!("at least two numbers are needed");
    }
    let positive = |item: &Value| match item.as_int() {
        Some(number @ 1..) => Ok(number as u32),
        _ => fail!("each number must be a positive int, not {}", item.description()),
    };
    arguments.items().iter().map(positive).collect()
}

fn common_divisor(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { common_divisor(b, a % b) }
}

pub fn gcd(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    Ok(Value::int(positive_ints(arguments)?.into_iter().fold(0, common_divisor) as i32))
}

pub fn lcm(arguments: Arguments, _: &mut Model) -> Outcome<Value> {
    let common_multiple = |a: u32, b| (a / common_divisor(a, b)).wrapping_mul(b);
    Ok(Value::int(positive_ints(arguments)?.into_iter().fold(1, common_multiple) as i32))
}
