fn clamp<T: PartialOrd>(value: T, low: T, high: T) -> T {
    if value < low { low } else if value > high { high } else { value }
}

fn main() {
    let steps: i64 = std::env::args().nth(1).unwrap().parse().unwrap();
    for word in ["apple", "melon", "zucchini"] {
        print!("{} ", clamp(word, "banana", "pear"));
    }
    let (mut seed, mut position, mut total) = (1i64, 0, 0);
    for _ in 0..steps {
        seed = seed * 48271 % 2147483647;
        position = clamp(seed % 21 - 10 + position, -100, 100);
        total += position;
    }
    println!("{total}");
}
