struct Road {
    from: usize,
    to: usize,
    cost: usize,
}
struct Sets {
    parents: Vec<usize>,
    sizes: Vec<usize>,
    groups: usize,
}
impl Sets {
    fn root_of(&mut self, item: usize) -> usize {
        if self.parents[item] != item {
            self.parents[item] = self.root_of(self.parents[item]);
        }
        self.parents[item]
    }
    fn unite(&mut self, a: usize, b: usize) -> bool {
        let (mut big, mut small) = (self.root_of(a), self.root_of(b));
        if big == small {
            return false;
        }
        if self.sizes[big] < self.sizes[small] {
            (big, small) = (small, big);
        }
        self.parents[small] = big;
        self.sizes[big] += self.sizes[small];
        self.groups -= 1;
        true
    }
}

fn main() {
    let towns: usize = std::env::args().nth(1).unwrap().parse().unwrap();
    let mut seed = 17;
    let mut roll = |limit: usize| {
        seed = seed * 48271 % 2147483647;
        seed % limit
    };
    let mut roads: Vec<Road> =
        (0..4 * towns).map(|_| Road { from: roll(towns), to: roll(towns), cost: roll(100000) }).collect();
    roads.sort_by_key(|road| road.cost);
    let mut network = Sets { parents: (0..towns).collect(), sizes: vec![1; towns], groups: towns };
    let (mut total, mut built) = (0, 0);
    for road in &roads {
        if network.unite(road.from, road.to) {
            total += road.cost;
            built += 1;
        }
    }
    println!("{built} roads cost {total} and leave {} groups", network.groups);
}
