//! Finds the nodes of a graph that cannot be told apart.

use std::collections::HashMap;
use std::hash::Hash;

/// For each node, the first one that has an equal label and whose successors are alike in turn, cycles included.
pub fn representatives<L: Hash + Eq>(labels: Vec<L>, successors: &[Vec<usize>]) -> Vec<usize> {
    let mut first = first_of_each(labels);
    loop {
        let refined = first_of_each(
            first
                .iter()
                .zip(successors)
                .map(|(own, next)| (*own, next.iter().map(|node| first[*node]).collect::<Vec<_>>())),
        );
        if refined == first {
            return first;
        }
        first = refined;
    }
}

fn first_of_each<L: Hash + Eq>(labels: impl IntoIterator<Item = L>) -> Vec<usize> {
    let mut seen = HashMap::new();
    labels.into_iter().enumerate().map(|(index, label)| *seen.entry(label).or_insert(index)).collect()
}

#[cfg(test)]
mod tests {
    use super::representatives;

    #[test]
    fn cycles_are_alike_unless_something_that_they_reach_differs() {
        let successors = [vec![1], vec![0], vec![2], vec![4], vec![]];
        assert_eq!(representatives(vec!['a', 'a', 'a', 'a', 'b'], &successors), [0, 0, 0, 3, 4]);
    }
}
