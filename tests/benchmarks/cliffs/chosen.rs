fn main() {
    let passes: i64 = std::env::args().nth(1).unwrap().parse().unwrap();
    let (mut state, mut sum) = (1, 0);
    for i in 0..passes {
        if i % 2 == 0 {
            state = state * 3 + i;
        } else {
            state += i;
            sum += 1;
        }
        state %= 1000003;
        if i % 3 == 0 {
            sum -= i;
        } else {
            sum += state;
        }
    }
    println!("{state} {sum}");
}
