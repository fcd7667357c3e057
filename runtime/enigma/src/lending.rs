//! Lets code that knows nothing of links work on the values of objects.

use crate::object::Object;
use crate::value::{Repr, Value};

/// The most items of lists with links that [`Object::can_lend`] looks at, which keeps its cost constant.
const MOST_ITEMS: usize = 1024;

/// How a function takes an object.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Taken {
    /// As a copy of its value.
    Copied,
    /// As its value, by [`Object::lend`].
    Lent,
    /// As the object itself.
    Linked,
}

impl Object {
    /// Lets a short list go of the links of items that nothing else can reach.
    fn settle(&self) {
        if self.update(|value| matches!(value.repr(), Repr::Linked(items) if items.len() < MOST_ITEMS)) {
            drop(self.get_settling());
        }
    }

    /// Whether a function that takes these objects in these ways does what it would if it took each as itself.
    pub fn can_lend(objects: &[(&Self, Taken)]) -> bool {
        let (mut reached, mut items_left) = (Vec::new(), MOST_ITEMS);
        for &(object, taken) in objects {
            if taken == Taken::Lent {
                object.settle();
            }
            let mut next = reached.len();
            reached.push((object.clone(), taken));
            while let Some((holder, _)) = reached.get(next) {
                next += 1;
                let value = holder.peek();
                let Repr::Linked(items) = value.repr() else { continue };
                items_left = items_left.saturating_sub(items.len());
                if items_left == 0 || taken == Taken::Lent {
                    return false;
                }
                let link =
                    |item: &Value| if let Repr::Link(item) = item.repr() { Some((item.clone(), taken)) } else { None };
                reached.extend(items.iter().filter_map(link));
            }
        }
        reached.sort_unstable_by_key(|(object, _)| object.address());
        let may_meet = |own, other| own == other && own != Taken::Lent;
        reached
            .iter()
            .zip(reached.iter().skip(1))
            .all(|((one, own), (next, other))| !one.is(next) || may_meet(*own, *other))
    }
}
