//! Typed lists that share their storage, against vectors that share nothing.

use std::rc::Rc;

use enigma_core::Outcome;
use enigma_runtime::Value;
use enigma_runtime::catalog::Builtin;
use enigma_runtime::typed::{Data, Indexed, List, Number};
use proptest::prelude::*;

use super::seeded;

const LISTS: usize = 3;

/// An item that counts its copies, so that one which is leaked or dropped twice shows.
#[derive(Clone, Default)]
struct Counted<const NESTS: bool>(Rc<i64>);

impl<const NESTS: bool> Data for Counted<NESTS> {
    const NESTS: bool = NESTS;
    const KIND: &str = "number";

    fn to_value(&self) -> Value {
        Value::int(*self.0)
    }

    fn is_true(&self) -> bool {
        *self.0 != 0
    }
}

/// What is done to one of the lists. A `usize` that names a list is below [`LISTS`].
#[derive(Clone, Debug)]
enum Step {
    /// This many new items.
    Push(usize),
    Pop,
    Set(i64),
    CopyOf(usize),
    SliceOf(usize, i64, i64),
    /// Slices the list itself, with no copy alive meanwhile.
    Slice(i64, i64),
    Extend(usize),
    Sort,
    Clear,
}

fn steps() -> impl Strategy<Value = Vec<(usize, Step)>> {
    let index = || prop_oneof![-3..4i64, -70..70i64, Just(i64::MAX), Just(i64::MIN)];
    let step = prop_oneof![
        4 => prop_oneof![3 => Just(1), 1 => 2..50usize].prop_map(Step::Push),
        3 => Just(Step::Pop),
        2 => index().prop_map(Step::Set),
        3 => (0..LISTS).prop_map(Step::CopyOf),
        2 => (0..LISTS, index(), index()).prop_map(|(other, start, end)| Step::SliceOf(other, start, end)),
        1 => (index(), index()).prop_map(|(start, end)| Step::Slice(start, end)),
        2 => Just(Step::Slice(1, i64::MAX)),
        1 => (0..LISTS).prop_map(Step::Extend),
        1 => prop_oneof![Just(Step::Sort), Just(Step::Clear)],
    ];
    prop::collection::vec((0..LISTS, step), 1..50)
}

fn from_the_start(items: &[i64], index: i64) -> i64 {
    if index < 0 { index + items.len() as i64 } else { index }
}

fn sliced(items: &[i64], start: i64, end: i64) -> Vec<i64> {
    let [start, end] = [start, end].map(|index| from_the_start(items, index).clamp(0, items.len() as i64) as usize);
    items[start..end.max(start)].to_vec()
}

fn number_of(item: &impl Data) -> i64 {
    item.to_value().as_int().unwrap()
}

/// Does the steps to lists and to vectors, and compares all of them after each step.
fn check<T: Data>(steps: &[(usize, Step)], mut item: impl FnMut(i64) -> T) {
    let mut lists: [List<T>; LISTS] = std::array::from_fn(|_| List::new());
    let mut models: [Vec<i64>; LISTS] = Default::default();
    // Each item is new, and they descend so that sorting moves them.
    let mut fresh = (0..1 << 40).rev();
    for &(at, ref step) in steps {
        match *step {
            Step::Push(count) => {
                for number in fresh.by_ref().take(count) {
                    lists[at].push(item(number));
                    models[at].push(number);
                }
            }
            Step::Pop => assert_eq!(lists[at].pop().ok().as_ref().map(number_of), models[at].pop()),
            Step::Set(index) => {
                let (number, position) = (fresh.next().unwrap(), from_the_start(&models[at], index));
                let place = usize::try_from(position).ok().and_then(|position| models[at].get_mut(position));
                assert_eq!(lists[at].set(index, item(number)).ok(), place.map(|place| *place = number));
            }
            Step::CopyOf(other) => (lists[at], models[at]) = (lists[other].clone(), models[other].clone()),
            Step::SliceOf(other, start, end) => {
                lists[at] = lists[other].clone().slice(start, end).unwrap();
                models[at] = sliced(&models[other], start, end);
            }
            Step::Slice(start, end) => {
                lists[at] = lists[at].take().slice(start, end).unwrap();
                models[at] = sliced(&models[at], start, end);
            }
            Step::Extend(other) => {
                let (list, model) = (lists[other].clone(), models[other].clone());
                lists[at].extend(&list);
                models[at].extend(model);
            }
            Step::Sort => {
                lists[at] = lists[at].take().sorted().unwrap();
                models[at].sort_unstable();
            }
            Step::Clear => (lists[at], models[at]) = (List::new(), Vec::new()),
        }
        for (list, model) in lists.iter().zip(&models) {
            assert_eq!(&list.iter().map(number_of).collect::<Vec<_>>(), model, "after {step:?} on list {at}");
            assert!(!list.is_none(), "after {step:?} on list {at}");
        }
    }
}

fn check_counted<const NESTS: bool>(steps: &[(usize, Step)]) {
    let mut made = Vec::new();
    check(steps, |number| {
        let item = Rc::new(number);
        made.push(Rc::clone(&item));
        Counted::<NESTS>(item)
    });
    assert!(made.iter().all(|item| Rc::strong_count(item) == 1), "an item outlived its lists");
}

/// The text of the result, or the message of the fault.
fn seen(outcome: Outcome<impl Data>) -> Result<String, String> {
    let text = |bytes| String::from_utf8(bytes).unwrap();
    outcome.map(|data| text(data.to_value().to_repr())).map_err(|fault| text(fault.into_report().message))
}

fn indexes() -> impl Strategy<Value = &'static str> {
    let whole = ["0", "1", "3", "-1", "-4", "1125899906842624", "-9223372036854775808", "18446744073709551616"];
    prop::sample::select([&whole[..], &["0.5", "float 1", "float 1.5", "none"]].concat())
}

fn index(text: &str) -> Value {
    let call = |name, argument| Builtin::named(name).unwrap().call(&mut [argument], None).unwrap();
    match text.strip_prefix("float ") {
        Some(digits) => call("float", index(digits)),
        None if text == "none" => Value::NONE,
        None => call("num", Value::text(text)),
    }
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn a_change_to_one_list_is_never_seen_in_another(steps in steps()) {
        check(&steps, |number| number);
    }

    #[test]
    fn each_item_is_dropped_once(steps in steps()) {
        check_counted::<false>(&steps);
        check_counted::<true>(&steps);
    }

    #[test]
    fn any_index_gives_what_the_built_ins_give(length in 0..5i64, start in indexes(), end in indexes()) {
        let (list, start, end) = ((10..10 + length).collect::<List<i64>>(), index(start), index(end));
        let packed = |index: &Value| Number::from(index.clone());
        let builtin = |name, operands: &[Value]| {
            let mut arguments = [&[list.to_value()], operands].concat();
            let outcome = Builtin::named(name).unwrap().call(&mut arguments, None);
            seen(outcome.map(|result| if name == "set" { arguments.swap_remove(0) } else { result }))
        };
        prop_assert_eq!(seen(list.item(packed(&start)).copied()), builtin("get", std::slice::from_ref(&start)));
        prop_assert_eq!(seen(list.clone().pop()), builtin("pop", &[]));
        let mut changed = list.clone();
        prop_assert_eq!(seen(changed.set(packed(&start), 7).map(|()| changed)), builtin("set", &[start.clone(), Value::int(7)]));
        prop_assert_eq!(seen(list.clone().slice(packed(&start), packed(&end))), builtin("slice", &[start, end]));
    }
}
