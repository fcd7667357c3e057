use std::collections::HashMap;

struct Entry {
    value: i64,
    newer: Option<i64>,
    older: Option<i64>,
}
#[derive(Default)]
struct Cache {
    capacity: usize,
    entries: HashMap<i64, Entry>,
    newest: Option<i64>,
    oldest: Option<i64>,
    evictions: i64,
}
impl Cache {
    fn entry(&mut self, key: i64) -> &mut Entry {
        self.entries.get_mut(&key).unwrap()
    }
    fn unlink(&mut self, key: i64) {
        let Entry { newer, older, .. } = self.entries[&key];
        match newer {
            Some(newer) => self.entry(newer).older = older,
            None => self.newest = older,
        }
        match older {
            Some(older) => self.entry(older).newer = newer,
            None => self.oldest = newer,
        }
    }
    fn link_first(&mut self, key: i64) {
        let newest = self.newest.replace(key);
        let entry = self.entry(key);
        (entry.newer, entry.older) = (None, newest);
        match newest {
            Some(newest) => self.entry(newest).newer = Some(key),
            None => self.oldest = Some(key),
        }
    }
    fn get(&mut self, key: i64) -> Option<i64> {
        let value = self.entries.get(&key)?.value;
        self.unlink(key);
        self.link_first(key);
        Some(value)
    }
    fn put(&mut self, key: i64, value: i64) {
        if self.entries.len() == self.capacity {
            let victim = self.oldest.unwrap();
            self.unlink(victim);
            self.entries.remove(&victim);
            self.evictions += 1;
        }
        self.entries.insert(key, Entry { value, newer: None, older: None });
        self.link_first(key);
    }
}

fn main() {
    let requests: i64 = std::env::args().nth(1).unwrap().parse().unwrap();
    let mut seed = 7i64;
    let mut roll = |limit: i64| {
        seed = seed * 48271 % 2147483647;
        seed % limit
    };
    for capacity in [100, 1000] {
        let mut cache = Cache { capacity, ..Cache::default() };
        let (mut hits, mut bytes) = (0, 0);
        for _ in 0..requests {
            let limit = roll(3000) + 1;
            let page = roll(limit) + 1;
            if let Some(length) = cache.get(page) {
                hits += 1;
                bytes += length;
            } else {
                let length = 37 * page % 1000 + 1;
                cache.put(page, length);
                bytes += length;
            }
        }
        println!("{capacity}: {hits} hits, {} evictions, {bytes} bytes", cache.evictions);
    }
}
