fn main() {
    let terms: i64 = std::env::args().nth(1).unwrap().parse().unwrap();
    let (mut sum, mut sign) = (0.0, 1);
    for k in 0..terms {
        sum += sign as f64 / (2 * k + 1) as f64;
        sign = -sign;
    }
    println!("{}", (sum * 4e6).floor());
}
