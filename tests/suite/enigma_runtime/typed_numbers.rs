//! The numbers of compiled programs against the built-ins on [`Value`], which the evaluator uses: the same results, of the
//! same kind, and the same faults.

use enigma_core::Outcome;
use enigma_runtime::Value;
use enigma_runtime::catalog::Builtin;
use enigma_runtime::number::arithmetic::Operation;
use enigma_runtime::number::rounding::Rounding;
use enigma_runtime::typed::{Arithmetic, Data, Fast, InPlace, List, Number, Operand, Real};
use enigma_runtime::value::order;
use num_bigint::BigInt;
use proptest::prelude::*;

use super::{OPERATIONS, seeded};

/// A number or none, in a form that a failing test can print.
#[derive(Clone, Debug)]
enum Sample {
    None,
    Whole(i128),
    /// The digits, and how many of them follow the point.
    Decimal(i128, u32),
    Fraction(i64, i64),
    Float(f64),
}

impl Sample {
    fn value(&self) -> Value {
        let whole = |whole: i128| Value::whole(BigInt::from(whole));
        let quotient = |numerator, denominator| builtin("divide", [&whole(numerator), &whole(denominator)]).unwrap();
        match *self {
            Self::None => Value::NONE,
            Self::Whole(number) => whole(number),
            Self::Decimal(digits, scale) => quotient(digits, 10i128.pow(scale)),
            Self::Fraction(numerator, denominator) => quotient(numerator.into(), denominator.into()),
            Self::Float(number) => Value::float(number),
        }
    }
}

/// Small, of any length, or beside a limit: of a decimal's digits (2^45), of a small number (2^50), of a float's whole
/// numbers (2^53), of a word (2^63), or of the factors of those.
fn wholes() -> impl Strategy<Value = i128> {
    let limits = prop::sample::select(vec![25u32, 31, 32, 45, 49, 50, 51, 52, 53, 62, 63, 64]);
    let beside_limit = (limits, -2..=2i128, any::<bool>())
        .prop_map(|(bits, offset, is_negative)| offset + if is_negative { -1 << bits } else { 1 << bits });
    let any_length = (any::<i64>(), 0..64u32).prop_map(|(bits, shift)| i128::from(bits >> shift));
    prop_oneof![-10..=10i128, beside_limit, any_length]
}

fn floats() -> impl Strategy<Value = f64> {
    use prop::num::f64::{NEGATIVE, NORMAL, POSITIVE, SUBNORMAL};
    prop_oneof![
        POSITIVE | NEGATIVE | NORMAL | SUBNORMAL,
        prop::sample::select(vec![0.0, -0.0, f64::MAX, f64::MIN, f64::MIN_POSITIVE, 0.5f64.next_down()]),
        (-400..400).prop_map(|count| f64::from(count) / 20.0),
        wholes().prop_map(|whole| whole as f64),
    ]
}

fn numbers() -> impl Strategy<Value = Sample> {
    prop_oneof![
        4 => wholes().prop_map(Sample::Whole),
        3 => (wholes(), prop_oneof![1..4u32, 1..21u32]).prop_map(|(digits, scale)| Sample::Decimal(digits, scale)),
        1 => (-99..99i64, 1..99i64).prop_map(|(numerator, denominator)| Sample::Fraction(numerator, denominator)),
        // Beside the limits of a fraction that fits the word.
        1 => (-3..3i64, -3..3i64).prop_map(|(above, below)| Sample::Fraction((1 << 27) + above, (1 << 22) + below)),
        3 => floats().prop_map(Sample::Float),
    ]
}

fn samples() -> impl Strategy<Value = Sample> {
    prop_oneof![15 => numbers(), 1 => Just(Sample::None)]
}

fn builtin<const N: usize>(name: &str, arguments: [&Value; N]) -> Outcome<Value> {
    Builtin::named(name).unwrap().call(&mut arguments.map(Value::clone), None)
}

/// Tells any two values apart that a program could: an exact number from a float, and fractions that print alike.
fn shown(data: &impl Data) -> String {
    use enigma_runtime::number::Number::{Float, Fraction, Ratio};
    let value = data.to_value();
    match value.number() {
        // Adding 0 drops the sign of a zero, which no program can see.
        Some(Float(number)) => format!("float {:?}", number + 0.0),
        Some(Ratio(ratio)) => format!("{}/{}", ratio.numerator, ratio.denominator),
        Some(Fraction(fraction)) => format!("large {fraction}"),
        _ => String::from_utf8(value.to_repr()).unwrap(),
    }
}

/// The result, or the message of the fault.
fn seen(outcome: Outcome<impl Data>) -> Result<String, String> {
    outcome.map(|data| shown(&data)).map_err(|fault| String::from_utf8(fault.into_report().message).unwrap())
}

/// Runs the block with `$name` as the value in each type that can hold it.
macro_rules! in_each_type {
    ($name:ident = $value:expr => $body:block) => {{
        let value: &Value = $value;
        in_each_type!(@each $name $body
            Some(Number::from(value.clone())), Some(Real::from(value.clone())), Some(value.clone()),
            value.as_int(), value.as_float());
    }};
    (@each $name:ident $body:block $($held:expr),*) => {$(
        if let Some($name) = &$held $body
    )*};
}

fn named<T: Arithmetic>(operation: Operation, left: impl Operand, right: impl Operand) -> Outcome<T> {
    match operation {
        Operation::Add => T::add(left, right),
        Operation::Subtract => T::subtract(left, right),
        Operation::Multiply => T::multiply(left, right),
        Operation::Divide => T::divide(left, right),
        Operation::Remainder => T::remainder(left, right),
    }
}

fn check_arithmetic(left: &(impl Operand + Data), right: &(impl Operand + Data)) {
    let values = [&left.to_value(), &right.to_value()];
    for (name, operation) in OPERATIONS {
        let (wanted, result) = (seen(builtin(name, values)), builtin(name, values).unwrap_or_default());
        assert_eq!(seen(named::<Number>(operation, left, right)), wanted, "{name}");
        assert_eq!(seen(named::<Real>(operation, left, right)), wanted, "{name}");
        assert_eq!(seen(named::<Number>(operation, left.clone(), right.clone())), wanted, "{name} of owned operands");
        assert_eq!(seen(Real::compute(operation, left, right)), wanted, "{name} in general");
        if result.as_int().is_some() {
            assert_eq!(seen(named::<i64>(operation, left, right)), wanted, "{name} that is proven whole");
        }
        let has_float = values.iter().any(|value| value.as_float().is_some());
        if has_float {
            assert_eq!(seen(named::<f64>(operation, left, right)), wanted, "{name} that is proven a float");
        }
        let float = result.as_float().filter(|_| has_float);
        let [strict, lenient] =
            [true, false].map(|is_strict| Fast::finite(Fast::float(operation, left, right, is_strict)));
        assert_eq!(lenient, float, "{name} in a fast version");
        assert!(strict.is_none() || strict == float, "{name} in a strict fast version gives {strict:?}");
    }
    let wanted = seen(builtin("divide", values).and_then(|quotient| builtin("floor", [&quotient])));
    assert_eq!(seen(left.to_value().floor_divided(right)), wanted, "divide and floor");
    assert_eq!(seen(Number::floor_divide(left, right)), wanted, "divide and floor");
    assert_eq!(seen(Real::floor_divide(left, right)), wanted, "divide and floor");
}

fn check_comparisons(left: &(impl Operand + Data), right: &(impl Operand + Data)) {
    let values = [&left.to_value(), &right.to_value()];
    assert_eq!(seen(left.lesser(right)), seen(builtin("lesser", values)), "lesser");
    assert_eq!(seen(left.greater(right)), seen(builtin("greater", values)), "greater");
    assert_eq!(seen(Ok(left.equal(right))), seen(builtin("equal", values)), "equal");
}

fn check_steps_in_place<T: InPlace + Data>(first: &Sample, steps: &[(usize, Sample)]) {
    let (mut held, mut model) = (T::of_value(first.value()), first.value());
    for (index, operand) in steps {
        let ((name, operation), copy, before) = (OPERATIONS[*index], held.clone(), shown(&model));
        let wanted = builtin(name, [&model, &operand.value()]).inspect(|result| model = result.clone());
        let wanted = seen(wanted);
        let outcome = held.fold(operation, Number::from(operand.value()));
        assert_eq!(seen(outcome.map(|()| held.clone())), wanted, "{name}");
        assert_eq!(shown(&held), shown(&model), "{name} failed, but changed its operand");
        assert_eq!(shown(&copy), before, "{name} changed a copy");
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn a_number_is_the_same_in_every_type(sample in samples()) {
        let value = sample.value();
        in_each_type!(held = &value => {
            prop_assert_eq!(shown(held), shown(&value));
            prop_assert_eq!(held.as_whole(), value.as_int());
            prop_assert_eq!((Data::is_true(held), Data::is_none(held)), (value.is_true(), value.is_none()));
            prop_assert_eq!(shown(&held.kind()), shown(&builtin("type", [&value]).unwrap()));
            let nearest = builtin("float", [&value]).ok().and_then(|float| float.as_float());
            prop_assert_eq!(Fast::finite(Operand::approximated(held)), nearest);
        });
        prop_assert_eq!(shown(&Real::recast(Number::from(value.clone()))), shown(&value));
        prop_assert_eq!(shown(&Number::recast(Real::from(value.clone()))), shown(&value));
        if let Some((digits, scale)) = Number::from(value.clone()).digits_and_scale() {
            prop_assert_eq!(shown(&Real::decimal(digits, scale)), shown(&value));
        }
    }

    #[test]
    fn machine_numbers_convert_without_loss(whole in wholes(), float in floats()) {
        let wanted = whole.to_string();
        prop_assert_eq!([shown(&Number::of_wide(whole)), shown(&Real::of_wide(whole))], [wanted.as_str(); 2]);
        prop_assert_eq!(i128::of_value(Sample::Whole(whole).value()), whole);
        if let Ok(whole) = i64::try_from(whole) {
            prop_assert_eq!([Number::from(whole).to_whole(), Real::from(whole).to_whole()], [whole; 2]);
        }
        let floats = [Number::from(float).float(), Real::from(float).float()];
        prop_assert_eq!(floats.map(f64::to_bits), [float.to_bits(); 2]);
    }

    #[test]
    fn arithmetic_agrees_for_operands_of_every_type(left in samples(), right in samples()) {
        in_each_type!(left = &left.value() => {
            in_each_type!(right = &right.value() => { check_arithmetic(left, right) });
        });
    }

    #[test]
    fn comparisons_agree_for_operands_of_every_type(left in samples(), right in samples()) {
        let (left, right) = (left.value(), right.value());
        // Two samples are seldom equal or close, so each also meets itself and its nearest float.
        for right in [right, left.clone(), builtin("float", [&left]).unwrap_or_default()] {
            in_each_type!(left = &left => {
                in_each_type!(right = &right => { check_comparisons(left, right) });
            });
            let packed = Number::from(left.clone()).sort_order(&Number::from(right.clone()));
            prop_assert_eq!(packed.ok(), order(&left, &right).ok());
        }
    }

    #[test]
    fn steps_in_place_agree_and_leave_copies_alone(first in samples(), steps in prop::collection::vec((0..4usize, samples()), 1..6)) {
        check_steps_in_place::<Number>(&first, &steps);
        check_steps_in_place::<Real>(&first, &steps);
        check_steps_in_place::<Value>(&first, &steps);
    }

    #[test]
    fn rounding_abs_and_squares_agree(sample in numbers(), decimals in -3..22i64) {
        let value = sample.value();
        in_each_type!(held = &value => {
            for (name, rounding) in [("round", Rounding::Nearest), ("floor", Rounding::Down), ("ceil", Rounding::Up)] {
                let wanted = seen(builtin(name, [&value]));
                prop_assert_eq!(&seen(Number::round(rounding, held)), &wanted, "{}", name);
                prop_assert_eq!(&seen(Real::round(rounding, held)), &wanted, "{}", name);
                let wanted = seen(builtin(name, [&value, &Value::int(decimals)]));
                prop_assert_eq!(&seen(Number::round_to(rounding, held, decimals)), &wanted, "{}", name);
            }
            let wanted = seen(builtin("pow", [&value, &Value::int(2)]));
            prop_assert_eq!(&seen(Number::square(held)), &wanted);
            prop_assert_eq!(&seen(Real::square(held)), &wanted);
            let wanted = seen(builtin("abs", [&value]));
            prop_assert_eq!(&seen(Number::absolute(held)), &wanted);
            prop_assert_eq!(&seen(Real::absolute(held)), &wanted);
        });
    }

    #[test]
    fn sorting_agrees(items in prop::collection::vec(samples(), 0..5)) {
        let list: Value = items.iter().map(Sample::value).collect();
        let wanted = seen(builtin("sort", [&list]));
        prop_assert_eq!(&seen(List::<Number>::of_value(list.clone()).sorted()), &wanted);
        prop_assert_eq!(&seen(List::<Real>::of_value(list).sorted()), &wanted);
    }
}
