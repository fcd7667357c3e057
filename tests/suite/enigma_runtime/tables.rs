//! Tables against a plain model: a list of keys and values, in order of insertion.

use enigma_runtime::Value;
use enigma_runtime::value::Table;
use num_bigint::BigInt;
use proptest::prelude::*;

use super::seeded;

#[derive(Clone, Debug, PartialEq)]
enum Key {
    Whole(BigInt),
    Text(String),
}

impl Key {
    fn value(&self) -> Value {
        match self {
            Self::Whole(whole) => Value::whole(whole.clone()),
            Self::Text(text) => Value::text(text),
        }
    }
}

/// Few enough to meet again. A string packs up to seven ASCII characters into a word, so some numbers are such words.
fn keys() -> impl Strategy<Value = Key> {
    let wholes =
        prop_oneof![-2..6i128, prop::sample::select(vec![0x03, 0x6103, 0x61_6105, 1 << 63, 1 << 64, -(1 << 64)])];
    let texts = prop_oneof!["[a\0é]{0,2}", "a{2,6}b?a{0,3}"];
    prop_oneof![1 => wholes.prop_map(|whole| Key::Whole(whole.into())), 2 => texts.prop_map(Key::Text)]
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_table_keeps_its_keys_apart_and_in_order(steps in prop::collection::vec((keys(), 0..5u8), 0..200)) {
        let (mut table, mut model) = (Table::default(), Vec::<(Key, i64)>::new());
        for (number, (key, step)) in (0..).zip(steps) {
            let position = model.iter().position(|(other, _)| *other == key);
            let held = position.map(|position| model[position].1);
            match (step, position) {
                (0, _) => prop_assert_eq!(table.get(&key.value()).and_then(Value::as_int), held),
                (1 | 2, _) => {
                    prop_assert_eq!(table.remove(&key.value()).and_then(|value| value.as_int()), held);
                    model.retain(|(other, _)| *other != key);
                }
                (_, Some(position)) => {
                    table.insert(&key.value(), Value::int(number));
                    model[position].1 = number;
                }
                (_, None) => {
                    table.insert(&key.value(), Value::int(number));
                    model.push((key, number));
                }
            }
            prop_assert_eq!(table.len(), model.len());
        }
        for ((key, value), (wanted_key, wanted)) in table.iter().zip(&model) {
            prop_assert!(key.equals(&wanted_key.value()) && value.as_int() == Some(*wanted), "{:?}", wanted_key);
        }
    }
}
