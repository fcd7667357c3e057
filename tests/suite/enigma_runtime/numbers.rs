//! Numbers against a plain model of the language's rules, in which every exact number is a `BigRational`.

use std::cmp::Ordering;

use enigma_runtime::Value;
use enigma_runtime::catalog::Builtin;
use enigma_runtime::number::rounding::{Rounding, floor_quotient};
use enigma_runtime::number::{Number, parse, parse_short};
use enigma_runtime::typed::{Mixed, Real};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use proptest::prelude::*;

use super::{OPERATIONS, seeded};

#[derive(Clone, Debug, PartialEq)]
enum Model {
    Exact(BigRational),
    Approximate(f64),
}

use Model::{Approximate, Exact};

impl Model {
    /// Also checks that an exact number has the smallest form that fits it, in lowest terms.
    fn of(value: &Value) -> Self {
        let (numerator, denominator, is_small): (BigInt, BigInt, bool) = match value.number().expect("a number") {
            Number::Float(number) => return Approximate(number),
            Number::Int(whole) => return Exact(BigInt::from(whole).into()),
            Number::Big(whole) => (whole.clone(), 1.into(), false),
            Number::Ratio(ratio) => (ratio.numerator.into(), ratio.denominator.into(), true),
            Number::Fraction(fraction) => (fraction.numer().clone(), fraction.denom().clone(), false),
        };
        assert_eq!(is_small, numerator.to_i64().is_some() && denominator.to_i64().is_some());
        let exact = BigRational::new(numerator, denominator.clone());
        assert_eq!(exact.denom(), &denominator);
        Exact(exact)
    }

    fn value(&self) -> Value {
        match self {
            Exact(exact) => {
                call("divide", [exact.numer(), exact.denom()].map(|part| Value::whole(part.clone()))).unwrap()
            }
            Approximate(number) => Value::float(*number),
        }
    }

    fn float(&self) -> f64 {
        match self {
            Exact(exact) => exact.to_f64().unwrap(),
            Approximate(number) => *number,
        }
    }

    /// An approximate number goes by the digits that it prints.
    fn digits(&self) -> BigRational {
        match self {
            Exact(exact) => exact.clone(),
            Approximate(number) => decimal(&number.to_string()),
        }
    }

    fn order(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Exact(left), Exact(right)) => left.cmp(right),
            _ => self.float().partial_cmp(&other.float()).unwrap(),
        }
    }

    fn apply(&self, name: &str, other: &Self) -> Option<Self> {
        fn operate<T: num_traits::Num>(name: &str, left: T, right: T) -> Option<T> {
            match name {
                "add" => Some(left + right),
                "subtract" => Some(left - right),
                "multiply" => Some(left * right),
                "divide" => (!right.is_zero()).then(|| left / right),
                _ => (!right.is_zero()).then(|| left % right),
            }
        }
        let (Exact(left), Exact(right)) = (self, other) else {
            return operate(name, self.float(), other.float()).filter(|result| result.is_finite()).map(Approximate);
        };
        let result = operate(name, left.clone(), right.clone())?;
        let is_whole_division = left.is_integer() && right.is_integer();
        Some(if is_whole_division { Exact(result) } else { braked(result, left.denom().max(right.denom())) })
    }
}

fn braked(result: BigRational, operands_denominator: &BigInt) -> Model {
    if result.denom() <= operands_denominator.max(&BigInt::from(10).pow(18)) {
        Exact(result)
    } else if result.abs() >= BigInt::from(1u64 << 53).into() {
        Exact(result.round())
    } else {
        Approximate(result.to_f64().unwrap())
    }
}

fn power_of_ten(exponent: i32) -> BigRational {
    BigRational::from(BigInt::from(10)).pow(exponent)
}

fn decimal(text: &str) -> BigRational {
    let (whole, decimals) = text.split_once('.').unwrap_or((text, ""));
    BigRational::from([whole, decimals].concat().parse::<BigInt>().unwrap()) / power_of_ten(decimals.len() as i32)
}

fn call<const N: usize>(name: &str, mut arguments: [Value; N]) -> Option<Value> {
    Builtin::named(name).unwrap().call(&mut arguments, None).ok()
}

/// Small, beside the ends of machine numbers, smooth, or of many digits.
fn wholes() -> impl Strategy<Value = BigInt> {
    let beside_power = (prop::sample::select(vec![31u32, 32, 53, 62, 63, 64, 126, 127, 128]), -2..=2)
        .prop_map(|(bits, offset)| (BigInt::one() << bits) + offset);
    let smooth = (0..40u32, 0..25u32).prop_map(|(twos, fives)| BigInt::from(5).pow(fives) << twos);
    let long = prop::collection::vec(any::<u32>(), 1..8).prop_map(|digits| num_bigint::BigUint::new(digits).into());
    (prop_oneof![(0..30).prop_map(BigInt::from), beside_power, smooth, long], any::<bool>())
        .prop_map(|(magnitude, is_negative)| if is_negative { -magnitude } else { magnitude })
}

fn exact_numbers() -> impl Strategy<Value = BigRational> {
    let denominators = prop_oneof![Just(BigInt::one()), wholes().prop_filter("not zero", |whole| !whole.is_zero())];
    (wholes(), denominators).prop_map(|(numerator, denominator)| BigRational::new(numerator, denominator))
}

fn floats() -> impl Strategy<Value = f64> {
    prop_oneof![prop::num::f64::NORMAL, (-4000..4000).prop_map(|count| f64::from(count) / 1000.0)]
}

fn numbers() -> impl Strategy<Value = Model> {
    prop_oneof![3 => exact_numbers().prop_map(Exact), 1 => floats().prop_map(Approximate)]
}

/// The number as a fast version keeps it in registers, if it can.
fn mixed(number: &Model) -> Option<Mixed> {
    let quotient = || match number {
        Exact(exact) => Mixed::quotient(exact.numer().to_i64()?, exact.denom().to_i64()?),
        Approximate(_) => None,
    };
    Mixed::of(Real::from(number.value())).or_else(quotient)
}

/// Those that [`mixed`] takes.
fn small_numbers() -> impl Strategy<Value = Model> {
    let sized = || (any::<i64>(), 11..64u32).prop_map(|(bits, shift)| bits >> shift);
    let denominators =
        prop_oneof![Just(1), (0..9u32).prop_map(|scale| 10i64.pow(scale)), sized().prop_map(|it| it.abs().max(1))];
    let fractions = (sized(), denominators)
        .prop_map(|(numerator, denominator)| Exact(BigRational::new(numerator.into(), denominator.into())));
    prop_oneof![3 => fractions, 1 => floats().prop_map(Approximate)]
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn arithmetic_is_exact_up_to_the_brake(left in numbers(), right in numbers()) {
        for (name, _) in OPERATIONS {
            let (original, other) = (left.value(), right.value());
            let result = call(name, [original.clone(), other]);
            prop_assert_eq!(result.as_ref().map(Model::of), left.apply(name, &right), "{}", name);
            prop_assert_eq!(&Model::of(&original), &left, "{} changed a copy", name);
        }
    }

    /// A fast version may give up on a step, but only for a result that is missing, or for parts that grow large.
    #[test]
    fn a_chain_of_steps_in_registers_gives_what_values_do(first in small_numbers(), steps in prop::collection::vec((0..5usize, small_numbers(), any::<bool>()), 1..6)) {
        let (mut held, mut model) = (mixed(&first).unwrap(), first);
        for (step, (index, operand, is_swapped)) in steps.into_iter().enumerate() {
            let ((name, operation), other) = (OPERATIONS[index], mixed(&operand).unwrap());
            let (result, wanted) = match is_swapped {
                true => (other.apply(operation, held), operand.apply(name, &model)),
                false => (held.apply(operation, other), model.apply(name, &operand)),
            };
            let Some(result) = result.filter(|result| result.float.is_finite()) else {
                // Parts are never reduced, so after the first step they may be larger than those of the model.
                let is_long = |number: Mixed| number.nearest().is_nan();
                let may_overflow = match (&model, &operand) {
                    (Exact(left), Exact(right)) => step > 0 || [left, right].iter().any(|it| it.numer().bits().max(it.denom().bits()) > 16),
                    _ => is_long(held) || is_long(other),
                };
                prop_assert!(wanted.is_none() || may_overflow, "{} gave up", name);
                break;
            };
            (held, model) = (result, wanted.unwrap());
            prop_assert!(held.nearest() == model.float() || held.nearest().is_nan(), "{}", name);
            prop_assert_eq!((held.as_whole(), held.as_float()), (model.value().as_int(), model.value().as_float()), "{}", name);
            let digits = model.digits();
            for (rounding, wanted) in [(Rounding::Nearest, digits.round()), (Rounding::Down, digits.floor()), (Rounding::Up, digits.ceil())] {
                match held.rounded(rounding) {
                    Some(whole) => prop_assert_eq!(BigRational::from(BigInt::from(whole)), wanted),
                    None => prop_assert!(held.as_float().is_some() || wanted.numer().bits() > 53),
                }
            }
        }
    }

    #[test]
    fn comparisons_take_an_exact_operand_to_its_nearest_float(left in numbers(), right in numbers()) {
        let order = left.order(&right);
        for (name, wanted) in [("lesser", Ordering::Less), ("equal", Ordering::Equal), ("greater", Ordering::Greater)] {
            prop_assert_eq!(call(name, [left.value(), right.value()]).unwrap().is_true(), order == wanted, "{}", name);
        }
        prop_assert_eq!(Model::of(&call("float", [left.value()]).unwrap()), Approximate(left.float()));
    }

    #[test]
    fn rounding_goes_by_the_printed_digits(number in numbers(), decimals in prop_oneof![Just(0), -20..25i32]) {
        let scaled = number.digits() * power_of_ten(decimals);
        for (name, whole) in [("round", scaled.round()), ("floor", scaled.floor()), ("ceil", scaled.ceil())] {
            let result = call(name, [number.value(), Value::int(decimals.into())]).unwrap();
            prop_assert_eq!(Model::of(&result), Exact(whole / power_of_ten(decimals)), "{}", name);
        }
    }

    #[test]
    fn the_fused_quotient_is_divide_and_then_floor(divisor in wholes(), quotient in wholes(), rest in wholes()) {
        let dividend = &divisor * quotient + rest;
        let fused = floor_quotient(&Value::whole(dividend.clone()), &Value::whole(divisor.clone()));
        let wanted = (!divisor.is_zero()).then(|| Exact(BigRational::new(dividend, divisor).floor()));
        prop_assert_eq!(fused.as_ref().map(Model::of), wanted);
    }

    #[test]
    fn whole_powers_are_exact_up_to_the_brake(base in exact_numbers(), exponent in -9..14i32) {
        prop_assume!(!base.is_zero());
        let power = call("pow", [Exact(base.clone()).value(), Value::int(exponent.into())]).unwrap();
        prop_assert_eq!(Model::of(&power), braked(base.pow(exponent), base.denom()));
    }

    #[test]
    fn the_short_parser_agrees_with_the_full_one(text in "-{0,2}[0-9]{0,12}[.]{0,2}[0-9]{0,9}") {
        let (short, full) = (parse_short(text.as_bytes()), parse(&text).ok().flatten());
        if short.is_some() || text.len() <= 18 {
            prop_assert_eq!(short.as_ref().map(Model::of), full.as_ref().map(Model::of));
        }
    }

    #[test]
    fn text_is_plain_digits_that_read_back(number in numbers()) {
        let text = String::from_utf8(number.value().to_bytes()).unwrap();
        prop_assert!(text != "-0" && !(text.contains('.') && text.ends_with(['0', '.'])), "{}", text);
        prop_assert_eq!(Model::of(&call("num", [Value::text(&text)]).unwrap()), Exact(decimal(&text)));
        let exact = number.digits();
        let shown = match (&exact * power_of_ten(400)).is_integer() {
            true => exact,
            false => {
                let is_enough = |&decimals: &i32| exact.abs() * power_of_ten(decimals) >= power_of_ten(15);
                let scale = power_of_ten((16..).find(is_enough).unwrap());
                (&exact * &scale).round() / scale
            }
        };
        prop_assert_eq!(decimal(&text), shown);
    }
}
