use std::collections::VecDeque;

enum Kind {
    Arrive,
    Ready,
    Paid(usize),
}
struct Event {
    time: i64,
    kind: Kind,
}

/// Not `BinaryHeap`, which would take events of the same time in another order.
struct Shop {
    agenda: Vec<Event>,
    now: i64,
    seed: i64,
}
impl Shop {
    fn roll(&mut self, limit: i64) -> i64 {
        self.seed = self.seed * 16807 % 2147483647;
        self.seed % limit
    }
    fn sift_up(&mut self, i: usize) {
        if i > 0 && self.agenda[i].time < self.agenda[(i - 1) / 2].time {
            self.agenda.swap(i, (i - 1) / 2);
            self.sift_up((i - 1) / 2);
        }
    }
    fn sift_down(&mut self, i: usize) {
        let mut least = i;
        for child in [2 * i + 1, 2 * i + 2] {
            if child < self.agenda.len() && self.agenda[child].time < self.agenda[least].time {
                least = child;
            }
        }
        if least != i {
            self.agenda.swap(i, least);
            self.sift_down(least);
        }
    }
    fn schedule(&mut self, delay: i64, kind: Kind) {
        self.agenda.push(Event { time: self.now + delay, kind });
        self.sift_up(self.agenda.len() - 1);
    }
    fn serve(&mut self, till: usize) {
        let delay = self.roll(50) + 12;
        self.schedule(delay, Kind::Paid(till));
    }
}

fn main() {
    let customers: i64 = std::env::args().nth(1).unwrap().parse().unwrap();
    let mut shop = Shop { agenda: Vec::new(), now: 0, seed: 3 };
    let mut lines = vec![VecDeque::new(); 4];
    let (mut arrived, mut waited, mut worst) = (0, 0, 0);
    shop.schedule(0, Kind::Arrive);
    while !shop.agenda.is_empty() {
        let due = shop.agenda.swap_remove(0);
        shop.sift_down(0);
        shop.now = due.time;
        match due.kind {
            Kind::Arrive => {
                arrived += 1;
                let delay = shop.roll(600);
                shop.schedule(delay, Kind::Ready);
                if arrived < customers {
                    let delay = shop.roll(21);
                    shop.schedule(delay, Kind::Arrive);
                }
            }
            Kind::Ready => {
                let best = (0..4).min_by_key(|&till| lines[till].len()).unwrap();
                lines[best].push_back(shop.now);
                if lines[best].len() == 1 {
                    shop.serve(best);
                }
            }
            Kind::Paid(till) => {
                let wait = shop.now - lines[till].pop_front().unwrap();
                waited += wait;
                worst = worst.max(wait);
                if !lines[till].is_empty() {
                    shop.serve(till);
                }
            }
        }
    }
    println!("closed at {}, mean wait {}, worst {worst}", shop.now, waited / customers);
}
