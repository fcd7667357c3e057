//! Ordered lists of small numbers, where adding at the back and removing anywhere take constant time.

const NONE: u32 = u32::MAX;

/// The ends of one list.
#[derive(Clone, Copy)]
pub struct Chain {
    first: u32,
    last: u32,
}

/// The neighbours of each number. Many chains share one of these, and a number is in at most one of them.
#[derive(Default)]
pub struct Links(Vec<Link>);

#[derive(Clone, Copy)]
struct Link {
    previous: u32,
    next: u32,
}

impl Default for Chain {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl Chain {
    pub const EMPTY: Self = Self { first: NONE, last: NONE };

    pub fn first(self) -> Option<u32> {
        (self.first != NONE).then_some(self.first)
    }

    pub fn is_empty(self) -> bool {
        self.first == NONE
    }
}

impl Links {
    /// Makes room for the next number.
    pub fn grow(&mut self) {
        self.0.push(Link { previous: NONE, next: NONE });
    }

    pub fn after(&self, item: u32) -> Option<u32> {
        Some(self.0[item as usize].next).filter(|next| *next != NONE)
    }

    pub fn items(&self, chain: Chain) -> impl Iterator<Item = u32> {
        std::iter::successors(chain.first(), |item| self.after(*item))
    }

    pub fn push(&mut self, chain: &mut Chain, item: u32) {
        self.0[item as usize] = Link { previous: chain.last, next: NONE };
        *self.0.get_mut(chain.last as usize).map_or(&mut chain.first, |last| &mut last.next) = item;
        chain.last = item;
    }

    /// `item` must be in `chain`.
    pub fn remove(&mut self, chain: &mut Chain, item: u32) {
        let Link { previous, next } = self.0[item as usize];
        *self.0.get_mut(previous as usize).map_or(&mut chain.first, |link| &mut link.next) = next;
        *self.0.get_mut(next as usize).map_or(&mut chain.last, |link| &mut link.previous) = previous;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chain_behaves_as_a_vector() {
        let mut random = fastrand::Rng::with_seed(8);
        let (mut links, mut chain, mut expected) = (Links::default(), Chain::default(), Vec::new());
        (0..6).for_each(|_| links.grow());
        for item in (0..2000).map(|_| random.u32(..6)) {
            if expected.contains(&item) {
                expected.retain(|other| *other != item);
                links.remove(&mut chain, item);
            } else {
                expected.push(item);
                links.push(&mut chain, item);
            }
            assert_eq!(links.items(chain).collect::<Vec<_>>(), expected);
        }
    }
}
