fn main() {
    let limit: i64 = std::env::args().nth(1).unwrap().parse().unwrap();
    let mut sum = 0;
    for mut rest in 0..limit {
        while rest > 0 {
            sum += rest % 10;
            rest /= 10;
        }
    }
    println!("{sum}");
}
