//! The graph of sources and targets. It never holds a cycle.

use enigma_core::{Outcome, fail};

use super::chain::Links;
use super::{Global, Model};

#[derive(Clone, Copy, PartialEq, Eq)]
struct EdgeId(u32);

#[derive(Clone, Copy)]
struct Edge {
    source: Global,
    target: Global,
}

/// Each edge is in its source's chain of targets, and in its target's list of sources.
#[derive(Default)]
pub struct Edges {
    ends: Vec<Edge>,
    links: Links,
    unused: Vec<EdgeId>,
    nodes: Vec<Node>,
    /// The number of the last walk over the graph.
    walks: u64,
}

#[derive(Default)]
struct Node {
    sources: Vec<EdgeId>,
    /// The last walk that came here.
    walk: u64,
}

impl Edges {
    pub fn add_node(&mut self) {
        self.nodes.push(Node::default());
    }

    fn node(&mut self, global: Global) -> &mut Node {
        &mut self.nodes[global.0 as usize]
    }
}

/// A place among the targets of one name. It borrows nothing, so the symbols can change on the way.
pub struct Targets(Option<u32>);

impl Targets {
    pub fn next(&mut self, model: &Model) -> Option<Global> {
        let edge = self.0?;
        self.0 = model.edges.links.after(edge);
        Some(model.edges.ends[edge as usize].target)
    }
}

impl Model {
    pub(super) fn first_target(&self, source: Global) -> Targets {
        Targets(self.symbol(source).targets.first())
    }

    pub(crate) fn targets(&self, source: Global) -> impl Iterator<Item = Global> {
        self.edges.links.items(self.symbol(source).targets).map(|edge| self.edges.ends[edge as usize].target)
    }

    pub(crate) fn sources(&self, target: Global) -> impl Iterator<Item = Global> {
        self.edges.nodes[target.0 as usize].sources.iter().map(|edge| self.edges.ends[edge.0 as usize].source)
    }

    pub(super) fn has_sources(&self, target: Global) -> bool {
        self.sources(target).next().is_some()
    }

    /// Puts each at the end of the other's list. They must not be joined yet.
    pub(super) fn connect(&mut self, source: Global, target: Global) {
        self.schedules.outdate();
        let edge = self.edges.unused.pop().unwrap_or_else(|| {
            self.edges.links.grow();
            self.edges.ends.push(Edge { source, target });
            EdgeId(self.edges.ends.len() as u32 - 1)
        });
        self.edges.ends[edge.0 as usize] = Edge { source, target };
        let from = &mut self.symbols[source.0 as usize];
        self.edges.links.push(&mut from.targets, edge.0);
        from.is_quiet = false;
        let is_stale = from.is_stale;
        self.edges.node(target).sources.push(edge);
        let to = self.symbol_mut(target);
        to.stale_sources += u32::from(is_stale);
        to.is_quiet = false;
    }

    /// Takes `edge` from its source. The caller has taken it from its target's list.
    fn retire(&mut self, edge: EdgeId) {
        self.schedules.outdate();
        let Edge { source, target } = self.edges.ends[edge.0 as usize];
        self.edges.links.remove(&mut self.symbols[source.0 as usize].targets, edge.0);
        self.edges.unused.push(edge);
        self.symbol_mut(target).stale_sources -= u32::from(self.symbol(source).is_stale);
    }

    pub(super) fn drop_sources(&mut self, target: Global) {
        while let Some(edge) = self.edges.node(target).sources.pop() {
            self.retire(edge);
        }
    }

    /// `source ~> [targets];`
    pub(crate) fn link(&mut self, source: Global, targets: &[Global]) -> Outcome {
        targets.iter().try_for_each(|&target| self.refuse_cycle(target, &[source]))?;
        for &target in targets {
            // The shorter list tells whether they are joined, so linking many names to one is not quadratic.
            let mut pairs = self.sources(target).zip(self.targets(source));
            let is_joined = pairs.any(|(its_source, its_target)| its_source == source || its_target == target);
            drop(pairs);
            let index = is_joined.then(|| self.sources(target).position(|known| known == source)).flatten();
            if let Some(index) = index {
                let edge = self.edges.node(target).sources.remove(index);
                self.retire(edge);
            }
            self.connect(source, target);
        }
        targets.iter().try_for_each(|&target| self.changed(target, false))
    }

    /// Fails if one of `sources` is `target` or depends on it.
    ///
    /// It searches down from the target and up from the sources, an edge at a time, and stops when either search
    /// ends. So a long chain is defined in linear time from either end.
    pub(super) fn refuse_cycle(&mut self, target: Global, sources: &[Global]) -> Outcome {
        if let Some(source) = sources.iter().find(|&&source| source == target) {
            fail!("`{}` cannot depend on itself", self.label(*source));
        }
        if self.symbol(target).targets.is_empty() {
            return Ok(());
        }
        self.edges.walks += 2;
        let (down, up) = (self.edges.walks - 1, self.edges.walks);
        self.edges.node(target).walk = down;
        sources.iter().for_each(|&source| self.edges.node(source).walk = up);
        let mut below = vec![self.first_target(target)];
        let mut above: Vec<_> = sources.iter().map(|&source| (source, 0)).collect();
        let meeting = loop {
            let Some(targets) = below.last_mut() else { return Ok(()) };
            match targets.next(self).map(|next| (next, std::mem::replace(&mut self.edges.node(next).walk, down))) {
                Some((next, walk)) if walk == up => break next,
                Some((next, walk)) => below.extend((walk != down).then(|| self.first_target(next))),
                None => drop(below.pop()),
            }
            let Some((name, index)) = above.pop() else { return Ok(()) };
            if let Some(&edge) = self.edges.node(name).sources.get(index) {
                let next = self.edges.ends[edge.0 as usize].source;
                above.push((name, index + 1));
                match std::mem::replace(&mut self.edges.node(next).walk, up) {
                    walk if walk == down => break name,
                    walk => above.extend((walk != up).then_some((next, 0))),
                }
            }
        };
        fail!("`{}` cannot depend on itself, as it would through `{}`", self.label(target), self.label(meeting))
    }
}
