fn main() {
    let limit: i64 = std::env::args().nth(1).unwrap().parse().unwrap();
    let (mut coprime, mut shared) = (0i64, 0i64);
    for x in 1..limit {
        for y in 1..limit {
            let (mut a, mut b) = (x, y);
            while b > 0 { (a, b) = (b, a % b); }
            if a == 1 { coprime += 1; } else { shared += a; }
        }
    }
    println!("{coprime} {shared}");
}
