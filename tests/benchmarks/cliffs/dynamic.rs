fn divisor_sum(n: i64) -> i64 {
    let (mut sum, mut d) = (0, 1);
    while d * d < n {
        if n % d == 0 { sum += n / d + d; }
        d += 1;
    }
    if d * d == n { sum + d } else { sum }
}

fn main() {
    let limit: i64 = std::env::args().nth(1).unwrap().parse().unwrap();
    let is_changed = "many".parse::<i64>().is_ok();
    println!("{} {is_changed}", (0..limit).filter(|&n| divisor_sum(n) - n > n).count());
}
