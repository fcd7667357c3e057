fn scramble(n: i64) -> i64 {
    (31 * n + 7) % 1000003
}

fn last_digit(n: i64) -> i64 {
    n % 10
}

fn main() {
    let passes: i64 = std::env::args().nth(1).unwrap().parse().unwrap();
    let (mut state, mut sum) = (1, 0);
    for i in 0..passes {
        state = scramble(i + state);
        sum += last_digit(state);
    }
    for function in [scramble, last_digit] {
        println!("{}", function(sum));
    }
}
