fn is_prime(n: i64) -> bool {
    let (mut d, mut prime) = (2, true);
    while d * d <= n && prime {
        if n % d == 0 { prime = false; } else { d += 1; }
    }
    prime
}

fn main() {
    let limit: i64 = std::env::args().nth(1).unwrap().parse().unwrap();
    let primes: Vec<i64> = (2..limit).filter(|&n| is_prime(n)).collect();
    let (mut even, mut odd) = (0, 0);
    for mut p in primes.iter().copied() {
        let mut sum = 0;
        while p > 0 { sum += p % 10; p /= 10; }
        if sum % 2 != 0 { odd += 1; } else { even += 1; }
    }
    println!("{} {even} {odd}", primes.len());
}
