//! The arithmetic operators on every pair of types, and the unary operators. `docs/sigma.md` shows the same table.

use enigma_core::{Fault, Outcome};

use crate::comparison::ValueSet;
use crate::item::View;
use crate::sequence::repetition_length;
use crate::value::Unpacked::{self, Arr, Func, Nothing, Num, Str, Tf};
use crate::{Array, Item, Sequence, Text, Value, number, printing, truthy};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Quotient,
    Remainder,
    Power,
}

use Arithmetic::{Add, Divide, Multiply, Power, Quotient, Remainder, Subtract};

impl Arithmetic {
    pub const ALL: [Self; 7] = [Add, Subtract, Multiply, Divide, Quotient, Remainder, Power];

    pub fn symbol(self) -> &'static str {
        ["+", "-", "*", "/", "//", "%", "^"][self as usize]
    }

    #[inline(always)]
    fn on_nums(self, left: f64, right: f64) -> f64 {
        match self {
            Add => left + right,
            Subtract => left - right,
            Multiply => left * right,
            Divide => left / right,
            Quotient => number::quotient(left, right),
            Remainder => number::remainder(left, right),
            Power => number::power(left, right),
        }
    }
}

/// Any arithmetic operator on any operands.
#[inline(always)]
pub fn operate<L, R>(left: &L, operator: Arithmetic, right: &R) -> Outcome<Value>
where
    L: Item + Into<Value>,
    R: Item + Into<Value>,
{
    match (left.num(), right.num()) {
        (Some(left), Some(right)) => Ok(operator.on_nums(left, right).into()),
        _ => on_items(left, operator, right),
    }
}

/// The operator `+` on a left operand that nothing else needs, so that it may grow in place.
#[inline(always)]
pub fn plus<R: Item + Into<Value>>(left: Value, right: &R) -> Outcome<Value> {
    match (left.num(), right.num()) {
        (Some(left), Some(right)) => Ok((left + right).into()),
        _ => on_value_and_item(left, Add, right),
    }
}

#[inline(never)]
fn on_items<L, R>(left: &L, operator: Arithmetic, right: &R) -> Outcome<Value>
where
    L: Item + Into<Value>,
    R: Item + Into<Value>,
{
    on_value_and_item(left.clone().into(), operator, right)
}

#[inline(never)]
fn on_value_and_item<R: Item + Into<Value>>(left: Value, operator: Arithmetic, right: &R) -> Outcome<Value> {
    on_values(left, operator, &right.clone().into())
}

fn on_values(left: Value, operator: Arithmetic, right: &Value) -> Outcome<Value> {
    let (Some(left_size), Some(right_size)) = (left.view().size(), right.view().size()) else {
        return Err(refusal(&left, operator, right));
    };
    let sizes = || operator.on_nums(left_size, right_size);
    let (a, b) = (truthy(&left), truthy(right));
    let result = match (left.unpack(), operator, &right.clone().unpack()) {
        (Arr(left), Add, Arr(right)) => Arr(left.concatenated(right)),
        (Arr(left), Add, _) => Arr(left.appended(right.clone())),
        (left, Add, Arr(right)) => Arr(right.prepended(left.into())),
        (Str(left), Add, _) => Str(left.join(right)),
        (left, Add, Str(_)) => Str(Text::default().join(&Value::from(left)).join(right)),
        (Tf(_), Add, Tf(_)) => Tf(a | b),

        (Arr(left), Subtract, Arr(right)) => Arr(difference(&left, right)),
        (Arr(left), Subtract, _) => Arr(left.without(right)),
        (left, Subtract, Arr(right)) => Arr(right.reversed().without(&Value::from(left))),
        (left @ (Str(_) | Tf(_)), Subtract, Str(right)) => Str(erase(&Text::default().join(&Value::from(left)), right)),
        (Str(left), Subtract, _) => Str(left.cut(left_size - number::floor(right_size))),
        (Tf(_), Subtract, Tf(_)) => Tf(a ^ b),

        (Tf(_), Multiply, Tf(_)) => Tf(a & b),
        (Num(_), Multiply, Tf(_)) => Tf(b),
        (Tf(_), Multiply, Num(_)) => Tf(a),
        (Tf(_), Multiply, right) => keep(right, a),
        (left @ (Str(_) | Arr(_)), Multiply | Divide | Quotient, Tf(_)) | (left @ Str(_), Power, Tf(_)) => {
            keep(&left, b)
        }
        (Arr(left), Multiply, Arr(right)) => Arr(union(&left, right)),
        (Arr(left), Multiply, _) => Arr(left.repeated(right_size)?),
        (_, Multiply, Arr(right)) => Arr(right.repeated(left_size)?),
        (Str(left), Multiply, Str(right)) => Str(sorted(&left, right)),
        (Str(left), Multiply, _) => Str(left.repeated(right_size)?),
        (_, Multiply, Str(right)) => Str(right.repeated(left_size)?),

        (Arr(left), Divide | Quotient, _) => Arr(left.cut(sizes())),
        (Arr(left), _, Arr(_)) => map(&left, |element| operate(element, operator, &right_size))?,
        (Arr(left), _, _) => map(&left, |element| operate(element, operator, right))?,
        (left, _, Arr(right)) => {
            let left = Value::from(left);
            map(right, |element| operate(&left, operator, element))?
        }

        (Tf(_), Divide | Quotient, Num(_)) | (Tf(_), Remainder, Num(_) | Str(_)) => Tf(a),
        (Tf(_), Divide | Quotient, _) => Tf(a == b),
        (Tf(_), Remainder, _) => Tf(a & !b),
        (_, Remainder, Tf(_)) => Tf(a & b),
        (Tf(_), Power, _) => Tf(a | !b),
        (Str(left), Power, _) => Str(stretch(&left, right_size)?),
        (Str(left), _, _) => Str(left.cut(sizes())),
        _ => Num(sizes()),
    };
    Ok(result.into())
}

#[cold]
fn refusal(left: &Value, operator: Arithmetic, right: &Value) -> Fault {
    let (left, right) = (left.view().describe(), right.view().describe());
    Fault::new(format!("cannot apply `{}` to {left} and {right}", operator.symbol()))
}

/// A copy of a str or an array, or else an empty one.
fn keep(sequence: &Unpacked, is_kept: bool) -> Unpacked {
    match sequence {
        Arr(array) => Arr(array.cycled(if is_kept { array.length() } else { 0 })),
        Str(text) if is_kept => Str(text.clone()),
        _ => Str(Text::default()),
    }
}

fn map(array: &Array<Value>, apply: impl FnMut(&Value) -> Outcome<Value>) -> Outcome<Unpacked> {
    printing::inside(array, || array.elements().iter().map(apply).collect()).map(Arr)
}

fn difference(left: &Array<Value>, right: &Array<Value>) -> Array<Value> {
    let (right, mut unwanted) = (right.elements(), ValueSet::default());
    right.iter().for_each(|element| _ = unwanted.insert(element));
    left.elements().iter().filter(|element| !unwanted.contains(element)).cloned().collect()
}

fn union(left: &Array<Value>, right: &Array<Value>) -> Array<Value> {
    let (left, right, mut seen) = (left.elements(), right.elements(), ValueSet::default());
    left.iter().chain(right.iter()).filter(|element| seen.insert(element)).cloned().collect()
}

fn erase(text: &Text, unwanted: &Text) -> Text {
    text.string().replace(&unwanted.string(), "").as_str().into()
}

fn sorted(left: &Text, right: &Text) -> Text {
    let mut characters: Vec<char> = left.characters().chain(right.characters()).collect();
    characters.sort_unstable();
    characters.into_iter().collect()
}

fn stretch(text: &Text, times: f64) -> Outcome<Text> {
    repetition_length(text.length(), times)?;
    Ok(text.characters().flat_map(|character| std::iter::repeat_n(character, times as usize)).collect())
}

/// The operator `-` with one operand.
pub fn negate(operand: &Value) -> Outcome<Value> {
    Ok(match operand.clone().unpack() {
        Nothing => Value::NOTHING,
        Tf(tf) => (!tf).into(),
        Num(num) => (-num).into(),
        Str(text) => text.reversed().into(),
        Arr(array) => array.reversed().into(),
        Func(_) => return Err(unary_refusal("-", operand)),
    })
}

#[inline]
pub fn not(operand: &Value) -> Outcome<Value> {
    match operand.view() {
        View::Nothing => Ok(Value::NOTHING),
        View::Func(_) => Err(unary_refusal("not", operand)),
        view => Ok((!view.is_truthy()).into()),
    }
}

#[cold]
fn unary_refusal(symbol: &str, operand: &Value) -> Fault {
    Fault::new(format!("cannot apply `{symbol}` to {}", operand.view().describe()))
}
