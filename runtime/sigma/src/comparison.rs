//! The comparators.

use std::cmp::Ordering;
use std::collections::HashSet;
use std::mem::discriminant;

use enigma_core::cycles::Mark;
use enigma_core::{Fault, Outcome, stack};

use crate::item::{Elements, View};
use crate::text::Units;
use crate::{Item, Value};

/// The operator `?`.
#[inline(always)]
pub fn equal(left: &impl Item, right: &impl Item) -> bool {
    match (left.num(), right.num()) {
        (Some(left), Some(right)) => left == right,
        (None, None) => equal_others(left, right),
        _ => false,
    }
}

#[inline]
fn equal_others(left: &impl Item, right: &impl Item) -> bool {
    equal_by(left.view(), right.view(), equal_arrays)
}

#[inline(always)]
fn equal_by(left: View, right: View, arrays: impl FnOnce(&dyn Elements, &dyn Elements) -> bool) -> bool {
    match (left, right) {
        (View::Nothing, View::Nothing) => true,
        (View::Tf(left), View::Tf(right)) => left == right,
        (View::Num(left), View::Num(right)) => left == right,
        (View::Str(left), View::Str(right)) => left.equals(right),
        (View::Arr(left), View::Arr(right)) => arrays(left, right),
        (View::Func(left), View::Func(right)) => left == right,
        _ => false,
    }
}

fn equal_arrays(left: &dyn Elements, right: &dyn Elements) -> bool {
    Walk::default().equal(left, right)
}

/// How many pairs of arrays a comparison meets before it starts to remember them.
const UNREMEMBERED_PAIRS: usize = 1000;

/// One comparison of arrays. A pair that it meets again counts as equal, since the first meeting will find any
/// difference. So the comparison ends even if the arrays contain themselves.
#[derive(Default)]
struct Walk {
    pairs: usize,
    met: Option<HashSet<[*const Mark; 2]>>,
}

impl Walk {
    fn equal(&mut self, left: &dyn Elements, right: &dyn Elements) -> bool {
        if left.length() != right.length() {
            return false;
        }
        self.pairs += 1;
        if self.pairs > UNREMEMBERED_PAIRS && !self.met.get_or_insert_default().insert([left.mark(), right.mark()]) {
            return true;
        }
        stack::with_room(|| (0..left.length()).all(|index| self.equal_at(index, left, right)))
    }

    fn equal_at(&mut self, index: usize, left: &dyn Elements, right: &dyn Elements) -> bool {
        let mut is_equal = false;
        left.show(index, &mut |left| {
            right.show(index, &mut |right| is_equal = equal_by(left, right, |left, right| self.equal(left, right)));
        });
        is_equal
    }
}

/// The operator `??`.
#[inline]
pub fn same_type(left: &impl Item, right: &impl Item) -> bool {
    discriminant(&left.view()) == discriminant(&right.view())
}

/// The operator `~`.
#[inline]
pub fn approximately(left: &impl Item, right: &impl Item) -> bool {
    left.num().zip(right.num()).is_some_and(|(a, b)| match crate::IS_COMMAS {
        true => (a - b).abs() < (a + b) / 2.0 * 0.05,
        false => a == b || (a - b).abs() < (a + b).abs() / 2.0 * 0.05,
    })
}

/// Two nums that compare as `left` and `right` do under `<`, `>`, `<?` and `>?`, given to `compare`.
#[inline(always)]
pub fn order(left: &impl Item, compare: impl FnOnce(&f64, &f64) -> bool, right: &impl Item) -> Outcome<bool> {
    let (left, right) = match (left.num(), right.num()) {
        (Some(left), Some(right)) => (left, right),
        _ => ranks(left, right)?,
    };
    Ok(compare(&left, &right))
}

#[inline(never)]
fn ranks(left: &impl Item, right: &impl Item) -> Outcome<(f64, f64)> {
    let (left, right) = (left.view(), right.view());
    let Some(sizes) = left.size().zip(right.size()) else { return Err(unordered(left, right)) };
    Ok(match matches!(left, View::Arr(_)).cmp(&matches!(right, View::Arr(_))) {
        Ordering::Less => (0.0, 1.0),
        Ordering::Equal => sizes,
        Ordering::Greater => (1.0, 0.0),
    })
}

#[cold]
fn unordered(left: View, right: View) -> Fault {
    Fault::new(format!("cannot compare the sizes of {} and {}", left.describe(), right.describe()))
}

/// Values among which an equal one is found quickly, if it is a num or a str.
#[derive(Default)]
pub struct ValueSet<'a> {
    nums: HashSet<u64>,
    strs: HashSet<Units<'a>>,
    others: Vec<&'a Value>,
}

impl<'a> ValueSet<'a> {
    pub fn contains(&self, value: &'a Value) -> bool {
        match value.view() {
            View::Num(num) => !num.is_nan() && self.nums.contains(&Self::key(num)),
            View::Str(text) => self.strs.contains(&text),
            _ => self.others.iter().any(|&other| equal(other, value)),
        }
    }

    /// Gives whether `value` is new.
    pub fn insert(&mut self, value: &'a Value) -> bool {
        match value.view() {
            View::Num(num) => num.is_nan() || self.nums.insert(Self::key(num)),
            View::Str(text) => self.strs.insert(text),
            _ if self.contains(value) => false,
            _ => {
                self.others.push(value);
                true
            }
        }
    }

    /// Adding zero makes the two zeros one.
    fn key(num: f64) -> u64 {
        (num + 0.0).to_bits()
    }
}
