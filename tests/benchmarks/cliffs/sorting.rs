fn quicksort(items: &mut Vec<i64>, low: i64, high: i64) {
    if low < high {
        let (pivot, mut border) = (items[high as usize], low);
        for i in low..high {
            if items[i as usize] < pivot {
                items.swap(i as usize, border as usize);
                border += 1;
            }
        }
        items.swap(border as usize, high as usize);
        quicksort(items, low, border - 1);
        quicksort(items, border + 1, high);
    }
}

fn main() {
    let count: i64 = std::env::args().nth(1).unwrap().parse().unwrap();
    let (mut numbers, mut seed) = (Vec::new(), 1);
    for _ in 0..count {
        seed = seed * 48271 % 2147483647;
        numbers.push(seed);
    }
    quicksort(&mut numbers, 0, count - 1);
    println!("{}", numbers.iter().fold(0, |check, n| (check * 31 + n) % 1000000007));
}
