//! The operators. Each does ints where it is inlined, and leaves the rest to a function that takes its operands by
//! value, so that they can stay in registers.

use std::cmp::Ordering;

use enigma_core::{Fault, Outcome, fail, stack};

use super::{Value, View};

#[derive(Clone, Copy, PartialEq)]
enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[cold]
pub(super) fn clash(sign: &str, left: &Value, right: &Value) -> Fault {
    Fault::new(format!("`{sign}` cannot take {} and {}", left.description(), right.description()))
}

/// An int, a float, or the code of a char.
#[inline(always)]
fn magnitude(value: &Value) -> Option<f64> {
    value.as_float().or_else(|| value.as_code().map(f64::from))
}

impl Arithmetic {
    #[inline(always)]
    fn on_ints(self, left: i32, right: i32) -> Option<i32> {
        Some(match self {
            Self::Add => left.wrapping_add(right),
            Self::Subtract => left.wrapping_sub(right),
            Self::Multiply => left.wrapping_mul(right),
            Self::Divide | Self::Remainder if right == 0 => return None,
            Self::Divide => left.wrapping_div(right),
            Self::Remainder => left.wrapping_rem(right),
        })
    }

    #[inline(always)]
    fn on_floats(self, left: f64, right: f64) -> Option<f64> {
        Some(match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide if right == 0.0 => return None,
            Self::Divide => left / right,
            Self::Remainder => left % right,
        })
    }

    #[inline(always)]
    fn apply(self, left: Value, right: Value) -> Outcome<Value> {
        if let (Some(a), Some(b)) = (left.as_int(), right.as_int())
            && let Some(result) = self.on_ints(a, b)
        {
            return Ok(Value::int(result));
        }
        self.apply_to_any(left, right)
    }

    #[cold]
    #[inline(never)]
    fn apply_to_any(self, left: Value, right: Value) -> Outcome<Value> {
        let result = if let (Some(a), Some(b)) = (left.as_float(), right.as_number()) {
            self.on_floats(a, b).map(Value::float)
        } else if let (Some(a), Some(b)) = (left.as_code(), right.as_code()) {
            self.on_ints(a, b).map(Value::int)
        } else if let (Some(a), Some(b)) = (magnitude(&left), magnitude(&right)) {
            self.on_floats(a, b).map(Value::float)
        } else if left.is_undefined() || right.is_undefined() {
            Some(Value::UNDEFINED)
        } else {
            return Err(clash(["+", "-", "*", "/", "%"][self as usize], &left, &right));
        };
        result.ok_or_else(|| Fault::new(format!("cannot divide {} by zero", left.description())))
    }
}

macro_rules! arithmetic {
    ($($name:ident $operation:ident),*) => {$(
        #[inline(always)]
        pub fn $name(left: Value, right: Value) -> Outcome<Value> {
            Arithmetic::$operation.apply(left, right)
        }
    )*};
}

arithmetic!(add Add, subtract Subtract, multiply Multiply, divide Divide, remainder Remainder);

#[inline(always)]
pub fn negate(operand: Value) -> Outcome<Value> {
    #[cold]
    #[inline(never)]
    fn negate_any(operand: Value) -> Outcome<Value> {
        Ok(match operand.view() {
            View::Undefined => operand,
            View::Char(byte) => Value::int(-i32::from(byte)),
            View::Float(number) => Value::float(-number),
            _ => fail!("`-` cannot take {}", operand.description()),
        })
    }
    match operand.as_int() {
        Some(number) => Ok(Value::int(number.wrapping_neg())),
        None => negate_any(operand),
    }
}

/// How two numbers or two strings compare. The outer `None` is for any other pair, the inner one for a NaN.
pub fn order(left: &Value, right: &Value) -> Option<Option<Ordering>> {
    match (magnitude(left), magnitude(right)) {
        (Some(a), Some(b)) => Some(a.partial_cmp(&b)),
        _ => Some(Some(left.as_string()?.cmp(right.as_string()?))),
    }
}

macro_rules! comparisons {
    ($($name:ident $condition:ident $test:ident),*) => {$(
        #[inline(always)]
        pub fn $name(left: Value, right: Value) -> Value {
            match (left.as_int(), right.as_int()) {
                (Some(a), Some(b)) => Value::flag(a.cmp(&b).$test()),
                _ => logical(compare_any(left, right, Ordering::$test)),
            }
        }

        /// The comparison as a condition.
        #[inline(always)]
        pub fn $condition(left: Value, right: Value) -> bool {
            match (left.as_int(), right.as_int()) {
                (Some(a), Some(b)) => a.cmp(&b).$test(),
                _ => compare_any(left, right, Ordering::$test) == Some(true),
            }
        }
    )*};
}

comparisons! {
    less is_less is_lt,
    less_or_equal is_less_or_equal is_le,
    greater is_greater is_gt,
    greater_or_equal is_greater_or_equal is_ge
}

#[cold]
#[inline(never)]
fn compare_any(left: Value, right: Value, test: fn(Ordering) -> bool) -> Option<bool> {
    order(&left, &right).map(|order| order.is_some_and(test))
}

pub fn are_equal(left: &Value, right: &Value) -> bool {
    match (left.view(), right.view()) {
        (View::Undefined, View::Undefined) => true,
        (View::List(a), View::List(b)) => {
            a.len() == b.len() && stack::with_room(|| a.iter().zip(b).all(|(a, b)| are_equal(a, b)))
        }
        (View::Pointer(a), View::Pointer(b)) => a == b,
        (View::Function(a), View::Function(b)) => a == b,
        _ => order(left, right) == Some(Some(Ordering::Equal)),
    }
}

#[inline(always)]
pub fn is_equal(left: Value, right: Value) -> bool {
    #[cold]
    #[inline(never)]
    fn equal_any(left: Value, right: Value) -> bool {
        are_equal(&left, &right)
    }
    match (left.as_int(), right.as_int()) {
        (Some(a), Some(b)) => a == b,
        _ => equal_any(left, right),
    }
}

#[inline(always)]
pub fn equal(left: Value, right: Value) -> Value {
    Value::flag(is_equal(left, right))
}

#[inline(always)]
pub fn unequal(left: Value, right: Value) -> Value {
    Value::flag(!is_equal(left, right))
}

/// A value as an operand of logic, where `@` is neither true nor false.
#[inline(always)]
pub fn truth(value: Value) -> Outcome<Option<bool>> {
    #[cold]
    #[inline(never)]
    fn truth_of_any(value: Value) -> Outcome<Option<bool>> {
        match magnitude(&value) {
            None if !value.is_undefined() => fail!("{} is neither true nor false", value.description()),
            number => Ok(number.map(|number| number != 0.0)),
        }
    }
    match value.as_int() {
        Some(number) => Ok(Some(number != 0)),
        None => truth_of_any(value),
    }
}

/// The value of a logical result: 0, 1 or `@`.
#[inline(always)]
pub fn logical(truth: Option<bool>) -> Value {
    truth.map_or(Value::UNDEFINED, Value::flag)
}

/// A value as a condition.
#[inline(always)]
pub fn holds(value: Value) -> Outcome<bool> {
    Ok(truth(value)? == Some(true))
}

/// `!`
#[inline(always)]
pub fn lazy_not(operand: Value) -> Outcome<Value> {
    Ok(Value::flag(!holds(operand)?))
}

#[inline(always)]
pub fn not(operand: Value) -> Outcome<Value> {
    Ok(logical(truth(operand)?.map(|is_true| !is_true)))
}

#[inline(always)]
fn eagerly(left: Value, right: Value, combine: fn(bool, bool) -> bool) -> Outcome<Value> {
    if left.is_undefined() || right.is_undefined() {
        return Ok(Value::UNDEFINED);
    }
    Ok(Value::flag(combine(holds(left)?, holds(right)?)))
}

#[inline(always)]
pub fn and(left: Value, right: Value) -> Outcome<Value> {
    eagerly(left, right, |a, b| a && b)
}

#[inline(always)]
pub fn or(left: Value, right: Value) -> Outcome<Value> {
    eagerly(left, right, |a, b| a || b)
}

#[inline]
fn bitwise(sign: &str, left: Value, right: Value, combine: fn(i32, i32) -> i32) -> Outcome<Value> {
    match (left.as_code(), right.as_code()) {
        (Some(a), Some(b)) => Ok(Value::int(combine(a, b))),
        _ if left.is_undefined() || right.is_undefined() => Ok(Value::UNDEFINED),
        _ => Err(clash(sign, &left, &right)),
    }
}

#[inline(always)]
pub fn bit_and(left: Value, right: Value) -> Outcome<Value> {
    bitwise("bitand", left, right, |a, b| a & b)
}

#[inline(always)]
pub fn bit_or(left: Value, right: Value) -> Outcome<Value> {
    bitwise("bitor", left, right, |a, b| a | b)
}

/// `#`
#[inline(always)]
pub fn length(operand: &Value) -> Value {
    #[cold]
    #[inline(never)]
    fn length_of_any(operand: Value) -> Value {
        match operand.view() {
            View::String(bytes) => Value::int(bytes.len() as i32),
            View::Char(_) => Value::int(1),
            _ => Value::UNDEFINED,
        }
    }
    operand.as_list().map_or_else(|| length_of_any(operand.clone()), |items| Value::int(items.len() as i32))
}
