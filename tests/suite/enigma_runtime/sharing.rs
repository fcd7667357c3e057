//! Strings, lists and tables against plain models, while copies of them come and go.

use enigma_runtime::Value;
use enigma_runtime::catalog::declarations::{GET, REMOVE, SET, TABLE};
use enigma_runtime::value::{Repr, Text};
use proptest::prelude::*;

use super::seeded;

const VARIABLES: usize = 3;

/// Does the operation `kind` on the variable `target`, perhaps with another variable and two numbers.
#[derive(Clone, Copy, Debug)]
struct Step {
    kind: u8,
    target: usize,
    source: usize,
    first: usize,
    second: usize,
}

fn steps(kinds: u8) -> impl Strategy<Value = Vec<Step>> {
    let step = (0..kinds, 0..VARIABLES, 0..VARIABLES, 0..1000usize, 0..1000usize);
    let step = step.prop_map(|(kind, target, source, first, second)| Step { kind, target, source, first, second });
    prop::collection::vec(step, 0..150)
}

impl Step {
    /// Mostly all but a few at each end, since only such slices share storage.
    fn range(self, length: usize) -> std::ops::Range<usize> {
        let most = if self.first < 50 { length + 1 } else { 3 };
        let start = (self.first % most).min(length);
        start..length.saturating_sub(self.second % most).max(start)
    }

    /// Mostly a small whole number, so that lists both keep and change their storage.
    fn item(self) -> Value {
        if self.second < 30 { Value::text("an item") } else { Value::int(self.second as i64) }
    }
}

fn text_of(model: &[char]) -> Text {
    Text::new(&model.iter().collect::<String>())
}

fn are_equal(left: &[Value], right: impl Iterator<Item = Value>) -> bool {
    let right: Vec<Value> = right.collect();
    left.len() == right.len() && left.iter().zip(&right).all(|(left, right)| left.equals(right))
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn strings_act_as_their_models(steps in steps(9)) {
        let pieces = ["a", "a", "b", " ", "", "ab", "aaaaaab", &"ab".repeat(30), &"a".repeat(70), "é", "\0", "€🌍"];
        let mut texts = [Text::EMPTY; VARIABLES];
        let mut models: [Vec<char>; VARIABLES] = Default::default();
        for step @ Step { kind, target, source, first, .. } in steps {
            let (other, other_model) = (texts[source].clone(), models[source].clone());
            let (text, model) = (&mut texts[target], &mut models[target]);
            match kind {
                0 => (*text, *model) = (other, other_model),
                1 | 2 => {
                    let range = step.range(other.len());
                    (*text, *model) = (other.part(range.clone()), other_model[range].to_vec());
                }
                3 if model.len() < 500 => {
                    text.push(&other);
                    model.extend(other_model);
                }
                4 => {
                    let found = (0..=model.len()).find(|&start| model[start..].starts_with(&other_model));
                    prop_assert_eq!(text.find(&other), found);
                    prop_assert_eq!(Text::cmp(text, &other), Vec::cmp(model, &other_model));
                    prop_assert_eq!(*text == other, *model == other_model);
                }
                5 => {
                    let (string, piece) = (model.iter().collect::<String>(), pieces[first % 4]);
                    let mut parts = Vec::new();
                    text.split(Some(&Text::new(piece)), |part| parts.push(part));
                    text.split(None, |part| parts.push(part));
                    let wanted = string.split(piece).chain(string.split_whitespace());
                    prop_assert_eq!(parts, wanted.map(Text::new).collect::<Vec<_>>());
                    prop_assert_eq!(text.trim().upper(), Text::new(&string.trim().to_uppercase()));
                }
                _ => {
                    drop(other);
                    text.push(&Text::new(pieces[first % pieces.len()]));
                    model.extend(pieces[first % pieces.len()].chars());
                }
            }
            for (text, model) in texts.iter().zip(&models) {
                prop_assert_eq!(text, &text_of(model));
                prop_assert_eq!(text.code_at(first % 80), model.get(first % 80).map(|&character| character.into()));
            }
        }
    }

    /// Reading finishes drafts, so only some steps read.
    #[test]
    fn lists_act_as_their_models(length in prop_oneof![120..140i64, 900..2000i64], steps in steps(12)) {
        let model: Vec<Value> = (0..length).map(Value::int).collect();
        let mut lists: [Value; VARIABLES] = std::array::from_fn(|_| model.iter().cloned().collect());
        let mut models: [Vec<Value>; VARIABLES] = std::array::from_fn(|_| model.clone());
        for step @ Step { kind, target, source, first, .. } in steps {
            let index = first.checked_rem(models[target].len()).map(|index| if first < 300 { index % 4 } else { index });
            match (kind, index) {
                (0 | 1, _) => (lists[target], models[target]) = (lists[source].copy(), models[source].clone()),
                (2 | 3, _) => {
                    let source = if kind == 2 { source } else { target };
                    let range = step.range(models[source].len());
                    lists[target] = lists[source].slice(range.start as i64, range.end as i64).unwrap();
                    models[target] = models[source][range].to_vec();
                }
                (4, _) => prop_assert_eq!(format!("{:?}", lists[target].pop()), format!("{:?}", models[target].pop())),
                (5, Some(index)) => {
                    lists[target].set_at(index as i64, step.item()).unwrap();
                    models[target][index] = step.item();
                }
                (6, Some(index)) => {
                    if let Some(place) = lists[target].place(&Value::int(index as i64)) {
                        (*place, models[target][index]) = (step.item(), step.item());
                    }
                }
                (7, Some(index)) => {
                    let (list, wanted) = (&lists[target], &models[target][index]);
                    prop_assert!(list.lend_at(index as i64).is_none_or(|item| item.equals(wanted)));
                    prop_assert!(list.as_list().unwrap().item(index).equals(wanted));
                }
                (8, Some(_)) if first < 200 => {
                    lists[target].identify_items(1 + first % 3);
                    lists[target].as_list().unwrap().handle(0).into_object().set(step.item());
                    models[target][0] = step.item();
                }
                _ => {
                    lists[target].append(step.item()).unwrap();
                    models[target].push(step.item());
                }
            }
            prop_assert_eq!(lists[target].length(), Some(models[target].len()));
        }
        for (list, model) in lists.iter().zip(&models) {
            prop_assert!(are_equal(model, list.as_list().unwrap().iter()));
        }
    }

    #[test]
    fn tables_act_as_their_models(length in prop_oneof![28..36i64, 600..700i64], steps in steps(9)) {
        let mut table = TABLE.of(&[]).unwrap();
        (0..length).for_each(|key| table.set_entry(&Value::int(key), Value::int(key)).unwrap());
        let model: Vec<(i64, i64)> = (0..length).map(|key| (key, key)).collect();
        let mut models: [_; VARIABLES] = std::array::from_fn(|_| model.clone());
        let mut tables = [table.clone(), table.clone(), table];
        let mut kept_keys = (Value::list([]), Vec::new());
        for Step { kind, target, source, first, second } in steps {
            let (key, number) = ((first as i64 % 12 - 8).rem_euclid(length + 4), second as i64);
            let position = models[target].iter().position(|&(other, _)| other == key);
            let held = position.map(|position| models[target][position].1);
            match kind {
                0 | 1 => (tables[target], models[target]) = (tables[source].copy(), models[source].clone()),
                2 => prop_assert_eq!(GET.of(&[&tables[target], &Value::int(key)]).unwrap().as_int(), held),
                3 | 4 => {
                    prop_assert_eq!(REMOVE.change(&mut tables[target], &[&Value::int(key)]).unwrap().as_int(), held);
                    models[target].retain(|&(other, _)| other != key);
                }
                5 => {
                    let (keys, wanted): &(Value, Vec<i64>) = &kept_keys;
                    for index in [0, wanted.len().saturating_sub(1), second].into_iter().filter(|&at| at < wanted.len()) {
                        prop_assert_eq!(keys.as_list().unwrap().item(index).as_int(), Some(wanted[index]));
                    }
                    kept_keys = (tables[target].keys().unwrap(), models[target].iter().map(|&(key, _)| key).collect());
                }
                _ => {
                    SET.change(&mut tables[target], &[&Value::int(key), &Value::int(number)]).unwrap();
                    match position {
                        Some(position) => models[target][position].1 = number,
                        None => models[target].push((key, number)),
                    }
                }
            }
            prop_assert_eq!(tables[target].length(), Some(models[target].len()));
        }
        for (table, model) in tables.iter().zip(&models) {
            let entries = table.as_table().unwrap().iter().map(|(key, value)| key.as_int().zip(value.as_int()));
            prop_assert_eq!(entries.collect::<Option<Vec<_>>>(), Some(model.clone()));
        }
    }
}

#[test]
fn short_texts_are_made_at_compile_time_as_they_are_later() {
    for text in ["", "a", "\0", "seven 7", "é", "€", "🌍"] {
        assert_eq!(Text::short(text), Text::new(text));
    }
    assert!(["eight 88", "aé", "éa", "éé"].iter().all(|text| !Text::is_inline(text)));
    assert!(Text::NONE < Text::EMPTY && Text::NONE != Text::EMPTY && Value::from(Text::default()).is_none());
    assert_eq!((size_of::<Text>(), size_of::<Value>()), (8, 16));
}

#[test]
fn a_list_that_is_stored_back_changes_in_place() {
    let address = |list: &Value| if let Repr::Ints(items) = list.finished().repr() { items.address() } else { 0 };
    let mut stored: Value = (0..1000).map(Value::int).collect();
    let before = address(&stored);
    for index in 0..1000 {
        let mut fetched = stored.clone();
        fetched.set_at(index, Value::int(1)).unwrap();
        stored = fetched.clone();
    }
    assert_eq!(address(&stored), before);
}
