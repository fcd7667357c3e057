//! `sort`.

use std::cmp::Ordering;

use enigma_core::Outcome;

use super::operand::expected;
use crate::call::Caller;
use crate::value::{Repr, Value, order};

pub fn sort(arguments: &mut [Value], caller: Caller) -> Outcome<Value> {
    let list = sortable(arguments[0].copy())?;
    let Some(function) = arguments.get(1).map(Value::copy) else { return sorted(list) };
    let items = list.as_list().into_iter().flat_map(|list| list.iter());
    let keys: Value = items.map(|item| Ok(function.call(&mut [item], caller)?.copy())).collect::<Outcome<_>>()?;
    sorted_by(&list, &keys)
}

/// Passes on a list, and refuses anything else.
pub fn sortable(operand: Value) -> Outcome<Value> {
    match operand.as_list() {
        Some(_) => Ok(operand),
        None => Err(expected("a list", &operand).about("sort")),
    }
}

/// `list` holds no link.
pub fn sorted(mut list: Value) -> Outcome<Value> {
    list = list.finished().clone();
    match list.repr_mut() {
        Repr::Ints(items) => items.make_mut().sort_unstable(),
        Repr::Floats(items) => items.make_mut().sort_unstable_by(f64::total_cmp),
        _ => return sorted_by(&list, &list),
    }
    Ok(list)
}

/// The items of `list` in the order of `keys`, which has one for each.
pub fn sorted_by(list: &Value, keys: &Value) -> Outcome<Value> {
    let keys = keys.as_list().into_iter().flat_map(|keys| keys.iter()).collect::<Vec<_>>();
    let positions = sorted_positions(keys.len(), |left, right| match (keys[left].as_int(), keys[right].as_int()) {
        (Some(left), Some(right)) => Ok(left.cmp(&right)),
        _ => order(&keys[left], &keys[right]),
    })?;
    Ok(list.as_list().map_or(Value::NONE, |list| positions.into_iter().map(|position| list.item(position)).collect()))
}

/// The positions up to `count`, in this order. Equal ones stay as they were.
pub(crate) fn sorted_positions(count: usize, order: impl Fn(usize, usize) -> Outcome<Ordering>) -> Outcome<Vec<usize>> {
    let mut positions: Vec<usize> = (0..count).collect();
    let comes_after = |left, right| order(left, right).map(Ordering::is_gt);
    merge_sort(&mut positions, &mut Vec::new(), &comes_after).map_err(|fault| fault.about("sort"))?;
    Ok(positions)
}

/// The library's sorts cannot fail, and may panic on an order that is not total, as that of mixed numbers need not be.
fn merge_sort(
    items: &mut [usize],
    spare: &mut Vec<usize>,
    comes_after: &impl Fn(usize, usize) -> Outcome<bool>,
) -> Outcome {
    if items.len() < 2 {
        return Ok(());
    }
    let middle = items.len() / 2;
    merge_sort(&mut items[..middle], spare, comes_after)?;
    merge_sort(&mut items[middle..], spare, comes_after)?;
    spare.clear();
    spare.extend_from_slice(&items[..middle]);
    let (mut left, mut right) = (0, middle);
    while left < middle {
        let takes_right = right < items.len() && comes_after(spare[left], items[right])?;
        items[left + right - middle] = if takes_right { items[right] } else { spare[left] };
        *(if takes_right { &mut right } else { &mut left }) += 1;
    }
    Ok(())
}
