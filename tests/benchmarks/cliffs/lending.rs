fn main() {
    let sum: usize = std::env::args().nth(1).unwrap().parse().unwrap();
    let mut ways = vec![0i64; sum + 1];
    ways[0] = 1;
    for coin in 1..=sum {
        for amount in coin..=sum {
            ways[amount] = (ways[amount] + ways[amount - coin]) % 1_000_000_007;
        }
    }
    println!("{}", ways[sum]);
}
