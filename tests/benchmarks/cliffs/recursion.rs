fn main() {
    let rows: i64 = std::env::args().nth(1).unwrap().parse().unwrap();
    let mut sum = 0;
    for row in 0..rows {
        for column in 0..1000 {
            sum = (row * column + sum) % 1000003;
        }
    }
    println!("{sum}");
}
